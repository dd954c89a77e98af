"""`--lanes auto`, and the sharing out of DSP blocks and block RAM."""

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError
from ldpc_rig.fpga import filling
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.board import load_board
from ldpc_rig.fpga.rig_area import expected_area, placed
from ldpc_rig.rig.sizing import sized_for_board
from tests.support.channels import source_for
from tests.support.commands import document, finish, start

PGDBF = make_decoder("pgdbf", load_code("dv3-1296"))
LANE = Area(luts=7812)
HOUR = 3600
PGDBF_BUILD = "--code dv3-1296 --decoder pgdbf --only bsc --bsc 0.01 --lanes auto"
RING_BUILD = "--code wimax-576-288 --decoder minsum --set architecture=fixed --only soft --ebn0 4"


@pytest.fixture
def fill(monkeypatch):
    """In place of the tools, a lane takes the given clocks and Yosys counts `scale` times the prediction."""

    def fill(board, lane_clocks=2.87, scale=1.0, lane=LANE):
        def count_rig(decoder, sizing):
            fill.tried.append((sizing.lanes, sizing.generators))
            area = expected_area(decoder, sizing, "xc7")
            return Area(round(area.luts * scale), 0, area.block_rams, area.multipliers)

        fill.tried = []
        monkeypatch.setattr(filling, "_lane_clocks", lambda *_: lane_clocks)
        task = filling.Filling(load_board(board), source_for(PGDBF, "bsc 0.01"), "bsc", None, None)
        filling.fill_board(task, PGDBF, lambda _: lane, count_rig)
        return fill.tried

    return fill


def test_a_larger_board_gets_more_lanes_and_generators(fill):
    assert fill("pynq-z2") == [(2, 6)]
    assert fill("kv260")[-1] == (6, 12)


def test_a_slow_decoder_gets_lanes_and_not_generators(fill):
    assert fill("pynq-z2", lane_clocks=40)[-1] == (4, 1)


def test_a_rig_that_yosys_finds_too_large_gives_way_to_a_smaller_one(fill):
    tried = fill("pynq-z2", scale=1.4)
    assert tried[0] == (2, 6)
    assert tried[-1] == (2, 3)


@pytest.mark.parametrize(("luts", "part"), [(43_000, "one decoder without"), (40_000, "one lane with one")])
def test_a_decoder_that_leaves_no_room_is_refused(fill, luts, part):
    with pytest.raises(InputError, match=f"{part}.* where it allows 42,560"):
        fill("pynq-z2", lane=Area(luts=luts))


@pytest.mark.parametrize(
    ("board", "generators", "chosen"),
    [("pynq-z2", None, (3, 9)), ("kv260", None, (8, 24)), ("kv260", 6, (3, 6)), ("arty-a7", 1, (1, 1))],
)
def test_a_ring_gets_the_parallelism_that_its_noise_can_feed(monkeypatch, board, generators, chosen):
    ring, counted = make_decoder("minsum", load_code("wimax-576-288"), {"architecture": "fixed"}), []

    def count_lane(decoder):
        counted.append(decoder.settings["parallelism"])
        return Area(luts=2000 + 5500 * counted[-1])

    monkeypatch.setattr(
        filling, "_lane_clocks", lambda decoder, *_: 2.18 * 24 / decoder.settings["parallelism"]
    )
    task = filling.Filling(load_board(board), source_for(ring, "ebn0 4"), "soft", 1, generators)
    decoder, sizing = filling.fill_board(task, ring, count_lane, lambda *rig: expected_area(*rig, "xc7"))
    assert (decoder.settings["parallelism"], sizing.generators) == chosen
    assert chosen[0] in counted and len(counted) <= 3


def test_the_rig_takes_only_the_dsp_blocks_and_block_ram_that_are_spare():
    sizing = sized_for_board(PGDBF, 2, only="bsc")
    plenty = placed(PGDBF, sizing, "xc7", Area(block_rams=280, multipliers=1248))
    assert (plenty.dsp_cores, plenty.pool_in_block_ram) == (8, True)
    short = placed(PGDBF, sizing, "xc7", Area(block_rams=150, multipliers=100))
    assert (short.dsp_cores, short.pool_in_block_ram) == (2, False)
    assert placed(PGDBF, sizing, "ecp5", Area(block_rams=280, multipliers=156)).dsp_cores == 0


@pytest.mark.regress
@pytest.mark.timeout(HOUR)
@pytest.mark.parametrize(
    ("design", "board", "most_luts", "most_clocks"),
    [
        (PGDBF_BUILD, "pynq-z2", 42_500, 1.6),
        (PGDBF_BUILD, "kv260", 94_000, 0.7),
        (RING_BUILD, "pynq-z2", 42_500, 20),
        (RING_BUILD, "kv260", 94_000, 8),
    ],
)
def test_a_board_is_filled(tmp_path, design, board, most_luts, most_clocks):
    built = document(
        finish(start("build --project-only --json", design, "--board", board, "--out", tmp_path), HOUR)
    )
    assert built["area"]["luts"] <= most_luts
    assert built["estimate"]["clocks_per_frame"] <= most_clocks
    assert built["rig_delay_ns"] <= max(built["decoder_delay_ns"], 4)
