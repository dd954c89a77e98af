"""The packed structs of `rig_pkg.sv` as integers, and the loading of tables without the registers."""

from decimal import Decimal

from ldpc_rig.frames import Awgn, Bsc, FrameSource, ValueFormat
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.tables import point_writes
from tests.doubles.marked_codes import marked_code


def outcome(index, iterations, converged):
    return int(converged) << 80 | int(iterations) << 64 | int(index)


def score(packed_outcome, bit_errors, info_bit_errors):
    return packed_outcome << 48 | int(bit_errors) << 24 | int(info_bit_errors)


def table_write(target, address, word):
    return 1 << 59 | target << 56 | address << 32 | word


def key_of(source):
    return sum(word << 32 * i for i, word in enumerate(source.key))


def marked_point(n, crossover, value_format=None):
    code = marked_code(n, punctured=3)
    return FrameSource.create(code, Bsc(Decimal(crossover)), value_format or ValueFormat())


def soft_point(n, ebn0, value_format):
    code = marked_code(n, punctured=3)
    return FrameSource.create(code, Awgn(Decimal(ebn0), code.rate), value_format)


async def load_point(bench, source, beat_values):
    """What the driver would load, every table of it, so a module must pick out its own."""
    for register, word in point_writes(source, beat_values):
        if register == regs.TABLE_ADDRESS.address:
            target, address = regs.TABLE_ADDRESS_TARGET.get(word), regs.TABLE_ADDRESS_ADDRESS.get(word)
        elif register == regs.TABLE_DATA.address:
            await bench.cycle(table_write_i=table_write(target, address, word))
            address += 1
    await bench.cycle(table_write_i=0)
