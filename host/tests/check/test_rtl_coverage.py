"""Line coverage of `rtl/`. Run it with -s to see the figure and the lines that were missed."""

import contextlib
import re
from pathlib import Path, PurePath

import pytest

from ldpc_rig.check.coverage import Coverage
from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import DecoderFault
from ldpc_rig.links.uart import PortLink
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.rig.uart_design import uart_rig_design
from ldpc_rig.toolchain.paths import rtl_root
from scripts.checks.builds import SMALL
from tests.doubles.toy import MISBEHAVIOURS, Toy, misbehaving
from tests.doubles.uart_pins import PinPort, quick
from tests.rig.benches import SHAPES, SOURCES, checked_counts
from tests.support.channels import source_for
from tests.support.own_decoders import KINDS, foreign

TANNER = load_code("tanner-155")
COVERED = {"optimised": False, "coverage": ["line"]}


def run_both_sources(rig, frames):
    for origin in SOURCES:
        for channel in ("bsc 0.06", "ebn0 2"):
            checked_counts(rig, origin, source_for(rig.decoder, channel), range(frames))


def run_rigs():
    """It pauses whenever a simulation has written its coverage."""
    for settings, options in SHAPES.values():
        toy = Toy(load_code("dv3-1296"), settings)
        link = VerilatorLink(build_simulation(rig_design(toy, **options), **COVERED))
        run_both_sources(Rig(link, toy), 100)
        source = source_for(toy, "bsc 0.01")
        for misbehaviour in MISBEHAVIOURS[1:]:
            with pytest.raises(DecoderFault):
                Rig(link, Toy(toy.code, settings | misbehaving(misbehaviour, source, 3))).run_on_chip(
                    source, range(9)
                )
        yield link.close()

    decoder = make_decoder("gdbf", TANNER, {"iterations": 10})
    port = PinPort(quick(uart_rig_design(decoder, sized_for_board(decoder, lane_beat=48))), **COVERED)
    with contextlib.closing(PortLink(port)) as link:
        port.write(b"\x7e noise on the line \x7e")
        run_both_sources(Rig(link, decoder), 12)
    yield port.power_off()

    decoder = make_decoder("pgdbf", load_code("dv3-1296"), {"iterations": 10})
    design = rig_design(decoder, stream_width=64, sizing=sized_for_board(decoder, only="bsc"))
    link = VerilatorLink(build_simulation(design, **COVERED))
    for origin in SOURCES:
        checked_counts(Rig(link, decoder), origin, source_for(decoder, "bsc 0.03"), range(50))
    yield link.close()


@pytest.mark.regress
@pytest.mark.timeout(3600)
def test_at_least_95_percent_of_the_lines_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    decoders = [build.make() for build in SMALL.values()]
    decoders += [
        make_decoder(foreign(tmp_path / kind, kind), load_code(code)) for kind, (_, code) in KINDS.items()
    ]
    for number, decoder in enumerate(decoders):
        Regression(decoder).cover(0, Path(f"decoder-{number}.cov"), ["line"])
    for number, _ in enumerate(run_rigs()):
        Path("coverage.dat").rename(f"rig-{number}.cov")

    ours = {path.name: path.read_text() for path in rtl_root().rglob("*.sv")}
    coverage = Coverage.read(tmp_path.glob("*.cov"), lambda name: PurePath(name).name in ours)
    # Verilator knows only the modules that were built. Each statement of another counts as missed.
    for name in ours.keys() - {PurePath(name).name for name, _ in coverage.lines}:
        if re.search(r"\balways", ours[name]):
            coverage.lines.update(
                {(name, line): False for line, text in enumerate(ours[name].split("\n"), 1) if ";" in text}
            )
    print(coverage, *coverage.missed)
    assert len(coverage.lines) > 1000
    assert sum(coverage.lines.values()) >= 0.95 * len(coverage.lines)
