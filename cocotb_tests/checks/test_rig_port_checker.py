"""Each rule of the port contract, broken on its own, and the traffic that looks wrong but is allowed."""

import cocotb

from cocotb_tests.bench import Bench
from cocotb_tests.runner import rtl_test, simulate
from ldpc_rig.check.contract import breach_text
from ldpc_rig.rig.design import port_checker_file
from ldpc_rig.toolchain.design import Design

QUIET = dict.fromkeys(("cfg_valid_i", "in_valid_i", "in_ready_o", "out_valid_o", "out_ready_i"), 0)


def into(tag, last=0, ready=1, values=0, seed=0):
    payload = {"in_tag_i": tag, "in_last_i": last, "in_values_i": values, "in_seed_i": seed}
    return {"in_valid_i": 1, "in_ready_o": ready, **payload}


def out(tag, last=0, ready=1, bits=0, iterations=0):
    payload = {"out_tag_o": tag, "out_last_o": last, "out_bits_o": bits, "out_iterations_o": iterations}
    return {"out_valid_o": 1, "out_ready_i": ready, "out_converged_o": 0, **payload}


# Frames have two beats. Each dictionary is one clock.
FRAME, OTHER = [into(5), into(5, 1)], [into(9), into(9, 1)]
ALLOWED = [
    [*FRAME, *OTHER, out(9), out(9, 1), out(5), out(5, 1), *FRAME, out(5), out(5, 1), {"cfg_valid_i": 1}],
    [into(5) | out(5), into(5, 1) | out(5, 1), into(5, 1) | out(5, 1)],
    [into(5), out(5), out(5, 1, ready=0), into(5, 1) | out(5, 1)],
    [*FRAME, out(5, ready=0, iterations=1), out(5, iterations=2), into(9) | out(5, 1)],
    [into(5), {"rst_i": 1}, *FRAME, out(5, ready=0), {"rst_i": 1}, {}],
]
BROKEN = [
    ("valid fell", [*FRAME, out(5, ready=0), {}]),
    ("a beat changed", [*FRAME, out(5, ready=0), out(5, bits=1)]),
    ("a beat changed", [*FRAME, *OTHER, out(5, ready=0), out(9)]),
    ("a beat changed", [*FRAME, out(5), out(5, 1, ready=0), out(5, 1, iterations=1)]),
    ("no frame in flight", [*FRAME, out(5), out(5, 1), out(5)]),
    ("no frame in flight", [*FRAME, {"rst_i": 1}, out(5)]),
    ("tag that is not in flight", [*OTHER, out(5)]),
    ("in the middle", [*FRAME, *OTHER, out(5), out(9, 1)]),
    ("on the wrong beat", [*FRAME, out(5, 1)]),
    ("on the wrong beat", [*FRAME, out(5), out(5)]),
    ("on the wrong beat", [into(5), out(5, 1)]),
    ("left before it had entered", [into(5), out(5), out(5, 1)]),
    ("wrote configuration", [*FRAME, {"cfg_valid_i": 1}]),
    ("let valid fall", [into(5, ready=0), {}]),
    ("changed a beat", [into(5, ready=0), into(5, values=1)]),
    ("tag or seed", [into(5), into(5, 1, seed=1)]),
    ("tag or seed", [into(5), into(9, 1)]),
    ("two lengths", [*FRAME, into(9, 1)]),
    ("used a tag that is in flight", [*FRAME, into(5)]),
]


async def breach_after(bench, clocks):
    await bench.reset(**QUIET)
    for inputs in clocks:
        await bench.cycle(**{"rst_i": 0, **QUIET, **inputs})
        assert not bench.breach, "it is reported too soon"
    await bench.cycle(**QUIET)
    return breach_text(bench.breach, "")


@rtl_test
@cocotb.parametrize(number=range(len(ALLOWED)))
async def what_is_allowed_passes(dut, number):
    assert await breach_after(Bench(dut), ALLOWED[number]) == ""


@rtl_test
@cocotb.parametrize(number=range(len(BROKEN)))
async def a_breach_is_named_in_its_clock(dut, number):
    text, clocks = BROKEN[number]
    assert text in await breach_after(Bench(dut), clocks)


def test_rig_port_checker():
    simulate(__name__, "rig_port_checker", design=Design("", port_checker_file()), Stops=0)
