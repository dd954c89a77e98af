"""Go on with a curve that a store began under an earlier release's defaults."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.decoders import Decoder
from ldpc_rig.results import DEFAULTS_VERSION, Curve
from ldpc_rig.store import Store

log = logging.getLogger(__name__)


def continued(plan: Sequence[PlannedSeries], store: Store) -> list[PlannedSeries]:
    """Switch a series to the former defaults if the store began it under those.

    Weeks of counts must not be left behind because the same command now means other settings.
    """
    curves = [curve for curve in store.curves() if curve.defaults_version < DEFAULTS_VERSION]
    # The tables of a channel file are curves of their own, so a new point of it is known by its line.
    begun = {name for curve in curves for name in (curve.id, curve.line)}
    return [_continued(series, begun, store.name) if begun else series for series in plan]


def _continued(series: PlannedSeries, begun: set[str], store_name: str) -> PlannedSeries:
    formers = {decoder: decoder.former() for decoder in {point.decoder for point in series.points}}
    points = [_with_decoder(series, point, formers[point.decoder]) for point in series.points]
    for now, then in zip(series.points, points, strict=True):
        if then is not now and {then.curve.id, then.curve.line} & begun:
            warn_of_former(store_name, now.decoder, then.decoder)
            return replace(series, points=points)
    return series


def warn_of_former(store_name: str, decoder: Decoder, former: Decoder) -> None:
    changed = [name for name, value in decoder.settings.items() if former.settings[name] != value]
    old, new = (" ".join(f"{name}={each.settings[name]}" for name in changed) for each in (former, decoder))
    log.warning(
        f"{store_name} holds this curve of {decoder.name} on {decoder.code.name} under the former default, "
        f"{old}, so that is used. For today's default, set {new}"
    )


def _with_decoder(series: PlannedSeries, point: PlannedPoint, decoder: Decoder | None) -> PlannedPoint:
    if decoder is None:
        return point
    kept = {name: getattr(point.curve, name) for name in ("seed", "codeword", "count")}
    curve = Curve.of(decoder, point.channel, **kept)
    return replace(point, curve=curve, decoder=decoder, build=series.placement.build_id(decoder))
