import re
from fractions import Fraction

import numpy as np
import pytest

from ldpc_rig.codes import Mark, builtin_names, graph, is_builtin, load_code
from ldpc_rig.codes.builtin.catalogue import FAMILIES
from ldpc_rig.codes.builtin.suggestions import nearest_names
from ldpc_rig.codes.marking import mark_options
from ldpc_rig.errors import InputError


@pytest.mark.parametrize(("family", "count"), [("wifi", 12), ("wimax", 114), ("docsis", 5), ("eg", 2)])
def test_a_name_states_n_and_k_and_the_information_comes_first(family, count):
    names = [name for name in builtin_names() if name.startswith(family)]
    assert len(set(names)) == count
    for name in names:
        code = load_code(name)
        n, k = map(int, re.findall(r"\d+", name))
        assert (code.name, code.n, code.info_positions.tolist()) == (name, n, list(range(k)))


def test_what_counts_as_built_in():
    assert all(map(is_builtin, [*builtin_names(), "5g-100-50", "5g-1-99999", "array-4-47"]))
    assert not any(map(is_builtin, ["wifi-648-1", "5g-100-50.qc", "./array-3-5", "5g-0100-50", "5g-9-5\n"]))
    assert all(load_code(family.example).k for family in FAMILIES)


def test_the_disputed_wimax_entry():
    usual, other = (load_code("wimax-2304-1920", options) for options in ({}, {"disputed_shift": "50"}))
    differs = (usual.circulants != other.circulants).any(axis=1)
    assert usual.circulants[differs].tolist() == [[3, 0, 68]]
    assert other.circulants[differs].tolist() == [[3, 0, 50]]


@pytest.mark.parametrize(("name", "weight"), [("eg-255-175", 16), ("eg-1023-781", 32)])
def test_euclidean_codes_are_one_block_without_four_cycles(name, weight):
    code = load_code(name)
    assert (code.m, code.z, len(code.circulants), graph.girth(code).value) == (code.n, code.n, weight, 6)


@pytest.mark.parametrize(("j", "p"), [(3, 5), (4, 23), (5, 47)])
def test_array_codes(j, p):
    code = load_code(f"array-{j}-{p}")
    assert (code.n, code.m, code.z, code.rank) == (p * p, j * p, p, j * p - j + 1)
    assert (graph.girth(code).value, graph.diameter(code).value) == (6, 4)


@pytest.mark.parametrize(
    ("name", "options", "z", "blocks", "marks"),
    [
        ("5g-1024-512", {}, 64, (10, 20), {"punctured": "0-127", "known": "512-639"}),
        ("5g-1000-500", {}, 64, (10, 20), {"punctured": "0-127,1268-1279", "known": "500-639"}),
        (
            "5g-1024-512",
            {"base_graph": "1"},
            24,
            (24, 46),
            {"punctured": "0-47,1088-1103", "known": "512-527"},
        ),
        ("5g-25344-8448", {}, 384, (46, 68), {"punctured": "0-767"}),
        ("5g-19200-3840", {}, 384, (42, 52), {"punctured": "0-767"}),
        ("5g-8900-8448", {}, 384, (4, 26), {"punctured": "0-767,9668-9983"}),
        ("5g-10-3", {}, 2, (5, 15), {"punctured": "0-2", "known": "3-19"}),
    ],
)
def test_5g_rate_matching(name, options, z, blocks, marks):
    code = load_code(name, options)
    assert (code.z, (code.m // z, code.n // z), mark_options(code)) == (z, blocks, marks)


@pytest.mark.parametrize(
    ("n", "k", "systematic_blocks", "z"),
    [
        *[(320, 292, 10, 40), (320, 293, 22, 14), (1000, 670, 10, 72), (1000, 671, 22, 32)],
        *[(7000, 3824, 10, 384), (7000, 3825, 22, 176), (15360, 3840, 10, 384)],
        *[(600, 192, 10, 32), (600, 193, 10, 26), (1500, 560, 10, 72), (1500, 561, 10, 64)],
        *[(1500, 640, 10, 72), (1500, 649, 10, 72), (1500, 721, 10, 80)],
    ],
)
def test_5g_graph_and_lifting_size_at_each_threshold(n, k, systematic_blocks, z):
    code = load_code(f"5g-{n}-{k}")
    assert (code.z, code.n - code.m) == (z, systematic_blocks * z)


def test_any_5g_code_sends_n_bits_and_has_its_information_first():
    rng = np.random.default_rng(0)
    for k in np.geomspace(12, 8448, 40).astype(int).tolist():
        n = int(k * rng.uniform(1.1, 2.9))
        code = load_code(f"5g-{n}-{k}")
        assert (code.info_positions.tolist(), code.rate) == (list(range(k)), Fraction(k, n))
        words = code.encode(rng.integers(0, 2, (2, k)))
        assert not code.syndrome(words).any()
        assert not words[:, code.marks == Mark.KNOWN].any()


def test_marks_from_options_join_those_of_the_code():
    code = load_code("5g-1024-512", {"punctured": "1200 - 1209, 1279", "Known": "0-9"})
    assert mark_options(code) == {"punctured": "10-127,1200-1209,1279", "known": "0-9,512-639"}
    assert code.rate == Fraction(502, 1013)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("5g-20000-8449", {}, "at most K = 8448; more would need segmentation"),
        ("5g-8000-4000", {"base_graph": "2"}, "at most K = 3840.*base_graph=1"),
        ("5g-1024-512", {"rv": "0,4"}, "0, 1, 2 or 3 for each"),
        ("5g-1024-512", {"z": "48"}, "z must be a lifting size that holds K, one of 52, 56"),
        ("5g-999999-512", {"rv": "0,1,2,3"}, "a frame sends at most"),
        ("5g-512-1024", {}, "Try 5g-1024-512"),
        ("5g-512-0", {}, "Choose K from 1"),
        ("5g-1024-512", {"base_graph": "3"}, "must be one of 1, 2"),
        ("array-3-9", {}, "odd prime.*array-3-7 or array-3-11"),
        ("array-3-0", {}, "odd prime.*array-3-3"),
        ("array-6-5", {}, "from 2 to P = 5"),
        ("array-3-999999999999", {}, "the limit is 131,072"),
        ("array-300-359", {}, "the limit is 2,097,152"),
        ("wimax-576-480", {"disputed_shift": "3"}, "must be one of 68, 50"),
        ("wimax-576-288", {"disputed_shift": "50"}, "no option 'disputed_shift'"),
        ("wimax-576-384", {}, r"Did you mean wimax-576-384a or wimax-576-384b\?"),
        ("tanner-155", {"punctured": "0-155"}, "names bit 155, but the bits go from 0 to 154"),
        ("tanner-155", {"punctured": "0:31"}, "such as 0-53,108, not '0:31'"),
        ("tanner-155", {"known": "9-3"}, "rising ranges"),
        ("tanner-155", {"punctured": "0-9", "known": "9-12"}, "bit 9 is given as punctured and as known"),
        ("tanner-155", {"punctured": "0-154"}, "no bit is sent"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(InputError, match=message):
        load_code(name, options)


@pytest.mark.parametrize(
    ("wrong", "first"),
    [
        ("WiFi_648_324", "wifi-648-324"),
        ("wifi-324-648", "wifi-648-324"),
        ("802.11n-1944-1600", "wifi-1944-1620"),
        ("wimx-580-290", "wimax-576-288"),
        ("nr-1024-512", "5g-1024-512"),
        ("5g", "5g-1024-512"),
        ("ccsds-2048-1024", "ccsds-ar4ja-2048-1024"),
        ("eg-1023", "eg-1023-781"),
        ("tanner", "tanner-155"),
    ],
)
def test_a_near_miss_gets_the_nearest_names(wrong, first):
    assert nearest_names(wrong)[0] == first
    assert not nearest_names("my.alist")
