"""Hold a kernel, or the RTL, against the reference."""

from ldpc_rig.engines.software import open_model, score
from ldpc_rig.rig import Rig, rig_design
from tests.doubles.faults import plant
from tests.rig.benches import SOURCES, checked_counts, open_link
from tests.support.channels import source_for


def kernel_counts(decoder, channel, span):
    source = source_for(decoder, channel)
    decoder = decoder.at(source.channel)
    kernel, frames, limit = open_model(decoder, signed=True), source.frames(span), decoder.iteration_limit
    wanted = decoder.reference(frames.values, frames.seeds, limit)
    assert kernel.decode(frames.values, frames.seeds, limit).differing_frames(wanted).tolist() == []
    counts = kernel.count(source, span).counts
    assert counts.differences(score(source, frames, wanted)) == []
    return counts


def rtl_counts(decoder, channel, span, fault=None):
    """From both sources."""
    source, design = source_for(decoder, channel), rig_design(decoder)
    rig = Rig(open_link(plant(design, fault) if fault else design), decoder.at(source.channel))
    return [checked_counts(rig, origin, source, span) for origin in SOURCES][-1]
