"""The steps of `check`. Nothing is remembered from an earlier run but the builds."""

import bisect
import contextlib
import functools
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np

from ldpc_rig.check.cases import EXTREME_KINDS, STARTS, Case
from ldpc_rig.check.coverage import Coverage
from ldpc_rig.check.port_bench import PortBench
from ldpc_rig.check.shrinking import shrink
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.mismatch import decision_difference
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault
from ldpc_rig.files.writing import replacing
from ldpc_rig.frames import Decisions, FrameSource

_FRAMES, _RIG_FRAMES, _FEW_FRAMES = 32, 128, 4
_RESETS, _STARTS = 12, 6
_CROSSOVERS = [Decimal(f"{0.5 * 0.8**step:.2g}") for step in reversed(range(36))]
_DECIBELS = [Decimal(step) / 4 for step in reversed(range(-20, 60))]
_ACROSS_32_BITS = 2**32 - _RIG_FRAMES // 2

NamedCheck = tuple[str, Callable[[], str]]
"""Its name, and a function that says what it did, or raises a DecoderFault."""


class CaseFault(DecoderFault):
    def __init__(self, message: str, case: Case) -> None:
        super().__init__(message)
        self.case = case


class RigFault(DecoderFault):
    """One that the whole rig showed."""

    def __init__(self, fault: DecoderFault, source: FrameSource, placement: Placement) -> None:
        super().__init__(f"at {source.channel}, {fault}", fault.index)
        self.source, self.placement = source, placement


class Regression:
    """The steps of `check`.

    With no reference, a frame is held against what the RTL makes of it alone and without pauses.
    """

    def __init__(self, decoder: Decoder, lanes: int = 1, *, shrinking: bool = True) -> None:
        self.decoder, self._lanes, self._shrinking = decoder, lanes, shrinking
        self._model = functools.lru_cache(maxsize=4)(lambda channel: open_model(decoder.at(channel)))

    @functools.cached_property
    def _bench(self) -> PortBench:
        return PortBench(self.decoder)

    def steps(self, seed: int) -> Iterator[NamedCheck]:
        for name, cases in self._cases(seed, self._bench).items():
            yield name, functools.partial(self._run_cases, cases)
        for source in ("host", "chip"):
            yield f"{source} source", functools.partial(self._run_rig, source, seed)

    def _cases(self, seed: int, bench: PortBench) -> dict[str, Callable[[], Sequence[Case]]]:
        """List the cases by step. Each is made only when wanted, since that may run the RTL."""

        def mixed(part: int, count: int = _FRAMES) -> Case:
            return replace(self._edge, seed=seed, frames=tuple(range(part * _FRAMES, part * _FRAMES + count)))

        def resets() -> list[Case]:
            case = replace(mixed(4, _FEW_FRAMES), gap=0.2, stall=0.5)
            clocks = bench.run(case).clocks - len(self.decoder.config_writes(1))
            moments = np.exp(np.random.default_rng(seed).uniform(0, np.log(max(clocks, 2)), _RESETS))
            return [replace(case, reset_at=int(moment)) for moment in moments]

        def starts() -> list[Case]:
            kinds = enumerate([*STARTS[:2], *STARTS[2:] * (_STARTS - 2)])
            return [
                replace(mixed(5, _FEW_FRAMES), start=start, seed=(seed + i) % 2**64) for i, start in kinds
            ]

        def failing() -> list[Case]:
            hopeless = Case(tuple(range(_FEW_FRAMES)), bsc=Decimal("0.3"), seed=seed)
            limits = range(min(self.decoder.iteration_limit, 3)) if self._can_be_cut else ()
            return [hopeless, *(replace(mixed(6, 2 * _FEW_FRAMES), limit=limit) for limit in limits)]

        return {
            "back to back": lambda: [mixed(0), Case(tuple(range(_FRAMES)), bsc=Decimal("0.001"), seed=seed)],
            "gaps": lambda: [replace(mixed(1), gap=0.5), replace(mixed(1, _FEW_FRAMES), gap=0.95)],
            "stalls": lambda: [replace(mixed(2), stall=0.5), replace(mixed(2, _FEW_FRAMES), stall=0.98)],
            "ready waits for valid": lambda: [
                replace(mixed(3, _FRAMES // 2), gap=0.3, stall=0.3, patient=True)
            ],
            "resets": resets,
            "initial state": starts,
            "extreme LLRs": lambda: [Case(tuple(range(2 * EXTREME_KINDS)), seed=seed)],
            "frames that fail": failing,
        }

    @property
    def _can_be_cut(self) -> bool:
        return self.decoder.path is None or self.decoder.traces(in_rtl=True)

    @functools.cached_property
    def _edge(self) -> Case:
        return self._where_some_fail(soft=self.decoder.value_format.bits != 1)

    def _where_some_fail(self, *, soft: bool) -> Case:
        """The cleanest point at which a quarter of the frames fail."""
        frames, counted = tuple(range(_FRAMES // 2)), self.decoder.value_format.counted(self.decoder.code)
        cases = (
            [Case(frames, ebn0=v) for v in _DECIBELS] if soft else [Case(frames, bsc=v) for v in _CROSSOVERS]
        )

        def failures(case: Case) -> int:
            wrong = self._expected(case).bits != case.stimulus(self.decoder).words
            return int((wrong & counted).any(axis=1).sum())

        return cases[bisect.bisect_left(cases, len(frames) // 4, hi=len(cases) - 1, key=failures)]

    def _expected(self, case: Case) -> Decisions:
        if not self.decoder.has_model:
            plain = replace(case, gap=0, stall=0, patient=False, reset_at=None, start="zeros")
            return self._bench.run(plain, alone=True).decisions
        frames, limit = (
            case.stimulus(self.decoder),
            self.decoder.iteration_limit if case.limit is None else case.limit,
        )
        return self._model(case.channel(self.decoder)).decode(frames.values, frames.seeds, limit)

    def trouble(self, case: Case) -> str:
        """Say what goes wrong in a case. Empty if it passes."""
        outcome = self._bench.run(case)
        if outcome.breach:
            return outcome.breach
        expected = self._expected(case)
        differing = outcome.decisions.differing_frames(expected)
        if len(differing):
            row = differing[0]
            difference = decision_difference(outcome.decisions, expected, row)
            if self.decoder.has_model:
                return f"the RTL differs from the model at frame {case.frames[row]}: {difference}"
            difference = difference.replace("the model", "that run")
            return f"frame {case.frames[row]} ends otherwise than when it runs alone: {difference}"
        return ""

    def _run_cases(self, make: Callable[[], Sequence[Case]]) -> str:
        cases = make()
        for case in filter(self.trouble, cases):
            iterations = self.decoder.iteration_limit * self._can_be_cut
            short = shrink(case, self.trouble, iterations) if self._shrinking else case
            raise CaseFault(self.trouble(short), short)
        return f"{sum(len(case.frames) for case in cases)} frames"

    @functools.cached_property
    def _edges(self) -> list[Case]:
        return [self._edge, self._where_some_fail(soft=self._edge.ebn0 is None)]

    def _run_rig(self, origin: str, seed: int) -> str:
        placement, errors = Placement("verilator", origin, self._lanes), 0
        for edge, first in zip(self._edges, (0, _ACROSS_32_BITS), strict=True):
            source = replace(edge, seed=seed).source(self.decoder)
            with contextlib.closing(placement.open(self.decoder.at(source.channel))) as engine:
                try:
                    # The second run shows what the first leaves behind.
                    for span in (range(first, first + _RIG_FRAMES), range(_FEW_FRAMES)):
                        errors += engine.count(source, span).counts.frame_errors
                except DecoderFault as fault:
                    raise RigFault(fault, source, placement) from None
        points = " and ".join(str(edge.channel(self.decoder)) for edge in self._edges)
        return f"{2 * (_RIG_FRAMES + _FEW_FRAMES)} frames at {points}, of which {errors} fail"

    def record(self, case: Case, path: Path) -> None:
        with replacing(path) as draft:
            PortBench(self.decoder, waves=True).run(case, waveform=draft)

    def cover(self, seed: int, file: Path, kinds: Sequence[str]) -> None:
        bench = PortBench(self.decoder, coverage=kinds)
        bench.cover([case for make in self._cases(seed, bench).values() for case in make()], file)

    def coverage(self, seed: int) -> Coverage:
        """Measure how much of the decoder's own sources one round of the cases covers."""
        ours = ("common/", "checks/", "rig_decoder.sv", *(["decoder/"] if self.decoder.path else []))
        with tempfile.TemporaryDirectory() as folder:
            self.cover(seed, file := Path(folder, "coverage.dat"), ("line", "toggle"))
            return Coverage.read([file], lambda name: not name.startswith(ours))
