"""Hold the Verilog that GHDL made of a VHDL core against GHDL's own simulation of it, clock by clock."""

import re
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ldpc_rig.check.cases import Case
from ldpc_rig.check.pin_recorder import recorded_inputs
from ldpc_rig.check.port_bench import PortBench
from ldpc_rig.decoders.core import VHDL_SHELL, Core, VhdlFile
from ldpc_rig.errors import DecoderFault, ToolError
from ldpc_rig.toolchain.ghdl import find_ghdl

_PINS = "pins.txt"
_DIFFERENCE = re.compile(r"rig differs (\d+) (\d+)")
_SIGNAL = re.compile(r"(?m)^    (\w+) : (?:in|out) (.*?);?$")


def compare_with_ghdl(core: Core, bench: PortBench, case: Case) -> str:
    if not core.vhdl:
        return "left out, since a port has a type that the comparison cannot reach"
    ghdl = find_ghdl()
    vhdl = replace(core.vhdl, files=[*core.vhdl.files, VhdlFile("the comparison", "work", _testbench(core))])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # VHDL starts from its initial values, and zeros are the nearest to those.
        clocks = bench.run(replace(case, start="zeros"), pins=folder / _PINS).clocks
        try:
            for file, path in zip(vhdl.files, vhdl.write_numbered(folder), strict=True):
                ghdl.run(["-i", *vhdl.flags, f"--work={file.library}", path], doing="GHDL", cwd=folder)
            ghdl.run(["-m", *vhdl.flags, "rig_replay"], doing="GHDL", cwd=folder)
        except ToolError as error:
            return f"left out, since GHDL cannot simulate it: {vhdl.with_own_names(str(error), Path())}"
        try:
            ghdl.run(
                ["-r", *vhdl.flags, "rig_replay", "--ieee-asserts=disable"],
                doing="GHDL's own simulation",
                cwd=folder,
            )
        except ToolError as error:
            raise DecoderFault(_explained(vhdl.with_own_names(str(error), Path()), core.outputs)) from None
    return f"{len(case.frames)} frames, with the same outputs in {clocks} clocks"


def _explained(printed: str, outputs: Mapping[str, int]) -> str:
    if not (found := _DIFFERENCE.search(printed)):
        return printed
    pins = [f"{name}[{bit}]" for name, width in outputs.items() for bit in reversed(range(width))]
    return (
        f"in clock {found[1]}, {pins[int(found[2])]} differs between GHDL's simulation of the VHDL and the "
        "Verilog "
        "that GHDL made of it. Either GHDL converts a construct wrongly, or the VHDL simulates otherwise "
        "than it "
        "synthesises, as with a sensitivity list that lacks a signal"
    )


def _testbench(core: Core) -> str:
    assert core.vhdl
    signals = dict(_SIGNAL.findall(core.vhdl.files[-1].text))

    def places(ports: Mapping[str, int], first: int) -> list[tuple[str, str]]:
        found = []
        for name, width in ports.items():
            is_vector = "vector" in signals[name]
            found.append((name, f"{first} to {first + width - 1}" if is_vector else str(first)))
            first += width
        return found

    inputs, outputs = recorded_inputs(core), core.outputs
    in_bits, out_bits = sum(inputs.values()), sum(outputs.values())
    connections = [f"{name} => rig_clock" for name in core.clocks]
    connections += [f"{name} => rig_inputs({place})" for name, place in places(inputs, 1)]
    connections += [f"{name} => rig_outputs({place})" for name, place in places(outputs, 0)]
    return f"""library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity rig_replay is
end entity;

architecture replay of rig_replay is
  signal rig_clock : std_logic := '0';
  signal rig_inputs : std_logic_vector(1 to {in_bits}) := (others => '0');
  signal rig_outputs : std_logic_vector(0 to {out_bits - 1});
begin
  u_core : entity work.{VHDL_SHELL} port map ({", ".join(connections)});

  process
    file pins : text open read_mode is "{_PINS}";
    variable row : line;
    variable bits : bit_vector(0 to {in_bits + out_bits});
    variable clock : natural := 0;
  begin
    while not endfile(pins) loop
      readline(pins, row);
      read(row, bits);
      -- The inputs change in the same step as the core's registers, as they would in a larger design.
      rig_inputs <= to_stdlogicvector(bits(1 to {in_bits}));
      wait for 5 ns;
      rig_clock <= '0';
      wait for 5 ns;
      for i in rig_outputs'range loop
        assert bits(0) = '0' or is_x(rig_outputs(i)) or to_bit(rig_outputs(i)) = bits({in_bits + 1} + i)
          report "rig differs " & integer'image(clock) & " " & integer'image(i) severity failure;
      end loop;
      rig_clock <= '1';
      wait for 0 ns;
      clock := clock + 1;
    end loop;
    wait;
  end process;
end architecture;
"""
