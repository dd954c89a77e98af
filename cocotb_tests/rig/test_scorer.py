import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.structs import load_point, marked_point, outcome, score
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.codes import Mark
from ldpc_rig.counts.signature import digest
from ldpc_rig.frames import POOL_SIZE

TAGS = 3


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_scores_only_counted_bits_and_keeps_each_tags_digest(dut, gap):
    bench = Bench(dut)
    width, beats, random = bench.BeatValues, bench.MaxBeats, np.random.default_rng(2)
    source = marked_point(width * beats - 5, "0.1")
    code = source.code
    await load_point(bench, source, width)
    await bench.reset(valid_i=0, beats_i=beats)
    input_digests = [bench.random.getrandbits(64) for _ in range(TAGS)]
    for tag, input_digest in enumerate(input_digests):
        await bench.cycle(digest_valid_i=1, digest_tag_i=tag, digest_i=input_digest)
    # This beat must be forgotten, whether or not it ends a frame.
    await bench.cycle(valid_i=1, last_i=beats == 1, digest_valid_i=0, **bench.noise("digest_i"))
    await bench.reset(valid_i=0)

    expected, scores = [], []

    async def cycle(**inputs):
        await bench.cycle(**inputs)
        if bench.score_valid_o:
            scores.append((bench.score_o, bench.input_digest_o, bench.error_digest_o))

    for density in [0, 1, *random.random(40) ** 4]:
        index, tag = bench.random.getrandbits(64), bench.random.randrange(TAGS)
        flips = (random.random(width * beats) < density).astype(np.uint8)
        decided = flips ^ np.pad(source.pool[index % POOL_SIZE], (0, 5))
        for number, bits in enumerate(to_beats(decided, width)):
            while bench.chance(gap):
                await cycle(valid_i=0, **bench.noise("bits_i", "last_i", "tag_i", "outcome_i"))
            ending = outcome(index, bench.random.getrandbits(16), bench.chance(0.5))
            await cycle(valid_i=1, bits_i=bits, last_i=number == beats - 1, tag_i=tag, outcome_i=ending)
            assert not bench.wrong_length_o
        errors = flips[: code.n] & (code.marks != Mark.KNOWN)
        packed = score(ending, errors.sum(), errors[code.info_positions].sum())
        expected.append((packed, input_digests[tag], int(digest(errors[None])[0])))
    for _ in range(10):
        await cycle(valid_i=0)
    assert scores == expected


@rtl_test
async def last_on_any_other_beat_is_flagged(dut):
    bench = Bench(dut)
    await bench.reset(valid_i=0, beats_i=bench.MaxBeats)
    for beat in range(1, bench.MaxBeats + 1):
        await bench.cycle(valid_i=1, last_i=beat != bench.MaxBeats)
        assert bench.wrong_length_o
        await bench.settle(last_i=beat == bench.MaxBeats)
        assert not bench.wrong_length_o


@pytest.mark.parametrize(("beat_values", "beats"), [(20, 3), (45, 1)])
def test_scorer(beat_values, beats):
    simulate(__name__, "scorer", BeatValues=beat_values, MaxBeats=beats, Tags=TAGS)
