"""Published curves, read from AFF3CT's output or from CSV, to lay over a plot."""

from ldpc_rig.report.overlays.curve import Overlay
from ldpc_rig.report.overlays.files import OverlayLike, read_overlays

__all__ = ["Overlay", "OverlayLike", "read_overlays"]
