import cocotb
import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.rig.structs import outcome, score
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.counts import FAILURE, TOTALS, Counts

# Squares of this pass 2^32.
MAX_FRAME = 2**17
FIELDS = [name for name in TOTALS if name != "channel_errors"]


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def the_totals_are_the_models_and_a_reset_drops_frames_in_flight(dut, gap):
    bench = Bench(dut)
    random = bench.random
    await bench.cycle(rst_i=0, valid_i=1, score_i=score(0, 5, 5))
    await bench.cycle(rst_i=1)

    frames = []
    for index in range(300):
        weight = random.choice([0, 0, 1, MAX_FRAME, random.randrange(MAX_FRAME)])
        info_weight = random.choice([0, weight, weight // 3])
        iterations, converged = random.getrandbits(16), bench.chance(0.5)
        frames.append((index, weight, info_weight, iterations, converged))
        while bench.chance(gap):
            await bench.cycle(rst_i=0, valid_i=0, **bench.noise("score_i"))
        packed = score(outcome(index, iterations, converged), weight, info_weight)
        await bench.cycle(rst_i=0, valid_i=1, score_i=packed)
    await bench.cycle(valid_i=0)
    await bench.cycle()

    rows = np.array(frames, FAILURE)
    failures = rows[rows["bit_errors"] > 0]
    expected = Counts.from_failures(
        failures,
        [len(rows) - len(failures)],
        channel_errors=0,
        iterations=int(rows["iterations"].sum()),
        signature=None,
    )
    found = {name: bench.totals_o >> 64 * place & 2**64 - 1 for place, name in enumerate(reversed(FIELDS))}
    assert found == {name: getattr(expected, name) for name in FIELDS}


def test_totals():
    simulate(__name__, "totals", MaxFrame=MAX_FRAME)
