"""What differs between the two boards' processors, from AMD's UG585 and UG1087."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Processor:
    machine: str
    part: str
    crystal_mhz: float
    clock_blocks: tuple[int, ...]
    """The addresses of the blocks of registers that make its clocks."""
    pll_register: int
    pll_shift: int
    clock_register: int
    clock_at_boot: int

    def clock_registers(self, pll_mhz):
        multiplier = round(pll_mhz / self.crystal_mhz)
        return {self.pll_register: multiplier << self.pll_shift, self.clock_register: self.clock_at_boot}


PROCESSORS = {
    "pynq-z2": Processor(
        machine="armv7l",
        part="7z020clg400",
        crystal_mhz=50,
        clock_blocks=(0xF800_0000,),
        pll_register=0xF800_0108,
        pll_shift=12,
        clock_register=0xF800_0170,
        clock_at_boot=2 << 20 | 5 << 8,
    ),
    "kv260": Processor(
        machine="aarch64",
        part="xck26-sfvc784-2LV-c",
        crystal_mhz=33.333,
        clock_blocks=(0xFF5E_0000, 0xFD1A_0000),
        pll_register=0xFF5E_0020,
        pll_shift=8,
        clock_register=0xFF5E_00C0,
        clock_at_boot=1 << 24 | 1 << 16 | 10 << 8,
    ),
}
