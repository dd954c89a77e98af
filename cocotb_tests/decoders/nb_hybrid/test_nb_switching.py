import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def each_position_gets_what_it_reads_of_its_port(dut):
    ports = np.argsort(blocks.numbers(12, below=64))
    data = {
        "messages": blocks.message_words(blocks.any_messages(12)),
        "coefficients": blocks.coefficients(12),
    }
    expected = {f"{name}_o": np.take_along_axis(words, ports, -1) for name, words in data.items()}
    expected["messages_o"] &= [0] * 4 + [(1 << 6 + 11 * others) - 1 for others in (1, 1, 1, 1, 2, 3, 3, 3)]
    expected["coefficients_o"][:, :4] = 0
    inputs = {f"{name}_i": words for name, words in data.items()}
    await blocks.check_stream(dut, 1, {"port_i": ports, **inputs}, expected)


def test_nb_switching():
    blocks.simulate_block(__name__, "nb_switching")
