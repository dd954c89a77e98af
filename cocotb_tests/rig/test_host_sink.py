import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.runner import rtl_test, simulate

IN = Stream("valid_i", "ready_o", ("bits_i", "last_i", "outcome_i", "end_of_run_i"))
OUT = Stream("stream_valid_o", "stream_ready_i", ("stream_data_o", "stream_last_o"))
FRAMES, BEATS, OUTCOME_BITS = 12, 3, 81


@rtl_test
@gaps_and_stalls
async def beats_and_outcomes_are_padded_and_only_the_last_word_is_marked(dut, gap, stall):
    bench = Bench(dut)
    width = bench.StreamWidth

    def padded(value, bits):
        return [value >> start & 2**width - 1 for start in range(0, bits, width)]

    items, words = [], []
    for beat in range(1, FRAMES * BEATS + 1):
        bits, outcome = bench.noise("bits_i", "outcome_i").values()
        last = beat % BEATS == 0
        items.append((bits, last, outcome, beat == FRAMES * BEATS))
        words += padded(bits, bench.BeatValues) + (padded(outcome, OUTCOME_BITS) if last else [])
    expected = [(word, int(number == len(words) - 1)) for number, word in enumerate(words)]

    for count, drain in [(5, False), (len(words), True)]:
        await bench.reset(valid_i=0)
        assert (
            await bench.exchange(IN, items, OUT, count, gap=gap, stall=stall, drain=drain) == expected[:count]
        )


@pytest.mark.parametrize(("stream_width", "beat_values"), [(32, 70), (96, 24)])
def test_host_sink(stream_width, beat_values):
    simulate(__name__, "host_sink", StreamWidth=stream_width, BeatValues=beat_values)
