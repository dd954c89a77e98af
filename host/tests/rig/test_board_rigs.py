"""The small rigs that boards get count what the model counts, and their short cuts are each checked."""

import functools
import itertools
import re
import subprocess
from dataclasses import replace

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault, InputError
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.noise_rate import noise_clocks
from ldpc_rig.fpga.target import Target
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design, tables
from ldpc_rig.rig import registers as regs
from ldpc_rig.rig.register import read_registers
from ldpc_rig.rig.sizing import sized_for_board
from ldpc_rig.toolchain.compiler import find_compiler
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES, assert_decisions_are_the_references, open_link
from tests.support.channels import source_for

FIRST = 2**32 - 21
CROSSOVERS = ("0.00001", "0.0003", "0.003", "0.01", "0.03", "0.06", "0.5")
HAN = {"max_n": 16384, "max_z": 2048, "max_blocks": 128, "max_edges": 98304, "max_degree": 32}


def design_on(board, decoder, lanes=1, **options):
    """The board's own rig, without the bridge to a UART."""
    rig = Target.of(load_board(board), decoder, sizing=sized_for_board(decoder, lanes, **options)).rig
    return rig_design(decoder, stream_width=rig.description.stream_width, sizing=rig.sizing)


def measure(link, decoder, channel, frames, origin="chip"):
    """The counts, once they and the signature are seen to be the model's."""
    source = source_for(decoder, channel)
    decoder = decoder.at(source.channel)
    engine = RtlEngine(Rig(link, decoder), open_model(decoder, signed=True), from_chip=origin == "chip")
    measured = engine.count(source, range(FIRST, FIRST + frames))
    assert measured.checked == measured.counts.frames == frames
    return measured


def clocks(*arguments):
    measured = measure(*arguments)
    return measured.cycles / measured.counts.frames


@functools.cache
def pgdbf():
    decoder = make_decoder("pgdbf", load_code("dv3-1296"))
    return decoder, design_on("pynq-z2", decoder, only="bsc")


@pytest.mark.parametrize("origin", SOURCES)
@pytest.mark.parametrize("crossover", CROSSOVERS)
def test_pgdbf_with_only_the_bsc(origin, crossover):
    decoder, design = pgdbf()
    frames = 60 if float(crossover) > 0.05 else 1000
    counts = measure(open_link(design), decoder, f"bsc {crossover}", frames, origin).counts
    assert counts.channel_errors > 0
    assert counts.frame_errors > 0 or float(crossover) < 0.05


def test_one_lane_of_pgdbf_takes_at_most_3_1_clocks_a_frame():
    decoder, design = pgdbf()
    assert 2.8 < clocks(open_link(design), decoder, "bsc 0.01", 20_000) <= 3.1


@pytest.mark.parametrize("crossover", ["0.00001", "0.0003", "0.01", "0.02", "0.04"])
def test_the_predicted_rate_of_the_noise_is_the_simulated_one(crossover):
    # With one generator, a decoder that gives up at once and no windows, nothing else holds the rig up.
    decoder = make_decoder("gdbf", load_code("dv3-1296"), {"iterations": 0})
    sizing = sized_for_board(decoder, generators=1, only="bsc")
    design = rig_design(decoder, sizing=replace(sizing, window_values=sizing.beat_values))
    source = source_for(decoder, f"bsc {crossover}")
    rig = Rig(open_link(design), decoder)
    rig.load(source)
    # No frame fails once nothing is counted, so the list of failures stays empty.
    rig.link.access(tables.table_writes(tables.TableId.COUNTED, [(0, 0)]))
    simulated = rig.run_on_chip(source, range(3000)).cycles / 3000
    assert simulated == pytest.approx(noise_clocks(decoder, design.sizing, source.noise), rel=0.05)


def test_a_rig_without_a_source_refuses_its_channel_and_takes_it_from_the_host():
    decoder, design = pgdbf()
    link = open_link(design)
    with pytest.raises(InputError, match=r"built with --only bsc.*add --source host.*--only soft"):
        measure(link, decoder, "ebn0 5", 10)
    assert measure(link, decoder, "ebn0 4", 40, "host").counts.frame_errors > 0


def test_given_frames_are_decoded_without_being_counted_and_later_ones_are_counted_again():
    decoder, design = pgdbf()
    rig, source = Rig(open_link(design), decoder), source_for(decoder, "bsc 0.08")
    frames = source.frames(range(70))
    decisions = rig.decode(frames.values, frames.seeds, decoder.iteration_limit)
    assert_decisions_are_the_references(decoder, frames, decisions)
    assert read_registers(rig.link, regs.FRAMES, regs.FRAME_ERRORS) == [70, 0]
    assert rig.run_on_chip(source, range(70)).counts.frame_errors > 60


@functools.cache
def grouped():
    decoder = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 30})
    return decoder, design_on("kv260", decoder, 6, generators=3, only="bsc")


@pytest.mark.parametrize("frames", [1, 2, 3, 4, 1000])
@pytest.mark.parametrize("crossover", ["0.001", "0.05", "0.5"])
def test_groups_share_a_run_of_any_length(frames, crossover):
    decoder, design = grouped()
    assert design.description.groups == 3
    for origin in SOURCES:
        measure(open_link(design), decoder, f"bsc {crossover}", frames, origin)


def test_groups_finish_more_than_two_frames_a_clock():
    decoder, design = grouped()
    assert clocks(open_link(design), decoder, "bsc 0.002", 20_000) < 0.5


def test_groups_capture_every_frame_from_the_chip():
    decoder, design = grouped()
    source, span = source_for(decoder, "bsc 0.04"), range(FIRST, FIRST + 50)
    captured = Rig(open_link(design), decoder).run_on_chip(source, span, capture=True).decisions
    assert_decisions_are_the_references(decoder, source.frames(span), captured)


@pytest.mark.parametrize(
    ("origin", "edit", "seen"),
    [
        ("chip", "the source's count of errors wraps", "channel_errors is"),
        pytest.param(
            "host",
            "the stream's errors are counted at the wrong bits",
            "channel_errors is",
            marks=pytest.mark.regress,
        ),
        pytest.param("chip", "crowded cells are not scanned", "", marks=pytest.mark.regress),
        pytest.param("chip", "a carried row is lost", "", marks=pytest.mark.regress),
        ("host", "the filter is blind to most of a beat", "bit_errors is"),
    ],
)
def test_a_fault_in_a_short_cut_is_caught(origin, edit, seen):
    decoder = grouped()[0]
    design = rig_design(decoder, stream_width=64, sizing=sized_for_board(decoder, only="bsc"))
    # At 0.09 the thresholds crowd into cells from a gap of 56 on, and one frame in three fails.
    with pytest.raises(DecoderFault, match=f"differs from the model at frame.*{seen}"):
        measure(open_link(plant(design, edit)), decoder, "bsc 0.09", 3000, origin)


@pytest.mark.regress
@pytest.mark.parametrize(
    ("board", "lanes", "generators", "most_clocks"),
    [("pynq-z2", 2, 6, 1.6), ("kv260", 6, 12, 0.7), ("ulx3s", 1, 3, 3.1)],
)
def test_pgdbf_on_a_full_board(board, lanes, generators, most_clocks):
    decoder = pgdbf()[0]
    link = open_link(design_on(board, decoder, lanes, generators=generators, only="bsc"))
    assert clocks(link, decoder, "bsc 0.01", 200_000) <= most_clocks
    for crossover, origin in itertools.product(CROSSOVERS, SOURCES):
        measure(link, decoder, f"bsc {crossover}", 300 if float(crossover) > 0.05 else 5000, origin)


@pytest.mark.regress
@pytest.mark.parametrize(
    ("board", "name", "code", "settings", "timed"),
    [
        ("pynq-z2", "nb-hybrid", "nb-144-gf64", {}, ("ebn0 3.7", 130)),
        ("ulx3s", "minsum", "wifi-648-324", HAN, ("ebn0 4", 1500)),
    ],
)
def test_soft_decoders_with_only_their_source(board, name, code, settings, timed):
    decoder = make_decoder(name, load_code(code), settings)
    link = open_link(design_on(board, decoder, only="soft"))
    assert clocks(link, decoder, timed[0], 8000 if name == "nb-hybrid" else 500) <= timed[1]
    for decibels, origin in itertools.product((-3, 1, 3, 6, 15), SOURCES):
        counts = measure(link, decoder, f"ebn0 {decibels}", 40, origin).counts
        assert counts.frame_errors > 0 or decibels > 1
    for crossover in CROSSOVERS:
        measure(link, decoder, f"bsc {crossover}", 10, "host")


def test_a_simulation_has_no_vector_move_that_needs_alignment(tmp_path):
    if not find_compiler().accepts("-Wa,-muse-unaligned-vector-move", tmp_path):
        pytest.skip("this assembler cannot replace such moves")
    command = ["objdump", "--disassemble", build_simulation(pgdbf()[1])]
    listing = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    evaluation = "".join(re.findall(r"<\w*nba_sequent\w*>:\n(?:.+\n)+", listing))
    assert "mov" in evaluation
    assert not re.search(r"mov(dqa|aps)\w* .*\(", evaluation)
