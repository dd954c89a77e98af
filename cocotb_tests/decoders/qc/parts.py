"""What the tests of the quasi-cyclic decoder's modules share: its design, unpacked arrays and `op_t`."""

from cocotb_tests.runner import simulate
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.rig import rig_design

# From the highest bits down.
_OP_FIELDS = {
    **{"bank": 10, "from_lane": 10, "to_lane": 10, "row": 20, "wrapped_row": 20},
    **{"last": 1, "write_message": 1, "write_sum": 1, "check": 1, "term": 2, "base": 2},
    **{"read_offset": 20, "write_offset": 20, "position": 8},
    **{"whole": 1, "syndrome": 1, "first_iteration": 1, "slack": 8},
}


def simulate_part(test_module, top, **options):
    simulate(test_module, top, design=rig_design(make_decoder("minsum", load_code("tanner-155"))), **options)


def op_fields(op):
    fields = {}
    for name, width in reversed(_OP_FIELDS.items()):
        op, fields[name] = divmod(op, 1 << width)
    return fields


def put(array, values):
    for index, value in enumerate(values):
        array[index].value = int(value) % (1 << len(array[index]))


def get(array):
    return [int(array[index].value) for index in range(len(array))]


def signed(value, bits):
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def packed(values, bits):
    return sum(value % (1 << bits) << bits * index for index, value in enumerate(values))
