import numpy as np
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.flip.planes import CODES, design_for, read_planes, write_planes
from cocotb_tests.runner import current_case, rtl_test, simulate


@rtl_test
async def the_syndrome_is_the_codes(dut):
    bench, code, random = Bench(dut), current_case(), np.random.default_rng(5)
    codewords = code.encode(random.integers(0, 2, (20, code.k)))
    single_errors = np.eye(code.n, dtype=np.uint8) ^ codewords[0]
    words = np.vstack([codewords, single_errors, random.integers(0, 2, (20, code.n), np.uint8)])
    for word, syndrome in zip(words, code.syndrome(words), strict=True):
        write_planes(dut.word_i, word, code.z)
        await bench.settle()
        assert read_planes(dut.syndrome_o, code.z).tolist() == syndrome.tolist()
        assert bench.codeword_o == (not syndrome.any())


@pytest.mark.parametrize("code", CODES)
def test_flip_checks(code):
    simulate(__name__, "flip_checks", design=design_for(CODES[code]), case=CODES[code])
