"""Both kinds of check node, which take their edges and give their answers in the same way."""

import numpy as np
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import get, put, simulate_part
from cocotb_tests.runner import current_case, rtl_test
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.qc.reference import _check_nodes

LANES, MOST_EDGES = 3, 8


@rtl_test
async def answers_are_the_references_while_later_checks_gather(dut):
    bench, arithmetic = Bench(dut), current_case()
    tables = {"table_write_i": arithmetic.output_table}
    if arithmetic.sum_product:
        tables["phi_write_i"] = arithmetic.phi_table
    idle = {"take_i": 0, "hold_i": 0, "start_i": 0, **dict.fromkeys(tables, 0)}
    idle |= {"keep_i": 0} if arithmetic.sum_product else {}

    async def cycle(**inputs):
        await bench.cycle(**idle | inputs)

    for write, table in tables.items():
        for address, entry in enumerate(table):
            await cycle(**{write: 1}, table_address_i=address, table_data_i=entry)

    def slot(group, position):
        return (group * MOST_EDGES + position) % 2**bench.SlotBits

    random = np.random.default_rng(1)
    groups = [random.integers(i % 11, 16, (i % MOST_EDGES + 1, LANES), np.int32) for i in range(60)]
    for number, group in enumerate(groups):
        for position, magnitudes in enumerate(group):
            kept = {"keep_i": 1, "slot_i": slot(number, position)} if arithmetic.sum_product else {}
            # As in a step that wraps, the lanes come in two parts.
            some = bench.random.getrandbits(LANES)
            for take in (some, some ^ 2**LANES - 1):
                await cycle(take_i=take, position_i=position, **kept)
                put(dut.magnitudes_i, magnitudes)
        # By now one group is current, one is held, and one has been gathered.
        for position, expected in enumerate(
            _check_nodes(arithmetic, groups[number - 2]) if number > 1 else []
        ):
            asked = {"out_slot_i": slot(number - 2, position)} if kept else {"out_position_i": position}
            await cycle(**asked)
            await cycle()
            assert get(dut.magnitudes_o) == expected.tolist()
        await cycle(start_i=1, hold_i=1)


@pytest.mark.parametrize(
    ("top", "name", "parameters"),
    [("qc_min_sum_nodes", "minsum", {}), ("qc_sum_product_nodes", "sumproduct", {"SlotBits": 5})],
)
def test_qc_check_nodes(top, name, parameters):
    arithmetic = make_decoder(name, load_code("tanner-155"), {"bits": 5, "llr_scale": 2}).arithmetic
    simulate_part(__name__, top, case=arithmetic, V=LANES, MagnitudeBits=4, PositionBits=3, **parameters)
