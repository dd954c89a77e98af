import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls, unpacked
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import current_case, in_regression, rtl_test

# A beat is gone with `next_i`, which the bench raises some time after `sent_o`.
IN = Stream("valid_i", "next_i", ("bits_i", "last_i", "outcome_i", "end_of_run_i"))
OUT = Stream("stream_valid_o", "stream_ready_i", ("stream_data_o", "stream_last_o"))
FRAMES, BEATS, OUTCOME_BITS = 12, 3, 81


@rtl_test
@gaps_and_stalls
async def beats_and_outcomes_are_padded_and_only_the_last_word_is_marked(dut, gap, stall):
    bench, shape = Bench(dut), current_case()

    def padded(value, bits):
        return unpacked(value, shape.stream_width, -(-bits // shape.stream_width))

    def steer(_):
        return {"next_i": bench.sent_o and not bench.next_i and not bench.chance(gap)}

    items, words = [], []
    for beat in range(1, FRAMES * BEATS + 1):
        bits, outcome = bench.noise("bits_i", "outcome_i").values()
        last = beat % BEATS == 0
        items.append((bits, last, outcome, beat == FRAMES * BEATS))
        words += padded(bits, shape.beat_values) + (padded(outcome, OUTCOME_BITS) if last else [])
    expected = [(word, int(number == len(words) - 1)) for number, word in enumerate(words)]

    for count, drain in [(4, False), (len(words), True)]:
        await bench.reset(valid_i=0, next_i=0)
        received = await bench.exchange(IN, items, OUT, count, gap=gap, stall=stall, steer=steer, drain=drain)
        assert received == expected[:count]


@pytest.mark.parametrize("shape", [Shape(n=140, beat_values=70), in_regression(Shape(stream_width=96))])
def test_host_sink(shape):
    shape.simulate(__name__, "host_sink")
