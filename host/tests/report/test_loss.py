from dataclasses import replace

import pytest

from ldpc_rig import InputError, RigWarning, plot
from ldpc_rig.results import Results, Series
from tests.report.made import made_point


def series(bits, crossing, **settings):
    """It falls from 1e-2 to 1e-4 over 1 dB, so it passes 1e-3 halfway."""
    curve = {"id": f"{bits}{settings}", "channel": "ebn0", "settings": {"bits": bits, **settings}}
    curve["value_bits"] = None if bits == "float" else bits
    points = [
        made_point(str(crossing + side), 10**6, errors, **curve)
        for side, errors in ((-0.5, 10_000), (0.5, 100))
    ]
    return Series(f"{bits} bits", points)


def test_the_loss_is_the_distance_from_floating_point():
    results = Results(
        [series(6, 2.0, llr_scale=3), series("float", 2.0), series(4, 2.25), series(5, 9, offset=1)]
    )
    with pytest.warns(RigWarning, match="5 bits: left out, for want of the same curve with bits=float"):
        ax = plot(results, "loss").axes[0]
    assert ax.get_yscale() == "linear"
    assert ax.lines[0].get_xydata().ravel().tolist() == pytest.approx([4, 0.25, 6, 0])


def test_the_rate_is_the_users():
    steep = Series("4 bits", [replace(p, value=p.value / 2 + 1) for p in series(4, 2.0).points])
    losses = [
        plot(Results([series("float", 2.0), steep]), "loss", fer=fer).axes[0].lines[0].get_ydata()[0]
        for fer in (1e-3, 10**-2.5)
    ]
    assert losses == pytest.approx([0, 0.125], abs=1e-6)


def test_a_curve_that_stays_above_the_rate_is_left_out_with_a_warning():
    floored = Series("3 bits", series(3, 2.0).points[:1])
    with pytest.warns(RigWarning, match="3 bits has no word length or no Eb/N0"):
        plot(Results([series("float", 2.0), series(4, 2.25), floored]), "loss")


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ([series(4, 2.25)], "bits=float"),
        ([series(4, 2.25), series(4, 2.5, llr_scale=2)], "second format with bits=4"),
    ],
)
def test_it_is_refused_without_one_baseline_and_one_format_of_each_length(curves, message):
    with pytest.raises(InputError, match=message):
        plot(Results(curves), "loss")
