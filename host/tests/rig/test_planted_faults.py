"""Each fault is one edit to a copy of the RTL. The checked engine must catch it, and name its first frame."""

import numpy as np
import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import ReferenceEngine
from ldpc_rig.errors import DecoderFault
from ldpc_rig.rig import Rig, rig_design
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES, open_link, point

LIMIT = 40
DECODER = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": LIMIT})
MODEL = ReferenceEngine(DECODER)
SPAN = range(2**32 + 100, 2**32 + 700)
SOURCE = point(DECODER, "0.03")
FRAMES = SOURCE.frames(SPAN)
DECIDED = MODEL.decode(FRAMES.values, FRAMES.seeds, LIMIT)
FAILED = (DECIDED.bits != FRAMES.words).any(axis=1)

each_source = pytest.mark.parametrize("origin", SOURCES)


def faulty_engine(origin, name):
    link = open_link(plant(rig_design(DECODER), name))
    return RtlEngine(Rig(link, DECODER), MODEL, from_chip=origin == "chip")


def caught(engine, source=SOURCE, span=SPAN):
    with pytest.raises(DecoderFault) as fault:
        engine.count(source, span)
    return fault.value


def first(frames):
    """The index of the first frame marked. A fault in the very first would not test the search."""
    position = np.flatnonzero(frames)[0]
    assert position > 0
    return SPAN[position]


def channel_errors(source):
    return source.channel.errors(source.key, FRAMES.indices, DECODER.code.n)


@each_source
@pytest.mark.parametrize(
    "edit",
    [
        "the maximum misses the top levels",
        "the LFSR draws from the wrong bits",
    ],
)
def test_wrong_decisions(origin, edit):
    engine = faulty_engine(origin, edit)
    differing = engine.decode(FRAMES.values, FRAMES.seeds, LIMIT).differing_frames(DECIDED)
    fault = caught(engine)
    assert fault.index == SPAN[differing[0]]
    assert f"at frame {fault.index}: " in str(fault)


@each_source
def test_a_decoder_that_stops_an_iteration_early(origin):
    fault = caught(faulty_engine(origin, "the decoder stops an iteration early"))
    assert fault.index == first(DECIDED.iterations == LIMIT)
    assert f"iterations is {LIMIT - 1} in the RTL and {LIMIT} in the model" in str(fault)


def test_a_chip_source_that_drops_every_fourth_error():
    edit = "every fourth error is dropped"
    quiet = point(DECODER, "0.005")
    assert caught(faulty_engine("chip", edit), quiet).index == first(channel_errors(quiet).sum(axis=1) >= 4)
    assert faulty_engine("host", edit).count(quiet, SPAN).checked == len(SPAN)


@each_source
def test_a_scoreboard_that_takes_parity_for_information(origin):
    fault = caught(faulty_engine(origin, "parity counts as information"))
    wrong_parity = np.delete(DECIDED.bits != FRAMES.words, DECODER.code.info_positions, axis=1).any(axis=1)
    assert fault.index == first(wrong_parity)
    assert "info_bit_errors is" in str(fault)


def test_errors_in_the_wrong_columns_show_only_in_the_signature():
    # Columns 2 and 3 change places. Any lone error is put right in one iteration, so no count changes.
    engine = faulty_engine("chip", "two columns change places")
    quiet = point(DECODER, "0.002")
    counts = engine.rig.run_on_chip(quiet, SPAN).counts
    assert counts.differences(MODEL.count(quiet, SPAN).counts) == ["signature"]

    fault, errors = caught(engine, quiet), channel_errors(quiet)
    assert fault.index == first(errors[:, 2] != errors[:, 3])
    assert "only the signature differs" in str(fault)


@each_source
def test_a_decoder_that_hangs(origin):
    engine = faulty_engine(origin, "the decoder hangs")
    fault = caught(engine)
    assert fault.index == first(DECIDED.iterations > 12)
    assert "did not come back" in str(fault)


@each_source
def test_a_fault_that_needs_an_earlier_frame(origin):
    # A frame that enters as an unconverged one leaves starts its count at 1.
    engine = faulty_engine(origin, "the count carries over from a failed frame")
    fault = caught(engine)
    assert fault.index == first(~DECIDED.converged) + 1
    assert f"only after frames {SPAN[0]} to {fault.index - 1}" in str(fault)
    assert engine.count(SOURCE, range(fault.index, fault.index + 1)).checked == 1


def test_a_fault_that_needs_an_earlier_run():
    engine = faulty_engine("chip", "the decoder wears out")
    assert engine.count(SOURCE, SPAN).checked == len(SPAN)
    fault = caught(engine)
    assert fault.index is None
    assert "keeps state from earlier frames" in str(fault)


def test_a_fault_that_capturing_hides():
    edit = "failures are listed only when capturing"
    fault = caught(faulty_engine("chip", edit))
    assert fault.index == first(FAILED)
    assert f"at frame {fault.index}: " in str(fault)
    assert "the list of failures differs" in str(fault)


def test_the_registers_that_synthesis_sees_give_the_same_counts():
    engine = faulty_engine("chip", "the registers are those of synthesis")
    assert engine.count(SOURCE, SPAN).checked == len(SPAN)
