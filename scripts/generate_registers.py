"""Derive the register block, the Python map and the docs' table from rtl/rig/rig_regs.rdl.

usage: generate_registers.py [ROOT]   (files are written under ROOT, by default this checkout)
"""

import sys
from pathlib import Path

from peakrdl_regblock import RegblockExporter
from peakrdl_regblock.cpuif.axi4lite import AXI4Lite_Cpuif_flattened
from peakrdl_regblock.udps import ALL_UDPS
from systemrdl.compiler import RDLCompiler
from systemrdl.node import AddrmapNode, RegNode

CHECKOUT = Path(__file__).resolve().parents[1]
NOTICE = "Generated from rtl/rig/rig_regs.rdl by `make registers`. Do not edit."


def words(register: RegNode) -> int:
    return register.array_dimensions[0] if register.array_dimensions else 1


def python_map(top: AddrmapNode) -> str:
    lines = [f'"""{NOTICE}"""', "", "from ldpc_rig.rig.register import Field, Register", ""]
    for register in top.registers():
        name = register.inst_name.upper()
        lines.append(f"{name} = Register(0x{register.raw_address_offset:02X}, words={words(register)})")
        for field in register.fields():
            if field.inst_name != "value":
                lines.append(
                    f"{name}_{field.inst_name.upper()} = Field(low={field.low}, width={field.width})"
                )
    return "\n".join(lines) + "\n"


def docs_table(top: AddrmapNode) -> str:
    lines = [
        "# Registers",
        "",
        NOTICE,
        "",
        "Registers are 32 bits wide. A wider value takes several in a row, lowest word first.",
        "[The rig](rig.md) says in which order the driver uses them.",
        "",
        "| Address | Name | Bits | Access | Meaning |",
        "|---|---|---|---|---|",
    ]
    for register in top.registers():
        fields = list(register.fields())
        access = fields[0].get_property("sw").name
        bits = sum(field.width for field in fields) * words(register) if len(fields) == 1 else ""
        address = f"0x{register.raw_address_offset:02X}"
        lines.append(
            f"| {address} | `{register.inst_name}` | {bits} | {access} | {register.get_property('desc')} |"
        )
        for field in fields if len(fields) > 1 else ():
            span = f"{field.high}:{field.low}" if field.width > 1 else str(field.low)
            lines.append(f"| | `.{field.inst_name}` | {span} | | {field.get_property('desc')} |")
    return "\n".join(lines) + "\n"


def main(root: Path) -> None:
    compiler = RDLCompiler()
    for user_property in ALL_UDPS:
        compiler.register_udp(user_property)
    compiler.compile_file(str(CHECKOUT / "rtl" / "rig" / "rig_regs.rdl"))
    top = compiler.elaborate().top
    RegblockExporter().export(
        top, str(root / "rtl" / "rig" / "generated"), cpuif_cls=AXI4Lite_Cpuif_flattened, address_width=12
    )
    for path, text in (
        ("host/ldpc_rig/rig/registers.py", python_map(top)),
        ("docs/registers.md", docs_table(top)),
    ):
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else CHECKOUT)
