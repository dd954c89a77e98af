"""What a short run loads, and how its workers start."""

import contextlib
import os
import signal
import sys

import psutil
import pytest

from tests.support.commands import counted, document, finish, ldpc_rig, start, wait_until, workers_of
from tests.support.long_run import ENDLESS, wait_for_more

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")


def test_a_run_on_the_model_imports_nothing_twice_and_nothing_for_rtl():
    run = "run --code ccsds-128-64 --decoder minsum --ebn0 2 --frames 100 --workers 2"
    ldpc_rig(run)
    lines = ldpc_rig(run, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr.splitlines()
    imported = [line.split("|")[-1].strip() for line in lines if line.startswith("import time:")]
    assert imported.count("numpy") == 1
    assert {"chardet", "filelock", "matplotlib", "ldpc_rig.rig", "ldpc_rig.decoders.flip.family"}.isdisjoint(
        imported
    )


def test_a_run_ends_well_when_its_parent_left_sigchld_ignored():
    run = "run --code ccsds-128-64 --decoder minsum --ebn0 2 --frames 100 --workers 2 --json"
    expected = document(ldpc_rig(run))
    found = document(ldpc_rig(run, preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)))
    assert counted(found) == counted(expected)


@contextlib.contextmanager
def running_workers(store, env=None):
    process = start(ENDLESS, "--workers 2 --store", store, env=env)
    try:
        wait_for_more(store)
        yield process, wait_until(lambda: len(found := workers_of(process)) == 2 and found, "both workers")
    finally:
        process.terminate()
        finish(process)


def test_a_forked_worker_keeps_neither_the_store_nor_the_terminal(tmp_path):
    with running_workers(tmp_path / "r.db") as (process, workers):
        for worker in workers:
            assert worker.cmdline() == psutil.Process(process.pid).cmdline()
            assert os.getsid(worker.pid) == worker.pid
            assert worker.open_files() == []
            assert worker.num_fds() == 4


@pytest.mark.skipif(os.cpu_count() == 1, reason="NumPy starts no threads on one core")
def test_a_process_with_threads_starts_fresh_workers(tmp_path):
    with running_workers(tmp_path / "r.db", {"OPENBLAS_NUM_THREADS": "2"}) as (_, workers):
        assert all("campaign.worker" in " ".join(worker.cmdline()) for worker in workers)
