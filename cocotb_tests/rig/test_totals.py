import cocotb
import pytest

from cocotb_tests.bench import Bench
from cocotb_tests.rig.shapes import Shape
from cocotb_tests.rig.structs import failure_score, totals_of
from cocotb_tests.runner import rtl_test

# The square of this weight is 2^32.
SHAPE = Shape(beat_values=32, max_frame=2**16)


@rtl_test
@cocotb.parametrize(gap=[0.0, 0.5])
async def the_totals_are_the_models_and_a_reset_drops_frames_in_flight(dut, gap):
    bench = Bench(dut)
    random = bench.random
    for _ in range(3):
        await bench.cycle(rst_i=0, valid_i=1, **bench.noise("score_i"))
    await bench.cycle(rst_i=1)

    failures = []
    for index in range(300):
        weight = random.choice([1, SHAPE.max_frame, random.randrange(1, SHAPE.max_frame)])
        info_weight = random.choice([0, weight, weight // 3])
        failures.append((index, weight, info_weight, random.getrandbits(16), bench.chance(0.5)))
        while bench.chance(gap):
            await bench.cycle(rst_i=0, valid_i=0, **bench.noise("score_i"))
        await bench.cycle(rst_i=0, valid_i=1, score_i=failure_score(SHAPE, failures[-1]))
    for _ in range(4):
        await bench.cycle(valid_i=0)
    assert bench.totals_o == totals_of(failures)


# The tests of `failure_list` cover smaller weights.
@pytest.mark.regress
def test_totals():
    SHAPE.simulate(__name__, "totals")
