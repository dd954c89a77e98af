"""Refuse a design that cannot fit its board, before the long step."""

import logging
from dataclasses import astuple

from ldpc_rig.errors import InputError
from ldpc_rig.fpga.area import Area
from ldpc_rig.fpga.target import Target

_RESOURCES = ("LUTs", "registers", "18-kbit block RAMs", "multipliers")
_CROWDED = 0.85
_VIVADO_ALLOWANCE = 1.25
"""Vivado maps otherwise than Yosys, so a design that is a little over is left to its own check."""

log = logging.getLogger(__name__)


def check_decoders(target: Target, lane_area: Area) -> None:
    part = "the decoder alone" if target.lanes == 1 else f"its {target.lanes} lanes"
    _refuse_excess(target, lane_area * target.lanes, part)


def check_fit(target: Target, area: Area) -> None:
    _refuse_excess(target, area, "the rig")
    log.info("the rig takes %s", ", ".join(f"{n:,} of {of:,} {what}" for what, n, of in _uses(target, area)))
    if area.luts > _CROWDED * target.board.capacity.luts:
        log.warning("the FPGA is so full that routing may take hours or fail")


def _uses(target: Target, area: Area) -> list[tuple[str, int, int]]:
    return list(zip(_RESOURCES, astuple(area), astuple(target.board.capacity), strict=True))


def _refuse_excess(target: Target, area: Area, part: str) -> None:
    board = target.board
    allowance = _VIVADO_ALLOWANCE if board.uses_vivado else 1
    if excess := [f"{n:,} {what} of {of:,}" for what, n, of in _uses(target, area) if n > of * allowance]:
        remedies = "a smaller code or decoder, or a larger board"
        if target.lanes > 1:
            remedies = f"fewer --lanes, --lanes auto, {remedies}"
        if board.uses_vivado:
            remedies += ". With --project-only, Vivado can be the judge"
        raise InputError(
            f"the design does not fit {board.name}: by Yosys's count {part} would take "
            f"{' and '.join(excess)}; choose {remedies}"
        )
