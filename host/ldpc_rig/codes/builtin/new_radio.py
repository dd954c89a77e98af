"""One 5G NR code block, rate matched from redundancy version 0 (3GPP TS 38.212)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes.builtin.tabulated import TABLES
from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.lifting_sizes import LARGEST_Z, LIFTING_SETS
from ldpc_rig.codes.options import choice_option
from ldpc_rig.errors import InputError

_CORE_ROWS = 4
_UNSENT_BLOCKS = 2


class _Graph(NamedTuple):
    number: int
    block_rows: int
    systematic_blocks: int

    @property
    def largest_k(self) -> int:
        return self.systematic_blocks * LARGEST_Z

    def lifting_size(self, k: int) -> int:
        if self.number == 1:
            kb = self.systematic_blocks
        else:
            kb = 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
        return min(z for z in LIFTING_SETS if kb * z >= k)

    def largest_n(self, k: int) -> int:
        """The length of the circular buffer without its filler bits."""
        z = self.lifting_size(k)
        return max(0, k - _UNSENT_BLOCKS * z) + self.block_rows * z


_GRAPHS = {1: _Graph(1, 46, 22), 2: _Graph(2, 42, 10)}


def new_radio_code(name: str, sent: int, k: int, options: Mapping[str, str]) -> Code:
    if not 0 < k < sent:
        remedy = f"Try 5g-{k}-{sent}." if 0 < sent < k else "Choose K from 1 to N-1."
        raise InputError(f"{name}: in 5g-N-K, N counts the bits sent and K the information bits. {remedy}")
    graph = _GRAPHS[choice_option(options, "base_graph", (1, 2)) or _standard_graph(sent, k)]
    _check_fit(name, graph, sent, k)
    z = graph.lifting_size(k)
    first_sent, first_parity = _UNSENT_BLOCKS * z, graph.systematic_blocks * z
    parity_sent = sent - max(0, k - first_sent)
    # Past the core, each block row has a parity block of its own: if that is not sent, the row says nothing.
    block_rows = max(_CORE_ROWS, -(-parity_sent // z))
    block_columns = graph.systematic_blocks + block_rows

    marks = np.full(block_columns * z, Mark.PUNCTURED, np.uint8)
    marks[first_sent : first_parity + parity_sent] = Mark.SENT
    marks[k:first_parity] = Mark.KNOWN
    table = np.loadtxt(TABLES / f"5g-graph{graph.number}.txt", dtype=np.int32)
    table = table[table[:, 0] < block_rows]
    circulants = np.column_stack([table[:, :2], table[:, 2 + LIFTING_SETS[z]] % z])
    return Code.from_circulants(name, block_rows, block_columns, z, circulants, marks)


def _standard_graph(sent: int, k: int) -> int:
    return 2 if k <= 292 or (k <= 3824 and 100 * k <= 67 * sent) or 4 * k <= sent else 1


def _check_fit(name: str, graph: _Graph, sent: int, k: int) -> None:
    other = _GRAPHS[3 - graph.number]
    other_fits = k <= other.largest_k and sent <= other.largest_n(k)
    alternative = f", or --code-set base_graph={other.number}" if other_fits else ""
    if k > graph.largest_k:
        raise InputError(
            f"{name}: base graph {graph.number} holds at most K = {graph.largest_k}; more would need "
            f"segmentation into several code blocks. Use a smaller K{alternative}."
        )
    if sent > graph.largest_n(k):
        raise InputError(
            f"{name}: at K = {k}, base graph {graph.number} sends at most N = {graph.largest_n(k)}; more "
            f"would need repetition. Use 5g-{graph.largest_n(k)}-{k}{alternative}."
        )
