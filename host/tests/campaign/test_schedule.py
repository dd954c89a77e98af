import random
from decimal import Decimal

import numpy as np
import pytest

from ldpc_rig.campaign import StopRule
from ldpc_rig.campaign.schedule import Counted, Schedule
from ldpc_rig.counts import FAILURE, Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.engines import Measurement
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.store import Track, TrackKey

START = Counted(Track(TrackKey("curve", Decimal(0), 0, "")), np.empty(0, FAILURE))


def measure(block):
    """Every 1000th frame fails, and every third of those in its information bits."""
    indices = np.arange(-(-block.start // 1000) * 1000, block.stop, 1000)
    failures = np.zeros(len(indices), FAILURE)
    failures["index"], failures["bit_errors"], failures["info_bit_errors"] = indices, 1, indices % 3000 == 0
    histogram = [len(block) - len(indices)]
    return Measurement(
        Counts.from_failures(failures, histogram, channel_errors=0, iterations=0, signature=None)
    )


def run_chaotically(rule, seed, count="codeword", counted=START):
    """Blocks of any size finish in any order, are lost, and outlive restarts."""
    chance = random.Random(seed)
    schedule, out = Schedule(counted, rule, count), []
    while not schedule.done:
        while len(out) < 5 and (block := schedule.next_block(chance.choice([3, 100, 5000, 1e9]))):
            out.append(block)
        block, event = out.pop(chance.randrange(len(out))), chance.random()
        if event < 0.03:
            schedule, out = Schedule(schedule.counted, rule, count), []
        elif event < 0.08:
            schedule.lose(block, "died", alone=False)
        else:
            schedule.finish(block, measure(block))
    return schedule.counted


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("rule", "count", "frames"),
    [
        (StopRule(frames=12_345), "codeword", 12_345),
        # The 50th failure is frame 49,000, and the boundaries there are 2,048 apart.
        (StopRule(errors=50), "codeword", 49_152),
        (StopRule(errors=50), "info", 147_456),
        (StopRule(errors=50, frames=49_100), "codeword", 49_100),
        (StopRule(errors=1), "codeword", 64),
        # One error in 576 frames has the first upper bound below 0.01.
        (StopRule(errors=1000, below=0.01), "codeword", 576),
    ],
)
def test_where_a_point_stops_depends_on_nothing_but_its_frames(rule, count, frames, seed):
    counted = run_chaotically(rule, seed, count)
    assert counted.track.prefix.frames == frames
    assert counted.failures["index"].tolist() == list(range(0, frames, 1000))


def test_a_prefix_past_the_target_is_done_and_a_higher_target_extends_it():
    counted = run_chaotically(StopRule(frames=30_001), 0)
    assert Schedule(counted, StopRule(errors=10), "codeword").done
    assert Schedule(counted, StopRule(frames=100), "codeword").done
    assert run_chaotically(StopRule(errors=50), 1, counted=counted).track.prefix.frames == 49_152


def test_the_lowest_fault_is_reported_after_all_before_it_have_counted():
    schedule = Schedule(START, StopRule(frames=1000), "codeword")
    first, second, third = (schedule.next_block(64) for _ in range(3))
    schedule.fail(third, DecoderFault("late"))
    schedule.fail(second, DecoderFault("early"))
    assert not schedule.done
    assert schedule.next_block(64) is None
    schedule.finish(first, measure(first))
    assert (schedule.done, schedule.frames, str(schedule.fault)) == (True, 64, "early")


def test_a_block_of_more_than_two_to_the_32_frames_is_split_when_it_is_lost():
    schedule = Schedule(START, StopRule(frames=2**40), "codeword")
    while (block := schedule.next_block(2**34)) and frame_count(block) < 2**34:
        schedule.finish(
            block, Measurement(Counts(frames=frame_count(block), histogram=(frame_count(block),)))
        )
    for _ in range(3):
        schedule.lose(block, "crashed", alone=True)
        block = schedule.next_block(2**34)
    assert 1 < frame_count(block) < 2**34


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, StopRule(errors=100, seconds=60)),
        ({"frames": "1e9"}, StopRule(frames=10**9)),
        ({"frames": 1e9, "time": "2h"}, StopRule(frames=10**9, seconds=7200)),
        ({"time": "7d"}, StopRule(seconds=604_800)),
        ({"time": 1.5}, StopRule(seconds=1.5)),
        ({"below": "1e-6"}, StopRule(errors=100, below=1e-6)),
    ],
)
def test_stop_rules_as_typed(given, expected):
    assert StopRule.read(**given) == expected


@pytest.mark.parametrize(
    "given", [{"frames": 0}, {"frames": "1e15"}, {"errors": 1.5}, {"time": "2w"}, {"time": 0}], ids=str
)
def test_a_wrong_stop_rule_is_named(given):
    with pytest.raises(InputError, match=f"{next(iter(given))} must be"):
        StopRule.read(**given)
