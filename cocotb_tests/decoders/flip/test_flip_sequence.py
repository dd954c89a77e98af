import cocotb
import numpy as np
import pytest

from cocotb_tests.bench import Bench, to_int
from cocotb_tests.decoders.flip.planes import CODES, design_for, write_planes
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.decoders.flip.perturbation import Perturbation, Rng

CODE = CODES["tanner"]


@rtl_test
@cocotb.parametrize(p0=[0.7, 0.99, 1.0])  # At 0.99, most sequences are drawn as all ones.
async def it_is_the_models_sequence_and_turns_when_told(dut, p0):
    bench, random = Bench(dut), np.random.default_rng(8)
    model = Perturbation(Rng(bench.Rng), p0, bench.Length)
    for frame in range(20):
        seeds = random.integers(0, 2**32, 1, np.uint64)
        syndromes = random.integers(0, 2, (1, CODE.m), np.uint8)
        [expected] = model.lfsr_sequence(seeds) if model.rng is Rng.LFSR else model.ivrg_sequence(syndromes)

        await bench.cycle(load_i=1, turn_i=0, seed_i=seeds[0], threshold_i=model.threshold)
        await bench.cycle(load_i=0, **bench.noise("seed_i"))
        write_planes(dut.syndrome_i, syndromes[0], CODE.z)
        assert not bench.ready_o
        if frame % 4 == 1:
            continue  # A frame may end before its sequence is filled.
        while not bench.ready_o:
            await bench.cycle()
        for _ in range(20):
            write_planes(dut.syndrome_i, random.integers(0, 2, CODE.m), CODE.z)
            await bench.cycle(**bench.noise("turn_i"))
            assert bench.sequence_o == to_int(expected)
            expected = np.roll(expected, bench.turn_i)


@pytest.mark.parametrize(("rng", "length"), [(Rng.LFSR, 23), (Rng.IVRG, 70)])
def test_flip_sequence(rng, length):
    simulate(__name__, "flip_sequence", design=design_for(CODE), Rng=int(rng), Length=length)
