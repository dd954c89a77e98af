"""What the tests of the CN-VN decoder's blocks share. Arrays have the clock as their first axis."""

import functools

import numpy as np

from cocotb_tests.bench import Bench
from cocotb_tests.runner import simulate
from ldpc_rig.codes import load_code
from ldpc_rig.decoders import make_decoder
from ldpc_rig.decoders.nb_hybrid import nodes
from ldpc_rig.decoders.nb_hybrid.nodes import Couples
from ldpc_rig.rig import rig_design

CLOCKS = 300
CODE = load_code("nb-144-gf64")
FIELD = CODE.field
random = np.random.default_rng(7)


@functools.cache
def _design():
    return rig_design(make_decoder("nb-hybrid", CODE))


def simulate_block(test_module, top, **options):
    simulate(test_module, top, design=_design(), **options)


def drive(port, value):
    if np.ndim(value):
        for index, item in enumerate(value):
            port[index].value = int(item)
    else:
        port.value = int(value)


def sample(port, shape):
    return [int(port[index].value) for index in range(shape[0])] if shape else int(port.value)


async def check_stream(dut, latency, inputs, expected):
    """New inputs in every clock must give the expected outputs exactly `latency` clocks later."""
    bench, found = Bench(dut), {name: [] for name in expected}
    clocks = len(next(iter(inputs.values())))
    for clock in range(clocks + latency):
        if latency:
            await bench.settle(clk_i=1)
            dut.clk_i.value = 0
        for name, values in inputs.items():
            drive(getattr(dut, name), values[clock % clocks])
        await bench.settle()
        for name, values in expected.items():
            found[name].append(sample(getattr(dut, name), np.shape(values)[1:]))
    for name, values in expected.items():
        np.testing.assert_array_equal(found[name][latency:], values, name)


def numbers(*shape, below):
    """Each clock has a range of its own, so that ties are common in some and saturation in others."""
    tops = random.integers(2, below + 1, CLOCKS).reshape(-1, *[1] * len(shape))
    return (random.random((CLOCKS, *shape)) * tops).astype(np.uint8)


def any_couples(*shape):
    return Couples(numbers(*shape, below=32), numbers(*shape, below=64))


def sorted_couples(*shape):
    couples = any_couples(*shape)
    return Couples(np.sort(couples.llrs), couples.symbols)


def any_messages(*shape):
    return nodes.normalise(sorted_couples(*shape, 4))


def presorted_messages():
    messages = any_messages(12)
    return messages.take(nodes.presort(messages)[..., None], -2)


def as_changes(messages):
    return Couples(messages.llrs, messages.symbols ^ messages.symbols[..., :1])


def coefficients(*shape):
    return random.integers(1, 64, (CLOCKS, *shape), np.uint8)


def joined(fields, bits):
    """The first along the last axis is lowest."""
    return (fields.astype(np.int64) << bits * np.arange(fields.shape[-1])).sum(-1)


def couple_words(couples):
    return couples.llrs.astype(np.int64) << 6 | couples.symbols


def message_words(messages):
    return joined(couple_words(messages[..., 1:]), 11) << 6 | messages.symbols[..., 0]


def channel_words(magnitudes, received):
    return joined(magnitudes, 4) << 6 | received


def lowest_words(couples, count):
    return couple_words(couples.take(nodes.ascending(couples.llrs, count)))


def shape_of(bubbles):
    return nodes.ECN2_BUBBLES if bubbles == 20 else nodes.ECN34_BUBBLES


def in_ecn2_shape(lists):
    """Lists of ECN3 or ECN4. A bubble that they lack is saturated, with the first symbol of its row."""
    present = np.array([bubble in nodes.ECN34_BUBBLES for bubble in nodes.ECN2_BUBBLES])
    sources = [
        nodes.ECN34_BUBBLES.index((row, column if there else 0))
        for (row, column), there in zip(nodes.ECN2_BUBBLES, present, strict=True)
    ]
    return Couples(np.where(present, lists.llrs[..., sources], nodes.SATURATED), lists.symbols[..., sources])


def first_llrs(lists, symbols):
    """The LLR of the first entry of each list that has its symbol, or the saturated one."""
    matches = lists.symbols == symbols[..., None]
    return np.where(matches.any(-1), lists.take(matches.argmax(-1)[..., None]).llrs[..., 0], nodes.SATURATED)
