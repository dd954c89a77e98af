import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.runner import in_regression, rtl_test, simulate

IN = Stream("in_valid_i", "in_ready_o", ("in_data_i",))
OUT = Stream("out_valid_o", "out_ready_i", ("out_data_o",))


@rtl_test
@gaps_and_stalls
async def words_are_gathered_lowest_first_and_a_reset_drops_a_part(dut, gap, stall):
    bench = Bench(dut)
    width, words = bench.InWidth, -(-bench.OutWidth // bench.InWidth)
    padded = [bench.random.getrandbits(width * words) for _ in range(40)]
    items = [(wide >> width * i & 2**width - 1,) for wide in padded for i in range(words)]
    expected = [(wide % 2**bench.OutWidth,) for wide in padded]

    await bench.reset(in_valid_i=0)
    assert await bench.exchange(IN, items, OUT, 3, gap=gap, stall=stall, drain=False) == expected[:3]
    await bench.reset(in_valid_i=0)
    assert await bench.exchange(IN, items, OUT, 40, gap=gap, stall=stall) == expected


@rtl_test
async def it_takes_a_word_in_every_clock(dut):
    bench = Bench(dut)
    await bench.reset(in_valid_i=1, out_ready_i=1)
    for _ in range(20):
        assert bench.in_ready_o
        await bench.cycle()


@pytest.mark.parametrize(("in_width", "out_width"), [(32, 75), in_regression(32, 20)])
def test_deserialiser(in_width, out_width):
    simulate(__name__, "deserialiser", InWidth=in_width, OutWidth=out_width)
