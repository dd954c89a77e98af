// The rig: any decoder that follows the port contract, behind AXI4-Lite and two AXI4-Streams.
//
// rig_build_pkg holds a build's constants, and rig_decoder wraps its decoder; the host writes both from the
// decoder's manifest. docs/rig.md gives the registers and the stream formats. attention_o is high while the
// host has something to do: no run is going on, or the list of failures is half full.
module rig
  import rig_pkg::*;
  import rig_build_pkg::*;
(
    input logic clk_i,
    input logic rst_i,

    input  logic        s_axil_awvalid,
    output logic        s_axil_awready,
    input  logic [11:0] s_axil_awaddr,
    input  logic        s_axil_wvalid,
    output logic        s_axil_wready,
    input  logic [31:0] s_axil_wdata,
    input  logic [ 3:0] s_axil_wstrb,
    output logic        s_axil_bvalid,
    input  logic        s_axil_bready,
    output logic [ 1:0] s_axil_bresp,
    input  logic        s_axil_arvalid,
    output logic        s_axil_arready,
    input  logic [11:0] s_axil_araddr,
    output logic        s_axil_rvalid,
    input  logic        s_axil_rready,
    output logic [31:0] s_axil_rdata,
    output logic [ 1:0] s_axil_rresp,

    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [StreamWidth-1:0] s_axis_tdata,

    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [StreamWidth-1:0] m_axis_tdata,
    output logic                   m_axis_tlast,

    output logic attention_o
);
  if (StreamWidth % 32 != 0) begin : g_bad_stream_width
    $error("StreamWidth is %0d, but must be a multiple of 32", StreamWidth);
  end
  if (Tags < Lanes || Tags > 2 ** $bits(tag_t)) begin : g_bad_tags
    $error("Tags is %0d, but must be from Lanes (%0d) to 256", Tags, Lanes);
  end

  rig_regs_pkg::rig_regs__in_t reported;
  rig_regs_pkg::rig_regs__out_t settings;

  // After a new histogram bin has been chosen, reads wait until its count has come through the groups.
  logic [HistogramBits-1:0] histogram_bin_q;
  logic [$clog2(Groups+4)-1:0] read_wait_q;
  logic may_read, takes_read;

  assign may_read = read_wait_q == '0;
  assign s_axil_arready = takes_read && may_read;

  always_ff @(posedge clk_i) begin
    histogram_bin_q <= settings.histogram_bin.value.value;
    if (rst_i) read_wait_q <= '0;
    else if (histogram_bin_q != settings.histogram_bin.value.value) read_wait_q <= $bits(read_wait_q)'(Groups + 1);
    else if (!may_read) read_wait_q <= read_wait_q - 1'b1;
  end

  rig_regs u_registers (
      .clk           (clk_i),
      .rst           (rst_i),
      .s_axil_awprot (3'b0),
      .s_axil_arprot (3'b0),
      .s_axil_arvalid(s_axil_arvalid && may_read),
      .s_axil_arready(takes_read),
      .hwif_in       (reported),
      .hwif_out      (settings),
      .*
  );

  logic running, table_written, table_written_q;
  logic [23:0] table_address_q;
  fault_e fault;
  index_t fault_index;
  totals_t totals;
  tally_t tally;
  count_t cycles;
  logic [FailureDepthBits:0] failures;
  logic [HistogramBits-1:0] histogram_top;
  score_t failure, failure_q;
  table_write_t table_write;

  // The register holds a written word one clock after it announces the write. The address rises at once,
  // since in that next clock the bus may already be writing a new one.
  assign table_written = settings.table_data.value.swmod && !running;

  always_ff @(posedge clk_i) begin
    table_written_q <= table_written && !rst_i;
    table_address_q <= settings.table_address.address.value;
  end

  assign table_write = '{
          valid: table_written_q,
          target: target_e'(settings.table_address.target.value),
          address: table_address_q,
          data: settings.table_data.value.value
      };

  run_t  run;
  beat_t last_beat_q;

  always_ff @(posedge clk_i)
    last_beat_q <= FixedCode ? beat_t'(MaxBeats - 1) : beat_t'(settings.beats.value.value) - 1'b1;

  assign run = '{
          from_chip: settings.mode.from_chip.value,
          from_bins: settings.mode.from_bins.value,
          capture: settings.mode.capture.value,
          magnitude: settings.mode.magnitude.value,
          first_index: {settings.first_index[1].value.value, settings.first_index[0].value.value},
          frames: {settings.run_frames[1].value.value, settings.run_frames[0].value.value},
          last_beat: last_beat_q,
          timeout: settings.timeout.value.value
      };

  rig_core u_core (
      .clk_i,
      .rst_i,
      .abort_i(settings.command.abort.value),
      .start_i(settings.command.start.value),
      .table_write_i(table_write),
      .run_i(run),
      .key_i({
        settings.key[3].value.value,
        settings.key[2].value.value,
        settings.key[1].value.value,
        settings.key[0].value.value
      }),
      .in_valid_i(s_axis_tvalid),
      .in_ready_o(s_axis_tready),
      .in_data_i(s_axis_tdata),
      .out_valid_o(m_axis_tvalid),
      .out_ready_i(m_axis_tready),
      .out_data_o(m_axis_tdata),
      .out_last_o(m_axis_tlast),
      .running_o(running),
      .fault_o(fault),
      .fault_index_o(fault_index),
      .totals_o(totals),
      .tally_o(tally),
      .cycles_o(cycles),
      .next_failure_i(settings.command.next_failure.value),
      .failures_o(failures),
      .failure_o(failure),
      .histogram_bin_i(settings.histogram_bin.value.value),
      .histogram_top_o(histogram_top)
  );

  logic [31:0] description_word, description_word_q;

  // Both come from block RAM, which is too slow to drive the read multiplexer. They follow a write within two
  // clocks, and the earliest read after its response comes in the next.
  always_ff @(posedge clk_i) begin
    description_word_q <= description_word;
    failure_q <= failure;
  end

  description_rom u_description (
      .clk_i,
      .address_i(settings.description_address.value.value),
      .word_o   (description_word)
  );

  assign attention_o = !running || int'(failures) >= 2 ** (FailureDepthBits - 1);

  always_comb begin
    reported.description_words.value.next = DescriptionWords;
    reported.description_data.value.next = description_word_q;
    reported.status.running.next = running;
    reported.status.fault.next = fault;
    reported.status.failures.next = 8'(failures);
    reported.status.histogram_top.next = histogram_top;
    reported.table_address.address.incr = table_written;
    reported.failure_bit_errors.value.next = 32'(failure_q.bit_errors);
    reported.failure_info_bit_errors.value.next = 32'(failure_q.info_bit_errors);
    reported.failure_ending.iterations.next = failure_q.outcome.iterations;
    reported.failure_ending.converged.next = failure_q.outcome.converged;
    for (int word = 0; word < 2; word++) begin
      reported.build_id[word].value.next = BuildId[32*word+:32];
      reported.fault_index[word].value.next = fault_index[32*word+:32];
      reported.frames[word].value.next = tally.frames[32*word+:32];
      reported.frame_errors[word].value.next = totals.frame_errors[32*word+:32];
      reported.bit_errors[word].value.next = totals.bit_errors[32*word+:32];
      reported.squared_bit_errors[word].value.next = totals.squared_bit_errors[32*word+:32];
      reported.info_frame_errors[word].value.next = totals.info_frame_errors[32*word+:32];
      reported.info_bit_errors[word].value.next = totals.info_bit_errors[32*word+:32];
      reported.squared_info_bit_errors[word].value.next = totals.squared_info_bit_errors[32*word+:32];
      reported.undetected[word].value.next = totals.undetected[32*word+:32];
      reported.channel_errors[word].value.next = tally.channel_errors[32*word+:32];
      reported.iterations[word].value.next = tally.iterations[32*word+:32];
      reported.signature[word].value.next = tally.signature[32*word+:32];
      reported.cycles[word].value.next = cycles[32*word+:32];
      reported.failure_index[word].value.next = failure_q.outcome.index[32*word+:32];
      reported.histogram_count[word].value.next = tally.histogram_count[32*word+:32];
    end
  end
endmodule
