"""The kernel of min-sum and sum-product equals the reference. Both codes have the same kernel."""

import itertools
import platform
from pathlib import Path

import numpy as np
import pytest

from ldpc_rig.codes import Code, load_code
from ldpc_rig.counts import Counts
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import ReferenceEngine, open_model
from tests.support.channels import source_for
from tests.support.codes import awkward_qc_code, shuffled

CODES = [awkward_qc_code(11), shuffled(awkward_qc_code())]
CHANNELS = ["ebn0 5", "bsc 0.06", "table 0 2 8 5 30 200 100"]
SCHEDULES = ["layered", "flooding"]
# More frames than any vector has lanes, and a carry in the index.
SPAN = range(2**32 - 70, 2**32 + 81)
WORDS = {
    "bytes": ("minsum", {"bits": 6, "llr_scale": 3}),
    "bytes, saturating": ("minsum", {"bits": 6, "sum_bits": 6, "llr_scale": 12, "offset": 0.5}),
    "bytes, wide llrs": ("minsum", {"bits": 6, "llr_bits": 8, "sum_bits": 8, "llr_scale": 40, "scale": 1}),
    "bytes, full": ("minsum", {"bits": 7, "llr_bits": 8, "sum_bits": 8, "llr_scale": 30, "scale": 1}),
    "2 bits": ("minsum", {"bits": 2, "sum_bits": 2, "llr_scale": 0.5}),
    "8 bits": ("minsum", {"bits": 8, "sum_bits": 14, "llr_scale": 8}),
    "8 bits, saturating": ("minsum", {"bits": 8, "sum_bits": 8, "llr_scale": 40, "scale": 1}),
    "sum-product, 2 bits": ("sumproduct", {"bits": 2, "llr_bits": 3, "llr_scale": 0.5}),
    "sum-product, 8 bits": ("sumproduct", {"bits": 8, "llr_scale": 8}),
    "sum-product, saturating": ("sumproduct", {"bits": 8, "sum_bits": 8, "llr_scale": 40}),
}


def agreed_counts(decoder, channel, span=SPAN):
    source, limit = source_for(decoder, channel, seed=3), decoder.iteration_limit
    kernel, reference = open_model(decoder, signed=True), ReferenceEngine(decoder)
    counts, expected = kernel.count(source, span).counts, reference.count(source, span).counts
    case = decoder.code.name, decoder.settings, channel
    assert None not in (counts.signature, expected.signature)
    assert counts.differences(expected) == [], case
    assert open_model(decoder).count(source, span).counts.differences(expected) == [], case
    frames = source.frames(span)
    found, wanted = (engine.decode(frames.values, frames.seeds, limit) for engine in (kernel, reference))
    assert found.differing_frames(wanted).tolist() == [], case
    return counts


def check_fixed_point(words):
    (name, settings), total = WORDS[words], Counts()
    for code, schedule, channel in itertools.product(CODES, SCHEDULES, CHANNELS):
        decoder = make_decoder(name, code, {"iterations": 7, "schedule": schedule, **settings})
        total += agreed_counts(decoder, channel)
    assert 0 < total.frame_errors < total.frames


def check_floating_point(name):
    # Equal LLRs cancel to a sum that is 0 in one precision and not in another, so the channel is continuous.
    for code, schedule, early_stop in itertools.product(CODES, SCHEDULES, (True, False)):
        settings = {"bits": "float", "iterations": 7, "schedule": schedule, "early_stop": early_stop}
        decoder = make_decoder(name, code, settings)
        source, engines = source_for(decoder, "ebn0 4"), (open_model(decoder), ReferenceEngine(decoder))
        frames = source.frames(range(400))
        found, wanted = (engine.decode(frames.values, frames.seeds, 7) for engine in engines)
        assert len(found.differing_frames(wanted)) <= 2
        counts, expected = (engine.count(source, range(400)).counts for engine in engines)
        assert 20 < expected.frame_errors < 380
        assert len(np.setxor1d(counts.failures["index"], expected.failures["index"])) <= 2
        assert abs(counts.channel_errors - expected.channel_errors) <= 1
        assert counts.iterations == pytest.approx(expected.iterations, rel=0.01)


@pytest.mark.parametrize("words", WORDS)
def test_fixed_point(words):
    check_fixed_point(words)


def test_a_code_long_enough_to_prefetch():
    decoder = make_decoder("minsum", load_code("dvbs2-16200-14400"), {"iterations": 6})
    assert decoder.kernel().defines["PREFETCH"] == "1"
    counts = agreed_counts(decoder, "ebn0 4.1", range(70))
    assert 0 < counts.frame_errors < counts.frames


@pytest.mark.parametrize("name", ["minsum", "sumproduct"])
def test_floating_point_is_near_the_reference(name):
    check_floating_point(name)


@pytest.mark.parametrize("words", ["bytes", "sum-product, 8 bits"])
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize(("iterations", "early_stop"), [(0, True), (0, False), (1, True), (5, False)])
def test_limits_and_early_stop(words, schedule, iterations, early_stop):
    name, settings = WORDS[words]
    settings = settings | {"schedule": schedule, "iterations": iterations, "early_stop": early_stop}
    decoder = make_decoder(name, CODES[0], settings)
    counts = agreed_counts(decoder, "ebn0 9", range(2**64 - 99, 2**64))
    assert early_stop or counts.iterations == 99 * iterations
    assert agreed_counts(decoder, "ebn0 0", range(5, 6)).frames == 1


@pytest.mark.parametrize("name", ["minsum", "sumproduct"])
@pytest.mark.parametrize("settings", [{"bits": 8, "llr_scale": 8}, {"bits": "float"}], ids=str)
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_the_ends_of_every_channel(name, settings, schedule):
    decoder = make_decoder(name, CODES[0], {"schedule": schedule, "early_stop": False, **settings})
    for engine in (open_model(decoder), ReferenceEngine(decoder)):
        for certain in ("ebn0 40", "bsc 0", "table 0 1"):
            counts = engine.count(source_for(decoder, certain), range(64)).counts
            assert (counts.channel_errors, counts.frame_errors) == (0, 0)
        # Ties must not favour the word that was sent.
        for useless in ("bsc 0.5", "table 1 1", "ebn0 -30"):
            assert engine.count(source_for(decoder, useless), range(64)).counts.frame_errors == 64


@pytest.mark.parametrize("flags", ["-march=x86-64-v3", "-march=x86-64"])
@pytest.mark.parametrize("everything", [False, pytest.param(True, marks=pytest.mark.regress)])
def test_other_cpus(flags, everything, monkeypatch):
    if platform.machine() != "x86_64" or ("v3" in flags and "avx2" not in Path("/proc/cpuinfo").read_text()):
        pytest.skip(f"this CPU cannot run {flags}")
    recipe = make_decoder("minsum", CODES[0], WORDS["bytes"][1]).kernel()
    native = recipe.build()
    monkeypatch.setenv("LDPC_RIG_CPU_FLAGS", flags)
    assert recipe.build() != native
    for words in WORDS if everything else ("bytes", "bytes, saturating", "bytes, wide llrs"):
        check_fixed_point(words)
    for name in ("minsum", "sumproduct") if everything else ():
        check_floating_point(name)


@pytest.mark.parametrize("seed", range(3))
def test_checks_in_a_row_that_share_columns_in_any_order(seed):
    # One degree makes long runs of checks, and so few columns make each share some with the next.
    random = np.random.default_rng(seed)
    matrix = random.permuted(np.tile(np.arange(40) < 10, (24, 1)), axis=1)
    decoder = make_decoder("minsum", Code.from_dense("crowded", matrix), {"iterations": 7})
    assert 0 < agreed_counts(decoder, "ebn0 3").frame_errors < len(SPAN)
