import html
import json
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from ldpc_rig.cli import main
from ldpc_rig.counts import Counts
from tests.report.made import add_to_store, decoder_for, made_counts, real_point


@pytest.fixture
def curves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain = add_to_store(Path("r.db"), decoder_for(), "0.05", 4096)
    labelled = add_to_store(Path("r.db"), decoder_for("pgdbf", p0=0.8), "0.05", 1000, shard=2, label="mine")
    return plain.id, labelled.id


def reported(capsys, *arguments):
    capsys.readouterr()
    assert main(["report", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_with_no_option_it_prints_the_table(curves, capsys):
    assert main(["report", "r.db"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "# gdbf on tanner-155"
    assert lines[4].split()[:3] == ["0.05", "4096", str(real_point("0.05", 4096).errors)]


def test_json_is_the_same_printed_and_written(curves, capsys):
    document = reported(capsys, "r.db", "--out", "r.json", "--count", "info")
    assert json.loads(Path("r.json").read_text()) == document
    assert document["points"][0]["fer"] == real_point("0.05", 4096).counts.info_frame_errors / 4096


def test_several_stores_count_no_frame_twice(curves, capsys):
    add_to_store(Path("more.db"), decoder_for(), "0.05", 1024)
    add_to_store(Path("more.db"), decoder_for(), "0.05", 512, shard=1)
    assert [point["frames"] for point in reported(capsys, "r.db", "more.db", "r.db")["points"]] == [
        4608,
        1000,
    ]


def test_curves_are_chosen_by_label_or_id_in_the_order_given(curves, capsys):
    def chosen(*names):
        return [curve["id"] for curve in reported(capsys, "r.db", *(f"--curve={n}" for n in names))["curves"]]

    assert chosen("mine") == chosen(curves[1][:5]) == [curves[1]]
    assert chosen("mine", "gdbf on tanner-155", curves[0]) == [curves[1], curves[0]]


def test_several_files_at_once_with_an_overlay(curves, capsys):
    Path("paper.csv").write_text("p,FER\n0.04,0.05\n0.06,0.2\n")
    assert main(["report", "r.db", "--overlay", "paper.csv", "--out", "a.svg", "--out", "a.txt"]) == 0
    assert capsys.readouterr().out == ""
    assert "<!-- paper -->" in Path("a.svg").read_text()
    assert Path("a.txt").read_text().startswith("# gdbf")


def test_the_pages_command_repeats_the_counts(curves, capsys):
    (stored,) = reported(capsys, "r.db", "--curve", "mine", "--out", "r.html")["points"]
    (command,) = re.findall("<pre>(.*)</pre>", Path("r.html").read_text())
    assert main([*shlex.split(html.unescape(command))[1:], "--json", "--workers", "1"]) == 0
    (again,) = json.loads(capsys.readouterr().out)["points"]
    assert {**again, "seconds": 0} == {**stored, "seconds": 0}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.db", "there is no store missing.db"),
        ("r.db --out r.db", "is a result store"),
        ("r.db --curve nothing", r"no curve has the label 'nothing'.*\(mine\)"),
        ("r.db --plot ber", "add --out"),
        ("r.db --overlay awgn.csv", "add --out"),
        ("r.db --out a.txt --out a.png --plot iteration", "there is no plot 'iteration'.*iterations"),
        ("r.db --out a.txt --out a.png --overlay awgn.csv", "cannot share an axis"),
        ("r.db --out a.txt --out a.html --overlay awgn.csv", "cannot share an axis"),
        ("r.db --out a.png --overlay missing.csv", "missing.csv"),
        ("r.db --out a.png --out awgn.csv --overlay awgn.csv", "is an input"),
    ],
)
def test_mistakes_get_one_line_and_change_no_file(curves, capsys, arguments, message):
    Path("awgn.csv").write_text("Eb/N0,FER\n1,0.1\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["report", *arguments.split()]) == 2
    assert re.fullmatch(f"error: .*{message}.*\n", capsys.readouterr().err)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_vast_store_reports_exactly_and_without_heavy_imports(tmp_path):
    def block(span):
        counts = made_counts(len(span), 100 if span.start == 0 else 0)
        return replace(counts, failures=Counts().failures)

    add_to_store(tmp_path / "r.db", decoder_for(), "0.001", 10**14, count=block)
    script = (
        "import sys; from ldpc_rig.cli import main; main(sys.argv[1:]);"
        "assert not {'matplotlib', 'jinja2', 'scipy.stats'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, "report", tmp_path / "r.db", "--json"]
    (point,) = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["points"]
    assert point["frames"] == 10**14
    assert [point[name] * 1e14 for name in ("fer_low", "fer", "fer_high")] == pytest.approx(
        [81.364, 100, 121.627], rel=1e-5
    )
