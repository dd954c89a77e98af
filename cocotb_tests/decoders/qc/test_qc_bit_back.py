import itertools

from cocotb_tests.bench import Bench
from cocotb_tests.decoders.qc.parts import get, packed, put, signed, simulate_part
from cocotb_tests.runner import rtl_test

LLR_BITS, MESSAGE_BITS, SUM_BITS = 4, 3, 5
WIDE_BITS = SUM_BITS + 1


def outputs(dut):
    sums, messages = get(dut.sums_o), get(dut.messages_o)
    return [signed(value, SUM_BITS) for value in sums], [signed(value, MESSAGE_BITS) for value in messages]


@rtl_test
async def a_message_has_the_sign_of_the_others_and_sums_saturate_symmetrically(dut):
    bench = Bench(dut)
    for partial, parity, size in itertools.product(range(-28, 29), (0, 1), range(4)):
        partials = [partial, -partial]
        put(dut.answers_i, [4 * parity + size] * 2)
        await bench.settle(
            check_i=1, load_i=0, partials_i=packed(partials, WIDE_BITS), **bench.noise("llrs_i")
        )
        messages = [-size if parity != (value < 0) else size for value in partials]
        sums = [max(-15, min(sum(terms), 15)) for terms in zip(partials, messages, strict=True)]
        assert outputs(dut) == (sums, messages)


@rtl_test
async def outside_a_check_it_stores_partial_sums_or_llrs(dut):
    bench = Bench(dut)
    put(dut.answers_i, [0, 0])
    for value in range(-3, 4):
        partials, llrs = [value, -value], [2 * value + 1, -7]
        await bench.settle(check_i=0, load_i=0, partials_i=packed(partials, WIDE_BITS))
        assert outputs(dut) == (partials, partials)
        await bench.settle(load_i=1, llrs_i=packed(llrs, LLR_BITS))
        assert outputs(dut)[0] == llrs


def test_qc_bit_back():
    widths = {"LlrBits": LLR_BITS, "MessageBits": MESSAGE_BITS, "SumBits": SUM_BITS}
    simulate_part(__name__, "qc_bit_back", V=2, **widths)
