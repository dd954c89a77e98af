"""Run the steps of `check`, for as many rounds as there is time, and keep a verdict on each."""

import functools
import itertools
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ldpc_rig.check import earlier
from ldpc_rig.check.cases import Case
from ldpc_rig.check.coverage import Coverage
from ldpc_rig.check.regression import CaseFault, NamedCheck, Regression, RigFault
from ldpc_rig.check.verdicts import Verdict
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.replay import record_waveform
from ldpc_rig.engines.setup import Setup
from ldpc_rig.errors import DecoderFault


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


@dataclass(frozen=True)
class CheckResult:
    verdicts: list[Verdict]
    rounds: int
    coverage: Coverage | None

    @property
    def failed(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if not verdict.ok]


class CheckRun:
    """`on_verdict` hears of each step when it first ends, and when it fails."""

    def __init__(self, decoder: Decoder, plan: CheckPlan, on_verdict: Callable[[Verdict], None]) -> None:
        self._decoder, self._plan, self._on_verdict = decoder, plan, on_verdict
        self._stored = earlier.earlier_points(plan.replayed_store, decoder) if plan.replayed_store else []
        self._held = []
        if plan.held_against:
            self._held = earlier.comparable(earlier.earlier_points(plan.held_against, decoder), decoder)
        self._regression = Regression(decoder, plan.lanes)
        self._verdicts: dict[str, Verdict] = {}
        self._recorded = False

    def run(self) -> CheckResult:
        rounds = self._run_rounds()
        result = CheckResult(list(self._verdicts.values()), rounds, None)
        if result.failed or self._plan.case or not self._plan.with_coverage:
            return result
        return replace(result, coverage=self._regression.coverage(self._plan.seed))

    def _run_rounds(self) -> int:
        for step in self._first_round():
            self._run_step(*step)
        deadline = time.monotonic() + self._plan.seconds
        for rounds in itertools.count(1):
            if time.monotonic() >= deadline or not all(verdict.ok for verdict in self._verdicts.values()):
                break
            for step in self._regression.steps((self._plan.seed + rounds) % 2**64):
                self._run_step(*step)
        return rounds

    def _first_round(self) -> Iterator[NamedCheck]:
        if self._plan.case:
            yield "case", functools.partial(self._run_case, self._plan.case)
            return
        yield from self._regression.steps(self._plan.seed)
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

    def _run_step(self, name: str, action: Callable[[], str]) -> None:
        started = time.monotonic()
        try:
            verdict = Verdict(name, True, action(), 0)
        except DecoderFault as fault:
            verdict = Verdict(name, False, f"{fault}{self._record(fault)}", 0, self._replay_command(fault))
        before = self._verdicts.get(name)
        seconds = time.monotonic() - started + (before.seconds if before else 0)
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
