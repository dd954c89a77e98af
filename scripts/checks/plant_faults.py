"""Plant single faults in the RTL, at places drawn at random, and see that the regression catches each.

A fault meets `check` on the builds that hold its module, and then the module's or the rig's cocotb test.
One that passes both must be listed here as harmless, with the reason.
"""

import argparse
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ldpc_rig.check.regression import Regression
from ldpc_rig.engines import Placement
from ldpc_rig.errors import RigError
from scripts.checks.builds import BUILDS

ROOT = Path(__file__).resolve().parents[2]
EDITS = {
    " == ": " != ",
    " != ": " == ",
    " && ": " || ",
    " || ": " && ",
    " + ": " - ",
    " - ": " + ",
    " & ": " | ",
    " | ": " & ",
    " ^ ": " | ",
    " >= ": " > ",
    " < ": " <= ",
    " > ": " >= ",
    "'0": "'1",
    "(!": "(",
}
# By the start of a path: how many faults to plant, and the builds that hold its modules.
PARTS = {
    "decoders/flip/flip": (10, ["pgdbf-options", "pgdbf-ivrg", "pgdbf-vnsa-im", "pgdbf", "gdbf"]),
    "decoders/flip/ngdbf": (6, ["ngdbf", "ngdbf-fixed"]),
    "decoders/qc/": (10, ["minsum", "sumproduct-flooding"]),
    "decoders/qc_ring/": (6, ["minsum-ring", "ring-wimax-576-288-3"]),
    "decoders/qc_shift/": (6, ["minsum-shifting", "minsum-shifting-flooding"]),
    "decoders/nb_hybrid": (6, ["nb-hybrid"]),
    "decoders/nb_serial": (4, ["nb-serial"]),
    "rig": (12, ["gdbf", "minsum"]),
}
HARMLESS = {
    "flip_phases.sv:37:29": "a threshold of 1 is clamped to 1",
    "nb_decision_unit.sv:35:29": "the lesser of two equal numbers is either",
}
PASSED, CAUGHT, UNBUILT = 0, 3, 4
HANG_S = 60


class Fault(NamedTuple):
    file: Path
    line: int
    column: int
    old: str

    def __str__(self) -> str:
        return f"{self.file.name}:{self.line + 1}:{self.column + 1}"


def places(part: str) -> Iterator[Fault]:
    """In logic, and not in comments, declarations or the heads of loops."""
    for file in sorted((ROOT / "rtl").rglob("*.sv")):
        name = file.relative_to(ROOT / "rtl")
        if name.as_posix().startswith(part) and "generated" not in name.parts and "_pkg" not in name.stem:
            for number, line in enumerate(file.read_text().splitlines()):
                code = line.partition("//")[0]
                if not re.match(
                    r"\s*(for|localparam|parameter|typedef|logic|input|output|\.[A-Z]|\$)|.*: g_", code
                ):
                    code = re.sub(r"for \(.*?\+\+\)", lambda head: " " * len(head[0]), code)
                    for old in EDITS:
                        yield from (
                            Fault(name, number, m.start(), old) for m in re.finditer(re.escape(old), code)
                        )


def try_build(build: str) -> int:
    """Run `check` on one build, in a copy of the project."""
    decoder, lanes = BUILDS[build].make(), BUILDS[build].lanes
    status = UNBUILT
    try:
        for step_name, step in Regression(decoder, lanes, shrinking=False).steps(0):
            print(step_name, flush=True)
            if step_name == "host source":
                status = UNBUILT
                Placement("verilator", lanes=lanes).build(decoder)
            status = CAUGHT
            signal.alarm(HANG_S)
            step()
            signal.alarm(0)
    except RigError:
        return status
    return PASSED


def verdict(fault: Fault, builds: list[str], copy: Path) -> str | None:
    """What caught it, or "nothing". None if it does not build."""

    def run(*words: str | Path) -> "subprocess.CompletedProcess[str]":
        environment = os.environ | {"PYTHONPATH": str(copy / "host")}
        return subprocess.run(
            [sys.executable, *words], cwd=copy, env=environment, capture_output=True, text=True, timeout=3600
        )

    def by_own_test() -> Iterator[str | None]:
        test = Path("cocotb_tests", fault.file.with_name(f"test_{fault.file.stem}.py"))
        if fault.file.parts[0] == "rig" and not (copy / test).exists():
            test = test.with_name("test_rig.py")
        if (copy / test).exists() and (done := run("-m", "pytest", "-x", test)).returncode:
            yield "its cocotb test" if "cocotb tests failed" in done.stdout else None

    def by_check() -> Iterator[str | None]:
        for build in builds:
            done = run("-m", "scripts.checks.plant_faults", "--build", build)
            if done.returncode not in (PASSED, CAUGHT, UNBUILT, -signal.SIGALRM):
                sys.exit(f"{fault}: {done.stderr}")
            if done.returncode:
                yield None if done.returncode == UNBUILT else f"check, {done.stdout.splitlines()[-1]}"

    # The whole non-binary decoder takes minutes to build.
    stages = (by_own_test, by_check) if fault.file.stem.startswith("nb_") else (by_check, by_own_test)
    return next((found for stage in stages for found in stage()), "nothing")


def planted(part: str, seed: int, only: str | None, copy: Path) -> Iterator[tuple[Fault, str]]:
    count, builds = PARTS[part]
    faults = [fault for fault in places(part) if only in (None, str(fault))]
    random.Random(seed).shuffle(faults)
    for fault in faults:
        original = (ROOT / "rtl" / fault.file).read_text()
        lines = original.split("\n")
        line = lines[fault.line]
        lines[fault.line] = line[: fault.column] + EDITS[fault.old] + line[fault.column + len(fault.old) :]
        (copy / "rtl" / fault.file).write_text("\n".join(lines))
        found = verdict(fault, builds, copy)
        (copy / "rtl" / fault.file).write_text(original)
        if found:
            yield fault, found
            if not (count := count - 1):
                return


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", metavar="PLACE", help="one fault, as the table names it")
    parser.add_argument("--build", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.build:
        return try_build(args.build)
    survivors = 0
    print("| Place | Edit | Caught by |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("rtl", "boards", "host", "cocotb_tests", "scripts"):
            shutil.copytree(ROOT / name, Path(folder, name))
        shutil.copy(ROOT / "pyproject.toml", folder)
        for part in args.parts or PARTS:
            for fault, found in planted(part, args.seed, args.only, Path(folder)):
                if found == "nothing":
                    survivors += str(fault) not in HARMLESS
                    found = f"nothing: {HARMLESS.get(str(fault), 'IT SURVIVES')}"
                print(
                    f"| {fault} | `{fault.old.strip()}` to `{EDITS[fault.old].strip()}` | {found} |",
                    flush=True,
                )
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main())
