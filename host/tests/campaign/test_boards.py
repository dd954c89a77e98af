"""Long runs on simulated boards that the model is too slow to follow, and that fail in every way."""

import logging
import re
import signal
import socket
import time
from dataclasses import replace

import pytest

import ldpc_rig.cli
from ldpc_rig.campaign import dispatcher
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.board import SHARE_VARIABLE
from ldpc_rig.errors import DecoderFault, InputError, ToolError
from ldpc_rig.rig import registers, rig_design
from ldpc_rig.rig.description import MAGIC
from ldpc_rig.rig.sizing import sized_for_board
from tests.doubles.faults import plant
from tests.rig.benches import LinkWrapper, open_link
from tests.support.commands import counted, document, finish, start, wait_until
from tests.support.commands import ldpc_rig as command
from tests.support.virtual_board import virtual_board

DESIGN = rig_design(make_decoder("gdbf", load_code("tanner-155")), stream_width=32)
HIDES_FAILURES = plant(DESIGN, "the scorer hides failures")
WEARS_OUT = plant(plant(DESIGN, "the scorer knows its age"), "the scorer wears out")
OPTIONS = "--code tanner-155 --decoder gdbf"


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Each keyword is a board: a function that opens its link."""
    monkeypatch.setenv(SHARE_VARIABLE, "0.001")

    def run(crossover, frames, **boards):
        monkeypatch.setattr(Placement, "open_link", lambda self: boards[self.on.removeprefix("uart:")]())
        on = [f"uart:{name}" for name in boards]
        return ldpc_rig.run(
            "tanner-155", "gdbf", bsc=crossover, frames=frames, on=on, store=run.store
        ).points[0]

    run.store = tmp_path / "r.db"
    return run


def board(design=DESIGN):
    return lambda: open_link(design)


def stored_as_the_model_counts(store):
    (point,) = ldpc_rig.load(store).points
    frames = point.counts.frames
    (expected,) = ldpc_rig.run("tanner-155", "gdbf", bsc=point.value, frames=frames, workers=1).points
    assert point.counts.differences(expected.counts) == []
    return point


def test_two_boards_share_a_curve_and_only_a_sample_is_checked(run):
    run("0.01", 300_000, one=board(), two=board())
    point = stored_as_the_model_counts(run.store)
    assert point.rtl_frames == point.counts.frames == 300_000
    assert 0 < point.checked < 150_000
    assert point.counts.frame_errors > 50


def test_a_board_that_hides_failures_is_caught_where_none_are_expected(run):
    with pytest.raises(DecoderFault, match=r"(?s)at bsc 0\.0[1-9].* replay .*--bsc 0\.0[1-9]"):
        run("0.0002", 10**7, bad=board(HIDES_FAILURES))
    point = stored_as_the_model_counts(run.store)
    assert point.summary()["mismatches"] == 1


@pytest.mark.parametrize(
    ("only", "channel"),
    [("bsc", {"bsc": "0.0002"}), pytest.param("soft", {"ebn0": "10"}, marks=pytest.mark.regress)],
)
def test_one_group_of_a_fast_board_that_hides_failures_is_caught(monkeypatch, only, channel):
    decoder = make_decoder("gdbf", load_code("tanner-155"))
    sizing = replace(sized_for_board(decoder, 4, generators=1, only=only), groups=2, generators=2)
    # The last group's filter passes every beat as right, so only a frame's first 32 bits are scored.
    design = plant(rig_design(decoder, stream_width=32, sizing=sizing), "the last group's filter is blind")
    monkeypatch.setenv(SHARE_VARIABLE, "0.001")
    monkeypatch.setattr(Placement, "open_link", lambda _: open_link(design))
    with pytest.raises(DecoderFault, match=f"at {next(iter(channel))} .*differs from the model"):
        ldpc_rig.run("tanner-155", "gdbf", frames=10**7, on="uart:bad", **channel)


def test_a_board_that_goes_wrong_after_a_while_leaves_no_wrong_count(run):
    with pytest.raises(ToolError, match="now also fails on frames that it had got right"):
        run("0.01", 10**7, bad=board(WEARS_OUT))
    point = stored_as_the_model_counts(run.store)
    assert point.checked < point.counts.frames


def test_the_other_board_redoes_the_block_of_one_that_goes_wrong(run, caplog):
    run("0.01", 500_000, bad=board(WEARS_OUT), good=board())
    assert "uart:bad is set aside" in caplog.text
    assert stored_as_the_model_counts(run.store).counts.frames == 500_000


class Flickers(LinkWrapper):
    """Its count of bit errors is wrong once."""

    reads = 0

    def access(self, accesses):
        words = self.inner.access(accesses)
        read = [address for address, word in accesses if word is None]
        if registers.BIT_ERRORS.address in read:
            self.reads += 1
            words[read.index(registers.BIT_ERRORS.address)] ^= self.reads == 12
        return words


def test_a_mismatch_that_does_not_repeat_is_the_boards_fault(run):
    with pytest.raises(ToolError, match="not in the same way when they ran again"):
        run("0.01", 10**6, bad=lambda: Flickers(open_link(DESIGN)))
    stored_as_the_model_counts(run.store)


class Resets(LinkWrapper):
    """In mid-run it becomes a board that has just been switched on."""

    waits = 0

    def wait(self):
        self.waits += 1
        if self.waits == 25:
            self.inner = open_link(DESIGN)
        self.inner.wait()


def test_a_board_that_resets_is_loaded_again(run, caplog):
    caplog.set_level(logging.INFO)
    links = iter([Resets(open_link(DESIGN)), open_link(DESIGN)])
    run("0.01", 200_000, one=lambda: next(links))
    assert re.search("(?s)was reset.*uart:one is back", caplog.text)
    assert stored_as_the_model_counts(run.store).counts.frames == 200_000


def test_a_board_that_stays_away_ends_the_run_with_its_counts_saved(run, monkeypatch):
    def open_once(links=[Resets(open_link(DESIGN))]):  # noqa: B006, B008
        if not links:
            raise ToolError("there is no such port")
        return links.pop()

    monkeypatch.setattr(dispatcher, "SHORTEST_PATIENCE_S", 1)
    with pytest.raises(ToolError, match="no such port"):
        run("0.01", 10**7, one=open_once)
    stored_as_the_model_counts(run.store)


def test_a_board_with_another_decoder_is_refused(monkeypatch):
    monkeypatch.setattr(Placement, "open_link", lambda _: open_link(DESIGN))
    with pytest.raises(InputError, match="holds the decoder gdbf, not pgdbf"):
        ldpc_rig.run("tanner-155", "pgdbf", bsc=0.01, on="uart:one")


@pytest.fixture(scope="module")
def served():
    with virtual_board(OPTIONS) as served:
        yield served


@pytest.mark.parametrize("source", ["", "--source host"])
def test_the_same_command_gives_the_models_counts_on_a_board(served, source):
    run = f"run {OPTIONS} --bsc 0.02,0.03 --errors 30 --json"
    done = command(run, "--on", served.on, source)
    assert counted(document(done)) == counted(document(command(run)))
    assert re.search(r"frames, [\d,]+ of them checked; [\d,]+ a second", done.stderr)


def frames_in(store):
    try:
        return sum(point.counts.frames for point in ldpc_rig.load(store).points)
    except InputError:
        return 0


def test_a_run_outlives_its_cable_and_resumes_after_its_host_dies(served, tmp_path):
    store = tmp_path / "r.db"
    run = [f"run {OPTIONS} --bsc 0.01 --on", served.on, "--store", store]
    host = start(*run, "--time 600")
    try:
        wait_until(lambda: frames_in(store), "the first frames")
        served.restart()
        time.sleep(1)
        before = frames_in(store)
        wait_until(lambda: frames_in(store) > before, "frames after the board came back")
    finally:
        host.send_signal(signal.SIGKILL)
    assert "lost the connection" in finish(host).stderr
    frames = frames_in(store) + 20_000
    assert document(command(*run, f"--frames {frames} --json"))["points"][0]["frames"] == frames
    stored_as_the_model_counts(store)


def test_doctor_takes_a_board_to_a_checked_run(served):
    steps = document(command("doctor --json --on", served.on))["steps"]
    assert [step["ok"] for step in steps] == [True] * 9
    assert steps[-3]["found"] == "gdbf on tanner-155"


def test_doctor_names_the_step_that_fails(served, tmp_path, monkeypatch, capsys):
    done = command("doctor --on", f"uart:{tmp_path / 'no-port'}")
    assert (done.returncode, 'the step "it answers" failed' in done.stderr) == (4, True)
    done = command("doctor --code dv3-1296 --decoder gdbf --on", served.on)
    assert (done.returncode, 'the step "it has the decoder" failed' in done.stderr) == (2, True)
    monkeypatch.setattr(Placement, "open_link", lambda _: open_link(HIDES_FAILURES))
    assert ldpc_rig.cli.main(["doctor", "--on", "uart:bad"]) == 3
    assert 'the step "frames from the chip" failed' in capsys.readouterr().err


def test_doctor_writes_one_file_for_a_bug_report(served, tmp_path):
    done = command("doctor --on", served.on, "--out", tmp_path / "bug.txt", env={"MY_TOKEN": "hush"})
    text = (tmp_path / "bug.txt").read_text()
    assert (done.returncode, "hush" in text, "line: sent" in done.stdout + done.stderr) == (0, False, False)
    assert all(line in text for line in done.stdout.splitlines())
    in_order = (
        rf"ldpc-rig \d.*numpy \d.*step: it answers.*line: sent \d+ bytes: 7e 01.*line: came.*"
        rf"registers 00\? 04\?.*they read {MAGIC:X} 1.*its description: .*gdbf.*stream out, .*passed"
    )
    assert re.search(in_order, text, re.DOTALL)


def test_doctors_file_shows_what_a_wrong_port_says_even_if_it_is_killed(tmp_path):
    report = tmp_path / "bug.txt"
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        process = start("doctor --out", report, f"--on uart:socket://127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as line:
            line.recv(1)
            line.sendall(b"login:")
            wait_until(lambda: b"login:".hex(" ") in report.read_text(), "the bytes to be noted")
            process.kill()
    finish(process)
    assert "step: it answers" in report.read_text()


def test_a_full_disk_does_not_hide_doctors_diagnosis(tmp_path):
    (tmp_path / "BUG.TXT").symlink_to("/dev/full")
    done = command("doctor --out", tmp_path / "BUG.TXT", "--on", f"uart:{tmp_path / 'no-port'}")
    warning, error = done.stderr.splitlines()
    assert ("BUG.TXT is cut short" in warning, "there is no such port" in error) == (True, True)


def test_doctors_file_never_takes_the_place_of_a_store(tmp_path):
    (store := tmp_path / "r.db").write_text("precious")
    assert (command("doctor --out", store).returncode, store.read_text()) == (2, "precious")


def test_doctor_checks_the_tools():
    done = command("doctor", env={"VIVADO": "no-such-program"})
    assert (done.returncode, bool(re.search("absent +Vivado", done.stdout))) == (0, True)
    done = command("doctor", env={"CXX": "no-such-program"})
    assert (done.returncode, 'the step "C++ compiler" failed' in done.stderr) == (4, True)
