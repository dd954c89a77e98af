"""Feed frames to a module that folds each into one number."""

LATENCY = 3


async def check_folding(bench, output, frames, gap):
    """Each frame is the inputs of its clocks, and what `output` must be three clocks after the last."""
    clocks = []
    for steps, result in frames:
        for number, inputs in enumerate(steps):
            while bench.chance(gap):
                clocks.append(({"valid_i": 0, **bench.noise("first_i", *inputs)}, None))
            clocks.append(({"valid_i": 1, "first_i": number == 0, **inputs}, None))
        clocks[-1] = clocks[-1][0], int(result)

    due = [None] * LATENCY
    for inputs, expected in clocks + [({"valid_i": 0}, None)] * LATENCY:
        await bench.cycle(**inputs)
        if due[-LATENCY] is not None:
            assert getattr(bench, output) == due[-LATENCY]
        due.append(expected)
