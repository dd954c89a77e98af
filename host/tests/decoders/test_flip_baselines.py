"""Plain and weighted bit flipping and Gallager's B: the references by hand, and the kernels against them."""

import numpy as np
import pytest

import ldpc_rig
from ldpc_rig.codes import Mark, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model, score
from ldpc_rig.errors import InputError, RigWarning
from tests.codes.plain import dense
from tests.support.agreement import kernel_counts
from tests.support.channels import source_for
from tests.support.codes import awkward_qc_code, irregular_code

TANNER = load_code("tanner-155")
NAMES = ("bf", "gallager-b", "wbf")
HARD = [
    ("bf", {}),
    ("bf", {"threshold": 3}),
    ("gallager-b", {}),
    ("gallager-b", {"threshold": 2, "decision": "checks"}),
]
WEIGHTED = [("wbf", {}), ("wbf", {"channel_weight": 0.4})]
# Each code has a channel on which some frames fail and some do not.
CASES = [
    (TANNER, "ebn0 5.5"),
    (TANNER, "bsc 0.04"),
    (TANNER, "bec 0.06"),
    (TANNER, "esn0 13 16qam rayleigh"),
    (TANNER, "table 1 3 6 20 70"),
    (irregular_code(1), "bsc 0.015"),
    (awkward_qc_code(), "ebn0 7"),
]


def agreed_counts(decoder, channel, span):
    if decoder.exact or not channel.startswith("ebn0"):
        return kernel_counts(decoder, channel, span)
    # The kernel's own Gaussian noise is rounded differently, which can tip a tie between two bits.
    source, kernel, limit = source_for(decoder, channel), open_model(decoder), decoder.iteration_limit
    frames = source.frames(span)
    wanted = decoder.reference(frames.values, frames.seeds, limit)
    assert kernel.decode(frames.values, frames.seeds, limit).differing_frames(wanted).tolist() == []
    counts = kernel.count(source, span).counts
    assert counts.frame_errors == pytest.approx(score(source, frames, wanted).frame_errors, abs=3)
    return counts


def plain_bf(h, llrs, _):
    word = (llrs < 0).astype(int)
    while True:
        yield word
        word = word ^ (2 * (h @ word % 2 @ h) > h.sum(axis=0))


def plain_gallager_b(h, llrs, _):
    """Le's algorithm 1 with a threshold of 1, in signs."""
    received = np.where(llrs < 0, -1, 1)
    to_checks, total = h * received, received
    while True:
        yield (np.where(total, total, received) < 0).astype(int)
        to_bits = np.where(h, to_checks, 1).prod(axis=1, keepdims=True) * to_checks
        total = received + to_bits.sum(axis=0)
        to_checks = h * np.sign(np.where(total - to_bits, total - to_bits, received))


def plain_wbf(h, llrs, settings):
    word, sizes = (llrs < 0).astype(int), np.abs(llrs)
    weights = np.array([min(sizes[row == 1], default=0) for row in h])
    while True:
        yield word
        reliabilities = (1 - 2 * (h @ word % 2)) * weights @ h + settings["channel_weight"] * sizes
        word = word ^ (np.arange(len(word)) == reliabilities.argmin())


@pytest.mark.parametrize(
    ("name", "settings", "plain"),
    [
        ("bf", {}, plain_bf),
        ("gallager-b", {}, plain_gallager_b),
        ("wbf", {"channel_weight": 0.25}, plain_wbf),
    ],
)
@pytest.mark.parametrize("code", [TANNER, irregular_code(1)], ids=str)
def test_the_reference_follows_the_equations(code, name, settings, plain):
    # Whole numbers add exactly, and so tie, in any order.
    llrs = np.random.default_rng(0).normal(20, np.linspace(7, 14, 40)[:, None], (40, code.n)).round()
    decoder, h = make_decoder(name, code, settings), dense(code).astype(int)
    found = decoder.reference(decoder.value_format.from_llrs(llrs), np.zeros(40, np.uint64), 12)
    for frame, row in enumerate(llrs):
        for iterations, word in enumerate(plain(h, row, settings)):
            if iterations == 12 or not (h @ word % 2).any():
                break
        assert (found.bits[frame].tolist(), found.iterations[frame]) == (word.tolist(), iterations)
    assert not found.converged.all()
    assert (found.converged & (found.iterations > 0)).any()


@pytest.mark.parametrize(("name", "settings"), HARD + WEIGHTED, ids=str)
@pytest.mark.parametrize(("code", "channel"), CASES, ids=str)
def test_the_kernel_equals_the_reference(code, channel, name, settings):
    decoder = make_decoder(name, code, {"iterations": 20, **settings})
    # These are more frames than a vector has lanes, so that lanes are refilled.
    counts = agreed_counts(decoder, channel, range(2**32 - 300, 2**32 + 401))
    assert 0 < counts.frame_errors < counts.frames


@pytest.mark.regress
@pytest.mark.parametrize(("name", "settings"), HARD + WEIGHTED, ids=str)
@pytest.mark.parametrize("code", ["eg-255-175", "wimax-576-288", "5g-400-200"])
@pytest.mark.parametrize("channel", ["ebn0 4", "ebn0 9"])
def test_the_kernel_equals_the_reference_at_high_degrees(code, channel, name, settings):
    agreed_counts(make_decoder(name, load_code(code), {"iterations": 15, **settings}), channel, range(600))


@pytest.mark.parametrize("name", NAMES)
def test_a_known_bit_never_flips(name):
    marks = np.where(np.arange(TANNER.n) % 9, Mark.SENT, Mark.KNOWN)
    decoder = make_decoder(name, TANNER.with_marks(marks))
    frames = source_for(decoder, "bsc 0.15").frames(range(50))
    found = open_model(decoder).decode(frames.values, frames.seeds, 30)
    assert not found.converged.all()
    assert not found.bits[:, marks == Mark.KNOWN].any()


@pytest.mark.parametrize("name", NAMES)
def test_punctured_bits_get_a_warning_and_rtl_a_refusal(name):
    with pytest.warns(RigWarning, match="takes punctured bits as 0, and awkward has 3"):
        ldpc_rig.run(awkward_qc_code(), name, bsc=0.01, frames=1, on="reference", workers=1)
    with pytest.raises(InputError, match=f"{name} has no RTL; use --on model"):
        ldpc_rig.run(TANNER, name, bsc=0.01, frames=1, on="verilator", workers=1)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("bf", {"threshold": 4}, "from 1 to 3, or majority"),
        ("gallager-b", {"threshold": 3}, "from 1 to 2, or majority"),
        ("gallager-b", {"decision": "channel"}, "one of all, checks"),
        ("wbf", {"channel_weight": -1}, "from 0 to 100"),
    ],
)
def test_a_wrong_setting_names_what_it_takes(name, settings, message):
    with pytest.raises(InputError, match=message):
        make_decoder(name, TANNER, settings)


def test_weighted_flipping_gets_iterations_for_the_errors_of_a_long_code():
    limits = [make_decoder("wbf", code).iteration_limit for code in (TANNER, load_code("storage-9520"))]
    assert limits == [100, 952]
