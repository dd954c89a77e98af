"""What the tests of the rig share. Few shapes are used, since each is a build."""

from decimal import Decimal

from ldpc_rig.engines.software import ReferenceEngine
from ldpc_rig.frames import Bsc, FrameSource
from ldpc_rig.links.verilator import VerilatorLink
from ldpc_rig.links.verilator_build import build_simulation
from ldpc_rig.rig import Rig, rig_design
from ldpc_rig.rig.description import SOURCES as BOTH
from ldpc_rig.rig.sizing import Sizing
from tests.doubles.toy import Toy

SOURCES = ("host", "chip")

# The toy's build-time settings, and the rig's.
SHAPES = {
    # One generator makes the seeds and hashes too.
    "narrow": (
        {"bits": 4, "beat_values": 24},
        {"stream_width": 32, "sizing": Sizing(1, 1, 1, BOTH, 24, window_values=24, side_cores=0)},
    ),
    # Two groups of three lanes, which count a wrong beat in windows.
    "wide": (
        {"bits": 3, "beat_values": 300, "slots": 2},
        {"sizing": Sizing(6, 2, 4, BOTH, 300, window_values=32, side_cores=2, dsp_cores=1)},
    ),
}


def point(decoder, crossover):
    return FrameSource.create(decoder.code, Bsc(Decimal(crossover)), decoder.value_format)


def open_link(design, *, optimised=True, **options):
    return VerilatorLink(build_simulation(design, optimised=optimised), **options)


def toy_rig(shape, code, settings=(), **link_options):
    build_settings, rig_options = SHAPES[shape]
    toy = Toy(code, {**build_settings, **dict(settings)})
    return Rig(open_link(rig_design(toy, **rig_options), **link_options), toy)


def run(rig, origin, source, span):
    if origin == "chip":
        return rig.run_on_chip(source, span)
    return rig.run_from_host(source, source.frames(span))


def checked_counts(rig, origin, source, span):
    """The rig's counts, once they and any decisions are seen to equal the reference's."""
    result = run(rig, origin, source, span)
    expected = ReferenceEngine(rig.decoder).count(source, span).counts
    assert None not in (result.counts.signature, expected.signature)
    assert result.counts.differences(expected) == []
    if origin == "host":
        assert_decisions_are_the_references(rig.decoder, source.frames(span), result.decisions)
    return result.counts


def assert_decisions_are_the_references(decoder, frames, decisions):
    expected = decoder.reference(frames.values, frames.seeds, decoder.iteration_limit)
    assert decisions.differing_frames(expected).tolist() == []


class LinkWrapper:
    """Passes everything on to a real link. A subclass changes one thing."""

    def __init__(self, link):
        self.inner = link

    def __getattr__(self, name):
        return getattr(self.inner, name)
