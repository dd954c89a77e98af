"""How many of each part a rig gets."""

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.errors import InputError
from ldpc_rig.rig import rig_design
from ldpc_rig.rig.description import Description
from ldpc_rig.rig.sizing import sized_for_board, sized_for_simulation

PGDBF = make_decoder("pgdbf", load_code("dv3-1296"))
NB = make_decoder("nb-hybrid", load_code("nb-144-gf64"))
MINSUM = make_decoder("minsum", load_code("wimax-576-288"))


@pytest.mark.parametrize(
    ("decoder", "lanes", "groups", "generators", "side_cores", "beat_values"),
    [
        (PGDBF, 1, 1, 3, 1, 768),
        (PGDBF, 2, 1, 6, 2, 1296),
        (PGDBF, 4, 2, 12, 2, 1296),
        (PGDBF, 5, 5, 15, 1, 768),
        (NB, 1, 1, 2, 0, 48),
        (MINSUM, 1, 1, 1, 0, 48),
        # Five generators' 20 values would not fill a beat of 48 evenly.
        (MINSUM, 5, 1, 6, 0, 48),
        (MINSUM, 24, 2, 24, 1, 48),
    ],
)
def test_the_source_grows_with_the_lanes(decoder, lanes, groups, generators, side_cores, beat_values):
    sizing = sized_for_board(decoder, lanes)
    assert (sizing.groups, sizing.generators) == (groups, generators)
    assert (sizing.side_cores, sizing.beat_values) == (side_cores, beat_values)


@pytest.mark.parametrize("decoder", [PGDBF, NB, MINSUM], ids=lambda decoder: decoder.name)
@pytest.mark.parametrize("only", [None, "bsc", "soft"])
@pytest.mark.parametrize("lane_beat", [None, 64, 300])
def test_the_size_that_a_build_prints_gives_the_same_rig_again(decoder, only, lane_beat):
    for lanes in range(1, 37):
        sizing = sized_for_board(decoder, lanes, only=only, lane_beat=lane_beat)
        assert sizing.lanes % sizing.groups == sizing.generators % sizing.groups == 0
        again = sized_for_board(decoder, lanes, generators=sizing.generators, only=only, lane_beat=lane_beat)
        assert again == sizing


def test_a_simulation_keeps_up_with_the_decoders_peak():
    assert (sized_for_simulation(NB).generators, sized_for_board(NB).generators) == (6, 2)


def test_a_soft_decoder_on_the_bsc_alone_needs_one_generator():
    assert sized_for_board(MINSUM, 8, only="bsc").generators == 1


def test_a_board_may_limit_the_beat():
    sizing = sized_for_board(PGDBF, lane_beat=256)
    assert (sizing.beat_values, sizing.generators) == (256, 1)
    with pytest.raises(InputError, match="at most 1"):
        sized_for_board(PGDBF, generators=2, lane_beat=256)


def test_generators_that_no_equal_groups_can_share_are_refused():
    with pytest.raises(InputError, match=r"7 generators cannot serve 2 lanes: .* at most 6"):
        sized_for_board(PGDBF, 2, generators=7)


@pytest.mark.parametrize(
    ("only", "sources"), [(None, ("bsc", "soft")), ("bsc", ("bsc",)), ("soft", ("soft",))]
)
def test_a_rig_describes_its_sources(only, sources):
    text = rig_design(NB, sizing=sized_for_board(NB, only=only)).description.to_text()
    assert Description.from_text(text).sources == sources
