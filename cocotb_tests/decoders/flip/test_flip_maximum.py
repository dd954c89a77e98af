import itertools

import numpy as np
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.flip.planes import CODES, design_for, write_planes
from cocotb_tests.runner import current_case, rtl_test, simulate


@rtl_test
async def one_highest_level_is_found_wherever_it_lies(dut):
    bench, code, random = Bench(dut), current_case(), np.random.default_rng(7)
    groups, bits = len(dut.level_i), np.arange(len(dut.maximum_o))
    for highest, place in itertools.product(range(code.column_degrees.max() + 1), np.ndindex(groups, code.z)):
        levels = random.integers(0, max(highest, 1), (groups, code.z))
        levels[place] = highest
        for group in range(groups):
            write_planes(dut.level_i[group], (levels[group] >> bits[:, None] & 1).ravel(), code.z)
        await bench.settle()
        assert bench.maximum_o == highest


@pytest.mark.parametrize("code", CODES)
def test_flip_maximum(code):
    simulate(__name__, "flip_maximum", design=design_for(CODES[code]), case=CODES[code])
