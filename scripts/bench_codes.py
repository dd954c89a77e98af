"""Measure how long codes take to become ready: information positions, then 16 encoded words.

    python scripts/bench_codes.py [CODE ...]

A code is a built-in name, a file, or one of the seeded matrices below. Each runs in its own process.
"""

import argparse
import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, graph, load_code
from ldpc_rig.errors import InputError


def from_ones(m: int, n: int, rows: NDArray[Any], columns: NDArray[Any]) -> Code:
    ones = np.unique(np.column_stack([rows, columns, np.zeros_like(rows)]), axis=0)
    return Code.from_circulants("seeded", m, n, 1, ones)


def regular(n: int, degree: int) -> Code:
    rows = np.random.default_rng(0).permutation(np.repeat(np.arange(n // 2), 2 * degree))
    return from_ones(n // 2, n, rows, np.repeat(np.arange(n), degree))


def staircase(n: int) -> Code:
    m = n // 2
    steps = np.arange(m)
    rows = np.random.default_rng(0).permutation(np.repeat(steps, 5))
    columns = np.repeat(steps, 5)
    return from_ones(m, n, np.r_[rows, steps, steps[1:]], np.r_[columns, m + steps, m + steps[:-1]])


def coupled(positions: int, size: int) -> Code:
    """A spatially coupled (3,6) chain: its last M columns have only half of the rank."""
    rng = np.random.default_rng(0)
    rows = [
        (position + reach) * (size // 2) + rng.permutation(size) // 2
        for reach in range(3)
        for position in range(positions)
    ]
    n = positions * size
    return from_ones((positions + 2) * size // 2, n, np.concatenate(rows), np.tile(np.arange(n), 3))


SEEDED: dict[str, Callable[[], Code]] = {
    "staircase-64800": lambda: staircase(64_800),
    "random-3-6-100000": lambda: regular(100_000, 3),
    "random-4-8-100000": lambda: regular(100_000, 4),
    "coupled-3-6-100000": lambda: coupled(50, 2_000),
    "random-15-30-131072": lambda: regular(131_072, 15),
}


def measure(name: str) -> None:
    code = SEEDED[name]() if name in SEEDED else load_code(name)
    start = time.perf_counter()
    try:
        info = np.random.default_rng(0).integers(0, 2, (16, code.k), dtype=np.uint8)
        words = code.encode(info)
    except InputError:
        print(f"{name}: refused after {time.perf_counter() - start:.1f} s")
        return
    ready = time.perf_counter()
    assert not code.syndrome(words).any()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    girth, diameter = graph.girth(code).value, graph.diameter(code).value
    print(
        f"{name}: N {code.n}, K {code.k}, ready in {ready - start:.3f} s and {megabytes} MiB; "
        f"girth {girth} and diameter {diameter} in {time.perf_counter() - ready:.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", default=["dv3-1296", *SEEDED], metavar="CODE")
    for name in parser.parse_args().codes:
        process = multiprocessing.get_context("spawn").Process(target=measure, args=(name,))
        process.start()
        process.join()


if __name__ == "__main__":
    main()
