import contextlib

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import decoder_names, make_decoder
from ldpc_rig.errors import InputError
from ldpc_rig.frames.choice import one_channel
from ldpc_rig.results import curve_id
from tests.doubles.toy import Toy
from tests.support.codes import irregular_code

DV3 = load_code("dv3-1296")
CHANNEL = one_channel(DV3, {"ebn0": 3})
EXTRAS = {"momentum": False, "p0_step": 0, "rewinds": 0}


def test_defaults_are_the_thesiss():
    expected = {"iterations": 300, "rng": "lfsr", "p0": 0.7, "sequence_length": 216, "warmup": 10}
    assert make_decoder("pgdbf", DV3).settings == expected | EXTRAS
    assert make_decoder("pgdbf", load_code("tanner-155")).settings["sequence_length"] == 93
    assert make_decoder("pgdbf", irregular_code(0, 1000, 500)).settings["sequence_length"] == 216


def test_p0_warmup_and_iterations_need_no_build():
    assert make_decoder("pgdbf", DV3).build_settings == {"rng": "lfsr", "sequence_length": 216} | EXTRAS


@pytest.mark.parametrize(
    ("decoder", "settings", "message"),
    [
        ("pgbdf", {}, "no decoder 'pgbdf'; did you mean pgdbf"),
        ("pgdbf", {"warmpu": 1}, "did you mean warmup. Known: iterations, rng, "),
        ("gdbf", {"p0": 0.5}, "gdbf has no setting 'p0'; known: iterations"),
        ("pgdbf", {"p0": "70%"}, "p0 must be a number from 0.01 to 1, not 70%"),
        ("pgdbf", {"p0": "nan"}, "p0 must be a number"),
        ("pgdbf", {"iterations": "1e999999999"}, "from 0 to 65535"),
        ("pgdbf", {"iterations": 2.5}, "whole number"),
        ("pgdbf", {"rng": "true"}, "one of lfsr, ivrg, vnsa, vnsa-im, ideal"),
        ("pgdbf", {"rng": "ivrg", "p0": 0.7}, "p0 has no effect with rng=ivrg"),
        ("pgdbf", {"rng": "ivrg", "sequence_length": 649}, "at most 648"),
    ],
)
def test_a_wrong_setting_names_the_remedy(decoder, settings, message):
    with pytest.raises(InputError, match=message):
        make_decoder(decoder, DV3, settings)


def identity(decoder, seed=0, codeword="random"):
    return curve_id(decoder, "bsc", seed, codeword)


def test_a_curves_id_follows_what_decides_and_nothing_else():
    usual = make_decoder("pgdbf", DV3)
    assert identity(
        make_decoder("pgdbf", DV3, {"p0": "7.0e-1", "rng": "LFSR", "iterations": "3e2"})
    ) == identity(usual)
    assert identity(Toy(DV3, {"beat_values": 7})) == identity(Toy(DV3, {}))
    assert identity(make_decoder("pgdbf", DV3, {"rewinds": 1})) != identity(usual)
    revised = make_decoder("pgdbf", DV3)
    revised.behaviour = 2
    others = [revised, make_decoder("pgdbf", DV3, {"p0": 0.8}), make_decoder("pgdbf", load_code("dv4-1296"))]
    assert (
        len({*map(identity, [usual, *others]), identity(usual, seed=1), identity(usual, codeword="zero")})
        == 6
    )


def other_values(value):
    if isinstance(value, bool):
        return [not value]
    return [2, "checks", "single"] if isinstance(value, str) else [value + 1, value * 0.9, value + 0.1]


@pytest.mark.parametrize("name", decoder_names())
def test_a_sweep_over_run_time_settings_compiles_one_kernel(name):
    code = load_code("nb-144-gf64" if name.startswith("nb-") else "tanner-155")
    usual = make_decoder(name, code)
    others = []
    for setting in usual.declared_settings():
        if setting.name in usual.settings and not setting.is_built_in(usual.settings):
            for value in other_values(usual.settings[setting.name]):
                with contextlib.suppress(InputError):
                    others.append(make_decoder(name, code, {setting.name: value}))
    built = {
        (recipe.source, str(recipe.defines)) for recipe in (d.at(CHANNEL).kernel() for d in [usual, *others])
    }
    assert others
    assert len(built) == 1
