from collections import deque

import cocotb
import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.generator import hash_of
from cocotb_tests.rig.structs import outcome
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.counts.signature import digest, signature

FRAMES = 100


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def it_equals_the_models_in_any_order_and_a_reset_drops_frames_in_flight(dut, gap):
    bench, random = await Bench.held_in_reset(dut), np.random.default_rng(3)
    indices = random.integers(0, 2**64, FRAMES, np.uint64)
    wires, errors = random.integers(0, 2, (2, FRAMES, 200), np.uint8)
    iterations, converged = random.integers(0, 2**16, FRAMES, np.uint16), random.random(FRAMES) < 0.5
    calls = deque()

    async def cycle(**inputs):
        """The bench is the generator, which answers in its own time."""
        answer = {"hashed_i": 0, **bench.noise("hash_i")}
        if calls and not bench.chance(gap):
            answer = {"hashed_i": 1, "hash_i": hash_of(calls.popleft())}
        await bench.cycle(hash_ready_i=inputs["valid_i"] or not bench.chance(gap), **answer, **inputs)
        if bench.hash_valid_o and bench.hash_ready_i:
            calls.append(bench.hash_counter_o)

    for _ in range(3):
        await bench.cycle(rst_i=0, valid_i=1, hash_ready_i=1, hashed_i=1, **bench.noise("hash_i"))
    await bench.reset(valid_i=0, hash_ready_i=0, hashed_i=0)
    for frame in random.permutation(FRAMES):
        while bench.chance(gap):
            await cycle(valid_i=0, **bench.noise("outcome_i", "input_digest_i", "error_digest_i"))
        await cycle(
            valid_i=1,
            outcome_i=outcome(indices[frame], iterations[frame], converged[frame]),
            input_digest_i=digest(wires)[frame],
            error_digest_i=digest(errors)[frame],
        )
    for _ in range(60):
        await cycle(valid_i=0)
    assert bench.signature_o == signature(indices, wires, errors, iterations, converged)


def test_signature():
    simulate(__name__, "signature")
