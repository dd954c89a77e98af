"""The kernels of the non-binary baselines equal their references."""

import platform
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_baselines.ems import CHECK_NODES
from ldpc_rig.engines.software import KernelEngine, ReferenceEngine, open_model, score
from tests.decoders.nb_codes import awkward_code
from tests.support.channels import source_for

SCHEDULES = ["layered", "flooding"]
# More frames than any vector has lanes, and a carry in the index.
SPAN = range(2**32 - 20, 2**32 + 25)
EMS = [{"cn": cn, "presort": presort} for cn in CHECK_NODES for presort in (False, True)]


def agreed_counts(name, bits, settings, channel="ebn0 4", span=SPAN, kernel=None):
    decoder = make_decoder(name, awkward_code(bits), {"iterations": 3, **settings})
    source, limit = source_for(decoder, channel, seed=3), decoder.iteration_limit
    kernel = kernel or open_model(decoder, signed=True)
    frames = source.frames(span)
    wanted = decoder.reference(frames.values, frames.seeds, limit)
    assert kernel.decode(frames.values, frames.seeds, limit).differing_frames(wanted).tolist() == []
    counts = kernel.count(source, span).counts
    assert counts.signature is not None
    assert counts.differences(score(source, frames, wanted)) == []
    assert counts.skipped_checks == wanted.skipped_checks
    return counts


def check_with_failures(*arguments, **options):
    counts = agreed_counts(*arguments, **options)
    assert 0 < counts.frame_errors < counts.frames
    assert len(counts.histogram) > 1, "some frame should be corrected"
    return counts


def check_sum_product(bits, schedule):
    decoder = make_decoder("nb-sumproduct", awkward_code(bits), {"iterations": 4, "schedule": schedule})
    source, kernel = source_for(decoder, "ebn0 4"), open_model(decoder)
    frames = source.frames(range(150))
    wanted = decoder.reference(frames.values, frames.seeds, 4)
    assert len(kernel.decode(frames.values, frames.seeds, 4).differing_frames(wanted)) <= 1
    counts, expected = kernel.count(source, range(150)).counts, score(source, frames, wanted)
    assert expected.undetected < expected.frame_errors < 140
    assert len(np.setxor1d(counts.failures["index"], expected.failures["index"])) <= 1
    assert counts.iterations == pytest.approx(expected.iterations, rel=0.02)


@pytest.mark.parametrize("bits", [1, 3, 6, 8])
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_sum_product_is_near_the_reference(bits, schedule):
    check_sum_product(bits, schedule)


@pytest.mark.parametrize("name", ["nb-minsum", "nb-minmax"])
@pytest.mark.parametrize(
    ("bits", "settings"),
    [(1, {}), (2, {"schedule": "flooding"}), (3, {"llr_scale": 60}), (5, {"llr_scale": 0.7})],
    ids=str,
)
def test_min_sum_and_min_max(name, bits, settings):
    check_with_failures(name, bits, settings)


@pytest.mark.parametrize("node", EMS, ids=str)
@pytest.mark.parametrize(
    ("bits", "settings"),
    [
        (1, {"skip": 2}),
        (2, {"schedule": "flooding", "nm": 3, "llr_scale": 14}),
        (4, {"nm": 9, "llr_scale": 0.7, "offset": 3, "skip": -1}),
        (6, {}),
    ],
    ids=str,
)
def test_ems(node, bits, settings):
    counts = check_with_failures("nb-ems", bits, node | settings)
    assert (counts.skipped_checks > 0) == ("skip" in settings)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("nb-minsum", {"scale": 0.7}),
        ("nb-ems", {}),
        ("nb-ems", {"cn": "hybrid", "schedule": "flooding"}),
        ("nb-ems", {"cn": "syndrome", "syndromes": 2}),
        ("nb-ems", {"nm": 256, "presort": True}),
    ],
    ids=str,
)
def test_the_largest_field(name, settings):
    assert agreed_counts(name, 8, settings, "ebn0 2", range(4)).frame_errors


@pytest.mark.parametrize("channel", ["bsc 0.04", "table 0 2 8 5 30 200 100"])
@pytest.mark.parametrize("name", ["nb-minsum", "nb-ems"])
def test_channels_that_are_full_of_ties(name, channel):
    check_with_failures(name, 3, {}, channel)


@pytest.mark.parametrize("iterations", [0, 1, 30])
def test_skips_count_only_while_a_frame_is_being_decoded(iterations):
    settings = {"iterations": iterations, "skip": -1}
    counts = agreed_counts("nb-ems", 2, settings, "ebn0 7", range(2**64 - 150, 2**64))
    assert (counts.skipped_checks > 0) == (iterations > 0)
    assert counts.skipped_checks <= counts.iterations * awkward_code(2).m


def test_counts_of_skipped_checks_add():
    decoder = make_decoder("nb-ems", awkward_code(1), {"skip": 0, "iterations": 2})
    source = source_for(decoder, "ebn0 4")
    for engine in (open_model(decoder), ReferenceEngine(decoder)):
        whole, first, second = (
            engine.count(source, range(*ends)).counts for ends in ((600,), (9,), (9, 600))
        )
        assert whole.skipped_checks == (first + second).skipped_checks > second.skipped_checks > 0
        assert whole.differences(replace(whole, skipped_checks=0)) == []


def test_a_kernel_that_breaks_ties_the_other_way_is_caught(tmp_path):
    decoder = make_decoder("nb-ems", awkward_code(4), {"iterations": 3})
    recipe = decoder.kernel()
    lists = shutil.copytree(recipe.source.parent, tmp_path / "nb_baselines") / "lists.hpp"
    lists.write_text(lists.read_text().replace("bound = entry | 0xFF", "bound = entry"))
    faulty = KernelEngine(decoder, replace(recipe, source=lists.with_name("kernel.cpp")), signed=True)
    agreed_counts("nb-ems", 4, {})
    with pytest.raises(AssertionError):
        agreed_counts("nb-ems", 4, {}, kernel=faulty)


@pytest.mark.regress
@pytest.mark.parametrize("flags", ["-march=x86-64-v3", "-march=x86-64"])
def test_other_cpus(flags, monkeypatch):
    if platform.machine() != "x86_64" or ("v3" in flags and "avx2" not in Path("/proc/cpuinfo").read_text()):
        pytest.skip(f"this CPU cannot run {flags}")
    monkeypatch.setenv("LDPC_RIG_CPU_FLAGS", flags)
    check_sum_product(4, "layered")
    for name, settings in (("nb-minsum", {}), ("nb-minmax", {}), *(("nb-ems", e | {"skip": 3}) for e in EMS)):
        check_with_failures(name, 5, settings)
