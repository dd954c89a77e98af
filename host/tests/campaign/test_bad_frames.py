"""A frame that takes its worker down is named, and never skipped."""

from decimal import Decimal

import pytest

from ldpc_rig import api
from ldpc_rig.campaign import StopRule, dispatcher, plan_series
from ldpc_rig.campaign.work import Job, Runner
from ldpc_rig.codes import load_code
from ldpc_rig.engines import Placement
from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.frames import Bsc, FrameSource, ValueFormat
from tests.doubles.deadly import Deadly

POINT = Decimal("0.03")


def deadly_series(how, victim):
    code = load_code("tanner-155")
    source = FrameSource.create(code, Bsc(POINT), ValueFormat())
    seed = None if victim is None else int(source.frames(range(victim, victim + 1)).seeds[0])
    return plan_series({Bsc(POINT): Deadly(code, seed, how)}, StopRule(frames=5000), Placement("reference"))


def run_deadly(how, victim, store=None):
    series = deadly_series(how, victim)
    return api.execute([series], store, shard=0, workers=2, cluster=None, progress=False)


def test_a_frame_that_kills_its_worker(tmp_path):
    with pytest.raises(
        DecoderFault, match=r"(?s)frame 1234 was tried 3 times.*died \(Killed\).*--index 1234"
    ) as fault:
        run_deadly("kills", 1234, tmp_path / "r.db")
    assert fault.value.index == 1234
    assert api.load(tmp_path / "r.db").points[0].counts.frames == 1234


def test_a_frame_that_hangs_its_worker(monkeypatch):
    monkeypatch.setattr(dispatcher, "BLOCK_TIMEOUT_S", 2.0)
    monkeypatch.setattr(dispatcher, "LONG_TIMEOUT_S", 2.0)
    with pytest.raises(DecoderFault, match="frame 5 was tried 3 times, and its worker did not answer in 2 s"):
        run_deadly("hangs", 5)


def test_a_frame_that_is_only_slow_is_waited_for(monkeypatch):
    monkeypatch.setattr(dispatcher, "BLOCK_TIMEOUT_S", 1.5)
    assert run_deadly("dawdles", 5).points[0].counts.frames == 5000


def test_workers_that_cannot_start_blame_no_frame():
    with pytest.raises(ToolError, match="workers in a row were lost before their first frame"):
        run_deadly("kills", None)


def test_an_exception_in_a_worker_is_one_message():
    with pytest.raises(ToolError, match=r"MemoryError: no room \(in .*deadly.py"):
        run_deadly("raises", 100)


def test_a_block_queued_behind_an_exception_repeats_its_cause():
    series = deadly_series("raises", 100)
    point = series.points[0]
    source = FrameSource.create(point.decoder.code, point.channel, ValueFormat())
    runner = Runner()
    runner.prepare(Job(point, series.placement, source).packed)
    for block in (range(96, 112), range(112, 128)):
        assert "MemoryError: no room" in str(runner.count(block).error)
