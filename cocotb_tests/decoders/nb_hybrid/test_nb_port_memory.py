import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid import nodes
from ldpc_rig.decoders.nb_hybrid.wiring import wire


@rtl_test
async def a_message_reaches_the_other_check_of_its_symbol(dut):
    bench, wiring = Bench(dut), wire(blocks.CODE)
    symbols = wiring.columns[..., int(dut.Port.value)]
    magnitudes = blocks.random.integers(0, 16, (2, 144, 6), np.uint8)
    channels = blocks.channel_words(magnitudes, blocks.random.integers(0, 64, (2, 144)))
    own = blocks.message_words(nodes.generate_llrs(magnitudes))
    sent = {}
    for iteration, slot, layer, row in np.ndindex(3, 2, 2, 12):
        symbol, turn = symbols[layer, row], slot << 6 | iteration % 2 << 5 | layer << 4 | row
        load = iteration == layer == 0
        loaded = channels[slot, symbol] if load else 0
        await bench.cycle(
            turn_i=turn, first_iteration_i=not iteration, load_i=load, loaded_i=loaded, write_i=0
        )
        for _ in range(3):
            await bench.cycle(load_i=0, **bench.noise("turn_i", "first_iteration_i", "loaded_i", "written_i"))
        assert bench.channel_o == channels[slot, symbol]
        assert bench.channel_list_o == own[slot, symbol]
        assert bench.coefficient_o == wiring.coefficients[layer, row, bench.Port]
        assert bench.message_o == (
            sent[iteration - 1, slot, 1 - layer, symbol] if iteration else own[slot, symbol]
        )
        await bench.cycle(write_i=1, written_turn_i=turn)
        sent[iteration, slot, layer, symbol] = bench.written_i


def test_nb_port_memory():
    blocks.simulate_block(__name__, "nb_port_memory", Port=7)
