from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.threefry import threefry

LATENCY = 7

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


def block(words):
    return sum(int(word) << 32 * i for i, word in enumerate(words))


@rtl_test
async def it_gives_the_published_answers(dut):
    bench = Bench(dut)
    for counter, key, answer in KNOWN_ANSWERS:
        await bench.cycle(enable_i=1, key_i=block(key), counter_i=block(counter))
        for _ in range(LATENCY):
            await bench.cycle(**bench.noise("counter_i"))
        assert bench.random_o == block(answer)


@rtl_test
async def it_equals_the_model_and_moves_only_when_enabled(dut):
    bench = Bench(dut)
    key, expected = [bench.random.getrandbits(32) for _ in range(4)], []
    for _ in range(300):
        counter = [bench.random.getrandbits(32) for _ in range(4)]
        await bench.cycle(enable_i=bench.chance(0.7), key_i=block(key), counter_i=block(counter))
        if len(expected) >= LATENCY:
            assert bench.random_o == expected[-LATENCY]
        if bench.enable_i:
            expected.append(block(threefry(key, counter)[:, 0]))


def test_threefry():
    simulate(__name__, "threefry")
