"""Stored results on soft channels depend on these values for ever. A change here is a new frame version."""

import hashlib
import math
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

import pytest

from ldpc_rig.codes import Mark, load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.software import ReferenceEngine
from ldpc_rig.frames import Awgn, FrameSource, ValueFormat
from ldpc_rig.frames.table_file import read_tables
from ldpc_rig.frames.tabled import Tabled
from ldpc_rig.results import Curve
from tests.doubles.marked_codes import marked_code
from tests.frames.plain import plain_draw
from tests.support.channels import source_for

FAR_INDEX = 4_000_000_000_017
CODE = marked_code(101, punctured=4, known=4)
TABLE = "[[point]]\nvalue = 3\nzero = [1, 6, 13, 80]\none = [70, 17, 10, 3]\n"
AVERAGED = [Fraction(1, 50), Fraction(2, 25), Fraction(3, 20), Fraction(3, 4)]


@pytest.fixture
def table(tmp_path):
    (tmp_path / "t.toml").write_text(TABLE)
    with pytest.warns(UserWarning, match="averaged"):
        return Tabled(*read_tables(tmp_path / "t.toml")[0], "t.toml")


def plain_frame(subject, seed, index, word, llr_at, bits, scale):
    """`llr_at` maps a uniform number to the LLR of a sent 0."""
    largest, values = 1000 if bits is None else 2 ** (bits - 1) - 1, []
    for column, mark in enumerate(CODE.marks):
        llr = llr_at((plain_draw(seed, subject, 0, index, column) + 0.5) / 2**32) * (
            -1 if word[column] else 1
        )
        if mark != Mark.SENT:
            values.append(largest if mark == Mark.KNOWN else 0)
        elif bits == 1:
            values.append(-(llr < 0))
        else:
            values.append(
                llr if bits is None else math.copysign(min(int(abs(llr) * scale + 0.5), largest), llr)
            )
    return values


each_format = pytest.mark.parametrize(("bits", "scale"), [(1, 1), (2, 0.5), (5, 1.75), (8, 8), (None, 1)])


@each_format
@pytest.mark.parametrize(("point", "index"), [("-1.5", 0), ("2", FAR_INDEX), ("0", 2**64 - 1)])
def test_an_awgn_frame_read_literally(bits, scale, point, index):
    source = FrameSource.create(CODE, Awgn(Decimal(point), CODE.rate), ValueFormat(bits, scale), seed=7)
    frames = source.frames(range(index, index + 1))
    variance = 1 / (2 * CODE.k / 93 * 10 ** (float(point) / 10))

    def llr_at(uniform):
        return 2 * NormalDist(1, math.sqrt(variance)).inv_cdf(uniform) / variance

    expected = plain_frame(f"ebn0 {point}", 7, index, frames.words[0], llr_at, bits, scale)
    assert frames.values[0].tolist() == pytest.approx(expected, abs=1e-5)


@each_format
def test_a_table_frame_read_literally(table, bits, scale):
    frames = FrameSource.create(CODE, table, ValueFormat(bits, scale), 7).frames(
        range(FAR_INDEX, FAR_INDEX + 1)
    )

    def llr_at(uniform):
        chosen = sum(uniform > sum(AVERAGED[:end]) for end in (1, 2, 3))
        return math.log(AVERAGED[chosen] / AVERAGED[3 - chosen])

    expected = plain_frame(table.subject, 7, FAR_INDEX, frames.words[0], llr_at, bits, scale)
    assert frames.values[0].tolist() == pytest.approx(expected, abs=1e-5)


def test_pinned_awgn_point():
    code = load_code("wifi-648-324")
    source = FrameSource.create(code, Awgn(Decimal("1.50"), code.rate), ValueFormat(3, 0.5))
    llr = NormalDist(2 * 10**0.15, math.sqrt(4 * 10**0.15))
    thresholds = [0, 0, *(round(llr.cdf(edge) * 2**32) for edge in (-5, -3, -1, 1, 3, 5))]
    assert (
        source.noise.thresholds.tolist()
        == thresholds
        == [0, 0, 2136341, 30627486, 231010529, 950483237, 2273463108, 3521445456]
    )
    assert source.noise.bin_values.tolist() == [-3, -3, -2, -1, 0, 1, 2, 3]
    assert source.key == (0xFFC6F82F, 0x60FAEF5E, 0x45CF2CFC, 0xD97B379A)
    values = source.frames(range(FAR_INDEX, FAR_INDEX + 1)).values
    assert values[0, :12].tolist() == [-2, 2, -1, 1, -2, -2, 2, -2, -1, 0, 0, -3]
    assert hashlib.sha256(values.tobytes()).hexdigest()[:16] == "f11ddf4510df9283"


def test_pinned_table(table):
    source = FrameSource.create(load_code("wifi-648-324"), table, ValueFormat(3, 1))
    assert table.subject == "table 8e969d1c5d2ed914c068c7d32d2bc761"
    assert source.key == (0xCF991E19, 0xB339C7B3, 0x622EDC36, 0x2A2947B9)
    # Its LLRs are +-0.63 and +-3.62, so the values are -3, -1, 1 and 3.
    assert source.noise.thresholds.tolist() == [0, 0, *[85899346] * 2, *[429496730] * 2, *[2**30] * 2]
    assert source.frames(range(FAR_INDEX, FAR_INDEX + 1)).values[0, :12].tolist() == [
        -3,
        1,
        3,
        3,
        1,
        -3,
        3,
        -1,
        -3,
        -3,
        3,
        -3,
    ]


@pytest.mark.parametrize(
    ("name", "settings", "channel", "identity", "signature"),
    [
        ("minsum", {"scale": 0.75}, "ebn0 2", "02de2491cc498a0e", 0x8CA7DE2E74D49655),
        (
            "minsum",
            {"schedule": "flooding", "scale": 1, "offset": 0.5},
            "bsc 0.06",
            "a3a0007b9e328c6c",
            0x55BE8B4CD3A77F33,
        ),
        ("sumproduct", {}, "table 2 8 15 175", "a9b8a24b9d521255", 0x5A9A2966A7D6A6BC),
        ("sumproduct", {"schedule": "flooding"}, "ebn0 2", "29fc4b64fd34cce3", 0x3BB63329301C7B00),
    ],
)
def test_pinned_curves(name, settings, channel, identity, signature):
    fixed = {"iterations": 10, "bits": 6, "llr_bits": 5, "sum_bits": 8, "llr_scale": 2}
    decoder = make_decoder(name, load_code("ccsds-128-64"), fixed | settings)
    source = source_for(decoder, channel)
    assert Curve.of(decoder, source.channel).id == identity
    assert ReferenceEngine(decoder).count(source, range(200)).counts.signature == signature
