// The second half of V bit nodes: the new message, and the saturated sum with it. Combinational.
//
// An answer is its check's parity and the new magnitude. Outside a check pass it is 0, and the partial sum is
// stored as it is, as a sum or as a message. With load_i the sums are the LLRs.
module qc_bit_back #(
    parameter int V           = 6,
    parameter int LlrBits     = 6,
    parameter int MessageBits = 6,
    parameter int SumBits     = 8
) (
    input  logic                              check_i,
    input  logic [          V-1:0][SumBits:0] partials_i,
    input  logic [MessageBits-1:0]            answers_i [V],
    input  logic                              load_i,
    input  logic [  V*LlrBits-1:0]            llrs_i,
    output logic [    SumBits-1:0]            sums_o    [V],
    output logic [MessageBits-1:0]            messages_o[V]
);
  // A sum that is no wider than a message can grow to three times its range.
  localparam int WideBits = SumBits + (SumBits > MessageBits ? 1 : 2);

  typedef logic signed [MessageBits-1:0] message_t;
  typedef logic signed [SumBits-1:0] sum_t;
  typedef logic signed [WideBits-1:0] wide_t;

  localparam sum_t Largest = sum_t'(2 ** (SumBits - 1) - 1);

  for (genvar b = 0; b < V; b++) begin : g_node
    wide_t partial, sum;
    message_t magnitude, message;
    logic negative, fits;

    assign partial = wide_t'(signed'(partials_i[b]));
    assign negative = answers_i[b][MessageBits-1] ^ partial[WideBits-1];
    assign magnitude = {1'b0, answers_i[b][MessageBits-2:0]};
    assign message = (magnitude ^ {MessageBits{negative}}) + message_t'(negative);
    assign sum = partial + wide_t'(message);
    assign fits = sum == wide_t'(sum_t'(sum)) && sum_t'(sum) != ~Largest;

    assign messages_o[b] = check_i ? message : message_t'(partial);

    always_comb begin
      if (load_i) sums_o[b] = sum_t'(signed'(llrs_i[b*LlrBits+:LlrBits]));
      else if (fits) sums_o[b] = sum_t'(sum);
      else sums_o[b] = sum[WideBits-1] ? -Largest : Largest;
    end
  end
endmodule
