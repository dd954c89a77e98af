"""Many faults are planted only by `make regress`, so this shows at once when an edit outdates one."""

import pytest

from ldpc_rig.toolchain.paths import rtl_root
from tests.doubles.faults import FAULTS

SOURCES = {path.name: path.read_text() for path in rtl_root().rglob("*.sv")}
GENERATED = {"rig_decoder.sv"}


@pytest.mark.parametrize("fault", [fault for fault, (file, _, _) in FAULTS.items() if file not in GENERATED])
def test_it_has_one_place_in_the_rtl(fault):
    file, old, _ = FAULTS[fault]
    assert SOURCES[file].count(old) == 1
