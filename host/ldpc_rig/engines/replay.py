"""Look at one frame closely, on any engine."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines.engine import Engine
from ldpc_rig.engines.placement import Placement
from ldpc_rig.errors import DecoderFault
from ldpc_rig.files.writing import replacing
from ldpc_rig.frames import Decisions, Frames, FrameSource

MAX_TRACED_ITERATIONS = 1000


@dataclass(frozen=True)
class Snapshot:
    iteration: int
    wrong_columns: NDArray[np.intp]
    unsatisfied_checks: NDArray[np.intp]
    """Both count symbols."""
    bit_errors: int
    model_agrees: bool | None
    """None unless the engine is RTL, and there is a model."""


@dataclass(frozen=True)
class Replay:
    steps: list[Snapshot]
    decisions: Decisions | None
    """None if the frame never came back."""
    fault: DecoderFault | None


def replay(decoder: Decoder, placement: Placement, source: FrameSource, index: int) -> Replay:
    span = range(index, index + 1)
    frames = source.frames(span)
    model = Placement("model").open(decoder) if placement.is_rtl and decoder.has_model else None
    steps: list[Snapshot] = []
    decisions = fault = None
    with contextlib.closing(placement.open(decoder)) as engine:
        try:
            engine.count(source, span)
        except DecoderFault as found:
            fault = found
        # A frame that hangs is traced as far as it goes.
        with contextlib.suppress(DecoderFault) if fault else contextlib.nullcontext():
            for step in _steps(decoder, engine, model, frames):
                steps.append(step)
            decisions = engine.decode(frames.values, frames.seeds, decoder.iteration_limit)
    return Replay(steps, decisions, fault)


def _steps(decoder: Decoder, engine: Engine, model: Engine | None, frames: Frames) -> Iterator[Snapshot]:
    """The word after k iterations is the decision with a limit of k, so even RTL needs no probe for this."""
    code, limit = decoder.code, decoder.iteration_limit
    limits = range(min(limit, MAX_TRACED_ITERATIONS)) if decoder.traces(in_rtl=bool(engine.build)) else ()
    for cut in (*limits, limit):
        found = engine.decode(frames.values, frames.seeds, cut)
        expected = model.decode(frames.values, frames.seeds, cut) if model else None
        wrong = (found.bits[0] != frames.words[0]) & decoder.value_format.counted(code)
        syndrome = code.binary.syndrome(wrong[None].view(np.uint8))
        iteration = int(found.iterations[0]) if "iterations" in decoder.reports else cut
        yield Snapshot(
            iteration=iteration,
            wrong_columns=np.flatnonzero(wrong.reshape(code.n, -1).any(axis=1)),
            unsatisfied_checks=np.flatnonzero(syndrome.reshape(code.m, -1).any(axis=1)),
            bit_errors=int(np.count_nonzero(wrong)),
            model_agrees=None if expected is None else not len(found.differing_frames(expected)),
        )
        if found.converged[0] or iteration < cut or not (wrong.any() or "converged" in decoder.reports):
            return


def record_waveform(
    decoder: Decoder, placement: Placement, source: FrameSource, index: int, path: Path
) -> None:
    """The rig from reset, through the loading of its tables, to the end of this one frame."""
    span = range(index, index + 1)
    with replacing(path) as draft:
        rig = placement.open_rig(decoder, waveform=draft)
        # The replay itself reports a fault. Its waveform is what the user came for.
        with contextlib.closing(rig.link), contextlib.suppress(DecoderFault):
            if placement.source == "chip":
                rig.run_on_chip(source, span, capture=True)
            else:
                rig.run_from_host(source, source.frames(span))
