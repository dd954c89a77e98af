"""The rig counts what the reference counts, whatever its shape and source."""

from decimal import Decimal

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.counts import FAILURE_LIMIT, HISTOGRAM_BINS
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.frames import Awgn, FrameSource
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig import registers as regs
from tests.doubles.marked_codes import marked_code
from tests.doubles.toy import Toy
from tests.doubles.wire import Wire
from tests.rig.benches import (
    SHAPES,
    SOURCES,
    LinkWrapper,
    assert_decisions_are_the_references,
    checked_counts,
    open_link,
    point,
    toy_rig,
)

CODE = marked_code(619)
each_shape = pytest.mark.parametrize("shape", SHAPES)
each_source = pytest.mark.parametrize("origin", SOURCES)


@each_shape
@each_source
def test_counts_equal_the_references(shape, origin):
    rig = toy_rig(shape, CODE)
    counts = checked_counts(rig, origin, point(rig.decoder, "0.001"), range(5, 2005))
    assert 0 < counts.undetected < counts.frame_errors < counts.frames
    assert 0 < counts.info_frame_errors < counts.frame_errors
    assert len(counts.histogram) == HISTOGRAM_BINS
    assert counts.histogram[-1] > 50


@each_shape
@each_source
def test_one_build_takes_codes_of_any_length(shape, origin):
    first = toy_rig(shape, CODE)
    # Less than a beat, whole beats, whole segments, one bit more, and the longest that fits.
    for n in (1300, 23, 24, 600, 256, 257, 512, 301, 1299):
        decoder = Toy(marked_code(n, punctured=n % 3, known=n // 8), first.decoder.settings)
        counts = checked_counts(Rig(first.link, decoder), origin, point(decoder, "0.004"), range(n, n + 60))
        assert counts.frames == 60


@each_shape
@each_source
@pytest.mark.parametrize("boundary", [2**32, 2**63, 2**64 - 40])
def test_indices_have_64_bits(shape, origin, boundary):
    rig = toy_rig(shape, CODE)
    counts = checked_counts(rig, origin, point(rig.decoder, "0.002"), range(boundary - 40, boundary + 40))
    failed = counts.failures["index"].tolist()
    assert failed[0] < boundary <= failed[-1]


@each_shape
@each_source
def test_a_clean_channel_makes_no_errors(shape, origin):
    rig = toy_rig(shape, marked_code(619, punctured=0))
    counts = checked_counts(rig, origin, point(rig.decoder, "0"), range(300))
    assert counts.channel_errors == 0
    assert counts.bit_errors == counts.frame_errors < 60


@each_shape
@each_source
def test_no_failure_is_dropped_when_every_frame_fails(shape, origin):
    rig = toy_rig(shape, CODE)
    counts = checked_counts(rig, origin, point(rig.decoder, "0.5"), range(300))
    assert counts.failures["index"].tolist() == list(range(300))


class _SlowToAttend(LinkWrapper):
    """Lets the rig run on long after it has asked for attention."""

    def wait(self):
        self.access(regs.MAGIC.read() * 2000)


@each_source
def test_the_rig_waits_on_a_full_list_of_failures_without_a_time_out(origin):
    # With this many punctured bits every frame fails, and from the chip one does in every clock.
    decoder = Wire(marked_code(160, punctured=40), {})
    rig = Rig(_SlowToAttend(open_link(rig_design(decoder))), decoder)
    counts = checked_counts(rig, origin, point(decoder, "0"), range(500))
    assert counts.failures["index"].tolist() == list(range(500))


def test_totals_stay_exact_past_the_limit_on_listed_failures():
    decoder = Wire(marked_code(160, punctured=40), {})
    rig = Rig(open_link(rig_design(decoder)), decoder)
    counts = checked_counts(rig, "chip", point(decoder, "0.01"), range(FAILURE_LIMIT + 500))
    assert len(counts.failures) < counts.frame_errors == counts.frames


@each_source
@pytest.mark.parametrize("n", [160, 97])
def test_a_decoder_needs_none_of_the_optional_ports(origin, n):
    decoder = Wire(marked_code(n), {})
    rig = Rig(open_link(rig_design(decoder)), decoder)
    counts = checked_counts(rig, origin, point(decoder, "0.003"), range(1000))
    assert 0 < counts.frame_errors < counts.frames
    assert counts.iterations == counts.undetected == 0


@pytest.mark.parametrize(
    "values_per_clock", [24, *(pytest.param(rate, marks=pytest.mark.regress) for rate in (16, 20, 48))]
)
def test_the_rig_sustains_the_manifests_values_a_clock(values_per_clock):
    shape = {"bits": 5, "beat_values": 48, "max_frame": 864, "values_per_clock": values_per_clock}
    decoder = Wire(marked_code(864), shape)
    rig = Rig(open_link(rig_design(decoder)), decoder)
    source = FrameSource.create(decoder.code, Awgn(Decimal(8), decoder.code.rate), decoder.value_format)
    counts = checked_counts(rig, "chip", source, range(200))
    assert 0 < counts.frame_errors < counts.frames
    # A few draws in a thousand fall in the tails, where the search takes longer.
    assert rig.run_on_chip(source, range(200)).cycles <= 1.06 * 200 * -(-864 // values_per_clock)


@each_shape
@each_source
def test_the_initial_state_does_not_matter(shape, origin):
    outcomes = []
    for seed in range(1, 7):
        rig = toy_rig(shape, CODE, initial_state_seed=seed)
        counts = checked_counts(rig, origin, point(rig.decoder, "0.001"), range(50))
        outcomes.append(counts.signature)
    assert len(set(outcomes)) == 1


def test_the_initial_state_does_differ_with_its_seed():
    # The list of failures is a memory that no reset touches.
    links = [toy_rig("narrow", CODE, initial_state_seed=seed).link for seed in (1, 2, 1)]
    first, second, first_again = (link.access(regs.FAILURE_INDEX.read()) for link in links)
    assert first == first_again != second


@each_shape
def test_runs_leave_nothing_behind_for_the_next(shape):
    rig = toy_rig(shape, CODE)
    quiet, noisy = point(rig.decoder, "0.0005"), point(rig.decoder, "0.2")
    frames = noisy.frames(range(9))
    for origin, source, span in [
        ("chip", quiet, range(200)),
        ("host", quiet, range(7, 8)),
        ("chip", noisy, range(3, 4)),
        ("host", noisy, range(70)),
        ("chip", quiet, range(100, 130)),
    ]:
        checked_counts(rig, origin, source, span)
        decisions = rig.decode(frames.values, frames.seeds, 3)
        assert decisions.differing_frames(rig.decoder.reference(frames.values, frames.seeds, 3)).size == 0


@each_shape
def test_decisions_can_be_captured_from_the_chip(shape):
    rig = toy_rig(shape, CODE)
    source, span = point(rig.decoder, "0.01"), range(1000, 1100)
    decisions = rig.run_on_chip(source, span, capture=True).decisions
    assert_decisions_are_the_references(rig.decoder, source.frames(span), decisions)


@each_shape
def test_every_value_reaches_the_decoder(shape):
    rig = toy_rig(shape, CODE)
    random, largest = np.random.default_rng(1), rig.decoder.value_format.largest
    values = random.integers(-largest - 1, largest + 1, (100, CODE.n), np.int8)
    seeds = random.integers(0, 2**64, 100, np.uint64)
    decisions = rig.decode(values, seeds, 2000)
    assert decisions.differing_frames(rig.decoder.reference(values, seeds, 2000)).size == 0


def test_no_frames_give_no_counts():
    rig = toy_rig("narrow", CODE)
    assert rig.run_on_chip(point(rig.decoder, "0.01"), range(4, 4)).counts.frames == 0
    nothing = rig.decode(np.zeros((0, CODE.n), np.int8), np.zeros(0, np.uint64), 5)
    assert nothing.bits.shape == (0, CODE.n)


@each_source
def test_the_checked_engine_runs_pgdbf_in_lanes(origin):
    decoder = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 40})
    source, span = point(decoder, "0.04"), range(1500)
    measured = Placement("verilator", origin, lanes=3).open(decoder).count(source, span)
    assert measured.counts == Placement("reference").open(decoder).count(source, span).counts
    assert measured.counts.frame_errors > 0
    assert measured.checked == len(span)


def test_the_chip_takes_at_most_eight_clocks_a_frame():
    decoder = make_decoder("pgdbf", load_code("dv3-1296"))
    engine = Placement("verilator", "chip").open(decoder)
    frames = 20_000
    measured = engine.count(point(decoder, "0.01"), range(frames))
    assert frames < measured.cycles < engine.rig.link.clocks <= 8 * frames
