"""Set the serial check nodes beside Harb's Tables 3.1, 3.3 and 3.5. It needs the `fpga` extra."""

import argparse
import sys

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_serial import NbSerial
from ldpc_rig.decoders.nb_serial.timing import Timing, is_wire
from ldpc_rig.fpga.gates import count_design
from ldpc_rig.fpga.synthesis import synthesise
from ldpc_rig.rig.design import decoder_files
from ldpc_rig.toolchain.design import Design

# The thesis's area in 28 nm, in mm², and its latency.
PUBLISHED = {
    "forward-backward": (0.140, 22),
    "presorted": (0.037, 20),
    "extended-forward": (0.0328, 19),
    "hybrid": (0.0259, 15),
}
PLAIN = "forward-backward"
GATES_A_BIT = 4
"""The FIFOs are too small for macros, so each of their bits counts as a register."""
LEAST_SAVING, MOST_LATENCY = 0.4, 16


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="nb-144-gf64", help="the thesis's figures are for this one")
    code, luts, gates, latencies = load_code(parser.parse_args().code), {}, {}, {}
    print(
        "| cn | Nodes | Bubbles | LUT6 | Share | Gates | Share | Thesis | Latency | Thesis |\n"
        + "|---" * 10
        + "|"
    )
    for cn, (area, latency) in PUBLISHED.items():
        decoder = make_decoder("nb-serial", code, {"cn": cn})
        assert isinstance(decoder, NbSerial)
        design = Design("ems_check_node", decoder_files(decoder.manifest()))
        luts[cn], in_gates = synthesise(design, "xc7", [], cn).total.luts, count_design(design, [], cn).total
        gates[cn] = in_gates.equivalents + GATES_A_BIT * in_gates.memory_bits
        latencies[cn] = Timing.of(decoder.network).latency
        nodes = [node for node in decoder.network.nodes if not is_wire(node)]
        areas = " | ".join(f"{each[cn]:,.0f} | {each[cn] / each[PLAIN]:.0%}" for each in (luts, gates))
        print(
            f"| {cn} | {len(nodes)} | {sum(sum(node.rows) for node in nodes):,} | {areas} | "
            f"{area / PUBLISHED[PLAIN][0]:.0%} | {latencies[cn]} | {latency} |",
            flush=True,
        )
    is_smallest = all(each["hybrid"] == min(each.values()) for each in (luts, gates))
    saves = gates["presorted"] <= (1 - LEAST_SAVING) * gates[PLAIN]
    return saves and is_smallest and latencies["hybrid"] <= MOST_LATENCY


if __name__ == "__main__":
    sys.exit(not main())
