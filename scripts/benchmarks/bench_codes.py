"""Measure how long codes take to become ready: loading, information positions, then 16 encoded words.

    python -m scripts.benchmarks.bench_codes [--graph] [CODE ...]

A code is a built-in name, a file, or one of the seeded matrices below. Each runs in its own process.
A seeded matrix is first written to an alist file, and then read like any other. Times are CPU time.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code, graph, load_code
from ldpc_rig.codes.formats.writing import write_code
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


def shuffled_blocks(z: int) -> Code:
    """A (16,32) array of circulants whose rows are in random order."""
    rng = np.random.default_rng(0)
    blocks = [(row, column, int(rng.integers(z))) for row in range(16) for column in range(32)]
    code = Code.from_circulants("seeded", 16, 32, z, blocks)
    return from_ones(code.m, code.n, rng.permutation(code.m)[code.rows.owners()], code.row_columns)


SEEDED: dict[str, Callable[[], Code]] = {
    "staircase-64800": lambda: staircase(64_800),
    "random-3-6-100000": lambda: regular(100_000, 3),
    "random-4-8-100000": lambda: regular(100_000, 4),
    "coupled-3-6-100000": lambda: coupled(50, 2_000),
    "shuffled-16-32-131072": lambda: shuffled_blocks(4_096),
}


def write(name: str, path: Path) -> None:
    write_code(SEEDED[name](), path)


def measure(name: str, source: str, with_graph: bool) -> None:
    start = time.process_time()
    code = load_code(source)
    print(f"{name}: N {code.n}, Z {code.z}, loaded in {time.process_time() - start:.2f} s", end=", ")
    try:
        words = code.encode(np.random.default_rng(0).integers(0, 2, (16, code.k), dtype=np.uint8))
        outcome = "ready"
        assert not code.syndrome(words).any()
    except InputError:
        outcome = "refused"
    ready = time.process_time()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"{outcome} after {ready - start:.2f} s and {megabytes} MiB")
    if with_graph:
        girth, diameter = graph.girth(code).value, graph.diameter(code).value
        print(f"  girth {girth} and diameter {diameter} in {time.process_time() - ready:.2f} s")


def in_own_process(job: Callable[..., None], *arguments: object) -> None:
    process = multiprocessing.get_context("spawn").Process(target=job, args=arguments)
    process.start()
    process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*", default=["dv3-1296", "5g-25344-8448", *SEEDED], metavar="CODE")
    parser.add_argument("--graph", action="store_true", help="also find the girth and the diameter")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "seeded.alist"
        for name in args.codes:
            if name in SEEDED:
                in_own_process(write, name, path)
            in_own_process(measure, name, str(path) if name in SEEDED else name, args.graph)


if __name__ == "__main__":
    main()
