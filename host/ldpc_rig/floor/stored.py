"""The failures that a store lists, as frames."""

from collections.abc import Iterator
from dataclasses import replace

from ldpc_rig.decoders import Decoder
from ldpc_rig.engines import Placement
from ldpc_rig.engines.engine import batches
from ldpc_rig.errors import RigError
from ldpc_rig.floor.budget import Budget
from ldpc_rig.floor.failures import Analysis, analyse, frames_at
from ldpc_rig.frames import Frames, FrameSource
from ldpc_rig.results import Point, Results
from ldpc_rig.store import Store
from ldpc_rig.store.lookup import stored_decoder

_SERIES_ON_A_PAGE, _FAILURES_ON_A_PAGE = 8, 200


def failed_frames(source: FrameSource, point: Point, most: int | None = None) -> Iterator[Frames]:
    indices = point.failures["index"][:most].tolist()
    for part in batches(range(len(indices)), source.code.n):
        yield frames_at(source, indices[part.start : part.stop])


def analyse_point(
    store: Store,
    label: str,
    point: Point,
    placement: Placement,
    most: int | None = None,
    path: str | None = None,
    *,
    with_causes: bool = False,
    budget: Budget | None = None,
    workers: int = 1,
) -> Analysis:
    curve, channel = point.curve, point.curve.channel_at(point.value)
    decoder = stored_decoder(store, point, path).at(channel)
    source = FrameSource.create(decoder.code, channel, decoder.value_format, curve.seed, curve.codeword)
    indices = point.failures["index"][:most].tolist()

    def unquantised(floating: Decoder, failed: Frames) -> Frames:
        # A frame's draws do not depend on the format, so this is the same noise.
        return replace(source, value_format=floating.value_format).frames(failed.indices)

    analysis = analyse(
        f"{label}, {channel}",
        decoder,
        placement,
        lambda part: frames_at(source, indices[part.start : part.stop]),
        len(indices),
        unquantised=unquantised if with_causes else None,
        budget=budget,
        workers=workers,
    )
    return replace(analysis, frames=point.counts.frames, all_failures=point.counts.frame_errors)


def analyse_for_page(store: Store, results: Results) -> list[Analysis | str]:
    """The cleanest point of each series that has failures, or the reason why it cannot be replayed."""
    found: list[Analysis | str] = []
    for series in results.series[:_SERIES_ON_A_PAGE]:
        if failing := [point for point in series.points if len(point.failures)]:
            point = min(failing, key=lambda point: point.fer.estimate)
            if point.curve.decoder_path:
                # A store may come from anyone, and a report must not run the reference that it names.
                found.append(f"`ldpc-rig floor` sorts the failures of {series.label}, which is not built in.")
                continue
            try:
                found.append(analyse_point(store, series.label, point, Placement(), _FAILURES_ON_A_PAGE))
            except RigError as error:
                found.append(f"The failures of {series.label} could not be replayed: {error}")
    return found
