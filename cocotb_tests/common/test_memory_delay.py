import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.runner import in_regression, rtl_test, simulate


@rtl_test
async def words_leave_after_depth_enabled_clocks_also_after_a_reset(dut):
    bench = Bench(dut)
    for _ in range(5):
        await bench.reset(enable_i=bench.chance(0.5))
        entered = []
        for _ in range(100):
            await bench.cycle(**bench.noise("enable_i", "data_i"))
            if len(entered) >= bench.Depth:
                assert bench.data_o == entered[-bench.Depth]
            if bench.enable_i:
                entered.append(bench.data_i)


# A power of two fills the ring. The noise engine's tests cover depths that do not.
@pytest.mark.parametrize("depth", [8, in_regression(2), in_regression(9)])
def test_memory_delay(depth):
    simulate(__name__, "memory_delay", Width=19, Depth=depth)
