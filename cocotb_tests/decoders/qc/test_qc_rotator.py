import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import get, put, simulate_part
from cocotb_tests.runner import rtl_test


@rtl_test
async def it_turns_by_every_number_of_places(dut):
    bench = Bench(dut)
    for places in range(bench.V):
        values = bench.random.sample(range(2**bench.Width), bench.V)
        put(dut.values_i, values)
        await bench.settle(places_i=places)
        first = places if bench.Down else -places
        assert get(dut.values_o) == values[first:] + values[:first]


@pytest.mark.parametrize(("lanes", "down"), [(11, "1'b1"), (6, "1'b0")])
def test_qc_rotator(lanes, down):
    simulate_part(__name__, "qc_rotator", V=lanes, Width=5, Down=down)
