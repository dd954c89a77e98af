import re
import shutil
import signal
import subprocess
import sys
from decimal import Decimal

import pytest

import ldpc_rig as api
from ldpc_rig.api import execute
from ldpc_rig.campaign import StopRule, cluster_pool, dispatcher, plan_series
from ldpc_rig.engines import Placement
from ldpc_rig.errors import DecoderFault, InputError, ToolError
from ldpc_rig.frames import Bsc, FrameSource, ValueFormat
from tests.doubles.deadly import Deadly
from tests.support.cluster import Cluster
from tests.support.commands import counted, document, edited_checkout, finish, ldpc_rig, start
from tests.support.long_run import ENDLESS, assert_equals_an_unbroken_run, stored_frames, wait_for_more
from tests.support.virtual_board import virtual_board

CURVE = "run --code dv3-1296 --decoder pgdbf --bsc 0.03,0.025 --errors 200 --json"


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as running:
        running.start_scheduler()
        yield running


@pytest.fixture(scope="module")
def one_machine():
    return counted(document(ldpc_rig(CURVE)))


def test_two_workers_give_one_machines_counts(cluster, one_machine):
    cluster.start_worker()
    cluster.start_worker(threads=2)
    done = ldpc_rig(CURVE, "--cluster", cluster.address)
    assert counted(document(done)) == one_machine
    assert "warning" not in done.stderr


def test_workers_come_and_go_and_the_scheduler_dies(cluster, tmp_path):
    store = tmp_path / "r.db"
    process = start(ENDLESS, "--cluster", cluster.address, "--store", store)
    try:
        assert "no workers; waiting" in process.stderr.readline()
        first = cluster.start_worker()
        wait_for_more(store)
        first.kill()
        cluster.start_worker()
        wait_for_more(store, wait_for_more(store, stored_frames(store)))
        cluster.scheduler.kill()
        done = finish(process, timeout=100)
    finally:
        process.kill()
    assert done.returncode == 4
    assert "has gone; start it again" in done.stderr.splitlines()[-1]

    cluster.start_scheduler()
    cluster.start_worker()
    target = stored_frames(store) + 500_000
    resumed = ldpc_rig(ENDLESS.replace("1e12", str(target)), "--cluster", cluster.address, "--store", store)
    assert document(resumed)["points"][0]["frames"] == target
    assert_equals_an_unbroken_run(store)


def test_a_frozen_worker_does_not_hold_up_the_rest(cluster, tmp_path, monkeypatch, caplog):
    cluster.start_worker()
    frozen = cluster.start_worker()
    send, counting = cluster_pool.ClusterPool.send, set()

    def freeze_once_both_count(pool, worker, request):
        counting.update([worker] if request.span else [])
        if len(counting) == 2:
            frozen.send_signal(signal.SIGSTOP)
        send(pool, worker, request)

    monkeypatch.setattr(cluster_pool.ClusterPool, "send", freeze_once_both_count)
    monkeypatch.setattr(dispatcher, "BLOCK_TIMEOUT_S", 4.0)
    api.run("dv3-1296", "pgdbf", bsc=0.025, frames=8e6, cluster=cluster.address, store=tmp_path / "r.db")
    assert "did not answer in 4 s" in caplog.text
    assert_equals_an_unbroken_run(tmp_path / "r.db")


def test_a_worker_that_owns_a_rig_uses_it(cluster):
    cluster.start_worker({"LDPC_RIG_ON": "verilator"}, threads=2)
    point = api.run("dv3-1296", "pgdbf", bsc=0.025, frames=20_000, cluster=cluster.address).points[0]
    assert point.checked == 20_000
    assert point.counts == api.run("dv3-1296", "pgdbf", bsc=0.025, frames=20_000).points[0].counts


def test_a_board_behind_a_worker_gets_long_blocks_and_outlives_its_cable(cluster, tmp_path):
    store, curve = tmp_path / "r.db", "--code tanner-155 --decoder gdbf"
    with virtual_board(curve) as board:
        cluster.start_worker({"LDPC_RIG_ON": board.on}, threads=2)
        process = start("run", curve, "--bsc 0.01 --time 12 --cluster", cluster.address, "--store", store)
        try:
            wait_for_more(store)
            board.restart()
        finally:
            done = finish(process, timeout=200)
    assert done.returncode == 0, done.stderr
    assert re.search(r"(?s)tried until it is back.* is back.*a second while it runs", done.stderr)
    (point,) = api.load(store).points
    assert (
        point.counts == api.run("tanner-155", "gdbf", bsc=0.01, frames=point.counts.frames).points[0].counts
    )


def test_a_worker_of_another_version_is_set_aside(cluster, tmp_path, one_machine):
    cluster.start_worker(edited_checkout(tmp_path / "old", "host/ldpc_rig/version.py", '= "', '= "0.0.0-'))
    alone = ldpc_rig(CURVE, "--cluster", cluster.address)
    assert alone.returncode == 2
    assert "it has ldpc-rig 0.0.0-" in alone.stderr.splitlines()[-1]
    cluster.start_worker()
    done = ldpc_rig(CURVE, "--cluster", cluster.address)
    assert counted(document(done)) == one_machine
    assert "is set aside" in done.stderr


def test_a_frame_that_kills_every_worker_is_named(cluster):
    cluster.start_worker(nanny=True, threads=2)
    code, point = api.load_code("tanner-155"), Decimal("0.03")
    victim = int(FrameSource.create(code, Bsc(point), ValueFormat()).frames(range(5, 6)).seeds[0])
    series = plan_series(
        {Bsc(point): Deadly(code, victim, "kills")}, StopRule(frames=8), Placement("reference")
    )
    with pytest.raises(DecoderFault, match="frame 5 was tried 3 times"):
        execute([series], None, shard=0, workers=None, cluster=cluster.address, progress=False)


@pytest.mark.skipif(not shutil.which("openssl"), reason="it needs openssl to make a certificate")
@pytest.mark.regress
def test_tls_as_the_docs_set_it_up(tmp_path, one_machine):
    key, certificate = tmp_path / "key.pem", tmp_path / "cert.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=ldpc-rig"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    prefix = "DASK_DISTRIBUTED__COMM__"
    env = {f"{prefix}REQUIRE_ENCRYPTION": "True", f"{prefix}TLS__CA_FILE": str(certificate)}
    for role in ("SCHEDULER", "WORKER", "CLIENT"):
        env |= {f"{prefix}TLS__{role}__CERT": str(certificate), f"{prefix}TLS__{role}__KEY": str(key)}
    with Cluster(tmp_path, env, protocol="tls") as cluster:
        cluster.start_scheduler()
        cluster.start_worker()
        assert cluster.address.startswith("tls://127.0.0.1:")
        assert counted(document(ldpc_rig(CURVE, "--cluster", cluster.address, env=env))) == one_machine
        without_key = ldpc_rig(CURVE, "--cluster", cluster.address)
        assert (without_key.returncode, without_key.stdout) == (2, "")


def test_a_scheduler_that_is_not_there(cluster, monkeypatch):
    cluster.scheduler.kill()
    cluster.scheduler.wait()
    monkeypatch.setattr(cluster_pool, "CALL_TIMEOUT_S", 1)
    with pytest.raises(ToolError, match="no Dask scheduler answers"):
        api.run("tanner-155", "gdbf", bsc=0.02, cluster=cluster.address)
    with pytest.raises(InputError, match="write tcp://HOST:PORT"):
        api.run("tanner-155", "gdbf", bsc=0.02, cluster=cluster.address.replace("tcp", "ftp"))


def test_dask_is_needed_only_for_a_cluster(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert api.run("tanner-155", "gdbf", bsc=0.02, frames=10).points[0].counts.frames == 10
    with pytest.raises(ToolError, match=r"pip install '\.\[cluster\]'"):
        api.run("tanner-155", "gdbf", bsc=0.02, cluster="tcp://127.0.0.1:8786")
