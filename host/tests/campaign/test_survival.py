"""Real processes are killed, starved of disk and interrupted. The counts must be those of an unbroken run."""

import contextlib
import json
import random
import resource
import signal
import subprocess
import time

import psutil
import pytest

import ldpc_rig as api
from tests.support.commands import counted, document, finish, ldpc_rig, start, wait_until, workers_of
from tests.support.long_run import (
    ENDLESS,
    assert_equals_an_unbroken_run,
    stored_frames,
    unbroken,
    wait_for_more,
)


def assert_gone(processes):
    def running(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    wait_until(lambda: not any(map(running, processes)), "the workers to exit")


@pytest.mark.parametrize("kills", [4, pytest.param(50, marks=pytest.mark.regress)])
def test_kills_at_random_moments_with_changing_workers(tmp_path, kills):
    chance, store = random.Random(kills), tmp_path / "r.db"
    for _ in range(kills):
        before = stored_frames(store)
        process = start(ENDLESS, "--workers", chance.choice([1, 2, 3]), "--store", store)
        if chance.random() < 0.7:
            wait_for_more(store, before)
        time.sleep(chance.uniform(0, 1.1))
        workers = workers_of(process)
        process.kill()
        assert finish(process).returncode == -signal.SIGKILL
        assert_gone(workers)
        assert stored_frames(store) >= before

    # Finish at an error target, so that where the point stops is compared too.
    errors = api.load(store).points[0].errors + 200
    command = f"run --code dv3-1296 --decoder pgdbf --bsc 0.025 --errors {errors} --json"
    assert counted(document(ldpc_rig(command, "--store", store))) == counted(document(ldpc_rig(command)))
    assert_equals_an_unbroken_run(store)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_exits(tmp_path, ending):
    store = tmp_path / "r.db"
    process = start(
        ENDLESS, "--store", store, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)
    )
    seen = wait_for_more(store)
    workers = workers_of(process)
    process.send_signal(ending)
    done = finish(process, timeout=30)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (130, "interrupted")
    assert json.loads(done.stdout)["points"][0]["frames"] == stored_frames(store) >= seen
    assert_gone(workers)
    assert_equals_an_unbroken_run(store)


def test_killed_workers_are_replaced_while_the_store_is_reported(tmp_path):
    store = tmp_path / "r.db"
    process = start(ENDLESS, "--workers 2 --store", store)
    try:
        for _ in range(2):
            wait_for_more(store, stored_frames(store))
            workers_of(process)[0].kill()
        reported = document(ldpc_rig("report", store, "--json"))["points"][0]["frames"]
        wait_for_more(store, wait_for_more(store, reported))
    finally:
        process.terminate()
    assert finish(process).stderr.count("died (Killed); its frames will run again") == 2
    assert_equals_an_unbroken_run(store)


def assert_stops_for_lack_of_room(store, **options):
    done = ldpc_rig(ENDLESS, "--store", store, **options)
    assert done.returncode == 4
    assert "Make room on the disk" in done.stderr.splitlines()[-1]


def assert_resumes(store, saved):
    assert stored_frames(store) >= saved
    ldpc_rig(ENDLESS.replace("1e12", str(stored_frames(store) + 100_000)), "--store", store)
    assert stored_frames(store) >= saved + 100_000
    assert_equals_an_unbroken_run(store)


def test_a_file_that_cannot_grow(tmp_path):
    store = tmp_path / "r.db"
    ldpc_rig(ENDLESS.replace("1e12", "1e5"), "--store", store)
    limit = store.stat().st_size
    assert_stops_for_lack_of_room(
        store, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert_resumes(store, 100_000)


def test_a_full_disk(tmp_path):
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", tmp_path], capture_output=True
    ).returncode:
        pytest.skip("mounting a small file system needs root")
    try:
        store, ballast = tmp_path / "r.db", tmp_path / "ballast"
        ldpc_rig(ENDLESS.replace("1e12", "1e5"), "--store", store)
        ballast.write_bytes(bytes(psutil.disk_usage(str(tmp_path)).free - 40_000))
        assert_stops_for_lack_of_room(store)
        ballast.unlink()
        assert_resumes(store, 100_000)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_several_writers_share_a_new_store(tmp_path):
    store, command = tmp_path / "r.db", ENDLESS.replace("1e12", "2e6")
    processes = [start(command, "--workers 1 --shard", shard, "--store", store) for shard in (0, 0, 1)]
    assert [finish(process).returncode for process in processes] == [0, 0, 0]
    other_shard = api.run("dv3-1296", "pgdbf", bsc=0.025, frames=2e6, shard=1).points[0].counts
    assert api.load(store).points[0].counts.differences(unbroken(2_000_000) + other_shard) == []
