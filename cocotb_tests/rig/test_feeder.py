import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import load_point, run_settings
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.codes import Mark
from ldpc_rig.counts.signature import digest
from ldpc_rig.frames import POOL_SIZE

FRAMES, TAGS, REPORTED_AFTER = 20, 7, 3
PORTS = {"host": "host_values_i", "gaps": "chip_errors_i", "bins": "chip_values_i"}


def offered_beats(shape, source, frames, origin):
    """The chip's noise also falls on padding, and on bits that are not sent."""
    length, to_wires = shape.beats * shape.beat_values, source.value_format.to_wires
    if origin == "gaps":
        return to_beats(source.channel.errors(source.key, frames.indices, length).ravel(), shape.beat_values)
    values = (
        source.noise.values(source.key, frames.indices, length).copy() if origin == "bins" else frames.values
    )
    return [beat for row in to_wires(values) for beat in to_beats(row, shape.beat_values * shape.bits)]


async def feed(bench, frames, offered, origin, gap, stall, clocks):
    """Return the beats that reach the lanes and the reports, with the clock in which each came."""
    beats = current_case().beats
    fed, reports, sent, offering, index_is_new = [], [], 0, False, True
    for clock in range(clocks):
        frame, beat = divmod(sent, beats)
        # The host's index comes only a clock before its first beat, and means nothing until then.
        announcing = origin == "host" and index_is_new
        index_is_new = announcing and bench.chance(gap)
        offering = offering or not (announcing or bench.chance(gap))
        inputs = bench.noise(*PORTS.values(), "source_seed_i", "source_entry_i")
        if not index_is_new:
            inputs["source_entry_i"] = int(frames.indices[frame]) % POOL_SIZE
        if offering:
            inputs |= {PORTS[origin]: offered[sent], "source_seed_i": frames.seeds[frame]}
        await bench.cycle(
            source_valid_i=offering,
            may_begin_i=frame < FRAMES and not beat and not bench.chance(gap),
            tag_i=(frame + beat) % TAGS,
            ready_i=not bench.chance(stall),
            **inputs,
        )

        taken = offering and bench.source_ready_o
        assert bench.begins_o == (taken and not beat)
        assert bench.may_begin_i or not bench.begins_o
        assert bench.source_last_o == (beat == beats - 1)
        assert bench.valid_o == (sent > len(fed))
        assert bench.starved_o == (beat > 0 and not bench.valid_o)
        if bench.valid_o and bench.ready_i:
            fed.append((clock, (bench.tag_o, bench.seed_o, bench.last_o, bench.values_o)))
        if bench.digest_valid_o:
            reports.append((clock, (bench.digest_tag_o, bench.digest_o, bench.channel_errors_o)))
        else:
            assert bench.channel_errors_o == 0
        if taken:
            sent, offering, index_is_new = sent + 1, False, beat == beats - 1
    return fed, reports


@rtl_test
@cocotb.parametrize(origin=list(PORTS))
async def the_decoder_gets_the_models_values_also_after_a_reset_in_mid_frame(dut, origin):
    bench, shape = Bench(dut), current_case()
    source = shape.awgn("-1") if origin == "bins" else shape.bsc("0.2")
    frames = source.frames(9 + shape.groups * np.arange(FRAMES + 1, dtype=np.uint64))
    wires = source.value_format.to_wires(frames.values)[:FRAMES]
    expected = [
        (frame % TAGS, int(frames.seeds[frame]), int(number == shape.beats - 1), beat)
        for frame in range(FRAMES)
        for number, beat in enumerate(to_beats(wires[frame], shape.beat_values * shape.bits))
    ]
    wrong_signs = (((frames.values < 0) ^ frames.words) & (source.code.marks == Mark.SENT)).sum(axis=1)
    expected_reports = [
        (frame % TAGS, int(digest(wires)[frame]), wrong_signs[frame]) for frame in range(FRAMES)
    ]
    offered = offered_beats(shape, source, frames, origin)
    magnitude = 3 if origin == "bins" else source.noise.magnitude
    settings = run_settings(
        shape, from_chip=origin != "host", from_bins=origin == "bins", magnitude=magnitude
    )

    await load_point(bench, source, shape.beat_values)
    for gap, stall in [(0, 0), (0.6, 0), (0, 0.6), (0.6, 0.6)]:
        for clocks in (shape.beats + 3, (FRAMES * (shape.beats + 1) + 10) * (6 if gap or stall else 1)):
            await bench.reset(source_valid_i=0, run_i=settings, stride_i=shape.groups, source_entry_i=9)
            fed, reports = await feed(bench, frames, offered, origin, gap, stall, clocks)
        assert [beat for _, beat in fed] == expected
        assert [report for _, report in reports] == expected_reports
        ends = fed[shape.beats - 1 :: shape.beats]
        assert [clock for clock, _ in reports] == [clock + REPORTED_AFTER for clock, _ in ends]


LOADED = Shape(n=55, bits=4, beat_values=20, max_frame=100, lanes=3, groups=3, generators=3)
ONE_BEAT = Shape(n=45, bits=1, beat_values=45)
BUILT_IN = Shape(n=100, bits=8, beat_values=33)


@pytest.mark.parametrize("shape", [LOADED, ONE_BEAT, in_regression(BUILT_IN)])
def test_feeder(shape):
    shape.simulate(__name__, "feeder")
