"""Check anything that follows the decoder port contract against a reference.

The runner binds `rig_port_checker`, which fails an assertion at any breach of the contract itself.
"""

import numpy as np

from cocotb_tests.bench import Stream, to_beats, to_bits

IN = Stream("in_valid_i", "in_ready_o", ("in_tag_i", "in_last_i", "in_values_i"))
SEEDED_IN = Stream(IN.valid, IN.ready, (*IN.payload, "in_seed_i"))
OUT = Stream(
    "out_valid_o",
    "out_ready_i",
    ("out_tag_o", "out_last_o", "out_bits_o", "out_iterations_o", "out_converged_o"),
)


def beats_of(decoder, beat_values, frames):
    """The payloads of `IN`. A frame's tag is its number."""
    last = (decoder.code.binary.n - 1) // beat_values
    return [
        (tag, number == last, beat)
        for tag, wires in enumerate(decoder.value_format.to_wires(frames.values))
        for number, beat in enumerate(to_beats(wires, beat_values * decoder.value_format.bits))
    ]


async def check_frames(bench, decoder, beat_values, frames, configure, *, gap, stall):
    """Reset in mid-frame, then decode every frame. Returns the tags in the order in which they came back."""
    n, count = decoder.code.binary.n, len(frames.seeds)
    beats = -(-n // beat_values)
    items = beats_of(decoder, beat_values, frames)
    seeded = hasattr(bench.dut, "in_seed_i")
    inlet = SEEDED_IN if seeded else IN
    items = [(*item, frames.seeds[item[0]]) for item in items] if seeded else items
    for wanted, drain in [(2 * beats + 1, False), (count * beats, True)]:
        await bench.reset(in_valid_i=0)
        await configure()
        received = await bench.exchange(inlet, items, OUT, wanted, gap=gap, stall=stall, drain=drain)
    assert len(received) == count * beats

    expected = decoder.reference(frames.values, frames.seeds, decoder.iteration_limit)
    order = []
    for start in range(0, len(received), beats):
        (tag, *_), _, bits, iterations, converged = zip(*received[start : start + beats], strict=True)
        decided = np.concatenate([to_bits(beat, beat_values) for beat in bits])[:n]
        assert decided.tolist() == expected.bits[tag].tolist()
        assert (iterations[-1], converged[-1]) == (expected.iterations[tag], expected.converged[tag])
        order.append(tag)
    assert sorted(order) == list(range(count))
    return order
