"""Symbols, fading, repetition and erasures give the same counts on every engine."""

import itertools
import logging

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.channel_kinds import MODEM_OPTIONS
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model, score
from tests.support.agreement import kernel_counts, rtl_counts
from tests.support.channels import source_for

CODE = load_code("tanner-155")
PAST_32_BITS = range(2**32 - 40, 2**32 + 37)


MODEMS = [" ".join(modem) for modem in itertools.product(*MODEM_OPTIONS.values())]


@pytest.mark.parametrize("modem", MODEMS)
def test_the_kernel_draws_what_the_reference_does(modem):
    decoder = make_decoder("minsum", CODE, {})
    for point in (-20, 4, 45):
        counts = kernel_counts(decoder, f"ebn0 {point} {modem}", PAST_32_BITS)
        assert point > 0 or counts.frame_errors == counts.frames


@pytest.mark.parametrize("modem", [modem for modem in MODEMS if modem[0].isdigit()])
def test_even_the_floats_of_symbols_are_equal(modem):
    # A frame that fails is chaotic, so the last bit of one value would show.
    decoder = make_decoder("minsum", CODE, {"bits": "float"})
    source, kernel = source_for(decoder, f"ebn0 2 {modem}"), open_model(decoder, signed=True)
    frames = source.frames(PAST_32_BITS)
    expected = score(source, frames, kernel.decode(frames.values, frames.seeds, decoder.iteration_limit))
    assert kernel.count(source, PAST_32_BITS).counts.differences(expected) == []
    assert expected.frame_errors > 10


@pytest.mark.parametrize(
    ("code", "decoder", "channel"),
    [
        ("tanner-155", "gdbf", "ebn0 8 16qam"),
        ("tanner-155", "gdbf", "bec 0.1"),
        ("tanner-155", "ngdbf", "ebn0 8 16qam rayleigh"),
        ("tanner-155", "ngdbf", "ebn0 6 rayleigh"),
        ("tanner-155", "ngdbf", "bec 0.4"),
        ("tanner-155", "minsum", "bec 0.5"),
        ("5g-3000-100", "minsum", "ebn0 1"),
        ("5g-3000-100", "minsum", "ebn0 1 64qam"),
        ("nb-144-gf64", "nb-hybrid", "ebn0 10.5 64qam"),
    ],
)
def test_other_decoders_and_codes(code, decoder, channel):
    settings = {"bits": 4} if decoder == "ngdbf" else {}
    counts = kernel_counts(make_decoder(decoder, load_code(code), settings), channel, range(70))
    assert 0 < counts.frame_errors < counts.frames


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_faded_floats_of_the_kernel_are_near_the_references(modulation):
    model, reference = (
        ldpc_rig.run(
            CODE,
            "minsum",
            {"bits": "float"},
            ebn0=3,
            fading="rayleigh",
            modulation=modulation,
            frames=500,
            on=on,
            workers=1,
        )
        .points[0]
        .counts
        for on in ("model", "reference")
    )
    assert model.channel_errors == reference.channel_errors
    assert model.frame_errors == pytest.approx(reference.frame_errors, abs=2) != 0


@pytest.mark.parametrize("channel", ["ebn0 3.5 rayleigh", "esn0 2.5 qpsk rayleigh", "bec 0.5"])
def test_what_is_one_table_runs_from_the_chip(channel):
    counts = rtl_counts(make_decoder("minsum", CODE, {}), channel, range(60))
    assert 0 < counts.frame_errors < counts.frames


def test_symbols_come_from_the_host_and_the_run_says_so(caplog):
    point = {"ebn0": 4, "modulation": "16qam", "frames": 60}
    with caplog.at_level(logging.INFO, "ldpc_rig"):
        (rtl,) = ldpc_rig.run(CODE, "minsum", **point, on="verilator", source="chip", workers=1).points
    assert "come from the host" in caplog.text
    exported = ldpc_rig.vectors(CODE, "minsum", **point)
    failed = np.flatnonzero((exported.bits != exported.sent).any(axis=1))
    assert rtl.checked == 60 and rtl.failures["index"].tolist() == failed.tolist() != []
