"""Write down a VHDL core's pins in each clock of a simulation, so that GHDL can repeat it."""

from collections.abc import Mapping
from dataclasses import replace

from ldpc_rig.decoders.core import Core
from ldpc_rig.toolchain.design import Design


def recorded_inputs(core: Core) -> dict[str, int]:
    return {name: width for name, width in core.inputs.items() if name not in core.clocks}


def with_recorder(design: Design, core: Core | None) -> Design:
    """With +pins=FILE, each line of FILE has a flag, the inputs and the outputs, in binary.

    The flag is 1 if the core's output is valid, and so means something.
    """
    if not (core and core.vhdl):
        return design

    def joined(ports: Mapping[str, int]) -> str:
        return "{" + ", ".join(f"u_core.\\{name} " for name in ports) + "}"

    counts = "from_valid && !to_reset" if core.streams else "out_valid_o && !rst_i"
    text = f"""module rig_pin_recorder (
    input logic clk_i,
    input logic counts_i,
    input logic [{sum(recorded_inputs(core).values())}-1:0] inputs_i,
    input logic [{sum(core.outputs.values())}-1:0] outputs_i
);
  int file;
  string name;

  initial file = $value$plusargs("pins=%s", name) ? $fopen(name, "w") : 0;
  final if (file != 0) $fclose(file);
  always @(posedge clk_i) begin
    if (file != 0) begin
      $fwrite(file, "%b", counts_i);
      for (int i = $left(inputs_i); i >= 0; i--) $fwrite(file, "%b", inputs_i[i]);
      for (int i = $left(outputs_i); i >= 0; i--) $fwrite(file, "%b", outputs_i[i]);
      $fwrite(file, "\\n");
    end
  end
endmodule

bind rig_user_decoder rig_pin_recorder u_recorder (
    clk_i, {counts}, {joined(recorded_inputs(core))}, {joined(core.outputs)}
);
"""
    return replace(design, files={**design.files, "checks/rig_pin_recorder.sv": text})
