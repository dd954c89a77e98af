import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders.nb_hybrid.wiring import wire


@rtl_test
async def a_frame_is_held_and_shown_by_rows(dut):
    bench, columns = Bench(dut), wire(blocks.CODE).columns[0]
    await bench.reset(in_valid_i=0, release_i=0)
    for tag in (5, 200):
        values = blocks.random.integers(-15, 16, (144, 6))
        for number, beat in enumerate(values.reshape(18, 48)):
            word = sum(int(value) % 32 << 5 * i for i, value in enumerate(beat))
            await bench.cycle(in_valid_i=0, release_i=0, **bench.noise("in_values_i", "in_last_i"))
            await bench.cycle(in_valid_i=1, in_values_i=word, in_last_i=number == 17, in_tag_i=tag)
            assert (bench.in_ready_o, bench.full_o) == (1, 0)
        expected = blocks.channel_words(np.abs(values), blocks.joined(values < 0, 1))
        for row in range(12):
            await bench.cycle(row_i=row, release_i=row == 11, **bench.noise("in_values_i", "in_tag_i"))
            assert (bench.in_ready_o, bench.full_o, bench.tag_o) == (0, 1, tag)
            assert blocks.sample(dut.channels_o, (12,)) == expected[columns[row]].tolist()


def test_nb_input_buffer():
    blocks.simulate_block(__name__, "nb_input_buffer")
