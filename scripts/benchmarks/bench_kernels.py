"""Frames a CPU second of every kernel, beside its peer and an earlier release, and the time of a short run.

Ours is the whole `ldpc-rig run` command with one worker and its kernel cached. The programs of a case take
turns. Each figure is the median of the rounds, in CPU time less that of a run of a few frames.
A ratio is followed by its least and its greatest value in a round.

A peer is a program that is called as `PROGRAM ALIST EBN0 FRAMES`, and prints how many frames failed.
"""

import argparse
import math
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from scripts.benchmarks.instructions import clocks_a_second, instructions_a_frame
from scripts.benchmarks.kernel_cases import CASES, Case
from scripts.benchmarks.timing import LDPC_RIG, ROUNDS, Timed, timed, timed_run

Program = Callable[[int], Timed]
"""Runs so many frames."""

_PEERS = {"aff3ct": "AFF3CT", "xdsopl": "xdsopl/LDPC", "srsran": "srsRAN 4G"}
_BASELINE = Path(__file__).with_name("baseline.cpp")
_FEW_FRAMES = 32
_MOST_FRAMES = 2**30
_PEER_SECONDS = 3
_PEER_TIMEOUT = 300


def ours(case: Case, checkout: Path | None = None) -> Program:
    environment = {"PYTHONPATH": str(checkout.resolve() / "host")} if checkout else {}
    options = f"{case.options} --count info --workers 1"
    return lambda frames: timed_run(f"{options} --frames {frames}", environment=environment)


def peer_of(case: Case, peers: Mapping[str, Path], folder: Path) -> Program | None:
    if case.peer not in peers:
        return None
    matrix = Path(tempfile.mkdtemp(dir=folder), f"{case.code}.alist")
    # Another process writes it, since a child's peak memory is never below its parent's.
    timed([*LDPC_RIG, "code", "convert", case.code, "--out", matrix])

    def run(frames: int) -> Timed:
        done = timed([peers[case.peer], matrix, str(case.point), str(frames)], timeout=_PEER_TIMEOUT)
        if not done.output.strip().isdecimal():
            sys.exit(f"{peers[case.peer]} must print only how many frames failed, not {done.output[:60]!r}")
        return done

    return run


def frames_that_fill(program: Program, seconds: float) -> int:
    idle, frames = program(_FEW_FRAMES).cpu_seconds, _FEW_FRAMES
    while (busy := program(frames := 4 * frames).cpu_seconds - idle) < seconds / 10:
        if frames > _MOST_FRAMES:
            sys.exit(
                f"the peer takes no longer for {frames:,} frames; it must run as many as its third argument"
            )
    return _FEW_FRAMES * math.ceil(frames * seconds / busy / _FEW_FRAMES)


def rates_in_turns(
    runs: Mapping[str, tuple[Program, int]], rounds: int
) -> dict[str, tuple[list[float], Timed]]:
    """Return each program's frames a CPU second in each round, and its last run."""
    for program, _ in runs.values():
        program(_FEW_FRAMES)  # This fills the build cache.
    idle: dict[str, list[float]] = {name: [] for name in runs}
    busy: dict[str, list[Timed]] = {name: [] for name in runs}
    for _ in range(rounds):
        for name, (program, frames) in runs.items():
            idle[name].append(program(_FEW_FRAMES).cpu_seconds)
            busy[name].append(program(frames))
    found = {}
    for name, (_, frames) in runs.items():
        start_up = statistics.median(idle[name])
        rates = [(frames - _FEW_FRAMES) / (run.cpu_seconds - start_up) for run in busy[name]]
        found[name] = rates, busy[name][-1]
    return found


def ratio(own: list[float], other: list[float]) -> str:
    """Rates are compared within a round, as the machine drifts."""
    ratios = [first / second for first, second in zip(own, other, strict=True)]
    return f"**{statistics.median(ratios):.2f}** ({min(ratios):.1f} to {max(ratios):.1f})"


def measure(case: Case, peer: Program | None, release: Path | None, rounds: int) -> tuple[float, list[str]]:
    """Return our rate, and the cells of the case's row."""
    runs = {"ours": (ours(case), case.frames)}
    if peer:
        runs["peer"] = peer, frames_that_fill(peer, _PEER_SECONDS)
    if release and case.released:
        runs["release"] = ours(case, release), case.frames
    found = rates_in_turns(runs, rounds)
    rates, run = found["ours"]
    rate = statistics.median(rates)
    cells = [
        str(case),
        f"{float(f'{rate:.3g}'):,.0f}",
        f"{run.point['fer']:.1e}",
        f"{run.peak_megabytes:.0f}",
    ]
    beside = ""
    if peer:
        their_rates, their_run = found["peer"]
        their_fer = int(their_run.output) / runs["peer"][1]
        beside = (
            f"{ratio(rates, their_rates)} times {_PEERS.get(case.peer, 'the baseline')} ({their_fer:.1e})"
        )
    return rate, [*cells, beside, ratio(rates, found["release"][0]) if "release" in found else ""]


def short_runs() -> None:
    print("\n| A run of 1,000 frames, on all cores | CPU seconds |\n|---|---|")
    for case in (CASES[0], next(case for case in CASES if case.decoder == "pgdbf")):
        seconds = [timed_run(f"{case.options} --frames 1000").cpu_seconds for _ in range(11)]
        print(f"| {case} | {statistics.median(seconds):.2f} |", flush=True)


def named_peer(text: str) -> tuple[str, Path]:
    name, _, path = text.partition("=")
    if name not in _PEERS:
        raise argparse.ArgumentTypeError(f"{name} is not one of {', '.join(_PEERS)}")
    program = shutil.which(str(Path(path).expanduser()) if path.startswith("~") else path)
    if not program:
        raise argparse.ArgumentTypeError(f"{path!r} is not a program; write {name}=PATH")
    return name, Path(program).absolute()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--peer", type=named_peer, action="append", default=[], metavar="NAME=PATH", help=", ".join(_PEERS))
    add("--release", type=Path, metavar="FOLDER", help="a checkout of an earlier release")
    add("--only", default="", metavar="TEXT", help="the cases whose options hold this")
    add("--rounds", type=int, default=ROUNDS, help="how often each program runs")
    add(
        "--instructions",
        type=int,
        metavar="WIDTH",
        help="count instructions, against a core that starts WIDTH a clock: 6 for Zen 3, 8 for Zen 5.\n"
        "Valgrind counts, and lacks AVX-512: on such a core set LDPC_RIG_CPU_FLAGS=-march=haswell",
    )
    args = parser.parse_args()
    args.cases = [case for case in CASES if args.only in case.options]
    if not args.cases:
        parser.error(f"no case has {args.only!r} among its options")
    if args.rounds < 1:
        parser.error("--rounds is at least 1")
    if args.instructions is not None and args.instructions < 1:
        parser.error("--instructions is at least 1")
    if args.release and not (args.release / "host" / "ldpc_rig").is_dir():
        parser.error(f"{args.release} is not a checkout of this project")
    if args.instructions and not shutil.which("valgrind"):
        parser.error("--instructions needs valgrind on the PATH")
    return args


def main() -> None:
    args = parse_arguments()
    titles = ["Case", "Frames a CPU second", "FER", "Peak MB", "Peer (its FER)", "Times the release"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed(["c++", "-std=c++17", "-O3", "-march=native", _BASELINE, "-o", folder / "baseline"])
        peers = {"baseline": folder / "baseline", **dict(args.peer)}
        if args.instructions:
            titles += ["Instructions a frame", "Share of the limit"]
            instructions, limit = (
                instructions_a_frame(args.cases, folder),
                args.instructions * clocks_a_second(folder),
            )
        print("| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")
        for case in args.cases:
            rate, cells = measure(case, peer_of(case, peers, folder), args.release, args.rounds)
            if args.instructions:
                cells += [
                    f"{float(f'{instructions[case]:.3g}'):,.0f}",
                    f"{rate * instructions[case] / limit:.0%}",
                ]
            print("| " + " | ".join(cells) + " |", flush=True)
    if not args.only:
        short_runs()


if __name__ == "__main__":
    main()
