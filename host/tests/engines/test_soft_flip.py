"""Bit-flipping decoders take the hard decisions of a soft channel, on every engine."""

from contextlib import closing

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.software import ReferenceEngine, open_model
from tests.support.channels import source_for

SPAN = range(2**32 - 300, 2**32 + 333)


@pytest.mark.parametrize("channel", ["ebn0 5", "table 1 2 4 13 80"])
def test_the_kernel_and_the_rtl_equal_the_reference(channel):
    decoder = make_decoder("pgdbf", load_code("tanner-155"), {"iterations": 30})
    source = source_for(decoder, channel)
    expected = ReferenceEngine(decoder).count(source, SPAN).counts
    assert 0 < expected.frame_errors < len(SPAN)
    assert expected.channel_errors / (155 * len(SPAN)) == pytest.approx(
        source.channel.raw_error_rate, rel=0.07
    )
    assert open_model(decoder, signed=True).count(source, SPAN).counts.differences(expected) == []
    for origin in ("host", "chip"):
        with closing(Placement("verilator", origin).open(decoder)) as engine:
            assert engine.count(source, SPAN).counts.differences(expected) == []
