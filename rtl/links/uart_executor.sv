// Carries out a request's operations, and writes the reply's payload.
//
// start_i runs the words_i words of a request; with greet_i it stops the streams and replies with MaxPayload
// instead. done_o is high for one clock at the end, and length_o then stays until the next start. An operation
// is done `count` times. A request that ends too soon, or a reply that is full, ends the work there.
module uart_executor
  import uart_pkg::*;
#(
    parameter int ClockHz  = 25_000_000,
    parameter int RoomBits = 10
) (
    input  logic clk_i,
    input  logic rst_i,
    input  logic start_i,
    input  logic greet_i,
    output logic done_o,

    input  request_word_t        words_i,
    output request_word_t        word_address_o,
    input  logic          [31:0] word_i,

    output logic              put_o,
    output logic        [7:0] put_data_o,
    output reply_byte_t       length_o,

    // One access at a time. bus_write_o or bus_read_o starts it, and the address and data_o stay until bus_done_i.
    output logic        bus_write_o,
    output logic        bus_read_o,
    output logic [ 7:0] bus_register_o,
    input  logic        bus_done_i,
    input  logic [31:0] bus_data_i,
    output logic [31:0] data_o,

    output logic                begin_o,
    output logic                stop_o,
    output logic                push_o,
    input  logic [RoomBits-1:0] room_i,
    input  logic                pop_valid_i,
    output logic                pop_o,
    input  logic [        31:0] pop_data_i,
    input  logic                wake_i
);
  localparam int MillisecondClocks = ClockHz < 2000 ? 2 : ClockHz / 1000;
  typedef logic [$clog2(MillisecondClocks)-1:0] clocks_t;

  typedef enum logic [3:0] {
    Idle,
    Fetch,
    Decode,
    Settle,
    DecodeGroup,
    Repeat,
    Operand,
    Writing,
    Read,
    Reading,
    PutNumber,
    PutWord,
    Pause
  } state_e;

  state_e state_q;
  logic [3:0] op_q;
  logic [15:0] count_q, value_q;
  logic [7:0] register_q, offset_q, selector_q, group_q;
  clocks_t clocks_q;
  logic grouped, exhausted, more_digits, reply_full;

  assign grouped = op_q == OpScan || op_q == OpDrain;
  assign exhausted = word_address_o == words_i;
  assign more_digits = data_o[31:7] != '0;
  assign reply_full = length_o == reply_byte_t'(MaxPayload);
  assign put_o = (state_q == PutNumber || state_q == PutWord) && !reply_full;
  assign put_data_o = {state_q == PutWord ? data_o[7] : more_digits, data_o[6:0]};

  always_ff @(posedge clk_i) begin
    {done_o, bus_write_o, bus_read_o, begin_o, stop_o, push_o, pop_o} <= '0;
    if (put_o) length_o <= length_o + 1'b1;
    clocks_q <= state_q == Pause ? clocks_q - 1'b1 : clocks_t'(MillisecondClocks - 2);

    case (state_q)
      Idle: begin
        if (start_i) begin
          word_address_o <= greet_i ? words_i : '0;
          length_o <= '0;
          op_q <= OpRoom;
          count_q <= '0;
          data_o <= MaxPayload;
          stop_o <= greet_i;
          state_q <= greet_i ? PutNumber : Fetch;
        end
      end
      Fetch: begin
        done_o  <= exhausted || reply_full;
        state_q <= exhausted || reply_full ? Idle : Decode;
      end
      Decode: begin
        {count_q, register_q} <= word_i[31:8];
        op_q <= word_i[7:4] == '0 ? word_i[3:0] : '0;
        offset_q <= '0;
        word_address_o <= word_address_o + 1'b1;
        state_q <= Settle;
      end
      Settle:  state_q <= !grouped ? Repeat : exhausted ? Fetch : DecodeGroup;
      DecodeGroup: begin
        {value_q, group_q, selector_q} <= word_i;
        word_address_o <= word_address_o + 1'b1;
        state_q <= Repeat;
      end
      Repeat: begin
        count_q <= count_q - 1'b1;
        state_q <= Fetch;
        if (count_q != '0 && !reply_full) begin
          case (op_q)
            OpRead: state_q <= Read;
            OpWrite, OpFill, OpBegin, OpSend: if (!exhausted) state_q <= Operand;
            OpScan, OpDrain: begin
              data_o <= 32'(value_q);
              if (op_q == OpScan) value_q <= value_q + 1'b1;
              offset_q <= '0;
              bus_register_o <= selector_q;
              bus_write_o <= 1'b1;
              state_q <= Writing;
            end
            OpWait: if (!wake_i) state_q <= Pause;
            OpRoom: begin
              data_o  <= 32'(room_i);
              state_q <= PutNumber;
            end
            OpReceive: begin
              data_o <= pop_data_i;
              pop_o  <= pop_valid_i;
              if (pop_valid_i) state_q <= PutWord;
            end
            OpStop: stop_o <= 1'b1;
            default: word_address_o <= words_i;
          endcase
        end
      end
      Operand: begin
        data_o <= word_i;
        word_address_o <= word_address_o + 1'b1;
        bus_register_o <= register_q + offset_q;
        if (op_q == OpWrite) offset_q <= offset_q + 1'b1;
        // BEGIN's lengths are for an end that must hold whole transfers.
        begin_o <= op_q == OpBegin && count_q == '0;
        push_o <= op_q == OpSend;
        bus_write_o <= op_q == OpWrite || op_q == OpFill;
        state_q <= op_q == OpWrite || op_q == OpFill ? Writing : Repeat;
      end
      Writing: if (bus_done_i) state_q <= grouped ? Read : Repeat;
      Read: begin
        bus_register_o <= register_q + offset_q;
        offset_q <= offset_q + 1'b1;
        bus_read_o <= 1'b1;
        state_q <= Reading;
      end
      Reading: begin
        data_o <= bus_data_i;
        if (bus_done_i) state_q <= PutNumber;
      end
      PutNumber: begin
        data_o <= data_o >> 7;
        if (!more_digits) state_q <= grouped && offset_q != group_q ? Read : Repeat;
      end
      PutWord: begin
        data_o   <= data_o >> 8;
        offset_q <= offset_q + 1'b1;
        if (&offset_q[1:0]) state_q <= Repeat;
      end
      default: if (clocks_q == '0 || wake_i) state_q <= Repeat;
    endcase

    if (rst_i) begin
      {done_o, bus_write_o, bus_read_o, begin_o, stop_o, push_o, pop_o} <= '0;
      state_q <= Idle;
    end
  end
endmodule
