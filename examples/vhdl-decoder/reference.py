"""The bit-exact reference of serial_minsum.vhd, with LLRs of 5 bits."""

import numpy as np

LARGEST_SIZE, LARGEST_SUM = 31, 127


def decode(llrs, code, settings, seeds):
    sums, messages = llrs.copy(), np.zeros((len(llrs), code.edges), int)
    rounds, busy = np.zeros(len(llrs), int), np.arange(len(llrs))
    for _ in range(settings["iterations"]):
        rounds[busy] += 1
        has_moved = np.zeros(len(busy), bool)
        for start, stop in zip(code.row_starts, code.row_starts[1:], strict=False):
            place = np.ix_(busy, code.row_columns[start:stop])
            old = sums[place]
            own = old - messages[busy, start:stop]
            sizes = np.minimum(abs(own), LARGEST_SIZE)
            least, second = np.sort(sizes)[:, :2, None].transpose(1, 0, 2)
            others = np.where(sizes == least, second, least)
            is_negative = (own < 0) ^ ((own < 0).sum(axis=1, keepdims=True) % 2 == 1)
            messages[busy, start:stop] = message = np.where(is_negative, -1, 1) * (others - others // 4)
            sums[place] = new = np.clip(own + message, -LARGEST_SUM, LARGEST_SUM)
            has_moved |= ((old < 0).sum(axis=1) % 2 == 1) | ((old < 0) != (new < 0)).any(axis=1)
        busy = busy[has_moved]
    return sums < 0, rounds, ~np.isin(np.arange(len(llrs)), busy)
