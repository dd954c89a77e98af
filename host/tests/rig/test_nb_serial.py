"""The serial EMS decoder in the rig."""

import pytest

from ldpc_rig.check.regression import Regression
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_serial.family import CHECK_NODES
from ldpc_rig.errors import DecoderFault
from tests.decoders.nb_codes import two_checks_code
from tests.support.agreement import rtl_counts

IRREGULAR = two_checks_code(4, [5, 0, 1, 2, 7, 4, 3])
SMALL = {"iterations": 4, "nm": 5, "intrinsics": 4, "split": "2,3,2"}


def test_it_equals_the_model_on_frames_that_fail_too():
    assert (
        0 < rtl_counts(make_decoder("nb-serial", IRREGULAR, SMALL), "ebn0 1", range(200)).frame_errors < 200
    )


@pytest.mark.regress
@pytest.mark.parametrize("cn", CHECK_NODES)
@pytest.mark.parametrize(
    "code",
    [load_code("nb-144-gf64"), two_checks_code(6, [4] * 12), two_checks_code(8, [4] * 6), IRREGULAR],
    ids=str,
)
def test_each_node_passes_check(code, cn):
    for _, step in Regression(make_decoder("nb-serial", code, {"cn": cn, "iterations": 3}), frames=8).steps(
        0
    ):
        assert "frames" in step()


@pytest.mark.regress
@pytest.mark.parametrize(
    "fault", ["an elementary node breaks ties the other way", "the sorter keeps a symbol twice"]
)
def test_a_planted_fault_is_caught(fault):
    with pytest.raises((AssertionError, DecoderFault)):
        rtl_counts(make_decoder("nb-serial", IRREGULAR, SMALL), "ebn0 1", range(200), fault)
