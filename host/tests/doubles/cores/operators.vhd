-- Puts each pair of LLRs through what GHDL may convert wrongly, and gives the parity of all the results.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package beats is
  type pair_t is array (0 to 1) of signed(5 downto 0);
  type beat_t is record
    valid : std_logic;
    data  : pair_t;
  end record;
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

-- The rig has a module of this name too.
entity fifo is
  port (clk, write : in std_logic; address : in unsigned(2 downto 0); d : in signed(5 downto 0); q : out signed(5 downto 0));
end entity;

architecture rtl of fifo is
  type words_t is array (0 to 7) of signed(5 downto 0);
  shared variable words : words_t := (others => "000101");
begin
  process (clk) begin
    if rising_edge(clk) then
      q <= words(to_integer(address));
      if write then words(to_integer(address)) := d; end if;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.beats.all;

entity Operators is
  generic (Stores : boolean := false; Key : signed(5 downto 0) := "000000");
  port (
    Clk, Rst : in std_logic;
    Beat : in beat_t;
    In_Ready : out std_logic;
    Out_Valid : out std_logic;
    Out_Ready : in std_logic;
    Out_Bits : out std_logic_vector(1 downto 0);
    Results : out pair_t
  );
end entity;

architecture rtl of Operators is
  type table_t is array (0 to 3, 0 to 3) of signed(5 downto 0);
  signal table : table_t := (others => (others => "010011"));
  signal word : signed(23 downto 0) := x"5A3C96";
  signal reg, stored : signed(5 downto 0) := (others => '0');
  signal a, b, c, total : signed(5 downto 0);
  signal i, j : natural range 0 to 3;
  signal takes : std_logic;
begin
  a <= Beat.data(0);
  b <= Beat.data(1);
  c <= b when b /= 0 and b /= -1 and not is_x(b) else "000011";
  i <= to_integer(unsigned(a(1 downto 0)));
  j <= to_integer(unsigned(b(1 downto 0)));
  takes <= Beat.valid and Out_Ready when Stores else '0';
  In_Ready <= Out_Ready;
  Out_Valid <= Beat.valid;

  u_memory : entity work.fifo port map (Clk, takes, unsigned(b(2 downto 0)), a, stored);

  process (Clk) begin
    if rising_edge(Clk) then
      if takes then
        table(i, j) <= a;
        word(4 * j + 5 downto 4 * j) <= b;
        word(i) <= a(5);
        reg <= a;
      end if;
    end if;
  end process;

  total <= shift_right(a, j) + (abs a) + a / c + (a mod c) + shift_left(a rem c, 1) + (a mod 4)
           + minimum(a, b) + shift_left(maximum(a, b), 1) + resize(a * b, 6) + to_signed(to_integer(a) mod 5, 6)
           + signed(rotate_left(unsigned(a), i)) + word(4 * i + 5 downto 4 * i) + table(j, i) + reg + stored + Key;
  Results <= (total, a);
  Out_Bits <= (xor total) & total(0);
end architecture;
