"""Feed frames to a module that folds each into one number."""

import numpy as np

from cocotb_tests.bench import to_beats


async def check_folding(bench, output, model, gap):
    """`output` must equal `model` of the frame two clocks after its last beat."""
    width, random = bench.Width, np.random.default_rng(1)
    clocks = []
    for density in [0, 1, *random.random(40)]:
        frame = (random.random(width * random.integers(1, 40)) < density).astype(np.uint8)
        beats = to_beats(frame, width)
        for number, beat in enumerate(beats):
            while bench.chance(gap):
                clocks.append(({"valid_i": 0, **bench.noise("first_i", "bits_i")}, None))
            inputs = {"valid_i": 1, "first_i": number == 0, "bits_i": beat}
            clocks.append((inputs, int(model(frame)) if number == len(beats) - 1 else None))

    due = [None, None]
    for inputs, expected in clocks + [({"valid_i": 0}, None)] * 2:
        await bench.cycle(**inputs)
        if due[-2] is not None:
            assert getattr(bench, output) == due[-2]
        due.append(expected)
