"""Draw a chart with matplotlib. Nothing else imports it, and this is imported only to draw."""

from ldpc_rig.report.drawing.figure import draw_figure, draw_file, draw_into

__all__ = ["draw_figure", "draw_file", "draw_into"]
