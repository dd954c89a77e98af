"""`side_calls` with cores of its own. The tests of `chip_source` cover a borrowed one."""

import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.generator import hash_of, key_schedule
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.runner import current_case, in_regression, rtl_test
from ldpc_rig.frames.draws import decoder_seeds, derive_key

KEY = derive_key(1, "bsc 0.01")


@rtl_test
@cocotb.parametrize(rate=[0.03, 0.6])
async def results_come_in_order_a_hash_never_waits_and_a_reset_drops_calls(dut, rate):
    bench = await Bench.held_in_reset(dut, key_i=key_schedule(KEY))
    for _ in range(25):
        await bench.cycle(rst_i=0, **bench.noise("hash_valid_i", "seed_valid_i"))
    await bench.reset(hash_valid_i=0, seed_valid_i=0)

    counters, indices, hashes, seeds = [], [], [], []
    for asking in [rate] * 250 + [0] * 20:
        await bench.cycle(
            hash_valid_i=bench.chance(asking),
            seed_valid_i=bench.chance(asking),
            **bench.noise("hash_counter_i", "seed_index_i"),
        )
        assert bench.hash_ready_o
        assert bench.seed_ready_o == (current_case().side_cores == 2 or not bench.hash_valid_i)
        assert not bench.lend_valid_o
        counters += [bench.hash_counter_i] * bench.hash_valid_i
        indices += [bench.seed_index_i] * (bench.seed_valid_i and bench.seed_ready_o)
        hashes += [bench.hash_o] * bench.hashed_o
        seeds += [bench.seed_o] * bench.seeded_o
    assert hashes == [hash_of(counter) for counter in counters]
    assert seeds == decoder_seeds(KEY, np.array(indices, np.uint64)).tolist()


@pytest.mark.parametrize("shape", [Shape(side_cores=1), in_regression(Shape(side_cores=2, dsp_cores=1))])
def test_side_calls(shape):
    shape.simulate(__name__, "side_calls")
