"""Measure how often the 95% intervals hold the true FER and BER, on frames from the real kernel.

    python -m scripts.checks.interval_coverage [--seeds 1000]

Each seed is one experiment. It is read after a fixed number of frames, and where an error target stops it.
Over 1,000 seeds, a coverage of 95% measures between 93.6% and 96.4% in 19 cases out of 20.
"""

import argparse
import itertools
import math
from collections import Counter
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes import load_code
from ldpc_rig.counts import Counts
from ldpc_rig.counts.blocks import boundary_step
from ldpc_rig.counts.intervals import bit_error_rate, frame_error_rate
from ldpc_rig.decoders.registry import make_decoder
from ldpc_rig.engines.placement import Placement
from ldpc_rig.frames.bsc import Bsc
from ldpc_rig.frames.source import FrameSource

TARGETS = (100, 10)
RULES = ("frames", "errors")
TRUTH_SEED = 1_000_000
TRUTH_ERRORS = 200_000


class Case(NamedTuple):
    decoder: str
    code: str
    crossover: str
    iterations: int = 300


CASES = (
    Case("gdbf", "tanner-155", "0.0001", iterations=0),
    Case("gdbf", "dv3-1296", "0.01", iterations=0),
    Case("gdbf", "tanner-155", "0.02"),
    Case("pgdbf", "tanner-155", "0.04"),
    Case("gdbf", "dv3-1296", "0.025"),
    Case("gdbf", "dv3-1296", "0.035"),
    Case("pgdbf", "dv3-1296", "0.04"),
    Case("pgdbf", "dv3-1296", "0.05"),
    Case("pgdbf", "dv3-1296", "0.025", iterations=20),
)


def stop_at(index: int) -> int:
    """The frames that have run when a stop rule first sees frame `index`."""
    step = boundary_step(index)
    return (index // step + 1) * step


class Experiment:
    def __init__(self, case: Case, truth_errors: int = TRUTH_ERRORS) -> None:
        self._decoder = make_decoder(case.decoder, load_code(case.code), {"iterations": case.iterations})
        self._engine = Placement("model").open(self._decoder)
        self._channel = Bsc(Decimal(case.crossover))
        self._bits = self._decoder.code.n
        if case.iterations:
            counts = self._run(TRUTH_SEED, truth_errors, chunk=1 << 16)
            self.fer, self.ber = (
                counts.frame_errors / counts.frames,
                counts.bit_errors / counts.frames / self._bits,
            )
        else:
            # The output is the channel's, so the truth is exact.
            self.fer, self.ber = 1 - (1 - float(case.crossover)) ** self._bits, float(case.crossover)

    def _run(self, seed: int, errors: int, chunk: int, frames: int = 0) -> Counts:
        """At least `frames`, and past the boundary at which `errors` would stop it, if so many are listed."""
        source = FrameSource.create(self._decoder.code, self._channel, self._decoder.value_format, seed)
        counts = self._engine.count(source, range(max(frames, chunk))).counts
        while counts.frame_errors < errors or (
            errors <= len(counts.failures)
            and counts.frames < stop_at(int(counts.failures["index"][errors - 1]))
        ):
            counts += self._engine.count(source, range(counts.frames, counts.frames + chunk)).counts
        return counts

    def coverage(self, seeds: int) -> dict[tuple[int, str, str], float]:
        """The share of seeds whose interval holds the truth, by target, stop rule and rate."""
        held: Counter[tuple[int, str, str]] = Counter()
        expected = math.ceil(max(TARGETS) / self.fer)
        for seed in range(seeds):
            # A shorter run is the start of a longer one, so one list of failures serves every rule.
            failures = self._run(seed, max(TARGETS), chunk=expected // 4, frames=expected).failures
            for target in TARGETS:
                lengths = round(target / self.fer), stop_at(int(failures["index"][target - 1]))
                for rule, frames in zip(RULES, lengths, strict=True):
                    weights = failures["bit_errors"][failures["index"] < frames].tolist()
                    fer = frame_error_rate(len(weights), frames)
                    ber = bit_error_rate(sum(weights), sum(w * w for w in weights), frames, self._bits)
                    held[target, rule, "FER"] += fer.low <= self.fer <= fer.high
                    held[target, rule, "BER"] += ber.low <= self.ber <= ber.high
        return {key: count / seeds for key, count in held.items()}


def coverage_with_rare_heavy_failures(errors: int, trials: int = 20_000) -> float:
    """The BER interval's limit, on made-up weights: 3% of failures are 30 times heavier than the rest."""
    random, frames, bits = np.random.default_rng(0), 10**9, 1296
    weights, rates = np.array([5, 150]), errors * np.array([0.97, 0.03])
    truth = rates @ weights / (frames * bits)
    held = 0
    for failures in random.poisson(rates, (trials, 2)):
        ber = bit_error_rate(int(failures @ weights), int(failures @ weights**2), frames, bits)
        held += bool(ber.low <= truth <= ber.high)
    return held / trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=1000)
    seeds = parser.parse_args().seeds
    if not 0 < seeds <= TRUTH_SEED:
        parser.error(f"--seeds lies between 1 and {TRUTH_SEED}")
    columns = list(itertools.product(TARGETS, RULES))
    headings = [f"{target} errors, {'fixed' if rule == 'frames' else 'stopped'}" for target, rule in columns]
    print(f"Coverage in % over {seeds} seeds, as FER / BER\n")
    print(f"| Decoder | Code | Crossover | Iterations | {' | '.join(headings)} |")
    print("|---" * (len(Case._fields) + len(columns)) + "|")
    for case in CASES:
        shares = Experiment(case).coverage(seeds)
        cells = [
            " / ".join(f"{100 * shares[target, rule, rate]:.1f}" for rate in ("FER", "BER"))
            for target, rule in columns
        ]
        print(f"| {' | '.join([*map(str, case), *cells])} |", flush=True)
    limits = (
        f"{coverage_with_rare_heavy_failures(errors):.0%} at {errors} errors" for errors in (10, 30, 100)
    )
    print(f"\nBER with rare, heavy failures: {', '.join(limits)}")


if __name__ == "__main__":
    main()
