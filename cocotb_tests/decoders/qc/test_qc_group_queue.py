from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import simulate_part
from cocotb_tests.runner import rtl_test


@rtl_test
async def whole_groups_leave_in_order_once_they_are_held(dut):
    bench = Bench(dut)
    for clocks in (37, 1500):
        await bench.reset(push_i=0, hold_i=0)
        pushed, ops, partials, valids = [], [], [], [0, 0]
        released, to_push, complete, waiting = 0, 3, False, False
        for clock in range(clocks + 30):
            hold = complete
            push = clock < clocks and bench.chance(0.8) and not (to_push == 1 and (waiting or hold))
            await bench.cycle(push_i=push, hold_i=hold, **bench.noise("op_i", "partials_i"))
            ops += [bench.op_o] * bench.valid_o
            partials += [bench.partials_o] * valids[-2]
            valids.append(bench.valid_o)
            assert len(ops) <= released
            assert waiting or not bench.start_o
            waiting = hold or (waiting and not bench.start_o)
            released = len(pushed) if hold else released
            pushed += [(bench.op_i, bench.partials_i)] * push
            to_push -= push
            complete = to_push == 0
            to_push = to_push or bench.random.randint(1, 5)
        assert released > clocks / 3
        assert list(zip(ops, partials, strict=True)) == pushed[:released]


def test_qc_group_queue():
    simulate_part(__name__, "qc_group_queue", PartialsWidth=20, SlotBits=4)
