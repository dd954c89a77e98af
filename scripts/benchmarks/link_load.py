"""How busy a 115,200-baud UART keeps the fastest rig at FER 1e-6, from counted bytes and clocks.

The rig has the six lanes of PGDBF that fill a KV260, at 100 MHz.
The real engine runs one sampled block on a simulated board. Everything that it sends or receives is taken as
idle time, even the polls while the rig runs, and so are the ranges that are not counted. The point is noisier
than 1e-6, so that the histograms to read out are as long as after a block of minutes.
"""

import sys
import threading
from decimal import Decimal

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.board import BoardEngine, block_seconds
from ldpc_rig.engines.software import open_model
from ldpc_rig.fpga.speed import UART_BYTES_A_FAILURE
from ldpc_rig.frames import Bsc, FrameSource
from ldpc_rig.links.server import LOOPBACK, Listener, Server
from ldpc_rig.links.uart import UartLink
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, RigRun, rig_design
from ldpc_rig.rig.sizing import sized_for_board

CLOCK_HZ, BYTES_A_SECOND, FER = 100e6, 11_520, 1e-6
ADAPTER_LATENCY_S = 0.016
CLOSING_SHARE = 1 / 256
LANES, GENERATORS = 6, 12
SPARE_FAILURES = 23
"""The list asks for attention at 32 failures, and holds the decoders above 55."""
TURNS_TO_FIRST_FAILURE = 3
"""The host learns of the request, reads the status, and then takes the failures."""


class CountingRig(Rig):
    clocks = 0

    def run_on_chip(self, source: FrameSource, span: range, *, capture: bool = False) -> RigRun:
        run = super().run_on_chip(source, span, capture=capture)
        self.clocks += run.cycles
        return run


def main() -> int:
    decoder = make_decoder("pgdbf", load_code("dv3-1296"))
    sizing = sized_for_board(decoder, LANES, generators=GENERATORS, only="bsc")
    simulation = VerilatorLink(build_simulation(rig_design(decoder, stream_width=32, sizing=sizing)))
    listener = Listener(LOOPBACK, 0)
    threading.Thread(target=Server(simulation, listener).serve_forever, daemon=True).start()
    link = UartLink(listener.url)
    rig = CountingRig(link, decoder)
    engine = BoardEngine(rig, open_model(decoder, signed=True), from_chip=True, share=1e-4)

    def block(crossover: str) -> tuple[int, int, int, float]:
        source = FrameSource.create(decoder.code, Bsc(Decimal(crossover)), decoder.value_format)
        engine.count(source, range(1024))
        before = link.bytes_sent + link.bytes_received, link.turns, rig.clocks
        measured = engine.count(source, range(1 << 16, 1 << 17))
        assert measured.checked < measured.counts.frames
        octets, turns = link.bytes_sent + link.bytes_received - before[0], link.turns - before[1]
        return octets, turns, rig.clocks - before[2] - measured.cycles, measured.cycles / (1 << 16)

    octets, turns, uncounted_clocks, _ = block("0.025")
    clocks_a_frame = block("0.009")[3]
    idle = octets / BYTES_A_SECOND + turns * ADAPTER_LATENCY_S + uncounted_clocks / CLOCK_HZ
    # Rounding down to a power of two of frames can halve a block.
    running = block_seconds(idle, 0, 1) / 2
    busy = running / (running * (1 + CLOSING_SHARE) + idle)
    failures = CLOCK_HZ / clocks_a_frame * FER
    print(
        f"A block costs {octets:,} bytes, {turns} turns and {uncounted_clocks:,} idle clocks: {idle:.2f} s."
    )
    print(f"It runs for at least {running:.0f} s, so the rig counts frames {busy:.1%} of the time.")
    share = failures * UART_BYTES_A_FAILURE / BYTES_A_SECOND
    print(f"Meanwhile its {failures:.0f} failures a second take {share:.0%} of the line.")
    waiting = failures * TURNS_TO_FIRST_FAILURE * ADAPTER_LATENCY_S
    print(f"Before the host can take any, {waiting:.0f} more come, and {SPARE_FAILURES} would fit.")
    return busy < 0.95 or share > 1 or waiting > SPARE_FAILURES


if __name__ == "__main__":
    sys.exit(main())
