"""Modulation, fading and erasures, against closed forms and a plain reading of their definition."""

import cmath
import hashlib
import itertools
import math

import numpy as np
import pytest
from scipy.special import logsumexp, ndtr

from ldpc_rig.codes import Mark, load_code
from ldpc_rig.errors import InputError
from ldpc_rig.frames import FrameSource, ValueFormat
from tests.frames.plain import plain_draw
from tests.support.channels import channel_for

WIFI = load_code("wifi-648-324")
FLOAT, HARD = ValueFormat(None), ValueFormat(1)
SYMBOL_PURPOSE = 3


def frames_of(code, name, value_format, span, **options):
    return FrameSource.create(code, channel_for(code, name), value_format, **options).frames(span)


def wrong_bits(name, frames):
    sent = frames_of(WIFI, name, HARD, range(frames))
    return (sent.values < 0) != sent.words


@pytest.mark.parametrize(
    ("name", "exact"),
    [
        ("esn0 10 16qam max-log", 5.899273e-2),
        ("esn0 16 16qam max-log", 1.791218e-3),
        ("esn0 16 64qam max-log", 4.917091e-2),
        ("esn0 22 64qam max-log", 1.753103e-3),
        ("esn0 10 rayleigh", 2.326871e-2),
        ("esn0 20 rayleigh", 2.481405e-3),
        ("esn0 7 qpsk", ndtr(-math.sqrt(10**0.7))),
        ("esn0 13 qpsk rayleigh", (1 - math.sqrt(10**1.3 / (2 + 10**1.3))) / 2),
        # Only a neighbour is likely at this point, and it differs in one bit of three.
        ("esn0 14 8psk max-log", 2 / 3 * ndtr(-math.sqrt(2 * 10**1.4) * math.sin(math.pi / 8))),
        ("esn0 28 256qam max-log", 15 / 32 * ndtr(-math.sqrt(10**2.8 / 85))),
        ("bec 0.2", 0.1),
    ],
)
def test_raw_error_rates_are_the_exact_ones(name, exact):
    by_frame = wrong_bits(name, 8000).mean(axis=1)
    deviation = by_frame.std() / math.sqrt(len(by_frame))
    print(f"{name}: {by_frame.mean():.4e} +- {1.96 * deviation:.1e}, exactly {exact:.4e}")
    assert by_frame.mean() == pytest.approx(exact, abs=3 * deviation)
    assert channel_for(WIFI, name).shares(HARD).negative == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize("name", ["ebn0 1 16qam", "ebn0 3 8psk rayleigh", "ebn0 6 256qam", "ebn0 2 rayleigh"])
def test_an_exact_llr_tells_how_often_its_sign_is_wrong(name):
    llrs = frames_of(WIFI, name, FLOAT, range(1000), codeword="zero").values.ravel()
    for low in (0, 1, 2, 3):
        sized = llrs[(np.abs(llrs) > low) & (np.abs(llrs) < low + 1)]
        expected = np.sum(1 / (1 + np.exp(np.abs(sized))))
        assert np.sum(sized < 0) == pytest.approx(expected, abs=4 * math.sqrt(expected))


def test_the_bits_of_a_symbol_share_their_fade_and_the_next_symbol_does_not():
    wrong = wrong_bits("esn0 20 16qam rayleigh", 2000).reshape(-1, 8)
    together = np.corrcoef(wrong.T)[0]
    assert together[1] > 0.05 and np.abs(together[4:]).max() < 0.01


def constellation(modulation):
    """By label, from the formulas of TS 38.211 and the figure of DVB-S2."""
    if modulation == "8psk":
        around = ["001", "000", "100", "110", "010", "011", "111", "101"]
        return {tuple(map(int, bits)): cmath.exp(1j * math.pi * k / 4) for k, bits in enumerate(around)}
    points = {}
    for label in itertools.product((0, 1), repeat=6):
        s = [1 - 2 * bit for bit in label]
        points[label] = complex(s[0] * (4 - s[2] * (2 - s[4])), s[1] * (4 - s[3] * (2 - s[5]))) / 42**0.5
    return points


def plain_llrs(modulation, subject, index, symbol, es_n0, fades, combine):
    """docs/frames.md, read literally, with whole symbols and a library's functions."""
    radius, angle, fade, label = (
        plain_draw(7, subject, SYMBOL_PURPOSE, index, 4 * symbol + i) for i in range(4)
    )
    points = constellation(modulation)
    size, x = math.sqrt(-2 * math.log((radius // 2 + 0.5) / 2**31)), (angle % 2**23 + 0.5) / 2**23 - 0.5
    noise = size * (-1) ** (angle >> 31) * cmath.exp(0.5j * math.pi * x)
    noise = complex(noise.imag, noise.real) if angle >> 30 & 1 else noise
    gain = math.sqrt(2 * es_n0 * (-math.log((fade // 2 + 0.5) / 2**31) if fades else 1))
    places = (2, 1, 0) if modulation == "8psk" else (2, 10, 1, 9, 0, 8)
    sent = tuple(label >> place & 1 for place in places)
    metrics = {own: -(abs(gain * (points[sent] - point) + noise) ** 2) / 2 for own, point in points.items()}
    return [
        combine([m for own, m in metrics.items() if own[i] == bit])
        - combine([m for own, m in metrics.items() if own[i] != bit])
        for i, bit in enumerate(sent)
    ]


@pytest.mark.parametrize("modulation", ["8psk", "64qam"])
@pytest.mark.parametrize(("more", "combine"), [("", logsumexp), ("max-log", max), ("rayleigh", logsumexp)])
def test_a_frame_read_literally(modulation, more, combine):
    name, index = f"esn0 10 {modulation} {more}", 2**40 + 5
    frames = frames_of(WIFI, name, FLOAT, range(index, index + 1), seed=7)
    subject = channel_for(WIFI, name).subject
    llrs = [
        llr
        for symbol in range(20)
        for llr in plain_llrs(modulation, subject, index, symbol, 10, "ray" in more, combine)
    ]
    signs = 1 - 2 * frames.words[0, : len(llrs)].astype(int)
    assert frames.values[0, : len(llrs)] == pytest.approx(signs * llrs, abs=1e-3)


PINNED = {
    ("wifi-648-324", "ebn0 3 16qam", 6): "fe8a9694db54e0de",
    ("wifi-648-324", "ebn0 3 16qam", None): "8145a8bd395c9ca5",
    ("5g-600-300", "esn0 12 256qam max-log rayleigh", 6): "74518534aa80a3b9",
    ("tanner-155", "ebn0 4 8psk", None): "a89c34d1766bb413",
    ("5g-3000-100", "ebn0 2", 6): "ae95c6a7bd4ebd79",
    ("tanner-155", "ebn0 4 rayleigh", 6): "f2249a7e9fe3b4c3",
    ("tanner-155", "esn0 1 qpsk", 6): "2d0ce7f0e7d3d819",
    ("tanner-155", "bec 0.3", 6): "7cac066b97842c19",
}


def digest(code, name, bits):
    frames = frames_of(load_code(code), name, ValueFormat(bits, 2 if bits else 1), range(2**33, 2**33 + 20))
    return hashlib.sha256(frames.values.tobytes()).hexdigest()[:16]


@pytest.mark.parametrize("case", PINNED, ids=str)
def test_frames_never_change(case):
    assert digest(*case) == PINNED[case]


def test_repetitions_add_their_llrs():
    code = load_code("5g-3000-100")
    llrs = frames_of(code, "ebn0 2", FLOAT, range(2000), codeword="zero").values
    times = np.bincount(code.sent_order, minlength=code.n)
    for each in (3, 4):
        mean = each * 4 * (100 / 3000) * 10**0.2
        assert (llrs[:, times == each].mean(), llrs[:, times == each].var()) == pytest.approx(
            (mean, 2 * mean), rel=0.01
        )
    assert not llrs[:, code.marks == Mark.PUNCTURED].any()


def test_an_erased_bit_says_nothing_and_any_other_is_right():
    frames = frames_of(WIFI, "bec 0.3", ValueFormat(5, 2), range(500))
    is_erased = frames.values == 0
    assert is_erased.mean() == pytest.approx(0.3, abs=0.003)
    assert (frames.values == 15 - 30 * frames.words.astype(int))[~is_erased].all()


@pytest.mark.parametrize(
    ("code", "name", "message"),
    [
        ("5g-1024-512", "ebn0 3 64qam", "send 2 more"),
        ("tanner-155", "bsc 0.1 16qam", "modulation goes with ebn0 or esn0"),
        ("tanner-155", "bec 1.5", "between 0 and 1"),
        ("5g-3000-100", "bsc 0.1", "sends some bits several times"),
    ],
)
def test_refusals(code, name, message):
    with pytest.raises(InputError, match=message):
        channel_for(load_code(code), name)
