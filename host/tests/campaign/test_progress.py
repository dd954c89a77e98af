import io
from decimal import Decimal

import pytest

from ldpc_rig.campaign import StopRule
from ldpc_rig.campaign.progress import Progress, duration_text, seconds_left
from ldpc_rig.counts import Counts
from ldpc_rig.counts.blocks import Prefix
from ldpc_rig.store import Track, TrackKey


def track(frames, errors, seconds):
    return Track(
        TrackKey("c", Decimal(0), 0, ""), Prefix((Counts(frames=frames, frame_errors=errors),)), seconds
    )


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown_on(stream):
    progress = Progress(stream)
    progress.begin("bsc 0.01", StopRule(errors=100), "codeword")
    progress.update(track(10**6, 0, 1.0))
    progress.update(track(5 * 10**6, 10, 3.0))
    return progress


LINE = "bsc 0.01: 5e+06 frames, 2e+06/s, 10 errors, FER 2.0e-06 [9.6e-07, 3.7e-06], 22s left"


def test_a_log_gets_plain_lines():
    shown_on(stream := io.StringIO())
    assert stream.getvalue() == f"{LINE}\n"


def test_a_terminal_gets_one_line_that_is_wiped(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    shown_on(stream := Terminal()).clear()
    assert stream.getvalue() == f"\r\x1b[K{LINE}\r\x1b[K"


@pytest.mark.parametrize(
    ("rule", "errors", "expected"),
    [
        (StopRule(frames=3000), 0, 20),
        (StopRule(errors=100), 0, None),
        (StopRule(errors=100), 20, 40),
        (StopRule(errors=100, seconds=15), 20, 5),
    ],
)
def test_time_left_is_to_the_first_limit(rule, errors, expected):
    assert seconds_left(rule, track(1000, errors, 10.0), errors, 100.0) == expected


def test_durations():
    assert [duration_text(s) for s in (9.6, 61, 7260, 9e5)] == ["10s", "1m01s", "2h01m", "10d10h"]
