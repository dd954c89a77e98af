import json
import re
import shlex
import subprocess

import pytest

from ldpc_rig.cli import main
from tests.support.commands import COMMAND, document, edited_checkout, ldpc_rig, words

RUN = "run --code tanner-155 --decoder gdbf --set iterations=20"


def run_json(capsys, options):
    assert main(words(RUN, options, "--json")) == 0
    return json.loads(capsys.readouterr().out)


def test_json_has_the_promised_keys(capsys):
    found = run_json(capsys, "--bsc 0.1 --frames 1e3 --shard 100")
    assert found["format"] == 1
    assert found["curves"][0].keys() >= {
        "id",
        "code",
        "decoder",
        "settings",
        "channel",
        "seed",
        "codeword",
        "count",
    }
    (point,) = found["points"]
    promised = (
        "curve value frames frame_errors bit_errors info_frame_errors info_bit_errors undetected fer fer_low "
        "fer_high ber ber_low ber_high mean_iterations checked mismatches cycles seconds failed"
    )
    assert point.keys() >= set(promised.split())
    assert (point["curve"], point["value"], point["frames"]) == (found["curves"][0]["id"], 0.1, 1000)
    assert point["fer_low"] < point["fer"] == point["frame_errors"] / 1000 < point["fer_high"]
    assert point["ber"] == point["bit_errors"] / 155_000
    assert (point["checked"], point["mismatches"], point["cycles"]) == (0, 0, None)
    assert len(point["failed"]) == 100
    assert all(100 * 2**48 <= int(index) < 100 * 2**48 + 1000 for index in point["failed"])


def test_count_info_changes_the_rates_and_the_stop(capsys):
    (point,) = run_json(capsys, "--bsc 0.002 --set iterations=20 --count info --errors 40 --seed 3")["points"]
    assert point["frame_errors"] >= point["info_frame_errors"] == len(point["failed"]) >= 40
    assert point["fer"] == point["info_frame_errors"] / point["frames"]
    assert point["ber"] == point["info_bit_errors"] / point["frames"] / 64


def test_the_table_bounds_a_point_with_no_errors(capsys):
    assert main(words(RUN, "--bsc 0,0.5 --frames 1000")) == 0
    clean, noisy = (line.split() for line in capsys.readouterr().out.splitlines() if not line.startswith("#"))
    assert clean[:6] == ["0", "1000", "0", "-", "0", "3.68e-03"]
    assert noisy[:4] == ["0.5", "1000", "1000", "1.00e+00"]


def test_time_ends_a_point_that_has_no_errors(capsys):
    (point,) = run_json(capsys, "--bsc 0 --time 0.3s --errors 1")["points"]
    assert point["frames"] > 0
    assert point["seconds"] >= 0.3


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run --code tanner-155", "missing --decoder;"),
        (RUN, "give exactly one of bsc, ebn0, channel"),
        (f"{RUN} --bsc 0.1 --set p0=0.5", "gdbf has no setting 'p0'; known: iterations"),
        (f"{RUN} --bsc 0.1 --set iterations", "write --set key=value"),
        (f"{RUN} --bsc 0.1 --set iterations=3", "gives iterations twice"),
        (f"{RUN} --bsc 0.7", "between 0 and 0.5"),
        (f"{RUN} --bsc 0.1 --on fpga", "no engine 'fpga'"),
        (f"{RUN} --bsc 0.1 --on model --on reference", "choose one engine"),
        (f"{RUN} --bsc 0.1 --source chip", "run on verilator"),
        (f"{RUN} --bsc 0.1 --workers 0", "workers must be a whole number from 1"),
        (f"{RUN} --bsc 0.1 --seed -1", "seed must be a whole number from 0"),
        (f"{RUN} --bsc 0.1 --shard 32768", "from 0 to 32767"),
        (f"{RUN} --bsc 0.1 --frame 5", "unrecognized arguments: --frame"),
        (f"{RUN} --bsc 0.1 --out no/such/folder.png", "there is no folder"),
        (f"{RUN} --bsc 0.1 --store r.json --out r.json", "would overwrite the store"),
        (
            "run --code dv3-1296 --decoder pgdbf --set rng=ideal --bsc 0.1 --on verilator",
            "rng=ideal has no RTL",
        ),
        ("run none.toml", "none.toml"),
        ("run none.toml --bsc 0.1", "--bsc cannot go with an experiment file"),
        ("", "required: COMMAND"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(capsys, tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    assert main(words(command)) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


def test_a_missing_compiler_names_the_remedy_and_the_remedy_works(tmp_path):
    bare = {"PATH": str(tmp_path), "CXX": ""}
    done = ldpc_rig(RUN, "--bsc 0.1 --frames 10", env=bare)
    assert (done.returncode, done.stderr.count("\n")) == (4, 1)
    assert "install one" in done.stderr
    assert ldpc_rig(RUN, "--bsc 0.1 --frames 10 --on reference", env=bare).returncode == 0


def test_the_zero_word_is_warned_of_where_ties_flatter_it(tmp_path, capsys):
    (tmp_path / "p.qc").write_text("3 1 4\n\n0 1 2\n\n1 1 0\n")
    for code, warned in ((tmp_path / "p.qc", True), ("tanner-155", False)):
        assert main(words("run --decoder gdbf --bsc 0.01 --frames 10 --codeword zero --code", code)) == 0
        assert ("warning: ties go to bit 0" in capsys.readouterr().err) == warned


@pytest.mark.parametrize("source", ["host", "chip"])
def test_a_mismatch_names_its_frame_and_a_replay_that_shows_it(tmp_path, source):
    # The RTL stops one iteration early, which shows only in frames that reach the limit.
    faulty = edited_checkout(
        tmp_path / "copy",
        "rtl/decoders/flip/flip_decoder.sv",
        "out_iterations_o == limit_q",
        "out_iterations_o == limit_q - 16'(limit_q > 9)",
    )
    command = f"{RUN} --bsc 0.01 --frames 1e5 --json"
    first_failure = document(ldpc_rig(command))["points"][0]["failed"][0]
    done = ldpc_rig(command, f"--on verilator --source {source} --workers 3", env=faulty)
    assert done.returncode == 3
    assert json.loads(done.stdout)["points"][0]["mismatches"] == 1
    assert re.search(
        f"at frame {first_failure}: .*iterations is 19 in the RTL and 20 in the model", done.stderr
    )

    advice = shlex.split(done.stderr.split("replay it with: ldpc-rig ")[1])
    replayed = ldpc_rig(advice, env=faulty, cwd=tmp_path)
    assert replayed.returncode == 3
    assert [line.split()[3] for line in replayed.stdout.splitlines()[2:-1]] == ["agrees"] * 10 + ["DIFFERS"]
    assert (tmp_path / f"frame-{first_failure}.fst").stat().st_size > 1000


def test_a_repeated_channel_option_adds_points(capsys):
    assert [point["value"] for point in run_json(capsys, "--bsc 0.03 --bsc 0.04 --frames 10")["points"]] == [
        0.03,
        0.04,
    ]


def test_a_plot_that_cannot_be_drawn_is_refused_before_any_work(tmp_path, capsys):
    text = (
        'code = "tanner-155"\ndecoder = "gdbf"\nstore = "r.db"\n[[curve]]\nbsc = 0.03\n[[curve]]\nebn0 = 3\n'
    )
    (tmp_path / "e.toml").write_text(text)
    assert main(words("run", tmp_path / "e.toml", "--out", tmp_path / "p.png")) == 2
    assert "write an .html page" in capsys.readouterr().err
    assert not (tmp_path / "r.db").exists()


@pytest.mark.parametrize(("redirection", "status"), [(">/dev/full", 4), (">&-", 0)])
def test_files_are_written_even_if_standard_output_fails(tmp_path, redirection, status):
    command = shlex.join([*COMMAND, *words(RUN, "--bsc 0.03 --frames 100 --out p.csv")])
    done = subprocess.run(
        f"{command} {redirection}", shell=True, cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "Traceback" in done.stderr, "Exception" in done.stderr) == (status, False, False)
    assert len((tmp_path / "p.csv").read_text().splitlines()) == 2


def test_a_label_that_is_not_utf_8_is_kept_with_an_escape(capsys):
    assert run_json(capsys, "--bsc 0.03 --frames 10 --label caf\udce9")["series"][0]["label"] == "caf\\udce9"


def test_message_passing_refuses_a_code_with_no_checks(tmp_path, capsys):
    (tmp_path / "z.txt").write_text("0 0 0 0\n0 0 0 0\n")
    assert main(words("run --decoder minsum --bsc 0.1 --code", tmp_path / "z.txt")) == 2
    assert "has no checks" in capsys.readouterr().err
