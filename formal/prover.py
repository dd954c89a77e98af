"""Prove a design's assertions for all time, with SymbiYosys."""

import json
import os
import re
import sys
from pathlib import Path

from cocotb_tests.build import part_of
from ldpc_rig.toolchain.design import Design, read_source
from ldpc_rig.toolchain.process import run_tools
from tests.support.conda import conda_prefix

_TIMEOUT_S = 1500

PDR = ("mode prove", "[engines]", "abc scorr; pdr")
"""It finds its own invariants, or a way from reset to a failure. It is slow on long counters."""
INDUCTION = ("mode prove", "depth 14", "[engines]", "smtbmc z3")
"""For a proof that states its invariants. It finds no failure that lies over 14 clocks from reset."""
SEARCH = ("mode bmc", "depth 100", "[engines]", "abc bmc3")
"""It proves nothing, but finds such a failure."""


def with_harness(design, top):
    harnesses = {f"formal/{path.name}": read_source(path) for path in Path(__file__).parent.glob("*.sv")}
    return part_of(Design(top, {**design.files, **harnesses}), top)


def refuted(design, folder, *, method=PDR, free=(), proved_apart=(), **parameters):
    """The name of an assertion that can fail, or None if all are proved.

    `free` names signals that may take any value in any clock. `proved_apart` names assertions to leave out.
    """
    files = " ".join(f"rtl/{name}" for name in design.write(folder / "rtl"))
    options = " ".join(f"-G {name}={json.dumps(value)}" for name, value in parameters.items())
    lines = [
        *("[options]", "aigsmt none", "expect pass,fail", *method, "[script]"),
        f"read_slang -j 1 -D RIG_ASSERTIONS --top {design.top} {options} {files}",
        *(f"select -assert-any w:{name}; cutpoint w:{name}" for name in free),
        f"prep -flatten -top {design.top}",
        *(f"chformal -remove c:*{name}" for name in proved_apart),
        # A proof of no assertion would pass.
        "select -assert-any t:$check",
        *("[files]", "rtl"),
    ]
    (folder / "proof.sby").write_text("\n".join(lines) + "\n")
    # The `fpga` extra has SymbiYosys, but no ABC that it can start.
    tools = conda_prefix("yosys-0.69", "yosys=0.69") / "bin"
    ours = Path(sys.executable).parent
    printed = run_tools(
        [[ours / "yowasp-sby", "proof.sby"]],
        doing=f"proving {design.top}",
        timeout_s=_TIMEOUT_S,
        cwd=folder,
        environment={
            "YOSYS": str(tools / "yosys"),
            "ABC": str(tools / "yosys-abc"),
            "SMTBMC": str(tools / "yosys-smtbmc"),
            "PATH": f"{ours}{os.pathsep}{os.environ['PATH']}",
        },
    )
    if "DONE (PASS" in printed:
        return None
    output = int(re.search(r"Output (\d+) of miter", printed)[1])
    path = json.loads((folder / "proof/model/design_aiger.ywa").read_text())["asserts"][output]
    return re.search(r"a_\w+$", path[-1])[0]
