import pytest

from cocotb_tests.bench import Bench, packed
from cocotb_tests.generator import LATENCY, key_schedule
from cocotb_tests.runner import in_regression, rtl_test, simulate
from ldpc_rig.threefry import threefry

ZERO, GIVEN, EITHER = range(3)

# Counter, key and result, from Random123's kat_vectors for threefry4x32 with 13 rounds.
KNOWN_ANSWERS = [
    ([0] * 4, [0] * 4, [0x531C7E4F, 0x39491EE5, 0x2C855A92, 0x3D6ABF9A]),
    ([0xFFFFFFFF] * 4, [0xFFFFFFFF] * 4, [0xC4189358, 0x1C9CC83A, 0xD5881C67, 0x6A0A89E0]),
    (
        [0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344],
        [0xA4093822, 0x299F31D0, 0x082EFA98, 0xEC4E6C89],
        [0x4AA71D8F, 0x734738C2, 0x431FC6A8, 0xAE6DEBF1],
    ),
]


@rtl_test
async def it_gives_the_published_answers(dut):
    bench = Bench(dut)
    for counter, key, answer in KNOWN_ANSWERS[: 1 if bench.Key == ZERO else None]:
        await bench.cycle(enable_i=1, keyed_i=1, schedule_i=key_schedule(key), counter_i=packed(counter, 32))
        for _ in range(LATENCY):
            await bench.cycle(**bench.noise("counter_i", "keyed_i"))
        assert bench.random_o == packed(answer, 32)


@rtl_test
async def it_equals_the_model_with_each_calls_key_and_moves_only_when_enabled(dut):
    bench = Bench(dut)
    key, expected = [bench.random.getrandbits(32) for _ in range(4)], []
    for _ in range(200):
        counter = [bench.random.getrandbits(32) for _ in range(4)]
        await bench.cycle(
            enable_i=bench.chance(0.7),
            keyed_i=bench.chance(0.5),
            schedule_i=key_schedule(key),
            counter_i=packed(counter, 32),
        )
        if len(expected) >= LATENCY:
            assert bench.random_o == expected[-LATENCY]
        if bench.enable_i:
            keyed = bench.keyed_i if bench.Key == EITHER else bench.Key == GIVEN
            expected.append(packed(threefry(key if keyed else [0] * 4, counter)[:, 0], 32))


@pytest.mark.parametrize(
    ("key", "in_dsp"),
    [
        (GIVEN, 0),
        (EITHER, 1),
        in_regression(ZERO, 1),
        in_regression(GIVEN, 1),
        in_regression(EITHER, 0),
        in_regression(ZERO, 0),
    ],
)
def test_threefry(key, in_dsp):
    simulate(__name__, "threefry", Key=key, InDsp=in_dsp)
