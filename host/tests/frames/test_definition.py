"""Stored results depend on these values for ever. A change here is a new frame version."""

import hashlib
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from ldpc_rig.codes import Mark, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import open_model
from ldpc_rig.frames import Bsc, FrameSource, ValueFormat
from ldpc_rig.frames.draws import derive_key
from ldpc_rig.results import curve_id
from ldpc_rig.threefry import threefry
from tests.doubles.marked_codes import marked_code
from tests.frames.plain import plain_draw

FAR_INDEX = 4_000_000_000_017


@pytest.mark.parametrize(
    ("counter", "key", "expected"),
    [
        ("00000000 " * 4, "00000000 " * 4, "531c7e4f 39491ee5 2c855a92 3d6abf9a"),
        ("ffffffff " * 4, "ffffffff " * 4, "c4189358 1c9cc83a d5881c67 6a0a89e0"),
        (
            "243f6a88 85a308d3 13198a2e 03707344",
            "a4093822 299f31d0 082efa98 ec4e6c89",
            "4aa71d8f 734738c2 431fc6a8 ae6debf1",
        ),
    ],
)
def test_threefry_gives_random123s_published_answers(counter, key, expected):
    counter, key, expected = ([int(word, 16) for word in text.split()] for text in (counter, key, expected))
    assert threefry(key, counter)[:, 0].tolist() == expected


def plain_errors(seed, point, index, n):
    table = [
        min(int((1 - (1 - Fraction(point)) ** (k + 1)) * 2**32 + Fraction(1, 2)), 2**32 - 1)
        for k in range(256)
    ]
    columns = []
    for start in range(0, n, 256):
        column = start
        for number in range(start, start + 256):
            draw = plain_draw(seed, f"bsc {point}", 0, index, number)
            column += sum(entry <= draw for entry in table)
            if column >= min(start + 256, n):
                break
            columns.append(column)
            column += 1
    return columns


@pytest.mark.parametrize("point", ["0", "0.001", "0.03", "0.5"])
@pytest.mark.parametrize("index", [0, 2**32 - 1, FAR_INDEX, 2**64 - 1])
def test_a_frame_is_what_the_docs_define(point, index):
    code, seed = load_code("dv3-1296"), 7
    frames = FrameSource.create(code, Bsc(Decimal(point)), ValueFormat(), seed).frames(
        range(index, index + 1)
    )
    word = frames.words[0]
    assert np.flatnonzero((frames.values[0] < 0) != word).tolist() == plain_errors(seed, point, index, code.n)
    low, high = (plain_draw(seed, f"bsc {point}", 2, index, number) for number in (0, 1))
    assert int(frames.seeds[0]) == high << 32 | low
    draws = [plain_draw(seed, "codewords", 1, index % 16, number) for number in range(41)]
    assert word[code.info_positions].tolist() == [
        draws[c // 32] >> c % 32 & 1 for c in code.info_positions.tolist()
    ]
    assert not code.syndrome(frames.words).any()


def test_pinned_frame():
    source = FrameSource.create(load_code("dv3-1296"), Bsc(Decimal("0.01")), ValueFormat())
    frames = source.frames(range(FAR_INDEX, FAR_INDEX + 1))
    assert source.key == (0xF6024AEA, 0x23EE6773, 0x9AAFCBF2, 0x7CE48B91)
    assert source.channel.thresholds[[0, 1, 255]].tolist() == [42949673, 85469849, 3967196936]
    assert np.flatnonzero((frames.values[0] < 0) != frames.words[0]).tolist() == [
        256,
        388,
        404,
        481,
        576,
        586,
        650,
        658,
        819,
        884,
        957,
        1140,
        1179,
    ]
    assert int(frames.seeds[0]) == 0x776FEA69BB3FA57D
    assert hashlib.sha256(source.pool.tobytes()).hexdigest()[:16] == "d90def75d5c58ca6"


@pytest.mark.parametrize(
    ("decoder", "settings", "identity", "signature"),
    [
        ("gdbf", {}, "2e3da008d58a1fff", 0x0E50A799EAD326F6),
        ("pgdbf", {}, "bf32a18e6cd064a0", 0xA82D84E3834AC06B),
        ("pgdbf", {"rng": "ivrg"}, "ff4a95a1bd970517", 0xE09B4C07A29ED408),
        ("pgdbf", {"rng": "ideal"}, "1ed06c5ba15cdab0", 0x41989CBEFB5E498E),
    ],
)
def test_pinned_curves(decoder, settings, identity, signature):
    decoder = make_decoder(decoder, load_code("dv3-1296"), settings)
    source = FrameSource.create(decoder.code, Bsc(Decimal("0.04")), decoder.value_format)
    assert curve_id(decoder, "bsc", 0, "random") == identity
    assert open_model(decoder, signed=True).count(source, range(1000)).counts.signature == signature


def test_every_spelling_of_a_point_has_one_key():
    keys = {derive_key(0, str(Bsc(Decimal(text)))) for text in ("0.01", "0.0100", "1e-2", "+10E-3", ".01")}
    assert keys == {derive_key(0, "bsc 0.01")}


def test_a_frame_does_not_depend_on_its_batch():
    source = FrameSource.create(load_code("tanner-155"), Bsc(Decimal("0.1")), ValueFormat())
    assert np.array_equal(source.frames(range(100)).values[37:40], source.frames(range(37, 40)).values)


def test_marks_and_word_length_change_values_and_never_the_noise():
    code = marked_code(300, punctured=20, known=20)
    hard, soft = (
        FrameSource.create(code, Bsc(Decimal("0.1")), value_format).frames(range(50))
        for value_format in (ValueFormat(), ValueFormat(5, 2.75))
    )
    # 2.75 ln 9 = 6.04
    assert np.array_equal(
        soft.values[:, code.marks == Mark.SENT], np.where(hard.values < 0, -6, 6)[:, code.marks == Mark.SENT]
    )
    assert set(soft.values[:, code.marks == Mark.PUNCTURED].flat) == {0}
    assert set(soft.values[:, code.marks == Mark.KNOWN].flat) == {15}
    assert not soft.words[:, code.marks == Mark.KNOWN].any()
