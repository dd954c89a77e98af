"""The steps of `check`. Nothing is remembered from an earlier run but the builds."""

import bisect
import contextlib
import functools
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ldpc_rig.check.cases import EXTREME_KINDS, STARTS, Case
from ldpc_rig.check.coverage import Coverage
from ldpc_rig.check.port_bench import PortBench
from ldpc_rig.check.shrinking import shrink
from ldpc_rig.check.speed import Speed
from ldpc_rig.check.vhdl_simulation import compare_with_ghdl
from ldpc_rig.decoders import Decoder
from ldpc_rig.decoders.core import Core
from ldpc_rig.decoders.notices import INVERTED_SHARE, SIGN_HINT
from ldpc_rig.engines import Engine, Placement
from ldpc_rig.engines.mismatch import decision_difference
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault
from ldpc_rig.files.writing import replacing
from ldpc_rig.frames import Channel, Decisions, FrameSource

FRAMES, _FEW_FRAMES = 32, 4
"""In a case. The whole rig gets four times as many."""
_RESETS, _STARTS = 12, 6
_CROSSOVERS = [Decimal(f"{0.5 * 0.8**step:.2g}") for step in reversed(range(36))]
_DECIBELS = [Decimal(step) / 4 for step in reversed(range(-20, 60))]
_CLEAN, _NEARLY_CLEAN = Decimal(0), Decimal("0.001")
STEPS = (
    *("back to back", "gaps", "stalls", "ready waits for valid", "resets", "initial state", "extreme LLRs"),
    *("frames that fail", "clean frames", "VHDL simulation", "host source", "chip source"),
)

NamedCheck = tuple[str, Callable[[], str]]
"""Its name, and a function that says what it did, or raises a DecoderFault."""


class CaseFault(DecoderFault):
    def __init__(self, message: str, case: Case) -> None:
        super().__init__(message)
        self.case = case

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.case)


class RigFault(DecoderFault):
    """One that the whole rig showed."""

    def __init__(self, fault: DecoderFault, source: FrameSource, placement: Placement) -> None:
        super().__init__(f"at {source.channel}, {fault}", fault.index)
        self._fault, self.source, self.placement = fault, source, placement

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._fault, self.source, self.placement)


class Regression:
    """The steps of `check`.

    With no reference, a frame is held against what the RTL makes of it alone and without pauses.
    """

    def __init__(
        self, decoder: Decoder, lanes: int = 1, *, frames: int = FRAMES, shrinking: bool = True
    ) -> None:
        self.decoder, self._lanes, self._shrinking = decoder, lanes, shrinking
        self._frames, self._few = frames, min(frames, _FEW_FRAMES)

    def __getstate__(self) -> dict[str, Any]:
        """Another process opens a simulation and models of its own, and keeps the points that were found."""
        return {name: value for name, value in vars(self).items() if name not in ("_bench", "_model")}

    @functools.cached_property
    def _model(self) -> Callable[[Channel], Engine]:
        return functools.lru_cache(maxsize=4)(lambda channel: open_model(self.decoder.at(channel)))

    @functools.cached_property
    def _bench(self) -> PortBench:
        return PortBench(self.decoder)

    def prepare(self) -> None:
        """Do once what every step needs."""
        _ = self._bench, self._edge

    def steps(self, seed: int) -> Iterator[NamedCheck]:
        for name, cases in self._cases(seed, self._bench).items():
            yield name, functools.partial(self._run_cases, cases, self._left_out(name))
        yield "clean frames", functools.partial(self._run_clean, seed)
        if (core := self.decoder.manifest().core) and core.is_vhdl:
            yield "VHDL simulation", functools.partial(self._run_in_ghdl, core, seed)
        for source in ("host", "chip"):
            yield f"{source} source", functools.partial(self._run_rig, source, seed)

    def _run_in_ghdl(self, core: Core, seed: int) -> str:
        # Extreme LLRs reach the overflows, where conversions go wrong most often.
        cases = (self._mixed(seed, 7, self._few), Case(tuple(range(EXTREME_KINDS)), seed=seed))
        return "; ".join(dict.fromkeys(compare_with_ghdl(core, self._bench, case) for case in cases))

    def _mixed(self, seed: int, part: int, count: int) -> Case:
        """Return frames of which some fail. Each part has other ones."""
        first = part * max(self._frames, FRAMES)
        return replace(self._edge, seed=seed, frames=tuple(range(first, first + count)))

    def _back_to_back(self, seed: int) -> list[Case]:
        return [
            self._mixed(seed, 0, self._frames),
            Case(tuple(range(self._frames)), bsc=_NEARLY_CLEAN, seed=seed),
        ]

    def _cases(self, seed: int, bench: PortBench) -> dict[str, Callable[[], Sequence[Case]]]:
        """List the cases by step. Each is made only when wanted, since that may run the RTL."""
        mixed, many, few = functools.partial(self._mixed, seed), self._frames, self._few

        def resets() -> list[Case]:
            case = replace(mixed(4, few), gap=0.2, stall=0.5)
            clocks = bench.run(case).clocks - len(self.decoder.config_writes(1))
            moments = np.exp(np.random.default_rng(seed).uniform(0, np.log(max(clocks, 2)), _RESETS))
            return [replace(case, reset_at=int(moment)) for moment in moments]

        def starts() -> list[Case]:
            kinds = enumerate([*STARTS[:2], *STARTS[2:] * (_STARTS - 2)])
            return [replace(mixed(5, few), start=start, seed=(seed + i) % 2**64) for i, start in kinds]

        def failing() -> list[Case]:
            hopeless = Case(tuple(range(few)), bsc=Decimal("0.3"), seed=seed)
            limits = range(min(self.decoder.iteration_limit, 3)) if self._can_be_cut else ()
            return [hopeless, *(replace(mixed(6, 2 * few), limit=limit) for limit in limits)]

        def extreme() -> list[Case]:
            case = Case(tuple(range(EXTREME_KINDS * (2 if many > EXTREME_KINDS else 1))), seed=seed)
            return [case, replace(case, most_negative=True)] if self._sends_most_negative else [case]

        return {
            "back to back": lambda: self._back_to_back(seed),
            "gaps": lambda: [replace(mixed(1, many), gap=0.5), replace(mixed(1, few), gap=0.95)],
            "stalls": lambda: [replace(mixed(2, many), stall=0.5), replace(mixed(2, few), stall=0.98)],
            "ready waits for valid": lambda: [
                replace(mixed(3, -(-many // 2)), gap=0.3, stall=0.3, patient=True)
            ],
            "resets": resets,
            "initial state": starts,
            "extreme LLRs": extreme,
            "frames that fail": failing,
        }

    @property
    def _sends_most_negative(self) -> bool:
        return self.decoder.takes_most_negative and self.decoder.value_format.bits != 1

    def _left_out(self, step: str) -> str:
        """Say what a step cannot do with this decoder."""
        decoder = self.decoder
        core = decoder.manifest().core
        streams = core.streams if core else None
        if step == "extreme LLRs" and decoder.value_format.bits != 1 and not self._sends_most_negative:
            reason = "most_negative = true in [llr] sends it" if core else "the rig never sends it"
            return f"the most negative LLR was left out: {reason}"
        if step == "frames that fail" and not decoder.can_be_cut:
            return "limits of 0 to 2 iterations were left out: the core takes no limit at run time"
        if step == "frames that fail" and decoder.has_model and not decoder.traces(in_rtl=True) and core:
            return "limits of 0 to 2 iterations were left out: the reference does not have trace = true"
        if step in ("stalls", "ready waits for valid") and streams and not streams.has_out_ready:
            return "the core has no output ready, so only its adapter was stalled"
        if step == "back to back" and streams and not streams.has_in_ready:
            return "the core has no input ready, so it got one frame at a time"
        if step == "resets" and streams:
            return "the adapter made each reset 16 clocks long"
        return ""

    @property
    def _can_be_cut(self) -> bool:
        decoder = self.decoder
        return (
            decoder.path is None
            or decoder.traces(in_rtl=True)
            or (decoder.can_be_cut and not decoder.has_model)
        )

    @functools.cached_property
    def _edge(self) -> Case:
        return self._where_some_fail(soft=self.decoder.value_format.bits != 1)

    def _where_some_fail(self, *, soft: bool) -> Case:
        """The cleanest point at which a quarter of the frames fail."""
        frames, counted = (
            tuple(range(min(max(self._frames, _FEW_FRAMES), FRAMES // 2))),
            self.decoder.value_format.counted(self.decoder.code),
        )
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
        return "" if self.decoder.has_model else self._nonsense(case, outcome.decisions)

    def _nonsense(self, case: Case, decisions: Decisions) -> str:
        """Say what no decoder may do, whatever its algorithm."""
        decoder = self.decoder
        if case.bsc == _CLEAN and (wrong := self._wrong_in_clean_frames(case, decisions)):
            return wrong
        if not decoder.value_format.information_only:
            unsatisfied = decoder.code.binary.syndrome(decisions.bits).sum(axis=1)
            for row in np.flatnonzero(decisions.converged & (unsatisfied > 0)):
                return (
                    f"frame {case.frames[row]} is marked as converged, and leaves {unsatisfied[row]} checks "
                    'unsatisfied; if the flag means failure, write it as "!NAME"'
                )
        return ""

    def _wrong_in_clean_frames(self, case: Case, decisions: Decisions) -> str:
        counted = self.decoder.value_format.counted(self.decoder.code)
        wrong = (decisions.bits != case.stimulus(self.decoder).words)[:, counted]
        for row in np.flatnonzero(wrong.any(axis=1)):
            hint = (
                SIGN_HINT
                if wrong.mean() > INVERTED_SHARE
                else "check the code, and the order and width of the LLRs"
            )
            bits = f"{wrong[row].sum()} of its {counted.sum()} bits"
            return f"frame {case.frames[row]} has no noise, and {bits} come back wrong; {hint}"
        return ""

    def _run_clean(self, seed: int) -> str:
        """With a reference, a wrong bit is only remarked on: the reference says what is right."""
        case, decoder = Case(tuple(range(self._few)), bsc=_CLEAN, seed=seed), self.decoder
        remark = ""
        if decoder.has_model:
            if wrong := self._wrong_in_clean_frames(case, self._expected(case)):
                remark = f"the RTL equals the model, but {wrong}"
        elif decoder.value_format.information_only and "converged" in decoder.reports:
            remark = "the core gives no parity bits, so its converged flag was held against no syndrome"
        return self._run_cases(lambda: [case], remark)

    def speeds(self, seed: int) -> list[Speed]:
        return [Speed.measure(self.decoder, self._bench, case) for case in reversed(self._back_to_back(seed))]

    def _run_cases(self, make: Callable[[], Sequence[Case]], remark: str) -> str:
        cases = make()
        for case in filter(self.trouble, cases):
            iterations = self.decoder.iteration_limit * self._can_be_cut
            short = shrink(case, self.trouble, iterations) if self._shrinking else case
            raise CaseFault(self.trouble(short) + self._ghdls_part(short), short)
        frames = sum(len(case.frames) for case in cases)
        return f"{frames} frames; {remark}" if remark else f"{frames} frames"

    def _ghdls_part(self, case: Case) -> str:
        """Say if a fault lies in the conversion of a VHDL core, so that the user does not seek it in vain."""
        core = self.decoder.manifest().core
        if core and core.is_vhdl:
            try:
                compare_with_ghdl(core, self._bench, case)
            except DecoderFault as fault:
                return f". Also, {fault}"
        return ""

    @functools.cached_property
    def _edges(self) -> list[Case]:
        return [self._edge, self._where_some_fail(soft=self._edge.ebn0 is None)]

    def _run_rig(self, origin: str, seed: int) -> str:
        placement, errors = Placement("verilator", origin, self._lanes), 0
        frames = 4 * self._frames
        for edge, first in zip(self._edges, (0, 2**32 - frames // 2), strict=True):
            source = replace(edge, seed=seed).source(self.decoder)
            with contextlib.closing(placement.open(self.decoder.at(source.channel))) as engine:
                try:
                    # The second run shows what the first leaves behind.
                    for span in (range(first, first + frames), range(self._few)):
                        errors += engine.count(source, span).counts.frame_errors
                except DecoderFault as fault:
                    raise RigFault(fault, source, placement) from None
        points = " and ".join(str(edge.channel(self.decoder)) for edge in self._edges)
        return f"{2 * (frames + self._few)} frames at {points}, of which {errors} fail"

    def record(self, case: Case, path: Path) -> None:
        with replacing(path) as draft:
            PortBench(self.decoder, waves=True).run(case, waveform=draft)

    def cover(self, seed: int, file: Path, kinds: Sequence[str], steps: Sequence[str] = STEPS) -> None:
        bench = PortBench(self.decoder, coverage=kinds)
        cases = [case for name, make in self._cases(seed, bench).items() if name in steps for case in make()]
        bench.cover(cases, file)

    def coverage(self, seed: int, steps: Sequence[str] = STEPS) -> Coverage | None:
        """Measure how much of the decoder's own sources one round of the cases covers."""
        core = self.decoder.manifest().core
        # The lines of GHDL's Verilog are not the user's.
        if (core and core.is_vhdl) or self._cases(seed, self._bench).keys().isdisjoint(steps):
            return None
        ours = ("common/", "checks/", "rig_decoder.sv", *(["decoder/"] if self.decoder.path else []))
        with tempfile.TemporaryDirectory() as folder:
            self.cover(seed, file := Path(folder, "coverage.dat"), ("line", "toggle"), steps)
            return Coverage.read([file], lambda name: not name.startswith(ours))
