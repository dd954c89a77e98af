// The first half of V bit nodes: a sum less its old message, and from that the message to the check.
//
// partials_o follows valid_i by one clock. In a check pass it is exact. In a bit pass it is the accumulator, or if
// that does not fit, another number that saturates alike. messages_o is its sign and its magnitude, saturated.
module qc_bit_front
  import qc_pkg::*;
#(
    parameter int V           = 6,
    parameter int MessageBits = 6,
    parameter int SumBits     = 8,
    parameter int WideBits    = 11
) (
    input  logic                               clk_i,
    input  logic                               valid_i,
    input  base_e                              base_i,
    input  term_e                              term_i,
    input  logic                               old_is_zero_i,
    input  logic  [    SumBits-1:0]            sums_i       [V],
    input  logic  [MessageBits-1:0]            stored_i     [V],
    output logic  [          V-1:0][SumBits:0] partials_o,
    output logic  [MessageBits-1:0]            messages_o   [V]
);
  localparam int MagnitudeBits = MessageBits - 1;
  typedef logic signed [WideBits-1:0] wide_t;

  logic subtracts, uses_stored;

  assign subtracts   = term_i == TermMinusOld;
  assign uses_stored = subtracts ? !old_is_zero_i : term_i == TermPlus;

  for (genvar b = 0; b < V; b++) begin : g_node
    wide_t base, term, partial_q;
    logic negative, fits;
    logic [SumBits-1:0] size;

    always_comb begin
      unique case (base_i)
        BaseSum, BaseLlr: base = wide_t'(signed'(sums_i[b]));
        BasePrevious: base = partial_q;
        BaseZero: base = '0;
      endcase
    end

    assign term = uses_stored ? wide_t'(signed'(stored_i[b])) : '0;

    always_ff @(posedge clk_i) begin
      if (valid_i) partial_q <= base + (subtracts ? ~term : term) + wide_t'(subtracts);
    end

    // On its way to a check it is a sum less one message, so its top bits are copies of the sign.
    assign negative = partial_q[SumBits];
    assign size = (partial_q[SumBits-1:0] ^ {SumBits{negative}}) + SumBits'(negative);
    assign messages_o[b] = {negative, size[SumBits-1:MagnitudeBits] != '0 ? '1 : size[MagnitudeBits-1:0]};

    // A number whose top two bits differ is past the range of a sum.
    assign fits = partial_q[WideBits-1:SumBits] == '0 || partial_q[WideBits-1:SumBits] == '1;
    assign partials_o[b] = {
      partial_q[WideBits-1], fits ? partial_q[SumBits-1] : !partial_q[WideBits-1], partial_q[SumBits-2:0]
    };
  end
endmodule
