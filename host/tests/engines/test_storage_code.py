"""PGDBF's RTL on the longest code that it is published for."""

import pytest

from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from tests.support.agreement import kernel_counts, rtl_counts


@pytest.mark.regress
def test_the_rtl_and_the_kernel_equal_the_reference_on_the_storage_code():
    decoder = make_decoder("pgdbf", load_code("storage-9520"), {"sequence_length": 1120})
    expected = kernel_counts(decoder, "bsc 0.0065", range(60))
    assert 0 < expected.frame_errors < expected.frames
    assert rtl_counts(decoder, "bsc 0.0065", range(60)).differences(expected) == []
