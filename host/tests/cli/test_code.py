import json

import pytest

from ldpc_rig.cli import main
from ldpc_rig.codes import load_code


def facts(output):
    return {line[:16].strip(): line[16:].strip() for line in output.splitlines()}


def test_list_names_the_families(capsys):
    assert main(["code", "list"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert len(rows) < 20
    assert {"tanner-155", "wifi-N-K", "wimax-N-K", "5g-N-K", "eg-255-175"} <= {row[0] for row in rows}


def test_list_as_json(capsys):
    assert main(["code", "list", "--json"]) == 0
    codes = json.loads(capsys.readouterr().out)["codes"]
    assert {"name": "dv4-1296", "n": 1296, "m": 648, "k": 651, "q": 2, "z": 54} in codes
    assert {"name": "nb-144-gf64", "n": 144, "m": 24, "k": 120, "q": 64, "z": 12} in codes


def test_info_as_json(capsys):
    assert main(["code", "info", "tanner-155", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "format": 1,
        "name": "tanner-155",
        "n": 155,
        "m": 93,
        "k": 64,
        "q": 2,
        "z": 31,
        "edges": 465,
        "girth": 8,
        "diameter": 6,
        "column_degrees": {"3": 155},
        "row_degrees": {"5": 93},
        "cycles": {"8": 465, "10": 3720, "12": 22630},
        "notes": {},
    }


def test_info_as_text(tmp_path, capsys):
    path = tmp_path / "small.qc"
    path.write_text("4 2\n0 -1 0 0\n-1 0 0 0\n0 1 1 1\n")
    assert main(["code", "info", str(path), "--code-set", "z=3"]) == 0
    expected = {
        "rank": "6",
        "K": "6",
        "rate": "6/9 = 0.6667",
        "column degrees": "6 of degree 1, 6 of degree 2",
        "row degrees": "6 of degree 3",
        "girth": "4",
        "diameter": "none: the graph is not connected",
        "punctured bits": "0-2",
        "information bits": "0-2, 6-8",
    }
    assert expected.items() <= facts(capsys.readouterr().out).items()


def test_a_missing_length_is_null_with_a_note(tmp_path, capsys):
    path = tmp_path / "tree.qc"
    path.write_text("4 1 1\n0 0 0 0\n")
    assert main(["code", "info", str(path), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["girth"], document["diameter"]) == (None, 2)
    assert document["notes"] == {
        "girth": "none: the graph has no cycle",
        "z": "N = 4 and M = 1 have no common factor, so no block size divides both",
    }
    assert main(["code", "info", str(path)]) == 0
    assert "no common factor" in facts(capsys.readouterr().out)["Z"]


def test_convert_writes_a_file_that_is_the_same_code(tmp_path, capsys):
    path = tmp_path / "wifi.ALIST"
    assert main(["code", "convert", "wifi-648-540", "--out", str(path)]) == 0
    assert load_code(path).fingerprint == load_code("wifi-648-540").fingerprint
    assert not capsys.readouterr().err


def test_convert_tells_how_to_restore_lost_marks(tmp_path, capsys):
    assert main(["code", "convert", "5g-1024-512", "--out", str(tmp_path / "nr.qc")]) == 0
    assert "--code-set punctured=0-127 --code-set known=512-639" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ("in.qc", "is an input"),
        ("link.alist", "is an input"),
        ("store.npz", "is a result store"),
        ("out.txt", "End the name in .alist, .qc"),
        ("absent/out.qc", "cannot write"),
        ("x" * 300 + ".qc", "cannot write"),
    ],
    ids=lambda text: text[:16],
)
def test_a_refused_conversion_changes_no_file(tmp_path, capsys, out, message):
    (tmp_path / "in.qc").write_text("4 1 3\n0 1 2 0\n")
    (tmp_path / "link.alist").symlink_to("in.qc")
    (tmp_path / "store.npz").write_bytes(b"SQLite format 3\0")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["code", "convert", str(tmp_path / "in.qc"), "--out", str(tmp_path / out)]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["tanner"], "tanner-155, dv3-1296"), (["tanner-155", "--code-set", "size=3"], "no option 'size'")],
)
def test_a_mistake_gives_a_message_and_status_2(arguments, message, capsys):
    assert main(["code", "info", *arguments]) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out
