from fractions import Fraction

import pytest

from ldpc_rig.errors import InputError, RigWarning
from ldpc_rig.frames import ValueFormat
from ldpc_rig.frames.tabled import Tabled
from tests.support.commands import ROOT

pytestmark = pytest.mark.filterwarnings("error")

GOOD = """\
format = 1

[[point]]
value = 1
zero = [1, 4, 15, 80]

[[point]]
value = 2.5
zero = [0.02, 0.08, 0.2, 0.7]
one = [7e-1, 0.2, 0.08, 0.02]
llrs = [-7, -2, 2, 7]
"""


def channels_in(file):
    return Tabled.chosen({"channel": file}, Fraction(1, 2))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "t.toml").write_bytes(text.encode(encoding))
        return channels_in(tmp_path / "t.toml")

    return read


def point(**keys):
    return "[[point]]\nvalue = 1\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def percent(*numbers):
    return tuple(Fraction(number, 100) for number in numbers)


def test_counts_and_probabilities_are_exact(read):
    assert [(float(table.value), table.probabilities, table.llrs) for table in read(GOOD)] == [
        (1, percent(1, 4, 15, 80), None),
        (2.5, percent(2, 8, 20, 70), (-7, -2, 2, 7)),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(read, encoding):
    assert read(GOOD.replace("\n", "\r\n"), encoding) == read(GOOD)


def test_an_asymmetric_table_is_averaged_with_its_mirror_image_and_says_so(read):
    with pytest.warns(RigWarning, match="t.toml is not symmetric, so each table is averaged"):
        (table,) = read(point(zero=[1, 6, 13, 80], one=[700, 170, 100, 30]))
    assert table.probabilities == percent(2, 8, 15, 75)


@pytest.mark.parametrize(
    "zero", [[80, 15, 4, 1], [4, 1, 80, 15], [15, 1, 80, 4], [0, 1, 4, 0, 15, 80, 0], [0.01, 0.04, 0.15, 0.8]]
)
def test_the_order_of_bins_unused_bins_and_spelling_do_not_change_the_channel(read, zero):
    assert read(point(zero=zero)) == read(point(zero=[1, 4, 15, 80]))


def test_given_llrs_change_the_values_and_the_curve_and_not_the_noise(read):
    (true,) = read(point(zero=[1, 4, 15, 80]))
    (told,) = read("llrs = [3, 1, -1, -3]\n" + point(zero=[80, 15, 4, 1]))
    assert told.subject == true.subject
    assert told.identity != true.identity
    assert told.noise(ValueFormat(None)).bin_values.tolist() == [-3, -1, 1, 3]
    assert (
        told.noise(ValueFormat(None)).thresholds.tolist() == true.noise(ValueFormat(None)).thresholds.tolist()
    )


@pytest.mark.parametrize(
    ("zero", "llrs", "probabilities"),
    [
        # As measured: no cell was ever read in either of the two far bins.
        ([0, 0, 5, 10, 25, 60], [-7, -3, -1, 1, 3, 7], percent(0, 0, 5, 10, 25, 60)),
        ([0, 0, 5, 10, 60, 25], [-7, -3, -1, 1, 3, 7], percent(0, 0, 5, 10, 60, 25)),
        ([79, 10, 10, 1], [5, 1, -1, -5], percent(1, 10, 10, 79)),
    ],
)
def test_bins_with_one_true_llr_may_be_given_different_ones(read, zero, llrs, probabilities):
    (table,) = read(point(zero=zero, llrs=llrs))
    assert (table.probabilities, list(table.llrs)) == (probabilities, sorted(llrs))


def test_the_middle_one_of_an_odd_number_of_bins_is_an_erasure(read):
    (table,) = read(point(zero=[70, 30, 0]))
    assert table.noise(ValueFormat(None)).bin_values.tolist()[-3:] == [-1000, 0, 1000]
    assert table.shares(ValueFormat(4, 1)) == (0, 0.3, 0.7)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "line 1: this version reads format 1"),
        ("format = 1", 'format = "1"', "line 1: format is a number without quotes"),
        ("format = 1", "fromat = 1", "line 1: unknown key 'fromat'; did you mean format"),
        (GOOD, "format = 1", ": it has no ..point.."),
        (GOOD, "point = []", "line 1: the list point is empty"),
        (GOOD, "point = 3", "line 1: point must be a table"),
        (GOOD, "[[point]]\n" * 1001, ": a file has at most 1000 points"),
        ("value = 2.5", "value = ", "not valid TOML.*line 8"),
        ("value = 2.5\n", "", "line 7: this point has no `value`"),
        ("zero = [1, 4, 15, 80]\n", "", "line 3: this point has no `zero`"),
        ("value = 2.5", "value = 1.0", "line 8: two points have the value 1"),
        ("value = 2.5", 'value = "worn"', "line 8: the point 'worn' is not a number"),
        ("value = 2.5", "value = [2, 3]", "line 8: value takes one value; give only one"),
        ("one =", "ones =", "line 10: unknown key 'ones'; did you mean one"),
        ("0.2, 0.7]", '0.2, "0.7"]', "line 9: zero holds 0.7, which is not a usable number"),
        ("0.2, 0.7]", "0.2, nan]", "line 9: zero holds NaN"),
        ("0.2, 0.7]", "0.2, true]", "line 9: zero holds True"),
        ("0.2, 0.7]", "0.2, 1e-999999]", "line 9: zero holds 1E-999999"),
        ("0.2, 0.7]", f"0.2, 0.7{'0' * 5000}1]", "line 9: zero holds 0.700"),
        ("[1, 4, 15, 80]", "[1]", "line 5: zero needs from 2 to 256 bins, and has 1"),
        ("[1, 4, 15, 80]", str([1] * 257), "line 5: zero needs from 2 to 256 bins, and has 257"),
        ("[1, 4, 15, 80]", "[]", "line 5: the list zero is empty"),
        ("[1, 4, 15, 80]", "[0, 0]", "line 5: zero must hold probabilities or counts"),
        ("[1, 4, 15, 80]", "[-1, 4]", "line 5: zero must hold probabilities or counts"),
        ("0.2, 0.7]", "0.2, 0.07]", "line 9: the probabilities of zero add up to 0.37"),
        ("7e-1, 0.2,", "0.9,", "line 10: one has 3 bins, and zero has 4"),
        ("[-7, -2, 2, 7]", "[-7, 7]", "line 11: llrs has 2 bins, and zero has 4"),
        ("[-7, -2, 2, 7]", "[-7, -2, 2, 6]", "line 11: llrs must be symmetric"),
        ("[-7, -2, 2, 7]", "[7, 2, -2, -7]", "line 11: at point 2.5 the llrs are not in the order"),
        ("[-7, -2, 2, 7]", "[-2, -7, 7, 2]", "line 11: at point 2.5 the llrs are not in the order"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named_with_its_line(read, old, new, message):
    assert GOOD.count(old) == 1
    with pytest.raises(InputError, match=f"t.toml.*{message}"):
        read(GOOD.replace(old, new))


def test_the_flash_examples_are_one_cell_read_in_two_ways():
    with pytest.warns(RigWarning, match="averaged"):
        hard, soft = (channels_in(ROOT / "examples" / f"flash-{name}.toml") for name in ("hard", "soft"))
    rates = [{table.value: table.raw_error_rate for table in tables} for tables in (hard, soft)]
    shared = sorted(rates[0].keys() & rates[1].keys())
    assert shared
    assert [rates[0][value] for value in shared] == pytest.approx(
        [rates[1][value] for value in shared], abs=2e-6
    )
