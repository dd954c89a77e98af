// Momentum (Savin 2021): remembers each bit's last flips, and gives what its energy starts from.
//
// start_o is ChannelWeight if the bit differs from the channel's, less the discount for its latest flip, less 1,
// in two's complement. The history is a plain shift register, which takes no logic.
module flip_momentum
  import flip_code_pkg::*;
  import flip_pkg::*;
  import flip_variant_pkg::*;
(
    input  logic   clk_i,
    input  logic   clear_i,
    input  logic   iterate_i,
    input  plane_t flipped_i     [BlockColumns],
    input  plane_t next_flipped_i[BlockColumns],
    output plane_t start_o       [BlockColumns][LevelBits+1]
);
  for (genvar column = 0; column < BlockColumns; column++) begin : g_column
    plane_t [MomentumLength-1:0] history_q;
    plane_t of_this_age, no_later_flip;
    logic [LevelBits:0] if_agrees, if_differs;

    always_ff @(posedge clk_i) begin
      if (clear_i) history_q <= '0;
      else if (iterate_i) history_q <= (MomentumLength * Z)'({history_q, flipped_i[column] ^ next_flipped_i[column]});
    end

    always_comb begin
      no_later_flip = '1;
      for (int b = 0; b <= LevelBits; b++) start_o[column][b] = '0;
      for (int age = 0; age <= MomentumLength; age++) begin
        of_this_age = age < MomentumLength ? no_later_flip & history_q[age%MomentumLength] : no_later_flip;
        no_later_flip &= ~of_this_age;
        if_agrees  = (LevelBits + 1)'(age < MomentumLength ? -Discounts[age%MomentumLength] - 1 : -1);
        if_differs = if_agrees + (LevelBits + 1)'(ChannelWeight);
        for (int b = 0; b <= LevelBits; b++) begin
          if (if_agrees[b]) start_o[column][b] |= of_this_age & ~flipped_i[column];
          if (if_differs[b]) start_o[column][b] |= of_this_age & flipped_i[column];
        end
      end
    end
  end
endmodule
