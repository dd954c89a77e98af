"""Run the steps of `check`, for as many rounds as there is time, and keep a verdict on each."""

import functools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ldpc_rig.check import earlier
from ldpc_rig.check.cases import Case
from ldpc_rig.check.coverage import Coverage
from ldpc_rig.check.regression import FRAMES, STEPS, CaseFault, NamedCheck, Regression, RigFault
from ldpc_rig.check.speed import Speed
from ldpc_rig.check.step_pool import Ending, step_runner, timed
from ldpc_rig.check.verdicts import Verdict
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.replay import record_waveform
from ldpc_rig.engines.setup import Setup
from ldpc_rig.errors import DecoderFault, InputError, known_names


@dataclass(frozen=True)
class CheckPlan:
    seed: int = 0
    seconds: float = 0
    lanes: int = 1
    case: Case | None = None
    """If there is one, it runs alone."""
    replayed_store: Path | None = None
    held_against: Path | None = None
    waveform: Path | None = None
    with_coverage: bool = True
    frames: int = FRAMES
    steps: Sequence[str] = STEPS
    workers: int = 1


@dataclass(frozen=True)
class CheckResult:
    verdicts: list[Verdict]
    rounds: int
    coverage: Coverage | None = None
    speeds: Sequence[Speed] = ()

    @property
    def failed(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if not verdict.ok]


def read_steps(text: str) -> list[str]:
    """Read a list of steps. A dash may stand for a space."""
    known = {name.lower().replace(" ", "-"): name for name in STEPS}
    chosen = ["-".join(part.lower().replace("_", " ").split()) for part in text.split(",")]
    for name in chosen:
        if name in ("stored-failures", "error-rate"):
            raise InputError(f"{name} is not chosen here; --store and --against add those steps")
        if name not in known:
            raise InputError(f"there is no step {name!r}; {known_names(name, known)}")
    return [known[name] for name in chosen]


class CheckRun:
    """`on_verdict` hears of each step when it first ends, and when it fails."""

    def __init__(self, decoder: Decoder, plan: CheckPlan, on_verdict: Callable[[Verdict], None]) -> None:
        self._decoder, self._plan, self._on_verdict = decoder, plan, on_verdict
        self._stored = earlier.earlier_points(plan.replayed_store, decoder) if plan.replayed_store else []
        self._held = []
        if plan.held_against:
            self._held = earlier.comparable(earlier.earlier_points(plan.held_against, decoder), decoder)
        self._regression = Regression(decoder, plan.lanes, frames=plan.frames)
        self._verdicts: dict[str, Verdict] = {}
        self._recorded = False

    def run(self) -> CheckResult:
        plan, rounds = self._plan, 1
        if plan.case:
            self._note("case", timed(functools.partial(self._run_case, plan.case)))
        else:
            rounds = self._run_rounds()
        result = CheckResult(list(self._verdicts.values()), rounds)
        if result.failed or plan.case:
            return result
        return replace(
            result,
            speeds=self._regression.speeds(plan.seed) if "back to back" in plan.steps else (),
            coverage=self._regression.coverage(plan.seed, plan.steps) if plan.with_coverage else None,
        )

    def _run_rounds(self) -> int:
        plan = self._plan
        names = [name for name, _ in self._regression.steps(plan.seed) if name in plan.steps]
        if not names:
            raise InputError(f"{self._decoder.name} is not VHDL, so none of these steps is for it")
        with step_runner(self._regression, min(plan.workers, len(names))) as run_steps:

            def run_round(number: int) -> None:
                for name, ending in zip(names, run_steps((plan.seed + number) % 2**64, names), strict=True):
                    self._note(name, ending)

            run_round(0)
            for name, step in self._steps_on_stores():
                self._note(name, timed(step))
            rounds, deadline = 1, time.monotonic() + plan.seconds
            while time.monotonic() < deadline and all(verdict.ok for verdict in self._verdicts.values()):
                run_round(rounds)
                rounds += 1
        return rounds

    def _steps_on_stores(self) -> Iterator[NamedCheck]:
        if self._stored:
            yield (
                "stored failures",
                functools.partial(earlier.replay_failures, self._stored, self._decoder, self._plan.lanes),
            )
        if self._held:
            yield "error rate", functools.partial(earlier.hold_error_rate, self._held, self._decoder)

    def _run_case(self, case: Case) -> str:
        if trouble := self._regression.trouble(case):
            raise CaseFault(trouble, case)
        if path := self._plan.waveform:
            self._regression.record(case, path)
        return f"{len(case.frames)} frames"

    def _note(self, name: str, ending: Ending) -> None:
        found = ending.found
        if isinstance(found, DecoderFault):
            verdict = Verdict(name, False, f"{found}{self._record(found)}", 0, self._replay_command(found))
        else:
            verdict = Verdict(name, True, found, 0)
        before = self._verdicts.get(name)
        seconds = ending.seconds + (before.seconds if before else 0)
        self._verdicts[name] = replace(verdict, seconds=round(seconds, 3))
        if not (before and verdict.ok):
            self._on_verdict(verdict)

    def _record(self, fault: DecoderFault) -> str:
        """Record the waveform of the first failure that has one, and return a remark on it."""
        path = self._plan.waveform or Path(f"check-{self._decoder.name}.fst")
        if self._recorded:
            return ""
        if isinstance(fault, CaseFault):
            self._regression.record(fault.case, path)
        elif isinstance(fault, RigFault) and fault.index is not None:
            tuned = self._decoder.at(fault.source.channel)
            record_waveform(tuned, fault.placement, fault.source, fault.index, path)
        else:
            return ""
        self._recorded = True
        return f"; the waveform is in {path}"

    def _replay_command(self, fault: DecoderFault) -> str | None:
        if isinstance(fault, CaseFault):
            accepting = [] if self._decoder.has_model else ["--no-reference"]
            return Setup.as_typed(self._decoder).command("check", *accepting, "--case", str(fault.case))
        if not isinstance(fault, RigFault) or fault.index is None:
            return None
        source = fault.source
        codeword = "random" if source.pool.any() else "zero"
        setup = Setup.as_typed(self._decoder, fault.placement)
        return setup.replay_command(source.channel, source.seed, codeword, fault.index)
