// A pipelined Threefry-4x32-13: four random words for each counter, one counter a clock.
//
// random_o follows counter_i by threefry_pkg::Latency enabled clocks. schedule_i is not pipelined, and must
// stay still while counters are in flight. With KeyEither, keyed_i comes with each counter, and chooses
// between that schedule and key 0. Every stage is one addition deep, so that InDsp can give it to DSP blocks.
module threefry
  import threefry_pkg::*;
#(
    parameter int Key   = KeyGiven,
    parameter bit InDsp = 1'b0
) (
    input  logic      clk_i,
    input  logic      enable_i,
    /* verilator lint_off UNUSEDSIGNAL */
    input  schedule_t schedule_i,  // These two serve only some choices of Key.
    input  logic      keyed_i,
    /* verilator lint_on UNUSEDSIGNAL */
    input  block_t    counter_i,
    output block_t    random_o
);
  localparam int Steps = Injections + Rounds;

  block_t counter_q;
  schedule_t schedule;

  always_ff @(posedge clk_i) if (enable_i) counter_q <= counter_i;

  if (Key == KeyEither) begin : g_either_key
    // Each injection's words are chosen a clock ahead. That takes registers with a reset, and no logic.
    logic [Steps-3:0] keyed_q;
    logic [Steps-2:0] keyed;

    assign keyed = {keyed_q, keyed_i};

    always_ff @(posedge clk_i) begin
      if (enable_i) begin
        keyed_q <= keyed[Steps-3:0];
        for (int i = 0; i < Injections; i++) schedule[i] <= keyed[5*i] ? schedule_i[i] : ZeroSchedule[i];
      end
    end
  end else begin : g_one_key
    assign schedule = Key == KeyGiven ? schedule_i : ZeroSchedule;
  end

  for (genvar step = 0; step < Steps; step++) begin : g_step
    word_t incoming[4], outgoing[4];

    for (genvar i = 0; i < 4; i++) begin : g_incoming
      if (step == 0) begin : g_first
        assign incoming[i] = counter_q[i];
      end else begin : g_next
        assign incoming[i] = g_step[step-1].outgoing[i];
      end
    end

    if (step % 5 == 0) begin : g_injection
      for (genvar i = 0; i < 4; i++) begin : g_word
        if (InDsp && Key != KeyZero) begin : g_dsp
          dsp_adder u_adder (
              .clk_i,
              .enable_i,
              .a_i  (incoming[i]),
              .b_i  (schedule[step/5][i]),
              .sum_o(outgoing[i])
          );
        end else begin : g_fabric
          word_t sum_q;
          always_ff @(posedge clk_i) if (enable_i) sum_q <= incoming[i] + schedule[step/5][i];
          assign outgoing[i] = sum_q;
        end
      end

    end else begin : g_round
      localparam int Round = step - step / 5 - 1;

      // Words 0 and 2 each add a partner, which is then rotated and mixed with the sum. They swap partners
      // in every round.
      for (genvar half = 0; half < 2; half++) begin : g_half
        localparam int Partner = Round % 2 == 0 ? 2 * half + 1 : 3 - 2 * half;
        localparam int Places = Rotations[2*(Round%8)+half];

        word_t sum_q, rotated;

        if (InDsp) begin : g_dsp
          dsp_adder u_adder (
              .clk_i,
              .enable_i,
              .a_i  (incoming[2*half]),
              .b_i  (incoming[Partner]),
              .sum_o(sum_q)
          );
        end else begin : g_fabric
          always_ff @(posedge clk_i) if (enable_i) sum_q <= incoming[2*half] + incoming[Partner];
        end

        // An adder in the fabric has LUT inputs to spare, and can mix its operand for nothing. So in every
        // second round the two parts of the partner are stored apart, and no LUT has to join them.
        if (!InDsp && Round % 2 == 1) begin : g_apart
          word_t first_q, second_q;

          assign rotated = first_q ^ second_q;

          always_ff @(posedge clk_i) begin
            if (enable_i) begin
              first_q  <= rotate_left(g_step[step-1].g_round.g_half[1-half].rotated, Places);
              second_q <= rotate_left(g_step[step-1].g_round.g_half[1-half].sum_q, Places);
            end
          end
        end else begin : g_joined
          always_ff @(posedge clk_i) if (enable_i) rotated <= rotate_left(incoming[Partner], Places);
        end

        assign outgoing[2*half]  = sum_q;
        assign outgoing[Partner] = rotated ^ sum_q;
      end
    end
  end

  for (genvar i = 0; i < 4; i++) begin : g_random
    assign random_o[i] = g_step[Steps-1].outgoing[i];
  end
endmodule
