from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import get, put, signed, simulate_part
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.qc.passes import Base, Term

LANES, MESSAGE_BITS, SUM_BITS, WIDE_BITS = 3, 3, 5, 9


@rtl_test
async def partial_sums_are_exact_or_saturate_alike_and_messages_saturate(dut):
    bench, partials = Bench(dut), [0] * LANES
    await bench.cycle(valid_i=1, base_i=Base.ZERO, term_i=Term.NONE)
    await bench.cycle(valid_i=0)
    for _ in range(800):
        base, term = bench.random.choice(list(Base)), bench.random.choice(list(Term))
        sums, stored = ([bench.random.randint(-top, top) for _ in partials] for top in (15, 3))
        put(dut.sums_i, sums)
        put(dut.stored_i, stored)
        await bench.settle(
            base_i=base, term_i=term, valid_i=bench.chance(0.8), old_is_zero_i=bench.chance(0.3)
        )
        await bench.cycle()
        if bench.valid_i:
            starts = {Base.PREVIOUS: partials, Base.ZERO: [0] * LANES}.get(base, sums)
            weight = {Term.NONE: 0, Term.PLUS: 1, Term.MINUS_OLD: bench.old_is_zero_i - 1}[term]
            partials = [start + weight * message for start, message in zip(starts, stored, strict=True)]
        for lane, exact in enumerate(partials):
            given = signed(bench.partials_o >> lane * (SUM_BITS + 1) & 63, SUM_BITS + 1)
            assert given == exact or (not -32 <= exact < 32 and abs(given) > 15 and given * exact > 0)
        if bench.valid_i and base is not Base.PREVIOUS:
            assert get(dut.messages_o) == [4 * (value < 0) + min(abs(value), 3) for value in partials]


def test_qc_bit_front():
    simulate_part(
        __name__, "qc_bit_front", V=LANES, MessageBits=MESSAGE_BITS, SumBits=SUM_BITS, WideBits=WIDE_BITS
    )
