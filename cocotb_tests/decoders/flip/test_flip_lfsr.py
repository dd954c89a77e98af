import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_beats
from cocotb_tests.decoders.flip.planes import CODES, design_for
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.decoders.flip.perturbation import Perturbation, Rng

STEPS = 60


@rtl_test
@cocotb.parametrize(p0=[0.01, 0.5, 0.7, 1.0])
async def its_draws_are_the_models_from_any_seed(dut, p0):
    bench = Bench(dut)
    model = Perturbation(Rng.LFSR, p0, STEPS * bench.Draws)
    seeds = np.array([0, 2**32 - 1, *(bench.random.getrandbits(32) for _ in range(4))], np.uint64)
    for seed, sequence in zip(seeds, model.lfsr_sequence(seeds), strict=True):
        await bench.cycle(load_i=1, seed_i=seed, threshold_i=model.threshold, **bench.noise("advance_i"))
        for expected in to_beats(sequence, bench.Draws):
            for advance in [0] * bench.chance(0.3) + [1]:
                await bench.cycle(load_i=0, advance_i=advance, **bench.noise("seed_i"))
                assert bench.bits_o == expected


@pytest.mark.parametrize("draws", [1, 22])
def test_flip_lfsr(draws):
    simulate(__name__, "flip_lfsr", design=design_for(CODES["tanner"]), Draws=draws)
