"""Go on with a curve that a store began under an earlier release's defaults."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ldpc_rig.campaign.plan import PlannedPoint, PlannedSeries
from ldpc_rig.decoders import Decoder
from ldpc_rig.results import DEFAULTS_VERSION, Curve
from ldpc_rig.store import Store

log = logging.getLogger(__name__)


def continued(plan: Sequence[PlannedSeries], store: Store) -> list[PlannedSeries]:
    """Weeks of counts must not be left behind because the same command now means other settings."""
    stored = {curve.id: curve for curve in store.curves()}
    if all(curve.defaults_version == DEFAULTS_VERSION for curve in stored.values()):
        return list(plan)
    return [_continued(series, stored, store.name) for series in plan]


def _continued(series: PlannedSeries, stored: Mapping[str, Curve], store_name: str) -> PlannedSeries:
    if any(point.curve.id in stored for point in series.points):
        return series
    formers = {decoder: decoder.former() for decoder in {point.decoder for point in series.points}}
    points = [_with_decoder(series, point, formers[point.decoder]) for point in series.points]
    for now, then in zip(series.points, points, strict=True):
        if then.curve.id in stored and stored[then.curve.id].defaults_version < DEFAULTS_VERSION:
            changed = [
                name for name, value in now.curve.settings.items() if then.curve.settings[name] != value
            ]
            old, new = (" ".join(f"{name}={p.curve.settings[name]}" for name in changed) for p in (then, now))
            log.warning(
                f"{store_name} holds this curve of {now.curve.decoder} on {now.curve.code} under the former "
                f"default, {old}, so the run goes on with that. For today's default, {new}, set those or use "
                "another store"
            )
            return replace(series, points=points)
    return series


def _with_decoder(series: PlannedSeries, point: PlannedPoint, decoder: Decoder | None) -> PlannedPoint:
    if decoder is None:
        return point
    kept = {name: getattr(point.curve, name) for name in ("seed", "codeword", "count", "code_arguments")}
    curve = Curve.of(decoder, point.channel, **kept)
    return replace(point, curve=curve, decoder=decoder, build=series.placement.build_id(decoder))
