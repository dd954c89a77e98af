import numpy as np

from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes


@rtl_test
async def the_least_reliable_port_goes_last(dut):
    messages = blocks.any_messages(12)
    ports = nodes.presort(messages)
    expected = {"port_o": ports, "position_o": np.argsort(ports)}
    await blocks.check_stream(dut, 2, {"llrs_i": messages.llrs[..., 1]}, expected)


def test_nb_presorting():
    blocks.simulate_block(__name__, "nb_presorting")
