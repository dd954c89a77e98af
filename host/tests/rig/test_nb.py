"""The CN-VN decoder in the rig."""

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines.rtl import RtlEngine
from ldpc_rig.engines.software import open_model
from ldpc_rig.errors import DecoderFault
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from tests.decoders.nb_codes import two_layer_code
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES
from tests.support.channels import source_for

# Each build takes minutes. In `make test`, cocotb holds the decoder against its reference.
pytestmark = pytest.mark.regress
THESIS = load_code("nb-144-gf64")


def measure(code, origin, channel, frames, fault=None, **settings):
    decoder = make_decoder("nb-hybrid", code, settings)
    design = rig_design(decoder)
    # A fault shows within a few frames, and an optimised build takes over a minute.
    library = build_simulation(plant(design, fault), optimised=False) if fault else build_simulation(design)
    rig = Rig(VerilatorLink(library), decoder)
    engine = RtlEngine(rig, open_model(decoder, signed=True), from_chip=origin == "chip")
    measured = engine.count(source_for(decoder, channel), range(frames))
    assert measured.checked == frames
    return measured


@pytest.mark.parametrize("origin", SOURCES)
@pytest.mark.parametrize(
    "code",
    [THESIS, *(two_layer_code(rows) for rows in (1, 16))],
    ids=str,
)
def test_it_equals_the_model_on_frames_that_fail_too(code, origin):
    assert 0 < measure(code, origin, "ebn0 3.2", 150).counts.frame_errors < 150


def test_an_iteration_takes_24_clocks():
    short, long = (measure(THESIS, "chip", "ebn0 0", 20, iterations=limit) for limit in (10, 15))
    assert long.counts.iterations - short.counts.iterations == 100
    assert long.cycles - short.cycles == 24 * 100


def test_a_frame_takes_at_most_72_clocks_at_4_5_db():
    assert measure(THESIS, "chip", "ebn0 4.5", 1000).cycles <= 72 * 1000


@pytest.mark.parametrize(
    "fault",
    [
        "the merger breaks ties the other way",
        "a bubble has the wrong owner",
        "the pipeline runs an iteration too many",
    ],
)
def test_a_planted_fault_is_caught(fault):
    with pytest.raises(DecoderFault, match="differs from the model at frame"):
        measure(THESIS, "chip", "ebn0 3.2", 12, fault)
