"""Channel points as exact decimals: 1.7 in a sweep is 1.7 typed."""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation, localcontext

from ldpc_rig.errors import InputError
from ldpc_rig.files.reading import tidied

MAX_POINTS = 1000
MAX_DIGITS = 30
"""On each side of the decimal point."""

PointsLike = str | float | Decimal | Iterable[str | float | Decimal]


def point_text(value: Decimal) -> str:
    """The one spelling of a point that keys are derived from: no exponent and no trailing zeros."""
    text = f"{value:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if value else "0"


def parse_point(point: object) -> Decimal:
    # A float stands for the decimal that was meant: 0.1 + 0.2 is the point 0.3.
    text = f"{point:.12g}" if isinstance(point, float) else str(point)
    try:
        value = Decimal(tidied(text).strip())
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite():
        raise InputError(f"the point {point!r} is not a number; write it like 0.01 or 1e-2")
    if abs(value.adjusted()) > MAX_DIGITS or len(point_text(value).partition(".")[2]) > MAX_DIGITS:
        raise InputError(
            f"the point {point} has more than {MAX_DIGITS} digits on one side of its decimal point"
        )
    return Decimal(point_text(value))


def parse_points(points: PointsLike) -> list[Decimal]:
    """Parse numbers and `start:stop:step` sweeps, stop included, as a list or with commas.

    Repeats are dropped.
    """
    if isinstance(points, str):
        points = points.split(",")
    elif not isinstance(points, Iterable) or getattr(points, "ndim", 1) == 0:
        points = [str(points) if isinstance(points, Iterable) else points]
    points = list(points)
    # What is left of 0 in a range of floats which passes it from below, is 0.
    dust = 1e-14 * max((-point for point in points if isinstance(point, float)), default=0)
    points = [0 if isinstance(point, float) and abs(point) < dust else point for point in points]
    values: dict[Decimal, None] = {}
    for point in points:
        values.update(dict.fromkeys(_sweep(str(point)) if ":" in str(point) else [parse_point(point)]))
        if len(values) > MAX_POINTS:
            raise InputError(f"a curve takes at most {MAX_POINTS} points; give fewer")
    if not values:
        raise InputError("the list of points is empty; give at least one")
    return list(values)


def _sweep(text: str) -> list[Decimal]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"the sweep {text!r} needs three parts: start:stop:step")
    start, stop, step = map(parse_point, parts)
    with localcontext() as context:
        context.prec = 4 * MAX_DIGITS
        if not step or (stop - start) / step < 0:
            raise InputError(f"the sweep {text} never reaches {stop}; it reads start:stop:step")
        steps = int((stop - start) / step)
        if steps >= MAX_POINTS:
            raise InputError(f"the sweep {text} has more than {MAX_POINTS} points; take a larger step")
        return [parse_point(start + i * step) for i in range(steps + 1)]
