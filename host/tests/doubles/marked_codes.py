"""Small codes of any length, with punctured and known bits."""

import numpy as np

from ldpc_rig.codes import Code, Mark


def marked_code(n, *, punctured=1, known=5):
    """A random code of rate about 3/4, which is the same for the same arguments."""
    random = np.random.default_rng(n)
    checks = n // 4
    rows, columns = np.nonzero(random.random((checks, n)) < 3 / checks)
    diagonal = np.arange(checks)
    ones = {*zip(rows, columns, strict=True), *zip(np.resize(diagonal, n), range(n), strict=True)}
    marks = np.full(n, Mark.SENT, np.uint8)
    chosen = random.permutation(n)
    marks[chosen[:punctured]] = Mark.PUNCTURED
    marks[chosen[punctured : punctured + known]] = Mark.KNOWN
    return Code.from_circulants(f"marked-{n}", checks, n, 1, [(*one, 0) for one in sorted(ones)], marks)
