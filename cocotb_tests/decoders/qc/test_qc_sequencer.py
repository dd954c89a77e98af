import cocotb

from cocotb_tests.bench import Bench, Stream
from cocotb_tests.decoders.qc.parts import op_fields, simulate_part
from cocotb_tests.runner import rtl_test
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.qc.program import Region
from tests.support.codes import regular_qc_code

LANES, ROW_BITS = 4, 6
OUT = Stream("valid_o", "ready_i", ("op_o",))


def checks_read(ops):
    """The columns that each lane of each group reads, in the passes that have check nodes."""
    checks, lanes = [], {}
    for op in (op for op in ops if op["check"]):
        for lane in range(op["from_lane"], op["to_lane"]):
            wrapped, bank = divmod(op["bank"] + lane, LANES)
            row = op["wrapped_row" if wrapped else "row"] % 2**ROW_BITS
            lanes.setdefault(lane, []).append(row * LANES + bank)
            assert op["position"] == len(lanes[lane]) - 1
        if op["last"] and op["whole"]:
            checks, lanes = [*checks, *map(sorted, lanes.values())], {}
    return checks


@rtl_test
@cocotb.parametrize(z=[3, 4, 8, 11], syndrome=[0, 1], stall=[0.0, 0.6])
async def a_run_visits_every_check_once_also_after_a_stop(dut, z, syndrome, stall):
    bench, code = Bench(dut), regular_qc_code(2, 3, z, weight=2)
    writes = make_decoder("minsum", code, {"parallelism": LANES}).config_writes(1)
    _, _, steps, chunks, last_lanes, _ = (word for at, word in writes if at >> 22 == Region.REGISTERS)
    await bench.reset(
        start_i=0, stop_i=0, ready_i=0, steps_i=steps, chunks_i=chunks, last_chunk_lanes_i=last_lanes
    )
    for address, word in writes:
        is_step = address >> 22 == Region.PROGRAM
        await bench.cycle(program_write_i=is_step, program_address_i=address % 2**22, program_data_i=word)
    await bench.cycle(program_write_i=0, syndrome_i=syndrome, first_iteration_i=z % 2, start_i=1)
    await bench.cycle(start_i=0)
    await bench.exchange(None, [], OUT, 4, drain=False)
    await bench.cycle(stop_i=1, ready_i=0)
    await bench.cycle(stop_i=0)
    await bench.cycle(start_i=1)
    assert not bench.valid_o

    ops, done = [], 0
    while not done or bench.valid_o or bench.done_o:
        await bench.cycle(start_i=0, ready_i=not bench.chance(stall))
        ops += [op_fields(bench.op_o)] * (bench.valid_o and bench.ready_i)
        done += bench.done_o
    assert done == 1
    assert sorted(checks_read(ops)) == sorted(map(sorted, code.row_columns.reshape(code.m, -1).tolist()))
    assert {(op["syndrome"], op["first_iteration"]) for op in ops} == {(syndrome, z % 2)}
    assert sum(op["whole"] for op in ops) == chunks * (len(code.circulants) if syndrome else steps)


def test_qc_sequencer():
    simulate_part(__name__, "qc_sequencer", V=LANES, RowBits=ROW_BITS, Steps=48)
