"""Write the VHDL entity through which Verilog instantiates a VHDL core, with its generics set.

It has the plain ports of GHDL's Verilog, so one wrapper serves both. GHDL's netlist in VHDL says which part
of which port each of those is.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ldpc_rig.decoders.core import VHDL_SHELL

_FLAT = r"wrap_(?P<flat>\w+)(?P<slice> \([^()]*\))?"
_PART = r"(?P<part>(?!wrap_)\w+(?:\.\w+| ?\( ?-? ?\d+\))*)"
# How GHDL connects a part of a port, and the function that does the same from the other side.
_INPUTS = (
    (rf"{_FLAT} <= {_PART};", ""),
    (rf"{_FLAT} <= std_logic_vector\(to_unsigned\({_PART}, \d+\)\);", "rig_natural"),
    (rf"{_FLAT} <= std_logic_vector\(to_signed\({_PART}, \d+\)\);", "rig_integer"),
    (rf"{_FLAT} <= '0' when boolean'pos \({_PART}\) = 0 else '1';", "rig_boolean"),
    (rf"{_FLAT} <= (?:std_logic_vector|typwrap_\w+)\({_PART}\);", "rig_vector"),
    (rf"{_FLAT} <= {_PART} \((?P=part)'left\);", "rig_vector"),
)
_OUTPUTS = (
    (rf"{_PART} <= {_FLAT};", ""),
    (rf"{_PART} <= to_integer \((?:un)?signed \({_FLAT}\)\);", "rig_bits_of_{width}"),
    (rf"{_PART} <= {_FLAT} = '1';", "rig_bit"),
    (rf"{_PART} <= \w+\({_FLAT}\);", "rig_bits"),
    (rf"{_PART} ?\((?P=part)'left\) <= {_FLAT};", "rig_bit"),
)
_VECTOR = re.compile(r"subtype typwrap_(\w+) is std_logic_vector \((\d+) downto 0\)")
_VECTORS = ("std_logic_vector", "signed", "unsigned")
_CONTEXT = "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\n"


class _Link(NamedTuple):
    """A part of one of the core's ports, and the slice of a flat port that it is."""

    part: str
    slice: str
    direction: str
    function: str


def shell(top: str, library: str, generics: Mapping[str, str], netlist: str) -> str | None:
    """Return None if a port has a type that it cannot connect."""
    architecture = re.split(rf"(?im)^architecture rtl of {re.escape(top)} is$", netlist)[-1]
    vectors = {name.lower(): int(top_bit) + 1 for name, top_bit in _VECTOR.findall(architecture)}
    links = _links(architecture.partition("\nbegin\n")[2])
    ports, associations, integer_widths = [], [], set()
    for name in re.findall(r"signal wrap_(\w+):", architecture):
        if not (own := _in_verilogs_order(links.get(name.lower(), []))):
            return None
        width = vectors.get(name.lower())
        kind = f"std_logic_vector({width - 1} downto 0)" if width else "std_logic"
        ports.append(f"    {name} : {own[0].direction} {kind}")
        for link in own:
            ends = [int(end) for end in re.findall(r"\d+", link.slice)] or [(width or 1) - 1, 0]
            function = link.function.format(width=ends[0] - ends[-1] + 1)
            if function != link.function:
                integer_widths.add(ends[0] - ends[-1] + 1)
            formal, actual = link.part, name + link.slice
            if function and link.direction == "in":
                actual = f"{function}({actual})"
            elif function:
                formal = f"{function}({formal})"
            associations.append(f"      {formal} => {actual}")

    generic_map = ", ".join(f"{name} => {value}" for name, value in generics.items())
    lines = [
        "-- Generated from the decoder's manifest.",
        _CONTEXT + (f"library {library};\n" if library != "work" else ""),
        f"entity {VHDL_SHELL} is\n  port (",
        ";\n".join(ports),
        f"  );\nend entity;\n\narchitecture shell of {VHDL_SHELL} is",
        *(f"  {function}" for function in _functions(integer_widths)),
        f"begin\n  u_core : entity {library}.{top}",
        *([f"    generic map ({generic_map})"] if generics else []),
        "    port map (",
        ",\n".join(associations),
        "    );\nend architecture;\n",
    ]
    return "\n".join(lines)


def _links(statements: str) -> dict[str, list[_Link]]:
    """Read GHDL's own connections, by flat port."""
    links: dict[str, list[_Link]] = {}
    for line in map(str.strip, statements.splitlines()):
        for direction, forms in (("in", _INPUTS), ("out", _OUTPUTS)):
            for form, function in forms:
                if not (found := re.fullmatch(form, line)):
                    continue
                own = links.setdefault(found["flat"].lower(), [])
                # Further down, the netlist drives and reads the flat signals itself.
                if not own or own[0].direction == direction:
                    own.append(_Link(found["part"], found["slice"] or "", direction, function))
                break
    return links


def _in_verilogs_order(links: list[_Link]) -> list[_Link]:
    """Put an array's leftmost element highest, as in GHDL's netlist. Its connections may say otherwise."""
    if not any("(" in link.part for link in links):
        return links
    if len({link.part.partition("(")[0] for link in links}) > 1 or any(
        re.search(r"\)\.", link.part) for link in links
    ):
        return []
    slices = sorted((link.slice for link in links), key=lambda text: -int(re.findall(r"\d+|$", text)[0] or 0))
    return [link._replace(slice=place) for link, place in zip(links, slices, strict=True)]


def _functions(integer_widths: set[int]) -> list[str]:
    """Write the conversions. VHDL chooses among those of one name by the type of the core's port."""

    def function(name: str, takes: str, gives: str, body: str) -> str:
        return f"function {name}(x : {takes}) return {gives} is begin {body} end;"

    functions = [
        function("rig_natural", "std_logic_vector", "natural", "return to_integer(to_01(unsigned(x)));"),
        function("rig_integer", "std_logic_vector", "integer", "return to_integer(to_01(signed(x)));"),
        function("rig_boolean", "std_logic", "boolean", "return x = '1';"),
        function("rig_bit", "boolean", "std_logic", "if x then return '1'; end if; return '0';"),
    ]
    for kind in _VECTORS:
        functions += [
            function("rig_vector", "std_logic_vector", kind, f"return {kind}(x);"),
            function("rig_vector", "std_logic", kind, f"return {kind}'(0 => x);"),
            function("rig_bits", kind, "std_logic_vector", "return std_logic_vector(x);"),
            function("rig_bit", kind, "std_logic", "return x(x'left);"),
        ]
    for width in sorted(integer_widths):
        low_bits = f"return std_logic_vector(resize(unsigned(to_signed(x, 32)), {width}));"
        functions.append(function(f"rig_bits_of_{width}", "integer", "std_logic_vector", low_bits))
    return functions
