import csv

import pytest

from ldpc_rig.errors import InputError
from ldpc_rig.files.writing import check_output
from ldpc_rig.report.outputs import SUFFIXES, write_output
from ldpc_rig.report.table import format_table
from ldpc_rig.store import Store
from tests.report.made import AWKWARD_TEXTS, made_point, one_series


def csv_rows(results, folder):
    write_output(results, folder / "r.csv")
    with (folder / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_table_gives_counts_rates_and_bounds():
    points = made_point("0.01", 10**6, 0), made_point("0.02", 50_000, 100), made_point("0.03", 0, 0)
    rows = [line.split()[:6] for line in format_table(one_series(*points)).splitlines() if line[0] != "#"]
    assert rows == [
        ["0.01", "1000000", "0", "-", "0", "3.69e-06"],
        ["0.02", "50000", "100", "2.00e-03", "1.63e-03", "2.43e-03"],
        ["0.03", "0", "0", "-", "0", "1.00e+00"],
    ]


def test_one_label_over_two_kinds_of_error_gives_two_tables():
    table = format_table(
        one_series(made_point("0.01", 99, 1), made_point("0.02", 99, 1, count="info", id="b"))
    )
    assert (
        table.count("errors over the whole codeword") == table.count("errors over the information bits") == 1
    )


def test_csv_keeps_every_digit_and_gives_no_rate_of_zero(tmp_path):
    points = made_point("0.0000001", 10**14 + 1, 0), made_point("0.02", 3000, 7)
    clean, failing = csv_rows(one_series(*points), tmp_path)
    assert (clean["value"], clean["frames"], clean["fer"], clean["ber"]) == (
        "0.0000001",
        str(10**14 + 1),
        "",
        "",
    )
    assert tuple(float(failing[name]) for name in ("fer", "fer_low", "fer_high")) == points[1].fer


@pytest.mark.parametrize("text", [*AWKWARD_TEXTS, "@SUM(A1)", "+1", " -1", "\t=1", 'a,"b"', "\x1b[2J"])
def test_a_users_text_stays_text_in_the_table_and_in_csv(tmp_path, text):
    results = one_series(made_point("0.01", 100, 5, code=text), label=text)
    shown = text.replace("\n", "\\n").replace("\t", "\\t").replace("\x1b", "\\x1b")
    lines = format_table(results).splitlines()
    assert (lines[0], [line[0] for line in lines]) == (f"# {shown}", [*"#### "])
    (row,) = csv_rows(results, tmp_path)
    assert row["label"] == row["code"] == (f"'{shown}" if shown.lstrip()[0] in "=+-@" else shown)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plot.jpg", "end its name in one of .txt"),
        ("plot", "end its name"),
        ("missing/plot.png", "there is no folder"),
        ("folder.png", "is a folder"),
        ("store.csv", "is a result store"),
        ("x" * 300 + ".png", "too long"),
    ],
)
def test_bad_paths_are_refused(tmp_path, name, message):
    (tmp_path / "folder.png").mkdir()
    with Store(tmp_path / "store.csv", writing=True), pytest.raises(InputError, match=message):
        check_output(tmp_path / name, SUFFIXES)


def test_a_refused_plot_leaves_the_old_file(tmp_path):
    path = tmp_path / "plot.PNG"
    path.write_text("old")
    with pytest.raises(InputError, match="nothing to plot"):
        write_output(one_series(made_point("0.01", 0, 0)), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
