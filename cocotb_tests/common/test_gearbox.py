import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.runner import in_regression, rtl_test, simulate

IN = Stream("in_valid_i", "in_ready_o", ("in_data_i",))
OUT = Stream("out_valid_o", "out_ready_i", ("out_data_o",))


def cut(value, width, count):
    return [(value >> width * i & 2**width - 1,) for i in range(count)]


@rtl_test
@gaps_and_stalls
async def each_frame_begins_with_a_fresh_word(dut, gap, stall):
    bench = Bench(dut)
    items, expected, ends = [], [], set()
    for _ in range(30):
        words_out = bench.random.randint(1, 9)
        words_in = -(-words_out * bench.OutWidth // bench.InWidth)
        frame = bench.random.getrandbits(words_in * bench.InWidth)
        items += cut(frame, bench.InWidth, words_in)
        expected += cut(frame, bench.OutWidth, words_out)
        ends.add(len(expected) - 1)
    options = {"gap": gap, "stall": stall, "steer": lambda count: {"flush_i": count in ends}}

    await bench.reset(in_valid_i=0)
    assert await bench.exchange(IN, items, OUT, 11, drain=False, **options) == expected[:11]
    await bench.reset(in_valid_i=0)
    assert await bench.exchange(IN, items, OUT, len(expected), **options) == expected


@rtl_test
async def its_narrower_side_moves_in_every_clock(dut):
    bench = Bench(dut)
    await bench.reset(in_valid_i=0, flush_i=0)
    await bench.cycle(in_valid_i=1, out_ready_i=1)
    for _ in range(100):
        await bench.cycle()
        assert bench.out_valid_o if bench.InWidth >= bench.OutWidth else bench.in_ready_o


@pytest.mark.parametrize(
    ("in_width", "out_width"),
    [(16, 37), in_regression(256, 24), in_regression(32, 32), in_regression(12, 48)],
)
def test_gearbox(in_width, out_width):
    simulate(__name__, "gearbox", InWidth=in_width, OutWidth=out_width)
