"""Show how a point is getting on: one line that is rewritten on a terminal, and plain lines elsewhere."""

import shutil
import time
from collections import deque
from typing import TextIO

from ldpc_rig.campaign.stop import StopRule, counted_errors
from ldpc_rig.counts.intervals import frame_error_rate
from ldpc_rig.store import Track

TERMINAL_PERIOD_S = 0.25
FIRST_PLAIN_PERIOD_S = 5.0
LONGEST_PLAIN_PERIOD_S = 300.0
"""Plain lines thin out to this, so that the log of a week stays small."""
_RATE_SAMPLES = 40


def duration_text(seconds: float) -> str:
    for unit, size, smaller, smaller_size in (
        ("d", 86400, "h", 3600),
        ("h", 3600, "m", 60),
        ("m", 60, "s", 1),
    ):
        if seconds >= size:
            return f"{int(seconds // size)}{unit}{int(seconds % size // smaller_size):02d}{smaller}"
    return f"{seconds:.0f}s"


def seconds_left(rule: StopRule, track: Track, errors: int, frames_per_second: float) -> float | None:
    """Estimate the time until the first limit is met. None if there is nothing to go by yet."""
    frames = track.prefix.frames
    needed = [float(rule.frames)] if rule.frames else []
    if rule.errors and errors:
        needed.append(frames * rule.errors / errors)
    estimates = [(total - frames) / frames_per_second for total in needed if frames_per_second]
    if rule.seconds:
        estimates.append(rule.seconds - track.seconds)
    return max(min(estimates), 0.0) if estimates else None


class Progress:
    def __init__(self, stream: TextIO | None) -> None:
        """Show progress on a stream, or nowhere if there is none."""
        self._stream = stream
        self._on_terminal = bool(stream and stream.isatty())
        self._line_open = False
        self.begin("", StopRule(), "")

    def begin(self, name: str, rule: StopRule, count: str) -> None:
        self._name, self._rule, self._count = name, rule, count
        self._period = TERMINAL_PERIOD_S if self._on_terminal else FIRST_PLAIN_PERIOD_S
        self._due = time.monotonic() + self._period
        self._samples: deque[tuple[float, int]] = deque(maxlen=_RATE_SAMPLES)

    def wants_update(self) -> bool:
        return self._stream is not None and (time.monotonic() >= self._due or not self._samples)

    def update(self, track: Track) -> None:
        self._samples.append((track.seconds, track.prefix.frames))
        if len(self._samples) == 1:
            return
        left = seconds_left(self._rule, track, counted_errors(track.prefix, self._count), self._rate())
        ending = "time left unknown" if left is None else f"{duration_text(left)} left"
        self._write(f"{self._describe(track)}, {ending}", keep=not self._on_terminal)
        if not self._on_terminal:
            self._period = min(self._period * 1.2, LONGEST_PLAIN_PERIOD_S)
        self._due = time.monotonic() + self._period

    def end(self, track: Track) -> None:
        if self._stream:
            self._samples.append((track.seconds, track.prefix.frames))
            self.note(f"{self._describe(track)}, done in {duration_text(track.seconds)}")

    def note(self, text: str) -> None:
        self._write(text, keep=True)

    def clear(self) -> None:
        if self._line_open:
            self._write("", keep=False)

    def _rate(self) -> float:
        (then, frames_then), (now, frames) = self._samples[0], self._samples[-1]
        return (frames - frames_then) / (now - then) if now > then else 0.0

    def _describe(self, track: Track) -> str:
        frames, errors = track.prefix.frames, counted_errors(track.prefix, self._count)
        fer = frame_error_rate(errors, frames)
        rate = f"{fer.estimate:.1e} [{fer.low:.1e}, {fer.high:.1e}]" if errors else f"< {fer.high:.1e}"
        return f"{self._name}: {frames:.3g} frames, {self._rate():.3g}/s, {errors} errors, FER {rate}"

    def _write(self, text: str, *, keep: bool) -> None:
        if self._stream is None:
            return
        if self._on_terminal:
            # A line that wrapped could not be rewritten. Its end matters most.
            text = "\r\x1b[K" + (text if keep else text[-(shutil.get_terminal_size().columns - 1) :])
        try:
            print(text, end="\n" if keep else "", file=self._stream, flush=True)
        except OSError:
            self._stream = None  # A closed terminal or a full log must not end a long run.
        self._line_open = not keep
