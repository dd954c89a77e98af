"""What the store, more workers and Dask cost, with PGDBF on dv3-1296. It needs two idle cores."""

import contextlib
import logging
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import psutil

import ldpc_rig
from ldpc_rig.campaign.cluster_pool import ClusterPool
from ldpc_rig.campaign.local_pool import LocalPool
from ldpc_rig.campaign.schedule import Schedule
from ldpc_rig.counts import FAILURE, FAILURE_LIMIT, Counts
from ldpc_rig.counts.blocks import Prefix, block_at
from ldpc_rig.decoders import make_decoder
from ldpc_rig.frames import Bsc
from ldpc_rig.results import Curve
from ldpc_rig.store import Store, Track, TrackKey
from scripts.benchmarks.timing import LDPC_RIG, ROUNDS, timed, timed_run

CASE = "--code dv3-1296 --decoder pgdbf --bsc 0.01"
ADDRESS = "tcp://127.0.0.1:28786"


@contextlib.contextmanager
def dask_cluster() -> Iterator[psutil.Process]:
    """A scheduler, which it yields, and two workers on loopback."""
    dask = [LDPC_RIG[0], "-m", "dask"]
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = [*dask, "scheduler", "--port", ADDRESS.rpartition(":")[2], *loopback]
    worker = [*dask, "worker", ADDRESS, "--nthreads", "1", "--no-nanny", *loopback]
    processes = [
        subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in (scheduler, worker, worker)
    ]
    try:
        timed_run(f"{CASE} --time 5 --cluster {ADDRESS}")
        yield psutil.Process(processes[0].pid)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def scaling(folder: Path) -> None:
    """The cases take turns, so that a drift in the machine's speed hits them alike."""
    cases = {
        "1 worker": "--workers 1",
        "1 worker, store": "--workers 1 --store",
        "2 workers, store": "--workers 2 --store",
        "2 Dask workers, store": f"--cluster {ADDRESS} --store",
    }
    rates: dict[str, list[float]] = {name: [] for name in cases}
    for turn in range(ROUNDS):
        for number, (name, options) in enumerate(cases.items()):
            store = [folder / f"{turn}-{number}.db"] if options.endswith("--store") else []
            with dask_cluster() if "Dask" in name else contextlib.nullcontext():
                point = timed_run(f"{CASE} --time 15 {options}", *store).point
            rates[name].append(point["frames"] / point["seconds"])
    alone = statistics.median(rates["1 worker"])
    for name, found in rates.items():
        print(
            f"{name}: {statistics.median(found):,.0f} frames a second, "
            f"{statistics.median(found) / alone:.3f} times"
        )


def cost_of_a_block(pool: Any, folder: Path, scheduler: psutil.Process | None, **where: Any) -> None:
    """With blocks made tiny, nearly all of the coordinator's CPU time goes on them."""

    def cpu_seconds() -> tuple[float, float]:
        return time.process_time(), sum(scheduler.cpu_times()[:2]) if scheduler else 0.0

    with (
        mock.patch.object(pool, "block_seconds", 0.005),
        mock.patch.object(Schedule, "finish", autospec=True, side_effect=Schedule.finish) as finish,
    ):
        before = cpu_seconds()
        ldpc_rig.run("dv3-1296", "pgdbf", bsc=0.01, time=10, store=folder / f"{pool.__name__}.db", **where)
        own, theirs = (
            (after - start) / finish.call_count for start, after in zip(before, cpu_seconds(), strict=True)
        )
    print(
        f"{pool.__name__}: {own * 1e3:.2f} ms a block in the coordinator and "
        f"{theirs * 1e3:.2f} ms in Dask's scheduler; "
        f"at half load, enough for {pool.block_seconds / max(own, theirs) / 2:.0f} threads"
    )


def large_store(path: Path) -> None:
    """1e14 frames: 10 points of 100 shards each, with full histograms and full lists of failures."""
    decoder = make_decoder("pgdbf", ldpc_rig.load_code("dv3-1296"))
    curve, prefix = Curve.of(decoder, Bsc(Decimal(0))), Prefix()
    while prefix.frames < 10**11:
        size = len(block_at(prefix.frames, 10**11 - prefix.frames))
        failed = size // 10**4
        histogram = [(size - failed) // (k + 2) ** 2 for k in range(301)]
        histogram[0] += size - failed - sum(histogram)
        totals = (
            size,
            failed,
            8 * failed,
            90 * failed,
            failed,
            4 * failed,
            25 * failed,
            0,
            13 * size,
            2 * size,
        )
        prefix = prefix.extended(Counts(*totals, histogram=tuple(histogram)))
    failures = np.zeros(FAILURE_LIMIT, FAILURE)
    failures["index"], failures["bit_errors"] = np.arange(FAILURE_LIMIT) * 10**4, 8
    with Store(path, writing=True) as store:
        store.add_curve(curve, decoder.code.to_bytes())
        for value in range(1, 11):
            keys = (TrackKey(curve.id, Decimal(value) / 1000, shard, "") for shard in range(100))
            store.add_tracks([Track(key, prefix) for key in keys], failures)
    seconds = min(timed([*LDPC_RIG, "report", path]).wall_seconds for _ in range(ROUNDS))
    frames = sum(point.counts.frames for point in ldpc_rig.load(path).points)
    print(
        f"a store of {frames:.0e} synthetic frames: {path.stat().st_size / 1e6:.1f} "
        f"MB, reported in {seconds:.2f} s"
    )


def time_to_exit(folder: Path, name: str, options: str) -> None:
    for ending in (signal.SIGINT, signal.SIGTERM):
        command = [*LDPC_RIG, "run", *f"{CASE} --time 1d {options} --store".split(), str(folder / "exit.db")]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            time.sleep(4)
            sent = time.perf_counter()
            process.send_signal(ending)
        print(f"{ending.name}, {name}: saved and exited in {time.perf_counter() - sent:.2f} s")


def main() -> None:
    logging.disable(logging.WARNING)
    timed_run(f"{CASE} --frames 1")
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name)
        scaling(folder)
        cost_of_a_block(LocalPool, folder, None, workers=1)
        time_to_exit(folder, "local workers", "")
        with dask_cluster() as scheduler:
            cost_of_a_block(ClusterPool, folder, scheduler, cluster=ADDRESS)
            time_to_exit(folder, "Dask", f"--cluster {ADDRESS}")
        large_store(folder / "large.db")


if __name__ == "__main__":
    main()
