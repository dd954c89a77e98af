"""Run cases on a bare decoder under Verilator."""

import contextlib
import ctypes
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.check.cases import STARTS, Case
from ldpc_rig.check.contract import breach_text, most_in_flight, patience_clocks
from ldpc_rig.check.pin_recorder import with_recorder
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.notices import SILENCE_HINT
from ldpc_rig.frames import Decisions
from ldpc_rig.links.framing_note import framing_note
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig.design import bare_design
from ldpc_rig.rig.streams import packed_beats

_HARNESS = Path(__file__).with_suffix(".cpp")
_DONE, _STOPPED, _TIMEOUT, _BREACH = range(4)
_COUNTS = (
    "seed",
    "patient",
    "reset_at",
    "in_flight",
    "patience",
    "writes",
    "frames",
    "beats",
    "in_bytes",
    "out_bytes",
)


class _Job(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_double) for name in ("gap", "stall")),
        *((name, ctypes.c_int64) for name in _COUNTS),
        *((name, ctypes.c_void_p) for name in ("config", "values", "seeds", "bits", "endings", "moments")),
    )


class _Outcome(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int64) for name in ("ending", "frame", "clocks")),
        ("breach", ctypes.c_uint8 * 72),
    )

    def described(self, case: Case) -> str:
        frame = f"frame {case.frames[self.frame]}" if self.frame >= 0 else ""
        return {
            _DONE: "",
            _STOPPED: "the RTL stopped the simulation, with a failed assertion, $fatal or $finish",
            _TIMEOUT: f"{frame or 'a frame'} did not come back",
            _BREACH: breach_text(int.from_bytes(bytes(self.breach), "little"), frame),
        }[self.ending]


@dataclass(frozen=True)
class Outcome:
    decisions: Decisions
    breach: str
    """Of the contract. If there is one, the decisions are incomplete."""
    clocks: int
    moments: NDArray[np.int64]
    """For each frame, the clocks in which its first beat entered and its last beat left."""


class PortBench:
    def __init__(self, decoder: Decoder, *, waves: bool = False, coverage: Sequence[str] = ()) -> None:
        self._decoder, self._manifest = decoder, decoder.manifest()
        built = build_simulation(
            with_recorder(bare_design(decoder), self._manifest.core),
            waves=waves,
            optimised=not coverage,
            harness=_HARNESS,
            coverage=coverage,
            assertions=True,
        )
        self._library = ctypes.CDLL(str(built))
        self._library.bench_open.restype = ctypes.c_void_p

    def run(
        self, case: Case, *, alone: bool = False, waveform: Path | None = None, pins: Path | None = None
    ) -> Outcome:
        """Run a case from power-up, so that it always ends alike.

        With `alone`, one frame is in flight at a time. `pins` gets those of a VHDL core, for each clock.
        """
        with self._powered(case, waveform, None, pins) as bench:
            return self._run(bench, case, alone)

    def cover(self, cases: Sequence[Case], file: Path) -> None:
        with self._powered(cases[0], None, file) as bench:
            for case in cases:
                self._run(bench, case, False)

    @contextlib.contextmanager
    def _powered(
        self, case: Case, waveform: Path | None, coverage: Path | None, pins: Path | None = None
    ) -> Iterator[ctypes.c_void_p]:
        seed = case.seed % (2**31 - 1) + 1
        bench = ctypes.c_void_p(
            self._library.bench_open(
                STARTS.index(case.start),
                seed,
                os.fsencode(waveform or ""),
                os.fsencode(f"+pins={pins}" if pins else ""),
            )
        )
        try:
            yield bench
        finally:
            self._library.bench_close(bench, os.fsencode(coverage or os.devnull))

    def _run(self, bench: ctypes.c_void_p, case: Case, alone: bool) -> Outcome:
        decoder, width = self._decoder.at(case.channel(self._decoder)), self._manifest.beat_values
        frames, limit = (
            case.stimulus(self._decoder),
            decoder.iteration_limit if case.limit is None else case.limit,
        )
        beat_bits = width * decoder.value_format.wire_bits
        values = packed_beats(decoder.value_format.to_wires(frames.values), beat_bits, -(-beat_bits // 8))
        count, beats, in_bytes = values.shape
        config = np.array(decoder.config_writes(limit), np.uint32)
        bits, endings = np.zeros((count, beats, -(-width // 8)), np.uint8), np.zeros((count, 2), np.int32)
        moments = np.zeros((count, 2), np.int64)
        in_flight = 1 if alone else most_in_flight(decoder)
        patience = patience_clocks(decoder, limit, beats, in_flight)
        job = _Job(
            *(
                case.gap,
                case.stall,
                case.seed % 2**63,
                case.patient,
                -1 if case.reset_at is None else case.reset_at,
            ),
            *(in_flight, patience, len(config), count, beats, in_bytes, bits.shape[2]),
            *(array.ctypes.data for array in (config, values, frames.seeds, bits, endings, moments)),
        )
        outcome = _Outcome()
        self._library.bench_run(bench, ctypes.byref(job), ctypes.byref(outcome))
        decided = np.unpackbits(bits, axis=2, count=width, bitorder="little").reshape(count, -1)
        decisions = Decisions(
            decided[:, : decoder.code.binary.n], endings[:, 0].astype(np.uint16), endings[:, 1] != 0
        )
        breach = outcome.described(case)
        if outcome.ending == _TIMEOUT and self._decoder.path:
            breach += f". {SILENCE_HINT}"
        if breach and (note := framing_note(self._library)):
            breach = f"in frame {case.frames[max(outcome.frame, 0)]}, {note}"
        return Outcome(decisions, breach, outcome.clocks, moments)
