"""A real Dask scheduler and workers on loopback, started with Dask's own commands."""

import json
import os
import signal
import subprocess
import sys

from tests.support.commands import ROOT, wait_until

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder, env=None, protocol="tcp"):
        self._folder = folder
        self._env = {**os.environ, "PYTHONPATH": str(ROOT / "host"), **(env or {})}
        self._options = [*_LOOPBACK, "--protocol", protocol]
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            if process.poll() is None:
                # The group, since a nanny has a worker of its own.
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, arguments, env=None):
        log = self._folder / f"dask-{len(self._processes)}.log"
        with log.open("w") as stream:
            command = [sys.executable, "-m", "dask", *arguments, *self._options]
            process = subprocess.Popen(
                command,
                env=self._env | (env or {}),
                cwd=self._folder,
                stdout=stream,
                stderr=stream,
                start_new_session=True,
            )
        self._processes.append(process)
        return process, log

    def start_scheduler(self):
        file = self._folder / f"scheduler-{len(self._processes)}.json"
        self.scheduler, _ = self._start(["scheduler", "--port", "0", "--scheduler-file", file])
        wait_until(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        self.address = json.loads(file.read_text())["address"]

    def start_worker(self, env=None, threads=1, nanny=False):
        arguments = ["worker", self.address, "--nthreads", str(threads), "--nanny" if nanny else "--no-nanny"]
        process, log = self._start(arguments, env)
        wait_until(lambda: "Registered to" in log.read_text(), "a worker")
        return process
