"""VNSA, rewinding, a changing p0 and momentum."""

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.flip.wires import wires_module
from ldpc_rig.decoders.settings import SettingError
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault
from tests.doubles.marked_codes import marked_code
from tests.support.agreement import kernel_counts, rtl_counts
from tests.support.channels import source_for
from tests.support.codes import irregular_code

TANNER = load_code("tanner-155")
SPAN = range(2**32 - 300, 2**32 + 400)
EVERYTHING = {"momentum": True, "rewinds": 2, "iterations": 11, "p0_step": -0.3, "p0_every": 4, "warmup": 5}
IN_RTL = [{"rng": "vnsa"}, {"rng": "vnsa-im"}, EVERYTHING]
OTHERS = [
    {"momentum": "4,2,1", "channel_weight": 2, "rng": "ivrg", "rewinds": 3, "iterations": 7},
    {"rewinds": 4, "iterations": 1, "warmup": 0},
    {"p0_step": 0.2, "p0_every": 3, "warmup": 0},
]


def pgdbf(settings, code=TANNER):
    return make_decoder("pgdbf", code, {"iterations": 40, **settings})


@pytest.mark.parametrize("settings", [*IN_RTL, *OTHERS, EVERYTHING | {"rng": "ideal"}], ids=str)
def test_the_kernel_equals_the_reference(settings):
    assert 0 < kernel_counts(pgdbf(settings), "bsc 0.05", SPAN).frame_errors < len(SPAN)


@pytest.mark.parametrize(
    "settings", [*IN_RTL, *(pytest.param(s, marks=pytest.mark.regress) for s in OTHERS)], ids=str
)
def test_the_rtl_equals_the_reference(settings):
    assert 0 < rtl_counts(pgdbf(settings), "bsc 0.05", SPAN).frame_errors < len(SPAN)


@pytest.mark.regress
@pytest.mark.parametrize("settings", IN_RTL, ids=str)
def test_on_an_irregular_code(settings):
    decoder = pgdbf(settings, load_code("wifi-648-324"))
    assert kernel_counts(decoder, "bsc 0.01", range(200)) == rtl_counts(decoder, "bsc 0.01", range(200))


def decide(settings, channel="bsc 0.05", limit=None):
    decoder = pgdbf(settings)
    frames = source_for(decoder, channel).frames(range(400))
    return decoder.reference(frames.values, frames.seeds, limit or decoder.iteration_limit)


def test_the_first_attempt_is_plain_pgdbf_and_later_ones_rescue_frames():
    plain, rewound = decide({}), decide({"rewinds": 3})
    assert decide({"rewinds": 3}, limit=40).differing_frames(plain).tolist() == []
    assert rewound.converged.sum() > plain.converged.sum()
    assert rewound.iterations.max() == 160


def test_p0_follows_the_schedule_of_the_thesis():
    signal = pgdbf({"iterations": 300, "p0": 0.9, "p0_step": -0.2, "rewinds": 1}).perturbation
    shares = [signal.threshold_at(k) / 256 for k in (0, 99, 100, 199, 200, 299, 300)]
    assert shares == pytest.approx([0.9, 0.9, 0.7, 0.7, 0.5, 0.5, 0.9], abs=0.004)


def test_vnsa_with_only_flipping_units_is_gdbf():
    plain = decide({"p0": 1})
    for rng in ("vnsa", "vnsa-im"):
        assert decide({"rng": rng, "p0": 1}).differing_frames(plain).tolist() == []


def test_each_block_column_has_its_own_shuffle_of_units():
    code = load_code("dv3-1296")
    units = pgdbf({"rng": "vnsa"}, code).perturbation.flipping_units(code)
    assert units.sum(axis=1).tolist() == [38] * 24
    assert len(np.unique(units, axis=0)) == 24


def test_momentum_takes_savins_presets():
    presets = [make_decoder("pgdbf", load_code(f"dv{d}-1296"), {"momentum": "true"}).settings for d in (3, 4)]
    found = [
        [settings[name] for name in ("momentum", "channel_weight", "p0", "warmup")] for settings in presets
    ]
    assert found == [["2,2,2,1", 1, 0.9, 0], ["4,2,1", 2, 0.9, 0]]


def test_momentum_reaches_its_error_rate():
    decoder = make_decoder("pgdbf", load_code("dv3-1296"), {"momentum": True})
    counts = open_model(decoder).count(source_for(decoder, "bsc 0.035"), range(400_000)).counts
    assert 0 < counts.frame_errors / counts.frames <= 3e-4


@pytest.mark.parametrize(
    ("settings", "code", "cause"),
    [
        ({"rng": "vnsa"}, marked_code(40), "needs a quasi-cyclic code"),
        ({"rng": "vnsa", "channel_weight": 2}, TANNER, "channel_weight has no effect with rng=vnsa"),
        ({"p0_every": 10}, TANNER, "no effect with p0_step=0"),
        ({"momentum": "2,x"}, TANNER, "true, false, or up to 8 numbers"),
        ({"rewinds": 2000}, TANNER, "past the limit of 65535"),
    ],
)
def test_refusals(settings, code, cause):
    with pytest.raises(SettingError, match=cause):
        pgdbf(settings, code)


@pytest.mark.parametrize(
    "settings", [EVERYTHING, *(pytest.param(s, marks=pytest.mark.regress) for s in [{}, *OTHERS])], ids=str
)
def test_without_circulants_and_with_planes_that_are_not_full(settings):
    decoder = pgdbf(settings, irregular_code(1, n=125, m=61))
    assert 0 < rtl_counts(decoder, "bsc 0.02", SPAN).frame_errors < len(SPAN)


def test_a_wire_to_the_wrong_node_is_caught(monkeypatch):
    def miswired(code, width):
        return wires_module(code, width).replace("nodes_i[1][2]", "nodes_i[1][3]", 1)

    monkeypatch.setattr("ldpc_rig.decoders.flip.family.wires_module", miswired)
    with pytest.raises((AssertionError, DecoderFault)):
        rtl_counts(pgdbf({}, irregular_code(1, n=125, m=61)), "bsc 0.02", SPAN)
