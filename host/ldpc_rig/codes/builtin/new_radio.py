"""One 5G NR code block, with its rate matching (3GPP TS 38.212)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ldpc_rig.codes.builtin.tabulated import TABLES
from ldpc_rig.codes.code import Code, Mark
from ldpc_rig.codes.lifting_sizes import LARGEST_Z, LIFTING_SETS
from ldpc_rig.codes.limits import MAX_SENT
from ldpc_rig.codes.options import choice_option, option, positive_option
from ldpc_rig.codes.sparse import Indices
from ldpc_rig.codes.usage import Usage
from ldpc_rig.errors import InputError

_CORE_ROWS = 4
_UNSENT_BLOCKS = 2
_MOST_TRANSMISSIONS = 16


class _Graph(NamedTuple):
    number: int
    block_rows: int
    systematic_blocks: int
    first_blocks: tuple[int, ...]
    """Where each redundancy version starts in the circular buffer."""

    @property
    def largest_k(self) -> int:
        return self.systematic_blocks * LARGEST_Z

    def lifting_size(self, k: int) -> int:
        if self.number == 1:
            kb = self.systematic_blocks
        else:
            kb = 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
        return min(z for z in LIFTING_SETS if kb * z >= k)


_GRAPHS = {1: _Graph(1, 46, 22, (0, 17, 33, 56)), 2: _Graph(2, 42, 10, (0, 13, 25, 43))}
OPTIONS = ("base_graph", "z", "rv")


def new_radio_code(name: str, sent: int, k: int, options: Mapping[str, str]) -> Code:
    versions = option(options, "rv", _versions) or [0]
    if not 0 < k < sent * len(versions):
        remedy = f"Try 5g-{k}-{sent}." if 0 < sent < k else "Choose K from 1 to N-1."
        raise InputError(f"{name}: in 5g-N-K, N counts the bits sent and K the information bits. {remedy}")
    if sent * len(versions) > MAX_SENT:
        raise InputError(f"{name}: a frame sends at most {MAX_SENT} bits, with all its transmissions.")
    graph = _GRAPHS[choice_option(options, "base_graph", (1, 2)) or _standard_graph(sent, k)]
    _check_fit(name, graph, k)
    z = _lifting_size(name, graph, k, options)
    first_parity = graph.systematic_blocks * z
    order = np.concatenate([_selected_columns(graph, z, k, version, sent) for version in versions])
    # Past the core, each block row has a parity block of its own: if that is not sent, the row says nothing.
    block_rows = max(_CORE_ROWS, (int(order.max()) - first_parity) // z + 1)
    block_columns = graph.systematic_blocks + block_rows

    marks = np.full(block_columns * z, Mark.PUNCTURED, np.uint8)
    marks[order] = Mark.SENT
    marks[k:first_parity] = Mark.KNOWN
    table = np.loadtxt(TABLES / f"5g-graph{graph.number}.txt", dtype=np.int32)
    table = table[table[:, 0] < block_rows]
    circulants = np.column_stack([table[:, :2], table[:, 2 + LIFTING_SETS[z]] % z])
    code = Code.from_circulants(name, block_rows, block_columns, z, circulants, marks)
    return code.with_usage(Usage(order, len(versions)))


def _versions(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    if not set(parts) <= set("0123") or len(parts) > _MOST_TRANSMISSIONS:
        raise ValueError(f"0, 1, 2 or 3 for each of up to {_MOST_TRANSMISSIONS} transmissions, as in 0,2")
    return list(map(int, parts))


def _lifting_size(name: str, graph: _Graph, k: int, options: Mapping[str, str]) -> int:
    z = positive_option(options, "z") or graph.lifting_size(k)
    fitting = sorted(size for size in LIFTING_SETS if graph.systematic_blocks * size >= k)
    if z not in fitting:
        raise InputError(
            f"{name}: z must be a lifting size that holds K, one of {', '.join(map(str, fitting))}."
        )
    return z


def _selected_columns(graph: _Graph, z: int, k: int, version: int, sent: int) -> Indices:
    """Read the circular buffer from a version's start, round and round, without its filler bits."""
    buffer = np.arange(_UNSENT_BLOCKS * z, (graph.systematic_blocks + graph.block_rows) * z, dtype=np.int32)
    columns = np.roll(buffer, -graph.first_blocks[version] * z)
    return np.resize(columns[(columns < k) | (columns >= graph.systematic_blocks * z)], sent)


def _standard_graph(sent: int, k: int) -> int:
    return 2 if k <= 292 or (k <= 3824 and 100 * k <= 67 * sent) or 4 * k <= sent else 1


def _check_fit(name: str, graph: _Graph, k: int) -> None:
    other = _GRAPHS[3 - graph.number]
    if k > graph.largest_k:
        alternative = f", or --code-set base_graph={other.number}" if k <= other.largest_k else ""
        raise InputError(
            f"{name}: base graph {graph.number} holds at most K = {graph.largest_k}; more would need "
            f"segmentation into several code blocks. Use a smaller K{alternative}."
        )
