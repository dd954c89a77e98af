"""One point that would run for days, and what an unbroken run of it counts."""

import functools

import ldpc_rig as api
from ldpc_rig.errors import InputError
from tests.support.commands import wait_until

ENDLESS = "run --code dv3-1296 --decoder pgdbf --bsc 0.025 --frames 1e12 --json"


def stored_frames(store):
    try:
        return sum(point.counts.frames for point in api.load(store).points)
    except InputError:
        return 0


def wait_for_more(store, than=0):
    """Enough, at the least, to have failures among them."""
    return wait_until(lambda: (frames := stored_frames(store)) > max(than, 20_000) and frames, "a commit")


@functools.cache
def unbroken(frames):
    return api.run("dv3-1296", "pgdbf", bsc=0.025, frames=frames).points[0].counts


def assert_equals_an_unbroken_run(store):
    (point,) = api.load(store).points
    assert point.errors > 0
    assert point.counts.differences(unbroken(point.counts.frames)) == []
