// A guided_search with the guide_builder that fills its guide, so that the two are tested together.
module built_search
  import rig_pkg::*;
(
    input  logic                        clk_i,
    input  logic                        rst_i,
    input  table_write_t                table_write_i,
    input  logic                        from_bins_i,
    input  logic                        wanted_i,
    output logic                        ready_o,
    input  logic                        enable_i,
    input  logic                        valid_i,
    input  threefry_pkg::block_t        draws_i,
    output reached_t [DrawsPerCall-1:0] counts_o,
    output logic                        stalled_o
);
  guide_write_t guide_write;

  guide_builder u_builder (
      .*,
      .guide_write_o(guide_write)
  );

  guided_search u_search (
      .*,
      .guide_write_i(guide_write),
      .step_i       (enable_i && !stalled_o)
  );
endmodule
