"""Which codes a build of the quasi-cyclic decoder takes, and what the user is told about the others."""

import pytest

from ldpc_rig.campaign.experiment import read_experiment
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.qc.hardware import LIMITS, sizes
from ldpc_rig.engines import Placement
from ldpc_rig.errors import InputError
from ldpc_rig.rig import Rig
from tests.rig.benches import SOURCES
from tests.rig.qc_builds import SMALL, TIGHT, checked
from tests.support.codes import irregular_code, regular_qc_code

RTL = Placement("verilator")
WORDS = {name: TIGHT.settings[name] for name in ("bits", "llr_bits", "sum_bits")}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_code_one_past_a_limit_is_refused_with_the_setting(limit):
    code = load_code("wifi-648-324")
    needed = {"max_n": 648, "max_z": 27, "max_blocks": 88, "max_edges": 2376, "max_degree": 12}
    assert sizes(code) == needed
    assert RTL.build_id(make_decoder("minsum", code, needed))
    size = needed[limit]
    with pytest.raises(InputError, match=f"past the limit {limit}={size - 1}; build with {limit}={size} or"):
        RTL.build_id(make_decoder("minsum", code, needed | {limit: size - 1}))


@pytest.mark.parametrize(("name", "rows"), [("wifi-648-324", 88 * 2), ("ccsds-128-64", (32 + 5) * 2)])
def test_a_bank_that_is_one_row_short_is_refused(name, rows):
    """CCSDS has sums of circulants, whose new messages need rows too."""
    code = load_code(name)
    assert make_decoder("minsum", code, {"max_rows": rows}).manifest().parameters["MessageRows"] == rows
    with pytest.raises(InputError, match=f"build with max_rows={rows} or more"):
        RTL.build_id(make_decoder("minsum", code, {"max_rows": rows - 1}))


@pytest.mark.parametrize(
    ("code", "settings", "reason"),
    [
        (irregular_code(1), {}, "takes quasi-cyclic codes, and irregular-1 is not one: .+; use --on model"),
        (load_code("tanner-155"), {"bits": "float"}, "bits=float has no RTL; use --on model"),
        (
            regular_qc_code(1, 257, 2),
            {},
            "257 edges at one node, past the limit max_degree=256; use --on model",
        ),
    ],
)
def test_what_has_no_rtl_is_refused_with_the_reason(code, settings, reason):
    with pytest.raises(InputError, match=reason):
        RTL.build_id(make_decoder("minsum", code, settings))


@pytest.mark.parametrize("origin", SOURCES)
def test_the_driver_adapts_to_another_parallelism_and_other_limits(origin):
    decoder = make_decoder(
        "sumproduct", load_code("tanner-155"), {**WORDS, "llr_scale": 1, "parallelism": 31}
    )
    with TIGHT.link() as link:
        adapted = Rig(link, decoder).decoder
        assert adapted.settings == decoder.settings | SMALL | {"parallelism": 10} != decoder.settings
        assert 0 < checked(link, decoder, origin, "ebn0 1.5", range(20)).counts.frame_errors < 20


@pytest.mark.parametrize(
    ("code", "settings", "reason"),
    [
        ("wifi-648-324", {}, "88 circulants, past the limit max_blocks=32"),
        ("tanner-155", {"schedule": "flooding"}, "built with schedule=layered, not schedule=flooding"),
        ("tanner-155", {"sum_bits": 7}, "built with sum_bits=6, not sum_bits=7"),
        ("tanner-155", {"bits": "float", "llr_bits": None, "sum_bits": None}, "bits=float has no RTL"),
    ],
)
def test_a_live_rig_refuses_what_it_was_not_built_for(code, settings, reason):
    settings = {name: value for name, value in (WORDS | settings).items() if value}
    decoder = make_decoder("sumproduct", load_code(code), settings)
    with TIGHT.link() as link, pytest.raises(InputError, match=reason):
        Rig(link, decoder)


def test_an_experiments_codes_and_run_time_settings_share_a_build(tmp_path):
    names = ["wifi-648-324", "wimax-2304-1920", "5g-600-300"]
    (tmp_path / "e.toml").write_text(
        f'code = {names}\ndecoder = "minsum"\nebn0 = [1, 2]\non = "verilator"\n'
        'sweep = { scale = [0.75, 1] }\nat."2" = { iterations = 5 }\n'
    )
    points = [point for series in read_experiment(tmp_path / "e.toml").plan for point in series.points]
    assert (len(points), len({point.build for point in points})) == (12, 1)
    assert len({RTL.build_id(make_decoder("minsum", load_code(name))) for name in names}) == 3
