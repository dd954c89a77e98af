-- Layered min-sum for any code, one edge a clock. Messages are scaled by 3/4.
--
-- It takes a frame one LLR at a time, and gives it back one bit at a time. Each check is visited twice: once to
-- find its two smallest inputs, and once to update its bits. It stops after a round in which every check was
-- satisfied and no bit changed, or after `limit` rounds, which must be at least 1.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.code_pkg.all;

entity serial_minsum is
  generic (LLR_BITS : positive);
  port (
    aclk, aresetn : in  std_logic;
    limit         : in  unsigned(7 downto 0);
    s_axis_tvalid : in  std_logic;
    s_axis_tready : out std_logic;
    s_axis_tdata  : in  signed(LLR_BITS - 1 downto 0);
    m_axis_tvalid : out std_logic;
    m_axis_tready : in  std_logic;
    m_axis_tdata  : out std_logic;
    m_axis_tlast  : out std_logic;
    rounds        : out natural range 0 to 255;
    failed        : out boolean
  );
end entity;

architecture rtl of serial_minsum is
  constant LARGEST_SIZE : natural := 2 ** LLR_BITS - 1;
  constant LARGEST_SUM  : natural := 2 ** (LLR_BITS + 2) - 1;

  subtype sum_t is signed(LLR_BITS + 2 downto 0);
  subtype message_t is signed(LLR_BITS downto 0);
  subtype wide_t is signed(LLR_BITS + 3 downto 0);
  type sums_t is array (0 to N - 1) of sum_t;
  type messages_t is array (0 to Edges - 1) of message_t;
  type state_t is (loading, gathering, updating, deciding, sending);

  signal sums            : sums_t;
  signal messages        : messages_t;
  signal state           : state_t;
  signal column          : natural range 0 to N - 1;
  signal row             : natural range 0 to M - 1;
  signal edge            : natural range 0 to Edges - 1;
  signal round           : natural range 0 to 255;
  signal least, second   : wide_t;
  signal signs, parity   : std_logic;
  signal has_moved       : boolean;  -- In this round a check was unsatisfied, or a bit changed.
begin
  s_axis_tready <= '1' when state = loading else '0';
  m_axis_tvalid <= '1' when state = sending else '0';
  m_axis_tdata  <= sums(column)(sum_t'left);
  m_axis_tlast  <= '1' when column = N - 1 else '0';
  rounds        <= round;
  failed        <= has_moved;

  process (aclk)
    variable old_sum            : sum_t;
    variable own, size, message : wide_t;
    variable new_sum            : wide_t;
    variable ends_row           : boolean;

    procedure begin_row is
    begin
      least  <= to_signed(LARGEST_SIZE, wide_t'length);
      second <= to_signed(LARGEST_SIZE, wide_t'length);
      signs  <= '0';
      parity <= '0';
      state  <= gathering;
    end procedure;
  begin
    if rising_edge(aclk) then
      old_sum  := sums(RowColumn(edge));
      ends_row := edge + 1 = RowStart(row + 1);
      -- In the first round the messages are still those of the frame before.
      own := resize(old_sum, wide_t'length);
      if round > 0 then
        own := own - messages(edge);
      end if;
      size := minimum(abs own, to_signed(LARGEST_SIZE, wide_t'length));

      case state is
        when loading =>
          if s_axis_tvalid then
            sums(column) <= resize(s_axis_tdata, sum_t'length);
            column       <= (column + 1) mod N;
            if column = N - 1 then
              round     <= 0;
              has_moved <= false;
              begin_row;
            end if;
          end if;

        when gathering =>
          least  <= minimum(least, size);
          second <= minimum(second, maximum(least, size));
          signs  <= signs xor own(wide_t'left);
          parity <= parity xor old_sum(sum_t'left);
          edge   <= RowStart(row) when ends_row else edge + 1;
          state  <= updating when ends_row else gathering;

        when updating =>
          message := second when size = least else least;
          message := message - shift_right(message, 2);
          if signs xor own(wide_t'left) then
            message := -message;
          end if;
          new_sum := maximum(minimum(own + message, to_signed(LARGEST_SUM, wide_t'length)),
                             to_signed(-LARGEST_SUM, wide_t'length));
          messages(edge)        <= resize(message, message_t'length);
          sums(RowColumn(edge)) <= resize(new_sum, sum_t'length);
          if parity = '1' or new_sum(wide_t'left) /= old_sum(sum_t'left) then
            has_moved <= true;
          end if;
          edge <= (edge + 1) mod Edges;
          if ends_row then
            row <= (row + 1) mod M;
            begin_row;
            if row = M - 1 then
              round <= round + 1;
              state <= deciding;
            end if;
          end if;

        when deciding =>
          if has_moved and round < limit then
            has_moved <= false;
            state     <= gathering;
          else
            state <= sending;
          end if;

        when sending =>
          if m_axis_tready then
            column <= (column + 1) mod N;
            state  <= loading when column = N - 1 else sending;
          end if;
      end case;

      if not aresetn then
        state  <= loading;
        column <= 0;
        row    <= 0;
        edge   <= 0;
      end if;
    end if;
  end process;
end architecture;
