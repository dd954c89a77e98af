"""Floating-point counts differ a little between engines and machines, and that is no mismatch."""

import pytest

import ldpc_rig
from tests.support.stores import edit


def run(store, bits="float", **options):
    settings = {"bits": bits, "iterations": 50}
    return ldpc_rig.run("tanner-155", "minsum", settings, ebn0=1, workers=1, store=store, **options).points[0]


def test_a_curve_resumes_on_another_engine(tmp_path):
    first = run(tmp_path / "r.db", frames=300)
    run(tmp_path / "r.db", frames=700, on="reference")
    resumed, unbroken = run(tmp_path / "r.db", frames=1000), run(None, frames=1000)
    assert resumed.counts.frames == 1000
    assert resumed.failures[: first.errors].tolist() == first.failures.tolist()
    assert resumed.errors == pytest.approx(unbroken.errors, abs=5)
    assert len(resumed.failures) == resumed.errors


def differing_stores(folder, bits):
    stores = folder / "a.db", folder / "b.db"
    first, _ = (run(store, bits, frames=256) for store in stores)
    edit(stores[1], "UPDATE blocks SET counts = json_set(counts, '$.iterations', 4321)")
    return stores, first


def test_in_a_merge_the_first_count_stands(tmp_path):
    stores, first = differing_stores(tmp_path, "float")
    ldpc_rig.merge(stores, tmp_path / "merged.db")
    assert ldpc_rig.load(tmp_path / "merged.db").points[0].counts == first.counts
    assert ldpc_rig.load(*reversed(stores)).points[0].counts.iterations == 4321


def test_the_same_difference_in_fixed_point_is_a_mismatch(tmp_path):
    stores, _ = differing_stores(tmp_path, 6)
    with pytest.raises(ldpc_rig.DecoderFault):
        ldpc_rig.merge(stores, tmp_path / "merged.db")


@pytest.mark.parametrize("frames", [(256, 256), (256, 1000), (1000, 256)], ids=str)
def test_merged_engines_list_exactly_the_failures_that_they_count(tmp_path, frames):
    # On a BSC sums often cancel exactly, so the two precisions part ways.
    stores, settings = (tmp_path / "a.db", tmp_path / "b.db"), {"bits": "float", "scale": 1, "iterations": 50}
    points = [
        ldpc_rig.run(
            "tanner-155", "minsum", settings, bsc=0.08, workers=1, frames=count, store=store, on=on
        ).points[0]
        for store, count, on in zip(stores, frames, ("model", "reference"), strict=True)
    ]
    assert len({tuple(index for index in point.failures["index"] if index < 256) for point in points}) == 2
    (merged,) = ldpc_rig.load(*stores).points
    assert merged.counts.frames == max(frames)
    assert len(merged.failures) == merged.errors
