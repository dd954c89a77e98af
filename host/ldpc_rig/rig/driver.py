"""The one driver: it runs ranges of frames on a rig, whatever the link."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.counts import FAILURE, TOTALS, Counts
from ldpc_rig.counts.blocks import frame_count
from ldpc_rig.counts.tally import lowest_failures, trimmed
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import SILENCE_HINT
from ldpc_rig.errors import DecoderFault, InputError, ToolError
from ldpc_rig.frames import Decisions, Frames, FrameSource, Values
from ldpc_rig.frames.noise import Bins, Gaps
from ldpc_rig.links import Access, Link
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.description import source_name
from ldpc_rig.rig.identity import identify
from ldpc_rig.rig.register import Register, read_registers
from ldpc_rig.rig.streams import StreamFormat
from ldpc_rig.rig.tables import TableId, key_value, mark_writes, point_tables, table_writes

_RESULT_REGISTERS = (
    *(getattr(regs, name.upper()) for name in TOTALS),
    regs.SIGNATURE,
    regs.CYCLES,
    regs.FAULT_INDEX,
)
_FAILURE_REGISTERS = (
    regs.FAILURE_INDEX,
    regs.FAILURE_BIT_ERRORS,
    regs.FAILURE_INFO_BIT_ERRORS,
    regs.FAILURE_ENDING,
)
_GUARD_REGISTERS = (regs.BUILD_ID, regs.TIMEOUT, regs.FIRST_INDEX, regs.RUN_FRAMES, regs.KEY)
_WATCHDOG_MARGIN = 4
_FAULT_TIMEOUT, _FAULT_UNKNOWN_TAG = 1, 2
_NOTHING = np.empty(0, np.uint8)


@dataclass(frozen=True)
class RigRun:
    counts: Counts
    cycles: int
    decisions: Decisions | None
    """In index order, if they were captured."""
    seconds: float
    """From the start until the host saw the end. Loading and reading out are left out."""


class Rig:
    """The rig's own watchdog finds a decoder that hangs. `stall_timeout_s` is for a rig or link that does.

    `on_poll` is called all through a run, and may raise to give it up.
    """

    def __init__(
        self,
        link: Link,
        decoder: Decoder,
        *,
        stall_timeout_s: float = 600,
        on_poll: Callable[[], None] = lambda: None,
    ) -> None:
        self.link = link
        self.on_poll = on_poll
        self._stall_timeout_s = stall_timeout_s
        self.build_id, self.description = identify(link)
        refusal = f"the rig on {link.name} cannot do this run"
        if self.description.decoder == decoder.name and self.description.code in (
            None,
            decoder.code.fingerprint,
        ):
            try:
                decoder = decoder.as_built(self.description.settings)
                decoder.check_limits()
            except InputError as error:
                raise InputError(f"{refusal}: {error}") from None
        self.decoder = decoder
        if objection := self.description.objection(decoder):
            raise InputError(f"{refusal}: {objection}; build one for these settings")
        self._streams = StreamFormat(self.description, decoder.code.binary.n)
        self._loaded_limit: int | None = None
        self._loaded_source: FrameSource | None = None
        self._loaded_tables: dict[str, Sequence[Access]] = {}

    def load(self, source: FrameSource) -> None:
        self._load(source, self.decoder.iteration_limit)

    def require_source(self, source: FrameSource) -> None:
        """Refuse a point whose noise the chip cannot make."""
        if not self.description.makes(source.noise):
            raise InputError(
                f"the rig on {self.link.name} was built with --only {self.description.sources[0]}, so it "
                f"cannot make the noise of {source.channel}; add --source host, which is far slower, or "
                f"build it with --only {source_name(source.noise)} or without --only. --ebn0 and every "
                "--channel file need the soft source, even a table of one read"
            )

    def run_on_chip(self, source: FrameSource, span: range, *, capture: bool = False) -> RigRun:
        self.require_source(source)
        self.load(source)
        return self._run(span, _NOTHING, from_chip=True, capture=capture)

    def run_from_host(self, source: FrameSource, frames: Frames) -> RigRun:
        """The frames must have consecutive indices."""
        self.load(source)
        first = int(frames.indices[0])
        stream = self._streams.pack(self.decoder.value_format, frames.indices, frames.values, frames.seeds)
        return self._run(range(first, first + len(frames.indices)), stream, from_chip=False, capture=True)

    def decode(self, values: Values, seeds: NDArray[np.uint64], limit: int) -> Decisions:
        if not len(values):
            return Decisions.zeros(0, self.decoder.code.binary.n)
        self._load(None, limit)
        stream = self._streams.pack(
            self.decoder.value_format, np.arange(len(values), dtype=np.uint64), values, seeds
        )
        decisions = self._run(range(len(values)), stream, from_chip=False, capture=True).decisions
        assert decisions is not None
        return decisions

    def reset(self) -> None:
        """Reset the decoder before the next run, as is done anyway after a fault."""
        self._loaded_limit = None

    def forget(self) -> None:
        """Reset the decoder and load every table again before the next run."""
        self._loaded_limit, self._loaded_source, self._loaded_tables = None, None, {}

    def _watchdog_period(self, limit: int) -> int:
        # A frame may have to wait for all the others in flight.
        clocks = self.description.tags * (self.decoder.worst_clocks(limit) + 2 * self._streams.beats)
        return min(_WATCHDOG_MARGIN * clocks, 2**32 - 1)

    def _load(self, source: FrameSource | None, limit: int) -> None:
        """Write what differs from the last run. With no source, nothing is scored."""
        accesses: list[Access] = []
        if limit != self._loaded_limit:
            # This also takes over a rig that an earlier host left running.
            accesses += regs.COMMAND.write(regs.COMMAND_ABORT.put(1))
            accesses += regs.BEATS.write(self._streams.beats)
            accesses += regs.TIMEOUT.write(self._watchdog_period(limit))
            accesses += table_writes(TableId.DECODER, self.decoder.config_writes(limit))
        loaded, beat_values = self._loaded_tables, self.description.beat_values
        tables: dict[str, Sequence[Access]] = {}
        if source is None:
            tables = {"marks": mark_writes(self.decoder.code.binary, beat_values, None)}
        elif source is not self._loaded_source or limit != self._loaded_limit:
            tables = point_tables(source, beat_values)
        # While `timeout` stays set there has been no reset. Once it is written anew, nothing shows one.
        if limit != self._loaded_limit and loaded and read_registers(self.link, regs.TIMEOUT) == [0]:
            loaded = {}
        accesses += [
            access for part, writes in tables.items() if writes != loaded.get(part) for access in writes
        ]
        self.forget()
        if accesses:
            self.link.access(accesses)
        self._loaded_limit, self._loaded_source, self._loaded_tables = limit, source, loaded | tables

    def _run(self, span: range, stream: NDArray[np.uint8], *, from_chip: bool, capture: bool) -> RigRun:
        """A run's output is one packet, so one that the link cannot take whole becomes several runs."""
        most = max(self.link.receive_limit // self._streams.out_frame_bytes, 1)
        if not capture or len(span) <= most:
            return self._run_once(span, stream, from_chip=from_chip, capture=capture)
        by_frame = stream.reshape(len(span), -1)
        decisions, runs = Decisions.zeros(len(span), self.decoder.code.binary.n), []
        for part in (slice(start, start + most) for start in range(0, len(span), most)):
            runs.append(
                run := self._run_once(span[part], by_frame[part].ravel(), from_chip=from_chip, capture=True)
            )
            assert run.decisions is not None
            decisions[part] = run.decisions
        counts = Counts.sum(run.counts for run in runs)
        return RigRun(counts, sum(run.cycles for run in runs), decisions, sum(run.seconds for run in runs))

    def _run_once(self, span: range, stream: NDArray[np.uint8], *, from_chip: bool, capture: bool) -> RigRun:
        noise = self._loaded_source.noise if self._loaded_source else None
        mode = (
            regs.MODE_FROM_CHIP.put(from_chip)
            | regs.MODE_CAPTURE.put(capture)
            | regs.MODE_FROM_BINS.put(isinstance(noise, Bins))
            | regs.MODE_MAGNITUDE.put(int(noise.magnitude) if isinstance(noise, Gaps) else 0)
        )
        frames = frame_count(span)
        # Until this run has ended well, the next one must begin with a reset.
        limit, self._loaded_limit = self._loaded_limit, None
        assert limit is not None
        self.link.access(
            regs.MODE.write(mode)
            + regs.FIRST_INDEX.write(span.start)
            + regs.RUN_FRAMES.write(frames)
            + regs.COMMAND.write(regs.COMMAND_START.put(1))
        )
        started = time.monotonic()
        self.link.begin_streams(stream, frames * self._streams.out_frame_bytes * capture)
        try:
            status, failures = self._serve_until_done(frames)
        finally:
            received = self.link.end_streams()
        seconds = time.monotonic() - started

        results, histogram, guards = self._read_out(regs.STATUS_HISTOGRAM_TOP.get(status) + 1, frames)
        period = self._watchdog_period(limit)
        self._refuse_disturbed_run(guards, [period, span.start, frames])
        *totals, signature, cycles, fault_index = results
        self._raise_fault(regs.STATUS_FAULT.get(status), fault_index, span, period)
        counts = Counts(
            **dict(zip(TOTALS, totals, strict=True)),
            histogram=trimmed(histogram),
            failures=lowest_failures(np.array(failures, FAILURE)),
            signature=signature,
        )
        decisions = self._decisions(received, span) if capture else None
        self._loaded_limit = limit
        return RigRun(counts, cycles, decisions, seconds)

    def _serve_until_done(self, frames: int) -> tuple[int, list[tuple[int, ...]]]:
        failures: list[tuple[int, ...]] = []
        done_before, deadline = -1, 0.0
        # The two words of a count that is rising are not read at one moment.
        most_done = frames + 2**32 if frames >= 2**32 else frames
        while True:
            self.on_poll()
            self.link.wait()
            status, done = read_registers(self.link, regs.STATUS, regs.FRAMES)
            failures += self._take_failures(regs.STATUS_FAILURES.get(status))
            if not regs.STATUS_RUNNING.get(status):
                return status, failures
            if done > most_done:
                raise ToolError(
                    f"the rig on {self.link.name} runs on past the {frames} frames that it was given; "
                    "see that no other program uses it, and reset it"
                )
            if done != done_before:
                done_before, deadline = done, time.monotonic() + self._stall_timeout_s
            elif time.monotonic() > deadline:
                raise ToolError(
                    f"the rig on {self.link.name} has finished no frame for {self._stall_timeout_s:g} s, "
                    "and reports no fault; check the link and reset the rig"
                )

    def _take_failures(self, count: int) -> Sequence[tuple[int, ...]]:
        if not count:
            return []
        one = [access for register in _FAILURE_REGISTERS for access in register.read()]
        words = iter(self.link.access((one + regs.COMMAND.write(regs.COMMAND_NEXT_FAILURE.put(1))) * count))
        rows = ([register.take(words) for register in _FAILURE_REGISTERS] for _ in range(count))
        iterations, converged = regs.FAILURE_ENDING_ITERATIONS, regs.FAILURE_ENDING_CONVERGED
        return [(*row[:3], iterations.get(row[3]), converged.get(row[3])) for row in rows]

    def _read_out(self, bins: int, frames: int) -> tuple[list[int], list[int], list[int]]:
        """The results, the histogram and then the guards, in one batch, since the rig is idle meanwhile."""
        count = regs.HISTOGRAM_COUNT if frames >= 2**32 else Register(regs.HISTOGRAM_COUNT.address, words=1)
        accesses = [access for register in _RESULT_REGISTERS for access in register.read()]
        accesses += [access for i in range(bins) for access in (*regs.HISTOGRAM_BIN.write(i), *count.read())]
        accesses += [access for register in _GUARD_REGISTERS for access in register.read()]
        words = iter(self.link.access(accesses))
        return (
            [register.take(words) for register in _RESULT_REGISTERS],
            [count.take(words) for _ in range(bins)],
            [register.take(words) for register in _GUARD_REGISTERS],
        )

    def _refuse_disturbed_run(self, guards: list[int], written: list[int]) -> None:
        """Raise an error if the rig was reset or reloaded during a run.

        Whatever happened to the rig must not be blamed on the decoder, or leave a count behind.
        """
        build_id, *settings, key = guards
        source = self._loaded_source
        if f"{build_id:016x}" != self.build_id:
            cause = f"now holds build {build_id:016x}, not {self.build_id}; see what loaded it"
        elif not settings[0]:
            cause = "was reset and lost its settings; check its power"
        elif settings != written or (source and key != key_value(source)):
            cause = "has other settings than it was given; see that no other program uses it"
        else:
            return
        self.forget()
        raise ToolError(f"the rig on {self.link.name} {cause}, and run again")

    def _raise_fault(self, fault: int, index: int, span: range, period: int) -> None:
        if not fault:
            return
        if isinstance(self.link, VerilatorLink) and (note := self.link.framing_note):
            raise DecoderFault(f"in frame {index}, {note}", index)
        if fault == _FAULT_TIMEOUT:
            hint = f". {SILENCE_HINT}" if self.decoder.path else ""
            raise DecoderFault(
                f"frame {index} did not come back from the decoder in {period} clocks{hint}", index
            )
        if fault == _FAULT_UNKNOWN_TAG:
            raise DecoderFault(
                f"the decoder gave back a tag that no frame has, among frames {span[0]} to {span[-1]}"
            )
        # A user's core may have other transfers than the rig's beats, and only a simulation counts those.
        place = "its last" if self.decoder.path else f"beat {self._streams.beats}"
        raise DecoderFault(f"frame {index} came back with `last` on another beat than {place}", index)

    def _decisions(self, received: NDArray[np.uint8], span: range) -> Decisions:
        if received.size == len(span) * self._streams.out_frame_bytes:
            indices, decisions = self._streams.unpack(received)
            if np.array_equal(indices - np.uint64(span.start), np.arange(len(span), dtype=np.uint64)):
                return decisions
        raise DecoderFault(f"frames {span[0]} to {span[-1]} did not each come back once on the output stream")
