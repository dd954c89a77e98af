from cocotb_tests import contract
from cocotb_tests.bench import Bench
from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def both_results_leave_whole_under_stalls(dut):
    bench, expected = Bench(dut), []
    await bench.reset(store_i=0, out_ready_i=0)
    for slot in range(2):
        await bench.cycle(
            store_i=1, slot_i=slot, **bench.noise("word_i", "tag_i", "iterations_i", "converged_i")
        )
        beats = [bench.word_i >> 48 * beat & (1 << 48) - 1 for beat in range(18)]
        expected.append(
            [
                (bench.tag_i, i == 17, bits, bench.iterations_i, bench.converged_i)
                for i, bits in enumerate(beats)
            ]
        )
    await bench.cycle(store_i=0)
    assert bench.full_o == 3
    received = await bench.exchange(None, [], contract.OUT, 36, stall=0.5)
    assert sorted([received[:18], received[18:]]) == sorted(expected)
    assert bench.full_o == 0


def test_nb_output_buffer():
    blocks.simulate_block(__name__, "nb_output_buffer")
