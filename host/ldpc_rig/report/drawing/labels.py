"""Show a user's label as it was typed: never as mathematics, in a font that has its characters."""

import functools
import re
import warnings
from collections.abc import Callable

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font

from ldpc_rig.errors import RigWarning
from ldpc_rig.report.text import one_line

_MOST_LINES = 6


def literal(text: str) -> str:
    return one_line(text).replace("$", r"\$")


@functools.cache
def _characters(font_file: str) -> frozenset[int]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap()) if font.scalable else frozenset()


@functools.cache
def _installed_fonts() -> list[str]:
    """List the font files: regular faces first, and TrueType before the rest, since it embeds best in PDF."""
    styled = re.compile("bold|italic|oblique|light|thin|black|mono|serif", re.IGNORECASE)
    files = font_manager.findSystemFonts()
    return sorted(
        files, key=lambda file: (bool(styled.search(file)), not file.lower().endswith(".ttf"), file)
    )


def _font_file(label: str, usual: FontProperties) -> str | None:
    needed = set(map(ord, one_line(label)))
    usual_file = font_manager.findfont(usual)
    if needed <= _characters(usual_file):
        return usual_file
    return next((file for file in _installed_fonts() if needed <= _characters(file)), None)


def has_font(label: str) -> bool:
    return _font_file(label, FontProperties(family=["DejaVu Sans"])) is not None


def with_font(label: str, usual: FontProperties, *, keep_characters: bool) -> tuple[str, FontProperties]:
    """Choose a font for a label.

    Characters that no font has are spelled as their codes, which say more than empty boxes.
    """
    label, font = one_line(label), usual.copy()
    file, usual_file = _font_file(label, usual), font_manager.findfont(usual)
    if file is not None and file != usual_file:
        font.set_file(file)
    elif file is None and not keep_characters:
        warnings.warn(
            f"no installed font has all the characters of the label {label}, so the plot shows their codes; "
            "install a font that has them, or write SVG",
            RigWarning,
            stacklevel=1,
        )
        label = "".join(c if ord(c) in _characters(usual_file) else ascii(c)[1:-1] for c in label)
    return label, font


def wrapped(label: str, fits: Callable[[str], bool]) -> str:
    """Break a label into lines that fit, at spaces where there are any, ready for matplotlib."""
    lines: list[str] = []
    while label and len(lines) < _MOST_LINES:
        # The longest start that fits, by bisection.
        end, too_long = (
            (len(label), 0) if len(label) < 200 and fits(literal(label)) else (1, min(len(label), 200))
        )
        while too_long - end > 1:
            middle = (end + too_long) // 2
            end, too_long = (middle, too_long) if fits(literal(label[:middle])) else (end, middle)
        if end < len(label) and (space := label.rfind(" ", 0, end + 1)) > 0:
            end = space
        lines.append(label[:end])
        label = label[end:].lstrip(" ")
    if label:
        lines[-1] = f"{lines[-1][:-2]}\u2026"
    return "\n".join(map(literal, lines))
