import itertools

import numpy as np
import pytest

from ldpc_rig.cli import main
from ldpc_rig.codes import graph, load_code
from ldpc_rig.codes.cycles import short_cycles
from tests.codes import plain
from tests.support.commands import document, ldpc_rig


def make(folder, kind, settings, *more, name="made.qc"):
    options = [word for setting in settings.split() for word in ("--set", setting)]
    assert main(["code", "make", kind, *options, *more, "--out", str(folder / name)]) == 0
    return load_code(folder / name)


@pytest.mark.parametrize(
    ("kind", "settings", "shape", "column_weight", "girth"),
    [
        ("circulant", "z=150 girth=10", (450, 900), 3, 10),
        ("circulant", "rows=4 columns=8 column_weight=3 z=20 girth=8 diameter=8", (80, 160), 3, 8),
        ("circulant", "rows=4 columns=6 column_weight=2 z=30 girth=14", (120, 180), 2, 14),
        ("group", "order=55 girth=14", (110, 220), 2, 14),
        ("peg", "n=200 girth=6", (100, 200), 3, 6),
        ("array", "rows=3 prime=7", (21, 49), 3, 6),
        ("eg", "s=2", (15, 15), 4, 6),
    ],
)
def test_a_code_meets_its_targets_by_a_plain_search(tmp_path, kind, settings, shape, column_weight, girth):
    code = make(tmp_path, kind, settings, name="made.alist")
    assert ((code.m, code.n), set(code.column_degrees)) == (shape, {column_weight})
    found, diameter = plain.girth_and_diameter(code)
    assert found >= girth
    assert "diameter" not in settings or diameter <= 8


@pytest.mark.parametrize(
    ("kind", "settings", "weights", "counts"),
    [
        ("circulant", "rows=4 columns=7 z=40 column_weight=4,2", (4, 2), (120, 160)),
        ("circulant", "rows=6 columns=9 z=30 column_weight=2x3,5x2,3x4", (2, 5, 3), (90, 60, 120)),
        ("group", "rows=3 columns=5 order=21 column_weight=3,2", (3, 2), (42, 63)),
        ("peg", "n=300 m=200 column_weight=4x40,2x200,3x60", (4, 2, 3), (40, 200, 60)),
    ],
)
def test_mixed_column_weights_stand_where_they_were_asked_for(tmp_path, kind, settings, weights, counts):
    code = make(tmp_path, kind, f"{settings} girth=8", name="made.alist")
    assert code.column_degrees.tolist() == np.repeat(weights, counts).tolist()
    assert np.ptp(code.row_degrees) <= 2
    assert plain.girth_and_diameter(code)[0] >= 8


@pytest.mark.parametrize(
    ("kind", "settings", "fingerprint"),
    [
        ("circulant", "z=150 girth=10", "019aefe8e42a"),
        ("circulant", "rows=4 columns=8 column_weight=3 z=20 girth=8 diameter=8", "545d2292937e"),
        ("group", "rows=3 order=57 girth=10", "f90847279e0b"),
        ("peg", "n=200 girth=6", "363e1740029d"),
    ],
)
def test_a_seed_gives_the_code_that_it_gave_in_earlier_releases(tmp_path, kind, settings, fingerprint):
    assert make(tmp_path, kind, settings, name="c.alist").fingerprint.startswith(fingerprint)


def test_the_storage_code_is_the_one_that_seed_0_gives(tmp_path):
    code = load_code("storage-9520")
    assert (
        code.fingerprint == make(tmp_path, "circulant", "rows=8 columns=68 column_weight=4 z=140").fingerprint
    )
    assert (code.n, code.k, code.z, graph.girth(code).value) == (9520, 8401, 140, 6)
    assert (set(code.column_degrees), set(code.row_degrees)) == ({4}, {34})


@pytest.mark.regress
def test_it_finds_the_thesis_group_array_of_girth_14(tmp_path):
    code = make(tmp_path, "group", "rows=3 columns=4 order=305 girth=14", "--time", "600")
    assert (code.m, code.n, set(code.column_degrees)) == (915, 1220, {3})
    assert plain.girth_and_diameter(code)[0] == 14


@pytest.mark.parametrize(("kind", "settings"), [("circulant", "z=31"), ("group", "girth=8"), ("peg", "n=60")])
def test_the_seed_alone_chooses_the_code(tmp_path, kind, settings):
    first, again, other = (make(tmp_path, kind, settings, "--seed", seed, name="c.alist") for seed in "112")
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("circulant --set z=12 --set girth=10 --time 0.3", "found no such code in 0.3 s"),
        ("peg --set n=30 --set girth=12 --time 0.3", "found no such code"),
        ("circulant --set girth=14", "no full array of circulants has a girth above 12"),
        ("circulant --set girth=7", "even lengths"),
        ("circulant --set column_weight=4", "at most the number of rows"),
        ("circulant --set column_weight=4,2", "at most the number of rows, 3"),
        ("circulant --set column_weight=0x3,3x3", "at least 1"),
        ("circulant --set column_weight=3x2,2x3", "covers 5 columns, and there are 6"),
        ("circulant --set column_weight=3,2,2", "as in 6x5,3x19"),
        ("circulant --set column_weight=3x3,2", "as in 6x5,3x19"),
        ("circulant --set column_weight=2.5", "must be a whole number"),
        ("peg --set m=1008 --set column_weight=3,2", "more columns than rows"),
        ("circulant --set z=100000", "limit"),
        ("group --set order=35", "not abelian"),
        ("array --set prime=8", "prime"),
        ("peg --set z=3", "has no setting 'z'"),
    ],
)
def test_it_says_when_there_is_no_code_and_writes_nothing(tmp_path, capsys, options, cause):
    assert main(["code", "make", *options.split(), "--out", str(tmp_path / "c.alist")]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def cycles_by_walking(code, length):
    rows, columns = code.rows.lists(), code.columns.lists()

    def closings(bits, checks):
        for check in set(columns[bits[-1]]) - set(checks):
            if 2 * len(bits) == length:
                yield bits[0] in rows[check]
            else:
                further = (bit for bit in rows[check] if bit > bits[0] and bit not in bits)
                yield from itertools.chain.from_iterable(
                    closings([*bits, bit], [*checks, check]) for bit in further
                )

    return sum(sum(closings([bit], [])) for bit in range(code.n)) // 2


def test_short_cycles_equal_those_that_a_plain_walk_finds():
    lengths = set()
    for seed in range(40):
        code = plain.random_quasi_cyclic(np.random.default_rng(seed), 3, 4, [1, 5, 11][seed % 3], 0.8)
        if girth := graph.girth(code).value:
            counts = short_cycles(code, girth)
            assert counts == {length: cycles_by_walking(code, length) for length in counts}
            lengths |= counts.keys()
    assert lengths >= {4, 6, 8, 10, 12}


def test_info_counts_the_tanner_codes_cycles_and_draws_h(tmp_path):
    info = document(ldpc_rig("code info tanner-155 --json --out", tmp_path / "h.png"))
    assert info["cycles"] == {"8": 465, "10": 3720, "12": 22630}
    assert (tmp_path / "h.png").read_bytes().startswith(b"\x89PNG")
