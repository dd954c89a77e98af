import numpy as np

from cocotb_tests.bench import to_int
from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def any_wrong_bit_fails_it(dut):
    code = blocks.CODE.binary
    words = code.encode(blocks.random.integers(0, 2, (2 * code.n, code.k)))
    words[::2] ^= np.eye(code.n, dtype=np.uint8)
    expected = {"codeword_o": np.arange(len(words)) % 2}
    await blocks.check_stream(dut, 1, {"word_i": [to_int(word) for word in words]}, expected)


def test_nb_parity_test():
    blocks.simulate_block(__name__, "nb_parity_test")
