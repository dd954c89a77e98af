import pytest

from cocotb_tests.bench import Bench, gaps_and_stalls
from cocotb_tests.common.test_gearbox import IN, OUT, cut
from cocotb_tests.runner import in_regression, rtl_test, simulate


@rtl_test
@gaps_and_stalls
async def each_frame_begins_with_a_fresh_word(dut, gap, stall):
    bench = Bench(dut)
    items, expected, ends = [], [], set()
    for _ in range(10):
        beats = 1 if bench.OneBeat else bench.random.randint(1, 5)
        words = -(-beats * bench.OutWidth // bench.InWidth)
        frame = bench.random.getrandbits(words * bench.InWidth)
        items += cut(frame, bench.InWidth, words)
        expected += cut(frame, bench.OutWidth, beats)
        ends.add(len(expected) - 1)

    await bench.reset(in_valid_i=0)
    options = {"gap": gap, "stall": stall, "steer": lambda count: {"last_i": count in ends}}
    assert await bench.exchange(IN, items, OUT, len(expected), **options) == expected


@pytest.mark.parametrize(("in_width", "out_width", "one_beat"), [(12, 30, 0), in_regression(12, 30, 1)])
def test_resizer(in_width, out_width, one_beat):
    simulate(__name__, "resizer", InWidth=in_width, OutWidth=out_width, OneBeat=one_beat)
