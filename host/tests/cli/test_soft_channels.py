"""`--ebn0` and `--channel` through run, experiments, report and replay."""

import html
import json
import re
import shlex
from pathlib import Path

import pytest

from ldpc_rig.cli import main
from tests.support.commands import counted, words

RUN = "run --code tanner-155 --decoder minsum --set llr_scale=3 --frames 300 --workers 1"
TABLES = "[[point]]\nvalue = -1\nzero = [3, 10, 22, 65]\n[[point]]\nvalue = 2\nzero = [2, 8, 20, 70]\n"
each_channel = pytest.mark.parametrize("channel", ["--ebn0 -1:2:3", "--channel t.toml"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.toml").write_text(TABLES)


@pytest.fixture
def cli(capsys):
    def cli(*parts):
        capsys.readouterr()
        assert main(words(*parts, "--json")) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return cli


@each_channel
def test_options_an_experiment_and_a_report_agree(cli, channel):
    ran = cli(RUN, channel, "--store r.db")
    assert [point["value"] for point in ran["points"]] == [-1, 2]
    assert ran["points"][0]["frame_errors"] > ran["points"][1]["frame_errors"] > 0
    assert len(ran["series"]) == 1
    assert counted(cli("report r.db")) == counted(ran)

    Path("sub").mkdir()
    Path("t.toml").rename("sub/t.toml")
    key, value = channel[2:].split()
    Path("sub/e.toml").write_text(
        'code = "tanner-155"\nbsc = 0.1\n'
        f'[[curve]]\ndecoder = "minsum"\nset.llr_scale = 3\n{key} = "{value}"\n'
    )
    assert counted(cli("run sub/e.toml --frames 300 --workers 1 --on reference")) == counted(ran)


@each_channel
def test_the_pages_commands_repeat_each_point(cli, channel):
    ran = cli(RUN, channel, "--out r.html")
    blocks = re.findall("<pre>(.*?)</pre>", Path("r.html").read_text(), re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines() if "--shard" in line]
    commands = [shlex.split(html.unescape(line))[1:] for line in lines]
    assert [point for command in commands for point in counted(cli(command, "--workers 1"))] == counted(ran)


@pytest.mark.parametrize(
    ("channel", "point"), [("--ebn0 -1", "--ebn0 -1"), ("--channel t.toml --point -1", "--point -1")]
)
def test_a_failure_replays_from_options_and_from_a_store_with_the_file_gone(cli, channel, point):
    (ran,) = cli(RUN, channel, "--store r.db")["points"]
    cli(RUN, channel.replace("-1", "2"), "--store r.db")
    typed = cli(
        "replay --code tanner-155 --decoder minsum --set llr_scale=3", channel, "--index", ran["failed"][0]
    )
    Path("t.toml").unlink()
    assert cli("replay r.db", point) == typed
    assert (typed["curve"], typed["value"], typed["bit_errors"] > 0) == (ran["curve"], -1, True)


def test_a_code_without_circulants_replays_from_a_store(cli):
    Path("h.txt").write_text("1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n0 1 1 1 0 0 1\n")
    (ran,) = cli(RUN.replace("tanner-155", "h.txt"), "--ebn0 0 --on reference --store r.db")["points"]
    assert cli("replay r.db --on reference")["index"] == ran["failed"][0]


@pytest.mark.parametrize("edit", [("20, 70]", "21, 69]"), ("20, 70]", "20, 70]\nllrs = [-2, -1, 1, 2]")])
def test_two_tables_with_one_value_never_mix(cli, edit):
    command = RUN, "--channel t.toml --point 2"
    (before,) = counted(cli(*command, "--store r.db"))
    Path("t.toml").write_text(TABLES.replace(*edit))
    (after,) = counted(cli(*command, "--store r.db"))
    assert [after] == counted(cli(*command))
    assert (before["curve"], before["bit_errors"]) != (after["curve"], after["bit_errors"])
    assert counted(cli("report r.db")) in ([before, after], [after, before])


def test_two_tables_with_one_value_are_not_drawn_as_one_line(cli):
    cli(RUN, "--channel t.toml --point 2 --store r.db")
    Path("t.toml").write_text(TABLES.replace("20, 70]", "21, 69]"))
    cli(RUN, "--channel t.toml --point 2 --store r.db")
    assert len({series["label"] for series in cli("report r.db")["series"]}) == 2


def test_the_quantisers_shares_are_reported(cli, capsys):
    command = RUN.replace("llr_scale=3", "llr_scale=10"), "--channel t.toml --point 2"
    (point,) = cli(*command)["points"]
    assert (point["saturated"], point["zeroed"]) == pytest.approx((0.72, 0))
    assert main(words(*command)) == 0
    shown = capsys.readouterr()
    assert re.search(r"saturated +zeroed\n.* 72\.0% +0\.0%\n", shown.out)
    assert "72% of the samples saturate; lower llr_scale" in shown.err
    (point,) = cli(RUN, "--bsc 0.05")["points"]
    assert (point["saturated"], point["zeroed"]) == (None, None)


@pytest.mark.parametrize(
    ("decoder", "codeword", "warned"),
    [("minsum", "zero", True), ("minsum", "random", False), ("gdbf", "zero", False)],
)
def test_the_zero_word_has_a_warning_where_ties_flatter_it(capsys, decoder, codeword, warned):
    command = (
        f"run --code tanner-155 --decoder {decoder} --ebn0 2 --frames 9 --workers 1 --codeword {codeword}"
    )
    assert main(words(command)) == 0
    assert ("the zero codeword flatters" in capsys.readouterr().err) == warned


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (RUN, "exactly one of"),
        (f"{RUN} --ebn0 1 --bsc 0.1", "not bsc and ebn0"),
        (f"{RUN} --ebn0 1 --point 1", "with ebn0, leave it out"),
        (f"{RUN} --ebn0 -31", "between -30 and 60"),
        (f"{RUN} --channel t.toml --point 3", "has no point 3; it has -1, 2"),
        (f"{RUN} --channel none.toml", "none.toml"),
        ("run t.toml --ebn0 1", "--ebn0 cannot go with an experiment"),
        ("replay --code tanner-155 --decoder minsum --channel t.toml --index 0", "name one"),
    ],
)
def test_mistakes(capsys, arguments, message):
    assert main(words(arguments)) == 2
    error = capsys.readouterr().err
    assert (message in error, error.count("\n")) == (True, 1), error
