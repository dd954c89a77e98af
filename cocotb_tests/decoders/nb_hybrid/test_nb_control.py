import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.nb_hybrid import blocks
from cocotb_tests.runner import rtl_test


@rtl_test
async def two_frames_take_turns_without_a_gap(dut):
    bench, turns, finished = Bench(dut), [], []
    quiet = {"done_valid_i": 0, "codeword_i": 0, "changed_i": 1, "result_waits_i": 0}
    await bench.reset(limit_i=3, frame_waits_i=0, **quiet)
    taken = 0
    for clock in range(200):
        done = turns[clock - 23] if clock >= 23 else None
        await bench.cycle(
            frame_waits_i=taken < 2, tag_i=40 + taken, done_valid_i=done is not None, done_i=done or 0
        )
        turns.append(bench.turn_o if bench.turn_valid_o else None)
        taken += bench.frame_taken_o
        if bench.finish_o:
            finished.append((bench.tag_o, bench.iterations_o))
    order = [
        slot << 6 | i % 2 << 5 | layer << 4 | row
        for i in range(3)
        for slot in (1, 0)
        for layer, row in np.ndindex(2, 12)
    ]
    assert turns == [None, *order] + [None] * 55
    assert finished == [(40, 3), (41, 3)]


def test_nb_control():
    blocks.simulate_block(__name__, "nb_control")
