"""Finite state tracking of GDBF and PGDBF (Le 2017, chapter 3): the Markov chain of one error pattern.

With --errors it tracks that pattern. Otherwise it repeats the thesis's analysis of the Tanner code:
the pattern of Figure 4.3(b), and Tables 3.2 to 3.4.
"""

import argparse
import itertools
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

import ldpc_rig
from ldpc_rig.floor.predicting import search_sets
from ldpc_rig.floor.sets import TannerGraph

MOST_STATES, MOST_TIES, RAREST = 20_000, 12, 1e-7
UNKNOWN = "too large to classify"
ITERATIONS = (2, 5, 10, 20, 50, 100, 300)
SIMULATED_FRAMES = 20_000
# By type of codeword: for weights 3, 4 and 5, what GDBF cannot correct, and what PGDBF cannot and only may.
THESIS = {
    "I": ((3, 0, 0), (75, 3, 9), (846, 67, 189)),
    "II": ((3, 0, 0), (77, 3, 5), (925, 73, 97)),
    "III": ((0, 0, 0), (20, 0, 0), (480, 20, 0)),
}


class TooLarge(Exception):
    pass


class Graph:
    """Only `columns` can be wrong. A state has bit i set if the i-th of them is."""

    def __init__(self, code: ldpc_rig.Code, columns: Sequence[int]) -> None:
        rows = code.columns.lists()
        self.checks = [sum(1 << row for row in rows[column]) for column in columns]

    def highest(self, state: int, received: int) -> list[int]:
        """The bits of the highest energy. None at a codeword, where decoding ends."""
        syndrome = 0
        for i, checks in enumerate(self.checks):
            syndrome ^= checks * (state >> i & 1)
        energies = [
            (c & syndrome).bit_count() + ((state ^ received) >> i & 1) for i, c in enumerate(self.checks)
        ]
        highest = max(energies)
        return [1 << i for i, energy in enumerate(energies) if energy == highest] if syndrome else []


class Chain:
    def __init__(self, graph: Graph, received: int, p0: float) -> None:
        self._graph, self._received, self._p0 = graph, received, p0
        self._steps: dict[int, dict[int, float]] = {}

    def following(self, state: int) -> dict[int, float]:
        if state not in self._steps:
            bits, p0 = self._graph.highest(state, self._received), self._p0
            if len(bits) > MOST_TIES and p0 < 1:
                raise TooLarge
            chances = {state: 1.0}
            for bit in bits:
                kept = {after: chance * (1 - p0) for after, chance in chances.items() if p0 < 1}
                chances = kept | {after ^ bit: chance * p0 for after, chance in chances.items()}
            self._steps[state] = chances
        return self._steps[state]

    @property
    def kind(self) -> str:
        """Propositions 1 and 2."""
        earlier: dict[int, list[int]] = {self._received: []}
        unseen = [self._received]
        try:
            while unseen and len(earlier) < MOST_STATES:
                for after in self.following(state := unseen.pop()):
                    if after not in earlier:
                        unseen.append(after)
                    earlier.setdefault(after, []).append(state)
        except TooLarge:
            return UNKNOWN
        if unseen or 0 not in earlier:
            return UNKNOWN if unseen else "uncorrectable"
        hopeful, frontier = {0}, {0}
        while frontier:
            frontier = {state for after in frontier for state in earlier[after]} - hopeful
            hopeful |= frontier
        return "correctable" if len(hopeful) == len(earlier) else "partly correctable"

    def failure(self, iterations: int) -> tuple[float, float]:
        """Its bounds. On a whole code the chain has no end, so the rarest ways are not followed."""
        shares, lost = {self._received: 1.0}, 0.0
        for _ in range(iterations):
            moved: dict[int, float] = defaultdict(float)
            for state, share in shares.items():
                try:
                    for after, chance in self.following(state).items():
                        moved[after] += share * chance
                except TooLarge:
                    lost += share
            shares = {state: share for state, share in moved.items() if share > RAREST}
            lost += sum(moved.values()) - sum(shares.values())
        failing = sum(share for state, share in shares.items() if state)
        return failing, min(failing + lost, 1)


def chain_of(code: ldpc_rig.Code, errors: Sequence[int], within: Sequence[int], p0: float) -> Chain:
    return Chain(Graph(code, within), sum(1 << within.index(column) for column in errors), p0)


def simulated(code: ldpc_rig.Code, errors: Sequence[int], p0: float, iterations: int, rewinds: int) -> float:
    llrs = np.ones((SIMULATED_FRAMES, code.n))
    llrs[:, errors] = -1
    # Clean frames keep `decode` from warning that hardly any converge.
    llrs = np.vstack([llrs, np.ones_like(llrs[: SIMULATED_FRAMES // 10])])
    settings = {"rng": "ideal", "p0": p0, "warmup": 0, "iterations": iterations, "rewinds": rewinds}
    return float(
        ldpc_rig.decode(code, "pgdbf", settings, llrs=llrs).bits[:SIMULATED_FRAMES].any(axis=1).mean()
    )


def track(code: ldpc_rig.Code, errors: Sequence[int], within: Sequence[int], p0: float) -> bool:
    """Whether the simulation agrees, within four standard deviations."""
    plain, random = (chain_of(code, errors, within, chance) for chance in (1, p0))
    print(f"Errors at {' '.join(map(str, errors))}, within {len(within)} columns:")
    print(f"{plain.kind} by GDBF, and {random.kind} by PGDBF with p0 = {p0},")
    print(f"which fails there with probability {random.failure(ITERATIONS[-1])[0]:.3f}. On the whole code:\n")
    print("| Iterations | Rewinds | Tracked FER | At most | Simulated, rng=ideal |\n" + "|---" * 5 + "|")
    chain, agreed = chain_of(code, errors, range(code.n), p0), True
    for iterations, rewinds in (*((count, 0) for count in ITERATIONS), (100, 1), (100, 2), (100, 5)):
        low, high = (bound ** (rewinds + 1) for bound in chain.failure(iterations))
        counted = simulated(code, errors, p0, iterations, rewinds)
        slack = 4 * (counted * (1 - counted) / SIMULATED_FRAMES) ** 0.5 + 5 / SIMULATED_FRAMES
        agreed &= low - slack <= counted <= high + slack
        print(f"| {iterations} | {rewinds} | {low:.4f} | {high:.4f} | {counted:.4f} |")
    return agreed


def figure_pattern(tanner: ldpc_rig.Code) -> tuple[Sequence[int], Sequence[int]]:
    """Three errors in a (5,3) set and one beside it, which PGDBF only may correct; and those six columns."""
    families = search_sets(tanner, 5, seconds=60, workers=1, fresh=True).families()
    five = next(min(found.up_to_shifts) for found in families if (found.a, found.b) == (5, 3))
    patterns = (
        ((*three, column), (*five, column))
        for column in sorted(set(range(tanner.n)) - set(five))
        for three in itertools.combinations(five, 3)
    )
    return next(pattern for pattern in patterns if "partly" in chain_of(tanner, *pattern, 0.7).kind)


def light_codewords(code: ldpc_rig.Code, weight: int) -> Iterator[tuple[int, ...]]:
    """Sums of two rows of the generator, on one random information set after another."""
    random, rows = np.random.default_rng(0), code.encode(np.eye(code.k, dtype=np.uint8))
    for _ in range(1500):
        done = 0
        for column in random.permutation(code.n):
            if len(found := np.flatnonzero(rows[done:, column])):
                rows[[done, done + found[0]]] = rows[[done + found[0], done]]
                rows[(rows[:, column] == 1) & (np.arange(code.k) != done)] ^= rows[done]
                done += 1
        sums = rows[:, None] ^ rows
        yield from (tuple(np.flatnonzero(word).tolist()) for word in sums[sums.sum(axis=2) == weight])


def kinds(graph: Graph, weight: int, p0: float) -> Counter[str]:
    patterns = itertools.combinations(range(len(graph.checks)), weight)
    return Counter(Chain(graph, sum(1 << i for i in errors), p0).kind for errors in patterns)


def tables(tanner: ldpc_rig.Code, heaviest: int) -> None:
    symmetry, by_shape = TannerGraph(tanner), defaultdict(list)
    for word in sorted({symmetry.canonical(word) for word in light_codewords(tanner, 20)}):
        checks = Graph(tanner, word).checks
        spectrum = np.linalg.eigvalsh([[(a & b).bit_count() for a in checks] for b in checks])
        by_shape[tuple(np.round(spectrum, 4) + 0.0)].append(word)
    print("\nPatterns within a codeword of weight 20: ours, and the thesis's in brackets.\n")
    heading = "Type | Codewords | Weight | GDBF cannot | PGDBF cannot | PGDBF only may | Too large to track"
    print(f"| {heading} |\n" + "|---" * 7 + "|")
    for words in by_shape.values():
        graph = Graph(tanner, words[0])
        on_four = kinds(graph, 4, 1)["uncorrectable"]
        name = min(THESIS, key=lambda name: abs(THESIS[name][1][0] - on_four))
        for weight, printed in zip(range(3, heaviest + 1), THESIS[name], strict=False):
            plain, random = kinds(graph, weight, 1), kinds(graph, weight, 0.7)
            ours = (plain["uncorrectable"], random["uncorrectable"], random["partly correctable"])
            cells = " | ".join(f"{mine} ({theirs})" for mine, theirs in zip(ours, printed, strict=True))
            count = sum(map(symmetry.shifts, words))
            print(f"| {name} | {count} | {weight} | {cells} | {random[UNKNOWN]} |", flush=True)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="tanner-155")
    parser.add_argument("--errors", type=int, nargs="+", metavar="COLUMN")
    parser.add_argument("--within", type=int, nargs="+", metavar="COLUMN", help="classify on this subgraph")
    parser.add_argument("--p0", type=float, default=0.7)
    parser.add_argument("--heaviest", type=int, choices=(3, 4, 5), default=5, help="pattern in the tables")
    args = parser.parse_args()
    code = ldpc_rig.load_code(args.code)
    if not args.errors and args.code != "tanner-155":
        parser.error("another code needs --errors")
    if not 0.01 <= args.p0 <= 1 or not all(
        0 <= column < code.n for column in (args.errors or []) + (args.within or [])
    ):
        parser.error(f"p0 is from 0.01 to 1, and a column from 0 to {code.n - 1}")
    if args.errors:
        within = sorted({*args.errors, *(args.within or range(code.n))})
        return track(code, sorted(set(args.errors)), within, args.p0)
    agreed = track(code, *figure_pattern(code), args.p0)
    tables(code, args.heaviest)
    return agreed


if __name__ == "__main__":
    try:
        sys.exit(not main())
    except ldpc_rig.RigError as error:
        sys.exit(f"error: {error}")
