from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.runner import rtl_test, simulate

IN = Stream("in_valid_i", "in_ready_o", ("in_data_i",))
OUT = Stream("out_valid_o", "out_ready_i", ("out_data_o",))


@rtl_test
@gaps_and_stalls
async def words_leave_in_order_also_after_a_reset(dut, gap, stall):
    bench = Bench(dut)
    for count, drain in [(7, False), (100, True)]:
        words = [(bench.random.getrandbits(bench.Width),) for _ in range(100)]
        await bench.reset(in_valid_i=0)
        assert await bench.exchange(IN, words, OUT, count, gap=gap, stall=stall, drain=drain) == words[:count]


@rtl_test
async def it_fills_its_memory_and_its_output_and_then_gives_a_word_a_clock(dut):
    bench, taken = Bench(dut), 0
    await bench.reset(in_valid_i=0, out_ready_i=0)
    for _ in range(20):
        await bench.cycle(in_valid_i=1, in_data_i=taken)
        taken += bench.in_ready_o
    assert taken == 2**bench.DepthBits + 1
    for word in range(20):
        await bench.cycle(out_ready_i=1, in_data_i=taken)
        taken += bench.in_ready_o
        assert (bench.out_valid_o, bench.out_data_o) == (1, word)


def test_stream_buffer():
    simulate(__name__, "stream_buffer", Width=12, DepthBits=2)
