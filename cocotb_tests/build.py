"""Build a module for cocotb, cheaply: no optimisation, and Verilator's library and headers compiled once."""

import re
import shutil
from pathlib import PurePath

import cocotb
from cocotb_tools import config

from ldpc_rig.rig.design import port_checker_file
from ldpc_rig.toolchain.cache import cached_build
from ldpc_rig.toolchain.compiler import find_compiler
from ldpc_rig.toolchain.design import Design
from ldpc_rig.toolchain.verilator import VERILATOR_FLAGS, find_verilator

_MAIN = config.share_dir / "lib" / "verilator" / "verilator.cpp"
_LIBRARY = ("verilated", "verilated_dpi", "verilated_threads", "verilated_vpi")
_OPTIONAL_PORTS = ("cfg_valid_i", "in_seed_i", "out_iterations_o", "out_converged_o")
_HEADERS = ("verilated", "verilated_dpi", "verilated_vpi")


def part_of(design, top):
    """The module `top` with only the files that it needs, so that other edits do not rebuild it."""
    paths = {PurePath(path).stem: path for path in design.files}
    needed, unread = set(), {top}
    while unread:
        needed |= unread
        text = re.sub(r"//.*", "", "\n".join(design.files[paths[name]] for name in unread))
        # An instance, an import or a name from a package.
        unread = set(re.findall(r"(\w+)(?:::|\s+#\(|\s+u_\w+)", text)) & paths.keys() - needed
    return Design(top, {path: text for path, text in design.files.items() if PurePath(path).stem in needed})


def with_port_checker(design):
    """Binds the contract's checker to each decoder in a rig, or else to a top that has its ports."""
    texts = {PurePath(path).stem: text for path, text in design.files.items()}
    if "rig_port_checker" in texts:
        return design
    top = "rig_decoder" if "rig_decoder" in texts else design.top
    if not all(port in texts[top] for port in ("in_tag_i", "in_values_i", "in_last_i", "out_bits_o")):
        return design
    ties = "".join(f", .{port}('0)" for port in _OPTIONAL_PORTS if port not in texts[top])
    widths = "$bits(in_values_i), $bits(out_bits_o)"
    bind = f"bind {top} rig_port_checker #({widths}) u_port_checker (.*{ties});\n"
    return Design(design.top, {**design.files, **port_checker_file(), "binds.sv": bind})


def build(design, parameters):
    """The folder of a program that is named after the top module."""
    compiler, verilator = find_compiler(), find_verilator()
    includes = [f"-I{verilator.include}", f"-I{verilator.include / 'vltstd'}"]
    # cocotb's library calls the program's VPI functions, so they must be visible.
    compile_flags = ["-w", "-O0", "-fvisibility=default", *includes]
    flags = [*VERILATOR_FLAGS, "-Wno-fatal", "-DRIG_ASSERTIONS", "--vpi", "--top-module", design.top]
    flags += [f"-G{name}={value}" for name, value in parameters.items()]
    tools = [verilator.version, compiler.identity, *compile_flags]

    def build_library(folder):
        (folder / "headers.h").write_text("".join(f'#include "{name}.h"\n' for name in _HEADERS))
        compiler.run(
            [*compile_flags, "-x", "c++-header", "headers.h", "-o", "headers.h.gch"],
            *([*compile_flags, "-c", verilator.include / f"{name}.cpp"] for name in _LIBRARY),
            doing="compiling Verilator's library for cocotb",
            cwd=folder,
        )

    def build_program(folder):
        library = cached_build("cocotb", [*tools, *_LIBRARY, *_HEADERS], build_library, "compiling a library")
        work = folder / "work"
        files = design.write(work)
        (work / "public.vlt").write_text(
            f'`verilator_config\npublic_flat_rw -module "{design.top}" -var "*"\n'
        )
        verilator.run(
            ["--cc", "--prefix", "Vtop", "--Mdir", "cpp", *flags, "public.vlt", *files],
            doing=f"translating {design.top}",
            cwd=work,
        )
        sources = [*sorted((work / "cpp").glob("*.cpp")), _MAIN]
        (work / "all.cc").write_text("".join(f'#include "{source}"\n' for source in sources))
        compile_step = [*compile_flags, "-Icpp", "-include", library / "headers.h", "all.cc"]
        link_step = [*library.glob("*.o"), "-pthread", f"-L{config.libs_dir}", "-lcocotbvpi_verilator"]
        compiler.run(
            [*compile_step, *link_step, f"-Wl,-rpath,{config.libs_dir}", "-o", folder / design.top],
            doing=f"compiling {design.top}",
            cwd=work,
        )
        shutil.rmtree(work)

    inputs = [design.fingerprint, *tools, *flags, cocotb.__version__, str(config.libs_dir)]
    return cached_build("cocotb", inputs, build_program, f"building {design.top}")
