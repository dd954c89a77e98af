"""A board under pynq's own `EmbeddedDevice`. Only what that asks of Linux and of XRT is replaced.

Its bitstream is a .bit file whose payload is the path of a Verilated rig. Time passes as registers are read.
"""

import atexit
import json
import os
import shutil
import tempfile
from pathlib import Path

import pynq
import pynq.buffer
from pynq.pl_server import embedded_device, global_state, xrt_device

from tests.doubles.pynq_board import xrt
from tests.doubles.pynq_board.axi_dma import AxiDma
from tests.doubles.pynq_board.fabric import Fabric
from tests.doubles.pynq_board.memory import Memory, libc
from tests.doubles.pynq_board.processors import PROCESSORS

_SETTINGS = json.loads(os.environ["SIMULATED_PYNQ"])
_PROCESSOR = PROCESSORS[_SETTINGS.get("board", "pynq-z2")]
_RIG_STATUS = 0x24
_CLOCKS_PER_POLL, _CLOCKS_PER_ACCESS = 2000, 8

# This folder takes the place of /sys, /lib/firmware and pynq's own, where it keeps its state.
_FILES = Path(tempfile.mkdtemp(prefix="pynq-board-"))
atexit.register(shutil.rmtree, _FILES, ignore_errors=True)


class SimulatedBoard(embedded_device.EmbeddedDevice):
    BS_FPGA_MAN, BS_FPGA_MAN_FLAGS = _FILES / "firmware", _FILES / "flags"
    _probe_priority_ = 10

    @classmethod
    def _probe_(cls):
        # As on a board, where pynq looks for the FPGA only with this variable set.
        return [cls()] if os.environ.get("XILINX_XRT") else []

    def __init__(self):
        super().__init__()
        self.tag, self.arch = _SETTINGS["name"], _PROCESSOR.machine
        # Registers come through `read_registers`, since memory that is mapped cannot react.
        self.capabilities |= {"MEMORY_MAPPED": False, "REGISTER_RW": True}
        self.power_on(_SETTINGS.get("faults", ()), _SETTINGS.get("pll_mhz", 1000))

    def power_on(self, faults=(), pll_mhz=1000):
        self.faults = set(faults)
        self.memory = Memory(self.faults, high_bank=_PROCESSOR.machine == "aarch64")
        self.fabric = self.dma = None
        self.clocks_at_download = []
        self._clock_registers = _PROCESSOR.clock_registers(pll_mhz)
        global_state.clear_global_state()

    def _xrt_download(self, data):
        """pynq has just named the bitstream to Linux's FPGA manager."""
        header = embedded_device.parse_bit_header((_FILES / self.BS_FPGA_MAN.read_text()).read_bytes())
        if header["part"] != _PROCESSOR.part:
            raise OSError(110, "Connection timed out")
        self.clocks_at_download.append(pynq.Clocks.fclk0_mhz)
        self.configure(json.loads(header["data"]))
        super()._xrt_download(data)

    def configure(self, design):
        """What the fabric holds comes from the .bit file alone, whatever the .hwh file says."""
        self.design, self.fabric = design, Fabric(design["library"])
        self.dma = AxiDma(self.fabric, self.memory, design["length_bits"], self.faults)

    def read_registers(self, address, length):
        assert length == 4
        return self._access(address, -1).to_bytes(4, "little")

    def write_registers(self, address, data):
        assert len(data) == 4
        self._access(address, int.from_bytes(data, "little"))

    def _access(self, address, word):
        base, offset = address & ~0xFFF, address & 0xFFF
        if base in _PROCESSOR.clock_blocks:
            if word >= 0:
                self._clock_registers[address] = word
            return self._clock_registers.get(address, 0)
        assert self.fabric, "nothing is loaded, so this access would hang a board"
        assert base in (self.design["rig"], self.design["dma"]), f"nothing answers at 0x{address:X}"
        self.dma.run(_CLOCKS_PER_POLL if address == self.design["rig"] + _RIG_STATUS else _CLOCKS_PER_ACCESS)
        if base == self.design["rig"]:
            return self.fabric.access(offset, word)
        return self.dma.read(offset) if word < 0 else self.dma.write(offset, word)


def _place_firmware(bitstream, parser):
    bitstream.binfile_name = Path(shutil.copy(bitstream.bitfile_name, _FILES)).name


def _open(path, *options):
    return Path(str(path).replace("/sys/class/fpga_manager/fpga0", str(_FILES))).open(*options)


def _board_memory():
    return pynq.Device.active_device.memory


(_FILES / "state").write_text("operating")
(_FILES / "flags").write_text("0")
global_state.open = _open
global_state.STATE_DIR, embedded_device.__file__ = str(_FILES), str(_FILES / "embedded_device.py")
embedded_device._preload_binfile = _place_firmware
# XRT's xclbinutil would describe the board's one memory, as this file of pynq's does.
embedded_device._create_xclbin = lambda memories: embedded_device.DEFAULT_XCLBIN
pynq.ps.CPU_ARCH = _PROCESSOR.machine
if hasattr(xrt_device, "xrt"):
    xrt.replace_c_functions(xrt_device.xrt, _board_memory)
else:
    # From 3.1 on, pynq imports these only if it finds a board's device tree.
    xrt_device.pyxrt = xrt.pyxrt_module(_board_memory)
    pynq.buffer.ctypes, pynq.buffer.libc = xrt.ctypes, libc
