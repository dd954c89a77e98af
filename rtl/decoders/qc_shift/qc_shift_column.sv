// The Z variable-node units of one block column in flooding, with their memories (Le 2017, Figure 5.6).
//
// A unit stores its bit's LLR and what the bit sends on each edge, which after load_i is that LLR. In every other
// clock it adds up the checks' answers, and writes to the memories of the next unit. signs_o comes from logic.
module qc_shift_column
  import qc_code_pkg::*;
  import qc_node_pkg::*;
  import qc_shift_pkg::*;
#(
    parameter int Degree = 3
) (
    input  logic                   clk_i,
    input  logic                   load_i,
    input  llrs_t                  llrs_i,
    output messages_t [Degree-1:0] sent_o,     // in two's complement
    input  messages_t [Degree-1:0] answers_i,  // each a message_t
    output plane_t                 signs_o
);
  /* verilator no_inline_module */
  llrs_t llrs_q;
  totals_t totals;
  sums_t sums;
  messages_t first_sent;

  always_ff @(posedge clk_i) llrs_q <= load_i ? llrs_i : rotated_llrs(llrs_q, Onward);

  always_comb begin
    for (int unit = 0; unit < Z; unit++) begin
      automatic wide_t total = wide_t'(signed'(llrs_q[unit]));
      for (int e = 0; e < Degree; e++) begin
        automatic message_t answer = answers_i[e][unit];
        total = plus(total, answer.negative, answer.size);
      end
      {totals[unit], signs_o[unit]} = {total, total[WideBits-1]};
    end
  end

  qc_ring_saturation #(
      .Count(Z)
  ) u_sums (
      .totals_i(totals),
      .sums_o  (sums)
  );

  if (LlrBits > MessageBits) begin : g_wide_llrs
    totals_t llrs;

    always_comb for (int unit = 0; unit < Z; unit++) llrs[unit] = wide_t'(signed'(llrs_i[unit]));

    qc_ring_saturation #(
        .Count(Z),
        .Bits (MessageBits)
    ) u_first_sent (
        .totals_i(llrs),
        .sums_o  (first_sent)
    );
  end else begin : g_narrow_llrs
    always_comb for (int unit = 0; unit < Z; unit++) first_sent[unit] = MessageBits'(signed'(llrs_i[unit]));
  end

  for (genvar e = 0; e < Degree; e++) begin : g_edge
    totals_t   differences;
    messages_t sent;

    always_comb begin
      for (int unit = 0; unit < Z; unit++) begin
        automatic message_t answer = answers_i[e][unit];
        differences[unit] = plus(wide_t'(signed'(sums[unit])), !answer.negative, answer.size);
      end
    end

    qc_ring_saturation #(
        .Count(Z),
        .Bits (MessageBits)
    ) u_sent (
        .totals_i(differences),
        .sums_o  (sent)
    );

    always_ff @(posedge clk_i) sent_o[e] <= load_i ? first_sent : rotated_messages(sent, Onward);
  end
endmodule
