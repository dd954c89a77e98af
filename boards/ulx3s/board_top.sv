// The top of boards/common/uart, with one more pin.
//
// If the ESP32's GPIO0 stays low for some seconds, its stock firmware loads a bitstream of its own over ours.
// clk_i is the board's oscillator, and rst_i a button that is high while it is pressed.
module board_top (
    input  logic clk_i,
    input  logic rst_i,
    input  logic rx_i,
    output logic tx_o,
    output logic busy_o,
    output logic wifi_gpio0_o
);
  logic clk, locked, rst;

  assign wifi_gpio0_o = 1'b1;

  board_clock u_clock (
      .oscillator_i(clk_i),
      .clk_o       (clk),
      .locked_o    (locked)
  );

  board_reset u_reset (
      .clk_i  (clk),
      .ready_i(locked && !rst_i),
      .rst_o  (rst)
  );

  uart_rig #(
      .ClockHz(board_pkg::ClockHz),
      .Baud   (board_pkg::Baud)
  ) u_rig (
      .clk_i(clk),
      .rst_i(rst),
      .rx_i,
      .tx_o,
      .busy_o
  );
endmodule
