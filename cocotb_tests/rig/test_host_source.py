import pytest

from cocotb_tests.bench import Bench, Stream, gaps_and_stalls
from cocotb_tests.runner import rtl_test, simulate

IN = Stream("stream_valid_i", "stream_ready_o", ("stream_data_i",))
OUT = Stream("valid_o", "ready_i", ("index_o", "seed_o", "values_o"))


@rtl_test
@gaps_and_stalls
async def each_beat_comes_with_its_frames_header_and_padding_is_ignored(dut, gap, stall):
    bench = Bench(dut)
    width, random = bench.StreamWidth, bench.random

    def padded(value, bits):
        value |= random.getrandbits(width) << bits
        return [(value >> start & 2**width - 1,) for start in range(0, bits, width)]

    items, expected, ends = [], [], set()
    for _ in range(25):
        index, seed = random.getrandbits(64), random.getrandbits(64)
        items += padded(seed << 64 | index, 128)
        for _ in range(random.randint(1, 3)):
            values = random.getrandbits(bench.BeatBits)
            items += padded(values, bench.BeatBits)
            expected.append((index, seed, values))
        ends.add(len(expected) - 1)
    options = {"gap": gap, "stall": stall, "steer": lambda count: {"last_i": count in ends}}

    for count, drain in [(4, False), (len(expected), True)]:
        await bench.reset(stream_valid_i=0)
        assert await bench.exchange(IN, items, OUT, count, drain=drain, **options) == expected[:count]


@pytest.mark.parametrize(("stream_width", "beat_bits"), [(32, 70), (96, 96), (160, 20)])
def test_host_source(stream_width, beat_bits):
    simulate(__name__, "host_source", StreamWidth=stream_width, BeatBits=beat_bits)
