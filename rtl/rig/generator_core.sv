// One of the rig's generators, in the form that the build asks for. `threefry` gives the contract.
//
// Core numbers the generators through the whole rig. Those below DspCores have their adders in DSP blocks.
module generator_core
  import rig_build_pkg::*;
  import threefry_pkg::*;
#(
    parameter int Core = 0,
    parameter int Key  = KeyGiven
) (
    input  logic      clk_i,
    input  logic      enable_i,
    input  schedule_t schedule_i,
    input  logic      keyed_i,
    input  block_t    counter_i,
    output block_t    random_o
);
  if (OnlySimulated) begin : g_at_once
    threefry_at_once #(.Key(Key)) u_threefry (.*);
  end else begin : g_pipelined
    threefry #(
        .Key  (Key),
        .InDsp(Core < DspCores)
    ) u_threefry (
        .*
    );
  end
endmodule
