"""Set the serial check nodes beside Harb's Tables 3.1, 3.3 and 3.5. It needs the `fpga` extra."""

import argparse
import sys

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_serial import NbSerial
from ldpc_rig.decoders.nb_serial.timing import Timing, is_wire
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
LEAST_SAVING, MOST_LATENCY = 0.4, 16


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="nb-144-gf64", help="the thesis's figures are for this one")
    code, luts, latencies = load_code(parser.parse_args().code), {}, {}
    print("| cn | Elementary nodes | Their bubbles | LUT6 | Registers | Share | Thesis | Latency | Thesis |")
    print("|---" * 9 + "|")
    for cn, (area, latency) in PUBLISHED.items():
        decoder = make_decoder("nb-serial", code, {"cn": cn})
        assert isinstance(decoder, NbSerial)
        total = synthesise(Design("ems_check_node", decoder_files(decoder.manifest())), "xc7", [], cn).total
        luts[cn], latencies[cn] = total.luts, Timing.of(decoder.network).latency
        nodes = [node for node in decoder.network.nodes if not is_wire(node)]
        shares = f"{luts[cn] / luts['forward-backward']:.0%} | {area / PUBLISHED['forward-backward'][0]:.0%}"
        print(
            f"| {cn} | {len(nodes)} | {sum(sum(node.rows) for node in nodes):,} | {total.luts:,} | "
            f"{total.registers:,} | {shares} | {latencies[cn]} | {latency} |",
            flush=True,
        )
    saves = luts["presorted"] <= (1 - LEAST_SAVING) * luts["forward-backward"]
    return saves and luts["hybrid"] == min(luts.values()) and latencies["hybrid"] <= MOST_LATENCY


if __name__ == "__main__":
    sys.exit(not main())
