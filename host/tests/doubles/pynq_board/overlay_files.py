"""The three files that `build` leaves for a PYNQ board, for the simulated one."""

import json
import math
import struct
from xml.etree.ElementTree import Element, SubElement, tostring

from ldpc_rig.links.bitstream import BitstreamRecord
from tests.doubles.pynq_board.processors import PROCESSORS

RIG_ADDRESS, DMA_ADDRESS = 0x43C0_0000, 0x4040_0000
_AXI = "xilinx.com:interface:aximm:1.0"


def write_overlay(
    bitstream, library, build_id, *, board="pynq-z2", length_bits=26, clock_mhz=100, rig_cell="rig_0"
):
    design = {"library": str(library), "length_bits": length_bits, "rig": RIG_ADDRESS, "dma": DMA_ADDRESS}
    payload = json.dumps(design).encode()
    # A bitstream is whole words.
    bitstream.write_bytes(_bit_file(PROCESSORS[board].part, payload + b" " * (-len(payload) % 4)))
    bitstream.with_suffix(".hwh").write_bytes(tostring(_handoff(board, length_bits, clock_mhz, rig_cell)))
    record = BitstreamRecord(board, "pynq", build_id, {}, clock_mhz, dma_length_bits=length_bits)
    bitstream.with_suffix(".json").write_text(record.to_text())
    return bitstream


def _bit_file(part, payload):
    fields = {b"a": "rig;Version=2022.1", b"b": part, b"c": "2024/01/01", b"d": "00:00:00"}
    header = b"".join(
        key + struct.pack(">H", len(text) + 1) + text.encode() + b"\0" for key, text in fields.items()
    )
    return struct.pack(">H9xH", 9, 1) + header + b"e" + struct.pack(">I", len(payload)) + payload


def _processor(board, clock_mhz):
    """Its kind of IP, and the parameters of its four clocks for a PLL of 1000 MHz."""
    divisor, parameters = math.ceil(1000 / clock_mhz), {}
    for i in range(4):
        if board == "kv260":
            clock = {"SRCSEL": "IOPLL", "DIVISOR0": divisor, "DIVISOR1": 1, "ACT_FREQMHZ": 1000 / divisor}
            parameters |= {f"PSU__CRL_APB__PL{i}_REF_CTRL__{name}": value for name, value in clock.items()}
            parameters[f"PSU__FPGA_PL{i}_ENABLE"] = int(i == 0)
        else:
            clock = {"CLKSRC": "IO PLL", "DIVISOR0": divisor, "DIVISOR1": 1}
            parameters |= {f"PCW_FCLK{i}_PERIPHERAL_{name}": value for name, value in clock.items()}
            parameters[f"PCW_FPGA_FCLK{i}_ENABLE"] = int(i == 0)
    return "ip:zynq_ultra_ps_e:3.5" if board == "kv260" else "ip:processing_system7:5.5", parameters


def _handoff(board, length_bits, clock_mhz, rig_cell):
    system = Element("EDKSYSTEM", EDWVERSION="1.2", VIVADOVERSION="2022.1")
    SubElement(
        system, "SYSTEMINFO", ARCH="zynq", DEVICE="7z020", NAME="rig", PACKAGE="clg400", SPEEDGRADE="-1"
    )
    SubElement(system, "EXTERNALPORTS")
    SubElement(system, "EXTERNALINTERFACES")
    modules = SubElement(system, "MODULES")

    dma = {"c_include_sg": 0, "c_addr_width": 32, "c_sg_length_width": length_bits}
    for channel in ("mm2s", "s2mm"):
        dma |= {f"c_include_{channel}": 1, f"c_m_axi_{channel}_data_width": 64}
    _module(modules, "axi_dma_0", "ip:axi_dma:7.1", dma, "S_AXI_LITE", "SLAVE")
    _module(modules, rig_cell, "module_ref:rig_top:1.0", {}, "s_axil", "SLAVE")
    processor = _module(modules, "ps", *_processor(board, clock_mhz), "M_AXI_GP0", "MASTER")
    processor.set("IS_PL", "FALSE")
    ranges = SubElement(processor, "MEMORYMAP")
    for cell, port, base in (("axi_dma_0", "S_AXI_LITE", DMA_ADDRESS), (rig_cell, "s_axil", RIG_ADDRESS)):
        place = {"ADDRESSBLOCK": "Reg", "BASEVALUE": hex(base), "HIGHVALUE": hex(base + 0xFFF)}
        ends = {"INSTANCE": cell, "MASTERBUSINTERFACE": "M_AXI_GP0", "SLAVEBUSINTERFACE": port}
        SubElement(ranges, "MEMRANGE", place | ends, MEMTYPE="REGISTER")
    return system


def _module(modules, cell, kind, parameters, port, role):
    names = {"FULLNAME": f"/{cell}", "INSTANCE": cell, "MODTYPE": kind.split(":")[1]}
    module = SubElement(modules, "MODULE", names, VLNV=f"xilinx.com:{kind}")
    listed = SubElement(module, "PARAMETERS")
    for name, value in parameters.items():
        SubElement(listed, "PARAMETER", NAME=name, VALUE=str(value))
    SubElement(module, "PORTS")
    buses = SubElement(module, "BUSINTERFACES")
    SubElement(buses, "BUSINTERFACE", BUSNAME=f"{cell}_bus", NAME=port, TYPE=role, VLNV=_AXI)
    return module
