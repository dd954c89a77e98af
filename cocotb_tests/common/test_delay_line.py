from collections import deque

import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.runner import in_regression, rtl_test, simulate


@rtl_test
async def words_leave_after_depth_enabled_clocks_unless_reset(dut):
    bench = Bench(dut)
    await bench.reset(valid_i=0)
    empty = [None] * bench.Depth
    line = deque(empty, bench.Depth)
    for _ in range(500):
        await bench.cycle(rst_i=bench.chance(0.03), **bench.noise("enable_i", "valid_i", "data_i"))
        assert (bench.data_o if bench.valid_o else None) == line[0]
        if bench.rst_i:
            line.extend(empty)
        elif bench.enable_i:
            line.append(bench.data_i if bench.valid_i else None)


@pytest.mark.parametrize("depth", [5, in_regression(1)])
def test_delay_line(depth):
    simulate(__name__, "delay_line", Width=19, Depth=depth)
