"""Turn a rig's design into a shared library, with Verilator and the system's compiler."""

import json
import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.links.framing_note import NOTE_SOURCE
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import Compiler, find_compiler
from ldpc_rig.toolchain.design import Design, is_data
from ldpc_rig.toolchain.verilator import VERILATOR_FLAGS, Verilator, find_verilator

_BRIDGE = Path(__file__).with_name("verilator_bridge.cpp")

# With AVX-512, g++ 12 can copy a wide signal by an aligned move from an address that is not aligned, which
# crashes. An x86 assembler since binutils 2.38 can make every such move an unaligned one, at no cost.
_UNALIGNED_MOVES = "-Wa,-muse-unaligned-vector-move"

_WAVE_FLAGS = (
    "--trace-fst",
    "--trace-structs",
    "--trace-max-array",
    "128",
    "--trace-max-width",
    "0",
    "--no-trace-params",
)


def build_simulation(
    design: Design,
    *,
    waves: bool = False,
    optimised: bool = True,
    harness: Path = _BRIDGE,
    coverage: Sequence[str] = (),
    assertions: bool = False,
) -> Path:
    """Build a design into a shared library.

    `harness` is the C++ that drives the top's pins. The default suits `rig`. For a few frames, a build that
    is not `optimised` is done sooner. `coverage` may hold "line" and "toggle". `assertions` are this
    project's own, which cost time; those in a user's RTL are always on.
    """
    compiler, verilator = find_compiler(), find_verilator()
    flags = [*VERILATOR_FLAGS, *(_WAVE_FLAGS if waves else ()), "-Wno-fatal", "--top-module", design.top]
    flags += ["-DRIG_SIMULATION"]
    flags += [f"--coverage-{kind}" for kind in coverage] + (["-DRIG_ASSERTIONS"] if assertions else [])
    design = _with_data_in_the_cache(design)
    # A waveform covers one frame, so its build time matters and its speed does not.
    optimisation = "-O2" if optimised and not waves else "-O0"

    def build(folder: Path) -> None:
        runtime = _build_runtime(compiler, verilator, waves)
        verilator.run(
            ["--cc", "--prefix", "Vrig", "--Mdir", "cpp", *flags, *design.write(folder)],
            doing="translating the RTL with Verilator",
            cwd=folder,
        )
        work = folder / "cpp"
        generated = sorted(work.glob("*.cpp"), key=lambda file: -file.stat().st_size)
        slow = [file for file in generated if "__Slow" in file.name]
        fast = [harness, NOTE_SOURCE, *(file for file in generated if file not in slow)]
        jobs = min(os.cpu_count() or 1, 4, len(fast) - 1)
        units = [("-O0", slow), *((optimisation, fast[job::jobs]) for job in range(jobs))]
        for number, (_, files) in enumerate(units):
            # Together, so that Verilator's headers are read once for many small files.
            (work / f"unit{number}.cc").write_text("".join(f'#include "{file.name}"\n' for file in files))
        shutil.copy(harness, work)
        shutil.copy(NOTE_SOURCE, work)
        common = [*_compile_flags(verilator, waves), f"-DVM_COVERAGE={bool(coverage):d}"]
        if compiler.accepts(_UNALIGNED_MOVES, work):
            common.append(_UNALIGNED_MOVES)
        compiler.run(
            *([*common, level, "-c", f"unit{number}.cc"] for number, (level, _) in enumerate(units)),
            doing="compiling the simulation",
            cwd=work,
        )
        objects = [*work.glob("*.o"), *runtime.glob("*.o")]
        libraries = ["-pthread", *(compression_flags(verilator) if waves else ())]
        compiler.run(
            ["-shared", *objects, *libraries, "-o", "rig.so"], doing="linking the simulation", cwd=folder
        )
        shutil.rmtree(work)

    inputs = [
        design.fingerprint,
        verilator.version,
        compiler.identity,
        *flags,
        *_compile_flags(verilator, waves),
        optimisation,
        _UNALIGNED_MOVES,
        harness.read_bytes(),
        NOTE_SOURCE.read_bytes(),
    ]
    notice = "building the RTL with Verilator" + (", for waveforms" if waves else "")
    return cached_build("simulations", inputs, build, notice) / "rig.so"


def _with_data_in_the_cache(design: Design) -> Design:
    """A simulation runs wherever the user is, so it needs whole paths."""
    data = Design("", {name: text for name, text in design.files.items() if is_data(name)})
    if not data.files:
        return design
    folder = cached_build("data", [data.fingerprint], data.write, "copying the memories' contents")
    paths = {f'"{name}"': json.dumps(str(folder / name), ensure_ascii=False) for name in data.files}
    pattern = re.compile("|".join(map(re.escape, paths)))
    return Design(
        design.top,
        {name: pattern.sub(lambda found: paths[found[0]], text) for name, text in design.files.items()},
    )


def compression_flags(verilator: Verilator) -> list[str]:
    """How to link the libraries that FST needs. Conda's are named by path, to keep its libstdc++ out."""
    folder = verilator.prefix / "lib"
    if (folder / "liblz4.so").exists() and (folder / "libz.so").exists():
        return [str(folder / "liblz4.so"), str(folder / "libz.so"), f"-Wl,-rpath,{folder}"]
    return ["-llz4", "-lz"]


def _compile_flags(verilator: Verilator, waves: bool) -> list[str]:
    return [
        "-w",
        f"-I{verilator.include}",
        f"-I{verilator.include / 'vltstd'}",
        f"-idirafter{verilator.prefix / 'include'}",
        f"-DVM_TRACE={waves:d}",
        f"-DVM_TRACE_FST={waves:d}",
        "-DVL_TIME_CONTEXT",
        # What the RTL prints must stay out of the results on standard output.
        "-DVL_PRINTF(...)=fprintf(stderr, __VA_ARGS__)",
    ]


def _build_runtime(compiler: Compiler, verilator: Verilator, waves: bool) -> Path:
    """Build Verilator's own library, which every design shares."""
    names = ["verilated", "verilated_threads", "verilated_cov", *(["verilated_fst_c"] if waves else [])]
    flags = [*_compile_flags(verilator, waves), "-O1", "-c"]

    def build(folder: Path) -> None:
        jobs = ([*flags, str(verilator.include / f"{name}.cpp")] for name in names)
        compiler.run(*jobs, doing="compiling Verilator's library", cwd=folder)

    inputs = [verilator.version, compiler.identity, *flags, *names]
    return cached_build("runtimes", inputs, build, "compiling Verilator's library, once")
