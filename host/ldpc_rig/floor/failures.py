"""Sort failed frames by where the decoder ended: in a set that holds it, going round, or at a codeword."""

import contextlib
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes import Code
from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Engine, Placement
from ldpc_rig.engines.engine import parts
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.causes import CAUSES, Unquantised, count_causes
from ldpc_rig.floor.sets import Columns, TannerGraph
from ldpc_rig.frames import Frames, FrameSource

LARGEST_SET = 32
"""Beyond so many wrong columns, a frame is no structure's doing."""
_WINDOW = 10
"""A frame that does not change in this many last iterations is stuck."""
_LISTED_SETS = 10
_BATCH_FRAMES, _BATCH_VALUES = 256, 1 << 21
_EXPLAINED_FRAMES = 1000
MANY_ERRORS = "many errors"

_Kind = tuple[str, int | None, int | None]


@dataclass(frozen=True)
class FailureClass:
    kind: str
    a: int | None
    b: int | None
    sets: Sequence[tuple[Columns, int]]
    """One of the cyclic shifts of each, with its failures. The commonest is first."""
    failures: int

    @property
    def name(self) -> str:
        if self.a == 1:
            return f"one bit of degree {self.b}: {self.kind}"
        return self.kind if self.a is None else f"({self.a},{self.b}) {self.kind}"


@dataclass(frozen=True)
class Analysis:
    title: str
    code: Code
    frames: int
    classes: Sequence[FailureClass]
    """The commonest first."""
    traced: bool
    """If not, only the final words were seen, and an oscillation passes for a trapping set."""
    information_only: bool
    """The decoder gives no parity bits, so its sets lack those."""
    causes: Counter[str]
    """Of the first failures. It lacks `format` if the decoder has no floating-point version."""
    all_failures: int | None = None
    """How many of the frames failed, if not all of those were replayed."""

    @property
    def failures(self) -> int:
        return sum(found.failures for found in self.classes)

    def summary(self) -> dict[str, Any]:
        classes = [
            {
                **{name: getattr(found, name) for name in ("kind", "a", "b", "failures")},
                "share": found.failures / self.failures,
                "distinct": len(found.sets),
                "sets": [{"columns": columns, "failures": n} for columns, n in found.sets[:_LISTED_SETS]],
            }
            for found in self.classes
        ]
        explained = self.causes.total()
        return {
            "frames": self.frames,
            "failures": self.failures,
            "all_failures": self.all_failures or self.failures,
            "traced": self.traced,
            "classes": classes,
            "causes": {
                name: self.causes[name] / explained if name in self.causes else None for name in CAUSES
            },
        }


def frames_at(source: FrameSource, indices: Iterable[int]) -> Frames:
    return source.frames(np.fromiter(indices, np.uint64))


def wrong_bits(
    decoder: Decoder, engine: Engine, frames: Frames, limit: int | None = None
) -> NDArray[np.bool_]:
    decided = engine.decode(frames.values, frames.seeds, decoder.iteration_limit if limit is None else limit)
    return np.asarray((decided.bits != frames.words) & decoder.value_format.counted(decoder.code))


def last_errors(
    decoder: Decoder, engine: Engine, frames: Frames
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The bits that are wrong at the end, and those that are in any of the last iterations."""
    limit = decoder.iteration_limit
    lately = final = wrong_bits(decoder, engine, frames)
    for cut in (
        range(max(limit - _WINDOW, limit // 2), limit) if decoder.traces(in_rtl=bool(engine.build)) else ()
    ):
        lately = lately | wrong_bits(decoder, engine, frames, cut)
    return final, lately


def analyse(
    title: str,
    decoder: Decoder,
    placement: Placement,
    frames_of: Callable[[range], Frames],
    count: int,
    *,
    unquantised: Unquantised | None = None,
    budget: Budget | None = None,
    workers: int = 1,
) -> Analysis:
    """Sort those of `count` frames that fail, for as long as the time lasts.

    With `unquantised`, it also counts what causes the first failures.
    """
    graph, lock = TannerGraph(decoder.code), threading.Lock()
    found: dict[_Kind, Counter[Columns]] = defaultdict(Counter)
    causes, replayed = Counter[str](), 0
    pending = parts(range(count), int(np.clip(_BATCH_VALUES // decoder.code.binary.n, 64, _BATCH_FRAMES)))
    workers = 1 if placement.is_rtl else max(min(workers, count // 64), 1)

    def sort_a_part() -> bool:
        nonlocal replayed
        with lock:
            if (part := next(pending, None)) is None:
                return False
        engine, frames = idle.pop(), frames_of(part)
        failed = frames[np.flatnonzero(wrong_bits(decoder, engine, frames).any(axis=1))]
        kinds = list(_kinds(decoder, engine, graph, failed)) if len(failed.seeds) else []
        idle.append(engine)
        more = Counter[str]()
        if kinds and unquantised and decoder.has_model and causes.total() < _EXPLAINED_FRAMES:
            more = count_causes(decoder, placement, failed, unquantised)
        with lock:
            replayed += len(part)
            causes.update(more)
            for kind, columns in kinds:
                found[kind][columns] += 1
        return True

    with contextlib.ExitStack() as engines:
        idle = [engines.enter_context(contextlib.closing(placement.open(decoder))) for _ in range(workers)]
        # The first part compiles what it needs, and gives a result however short the time is.
        if sort_a_part():
            (budget or Budget()).spend(workers, sort_a_part)
    classes = [FailureClass(*kind, _commonest(sets), sets.total()) for kind, sets in found.items()]
    classes.sort(key=lambda each: (-each.failures, each.name))
    traced = decoder.traces(in_rtl=placement.is_rtl)
    return Analysis(
        title, decoder.code, replayed, classes, traced, decoder.value_format.information_only, causes
    )


def _commonest(sets: Counter[Columns]) -> list[tuple[Columns, int]]:
    return sorted((pair for pair in sets.items() if pair[0]), key=lambda pair: (-pair[1], pair[0]))


def _kinds(
    decoder: Decoder, engine: Engine, graph: TannerGraph, failed: Frames
) -> Iterator[tuple[_Kind, Columns]]:
    code = decoder.code
    final, lately = last_errors(decoder, engine, failed)
    syndromes = code.binary.syndrome(final.view(np.uint8)).reshape(len(final), code.m, -1).max(axis=2)
    for row in np.flatnonzero(final.any(axis=1)):
        wrong, at_times = (
            np.flatnonzero(x[row].reshape(code.n, -1).any(axis=1)).tolist() for x in (final, lately)
        )
        unsatisfied = set(np.flatnonzero(syndromes[row]).tolist())
        if not unsatisfied:
            kind = "codeword"
        elif len(at_times) > LARGEST_SET:
            yield (MANY_ERRORS, None, None), ()
            continue
        elif at_times != wrong:
            kind, wrong, unsatisfied = "oscillation", at_times, graph.odd_checks(at_times)
        elif len(wrong) == 1:
            # All its checks disagree with it. If several cannot overturn it, their messages are too small.
            is_quantised = (decoder.value_format.bits or 0) > 1 and decoder.iteration_limit > 0
            kind = "saturation" if is_quantised and len(unsatisfied) > 1 else "stuck bit"
        else:
            kind = "absorbing set" if graph.is_absorbing(tuple(wrong), unsatisfied) else "trapping set"
        yield (kind, len(wrong), len(unsatisfied)), graph.canonical(wrong)
