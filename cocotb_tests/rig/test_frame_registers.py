from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.contract import OUT
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import rtl_test

IN = Stream("in_valid_i", "in_ready_o", ("in_tag_i", "in_values_i", "in_seed_i"))
FRAME = Stream("frame_valid_o", "frame_ready_i", ("frame_tag_o", "frame_values_o", "frame_seed_o"))
RESULT = Stream(
    "result_valid_i",
    "result_ready_o",
    ("result_tag_i", "result_last_i", "result_bits_i", "result_iterations_i", "result_converged_i"),
)


@rtl_test
@gaps_and_stalls
async def frames_reach_the_decoder_unchanged(dut, gap, stall):
    bench = Bench(dut)
    frames = [(tag, bench.random.getrandbits(40), bench.random.getrandbits(64)) for tag in range(20)]
    await bench.cycle(rst_i=0, in_valid_i=1, frame_ready_i=0)
    await bench.reset(in_valid_i=0, result_valid_i=0)
    assert await bench.exchange(IN, frames, FRAME, 20, gap=gap, stall=stall) == frames


@rtl_test
@gaps_and_stalls
async def a_result_becomes_three_beats_and_a_missing_last_stays_missing(dut, gap, stall):
    bench = Bench(dut)
    results = [(tag, tag != 5, bench.random.getrandbits(20), 900 + tag, tag % 2) for tag in range(20)]
    beats = [
        (tag, last and i == 2, bits >> 8 * i & 0xFF, *ending)
        for tag, last, bits, *ending in results
        for i in range(3)
    ]
    for count, drain in [(4, False), (60, True)]:
        await bench.reset(in_valid_i=0, result_valid_i=0, out_ready_i=0)
        assert (
            await bench.exchange(RESULT, results, OUT, count, gap=gap, stall=stall, drain=drain)
            == beats[:count]
        )


def test_frame_registers():
    Shape(n=20, bits=2, beat_values=8, whole_frames=True).simulate(__name__, "frame_registers")
