"""The default format has no floor of its own, a named one keeps its counts, and a run says what it sees."""

import logging
import warnings

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.codes import Mark, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.settings import SettingError
from ldpc_rig.errors import RigWarning
from tests.support.channels import source_for

FIVE_G, WIMAX = load_code("5g-1024-512"), load_code("wimax-576-288")


def weakest_bits(code):
    """One sent bit of the lowest degree, and each check's two sent bits of the lowest degrees."""
    degrees = np.where((code.marks == Mark.SENT) & (code.column_degrees > 0), code.column_degrees, 99)
    rows = (code.row_columns[code.row_starts[r] : code.row_starts[r + 1]] for r in range(0, code.m, code.z))
    pairs = [row[degrees[row] > 1][np.argsort(degrees[row][degrees[row] > 1])[:2]] for row in rows]
    return [[degrees.argmin()], *pairs]


def caveats(decoder):
    return decoder.caveats(decoder.value_format.largest_received)


def mends_full_size_errors(decoder):
    """The reference decodes a clean channel's frames, with those bits as wrong as the format allows."""
    frames = source_for(decoder, "ebn0 30").frames(range(4))
    for columns in weakest_bits(decoder.code):
        values = frames.values.copy()
        values[:, columns] *= -1
        if (decoder.reference(values, frames.seeds, 20).bits != frames.words).any():
            return False
    return True


@pytest.mark.parametrize("name", ["minsum", "sumproduct"])
@pytest.mark.parametrize("code", [FIVE_G, WIMAX, load_code("wifi-648-540")], ids=lambda code: code.name)
def test_the_default_mends_what_the_plain_format_cannot(name, code):
    default, plain = make_decoder(name, code), make_decoder(name, code, {"bits": 6})
    assert mends_full_size_errors(default) and not caveats(default)
    assert not mends_full_size_errors(plain) and len(caveats(plain)) == 1


@pytest.mark.parametrize(
    "settings",
    [{"bits": 6}, {"bits": 4}, {"llr_scale": 4}, {"sum_bits": 6}, {"llr_bits": 8}, {"llr_clip": "none"}],
    ids=str,
)
@pytest.mark.parametrize("code", [FIVE_G, WIMAX], ids=lambda code: code.name)
@pytest.mark.parametrize("name", ["minsum", "sumproduct"])
def test_the_cure_that_a_warning_names_works(name, code, settings):
    flawed = make_decoder(name, code, settings)
    assert not mends_full_size_errors(flawed)
    (caveat,) = caveats(flawed)
    cure = dict(word.split("=") for word in caveat.partition("To cure it, set ")[2].split())
    cured = make_decoder(name, code, settings | cure)
    assert mends_full_size_errors(cured) and not caveats(cured)


@pytest.mark.parametrize("settings", [{"bits": 2}, {"scale": 0.01}], ids=str)
def test_no_clip_is_named_where_none_helps(settings):
    (caveat,) = caveats(make_decoder("minsum", FIVE_G, settings))
    assert "No clip cures it" in caveat


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("settings", "channel"),
    [({"bits": 6}, {"bsc": 0.02}), ({"bits": 4, "llr_clip": 4}, {"ebn0": 8})],
    ids=str,
)
def test_neither_a_channel_of_small_llrs_nor_a_cure_draws_a_warning(settings, channel):
    assert ldpc_rig.run(FIVE_G, "minsum", settings, **channel, frames=1, on="reference", workers=1).points


def test_decode_warns_too():
    with pytest.warns(RigWarning, match="error floor of its own"):
        ldpc_rig.decode(WIMAX, "minsum", {"bits": 6}, llrs=np.ones(WIMAX.n), on="reference")


def test_a_code_without_weak_bits_draws_no_warning():
    plain = make_decoder("minsum", load_code("dv3-1296"), {"bits": 6})
    assert mends_full_size_errors(plain) and not caveats(plain)


def test_a_clip_is_the_same_decoder_as_a_narrower_word():
    narrow, clipped = (
        ldpc_rig.run(WIMAX, "minsum", {"llr_scale": 2} | extra, ebn0=[1.5, 2], frames=2000, workers=1)
        for extra in ({"llr_bits": 5}, {"llr_clip": 7.5})
    )
    assert [point.counts for point in narrow.points] == [point.counts for point in clipped.points]
    assert narrow.points[1].counts.frame_errors > 0


def test_5g_gets_no_worse_as_the_channel_gets_better():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        default = ldpc_rig.run(FIVE_G, "minsum", ebn0=[4, 6, 12], frames=20_000, workers=1)
    assert [point.counts.frame_errors for point in default.points] == [0, 0, 0]
    with pytest.warns(RigWarning, match="error floor of its own.*one wrong bit of degree 1") as caught:
        plain = ldpc_rig.run(FIVE_G, "minsum", {"bits": 6}, ebn0=[3, 4], frames=20_000, workers=1)
    assert len(caught) == 1
    assert 20 < plain.points[0].counts.frame_errors < plain.points[1].counts.frame_errors


@pytest.mark.parametrize("channel", ["ebn0 9", "bsc 1e-5", "table 1 9 990 99000000"])
def test_every_channel_is_clipped_and_a_known_bit_is_not(channel):
    code = load_code("5g-600-300")
    values = np.abs(source_for(make_decoder("minsum", code), channel).frames(range(8)).values)
    assert values[:, code.marks == Mark.SENT].max() == 17
    assert (values[:, code.marks == Mark.KNOWN] == 31).all() and (code.marks == Mark.KNOWN).any()


def test_given_llrs_are_clipped_unless_they_are_infinite():
    value_format = make_decoder("minsum", WIMAX).value_format
    assert value_format.from_llrs(np.array([-np.inf, -50, 1, 50, np.inf])).tolist() == [-31, -17, 3, 17, 31]


@pytest.mark.parametrize(
    ("code", "settings", "note"),
    [
        (WIMAX, {"offset": 0.5, "llr_bits": 5, "llr_scale": 3}, "offset=0.5 acts as offset=0.333"),
        (WIMAX, {"offset": 0.33, "llr_bits": 5, "llr_scale": 3}, None),
        (WIMAX, {"llr_clip": 1.5}, "llr_clip=1.5 acts as llr_clip=1.6"),
        (load_code("5g-600-120"), {}, "scale=0.8 offset=0.16"),
        (load_code("5g-600-120"), {"scale": 0.75}, None),
    ],
)
def test_a_run_shows_rounded_settings_and_advice_once(caplog, code, settings, note):
    with caplog.at_level(logging.INFO, "ldpc_rig.decoders.notices"):
        ldpc_rig.run(code, "minsum", settings, ebn0=[-1, -2], frames=1, on="reference", workers=1)
    notes = [record.getMessage() for record in caplog.records if record.name.endswith("notices")]
    assert [note in text for text in notes] == [True] * (note is not None)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"llr_clip": 0.1}, "would make every LLR 0"),
        ({"llr_clip": "off"}, "or none"),
        ({"llr_clip": 7, "bits": "float"}, "no effect with bits=float"),
    ],
)
def test_refusals(settings, cause):
    with pytest.raises(SettingError, match=cause):
        make_decoder("minsum", WIMAX, settings)
