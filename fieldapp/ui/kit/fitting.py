"""Fitting text into a box: in smaller type, on two lines and, as a last resort, cut short."""

from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from fieldapp.ui.kit import theme


class Fit(NamedTuple):
    text: str  # with a line break, if it needs one
    pixels: int
    is_whole: bool


@lru_cache(maxsize=2000)
def fit(text: str, width: int, *, pixels: int, least: int, lines: int, bold: bool = False) -> Fit:
    """Find the largest type, from `pixels` down to `least`, in which text fits one or two lines.

    Text that is too long even then is cut between words, so that Sep 30 never reads Sep 3.
    """
    words = text.split()
    for size in range(pixels, least - 1, -1):
        metrics = QFontMetrics(theme.font(size, bold))
        if metrics.horizontalAdvance(text) <= width:
            return Fit(text, size, is_whole=True)
        # One line is easier to read, so a second is tried only in the smaller sizes.
        if lines > 1 and size <= max(least, pixels - 2):
            first, _ = _fill_line(words, width, metrics)
            # A break after a comma is tried first, to keep “fish 14” together.
            clause, comma, _ = f"{first} ".rpartition(", ")
            for top in filter(None, (clause + comma.strip(), first)):
                bottom = " ".join(words).removeprefix(top).strip()
                if metrics.horizontalAdvance(bottom) <= width:
                    return Fit(f"{top}\n{bottom}", size, is_whole=True)
    metrics = QFontMetrics(theme.font(least, bold))
    first, rest = _fill_line(words, width, metrics) if lines > 1 else ("", words)
    last = _cut_short(rest, width, metrics)
    return Fit(f"{first}\n{last}" if first else last, least, is_whole=False)


def _fill_line(words: list[str], width: int, metrics: QFontMetrics) -> tuple[str, list[str]]:
    """Return as many words as fit a line, and the rest."""
    taken = 0
    while taken < len(words) and metrics.horizontalAdvance(" ".join(words[: taken + 1])) <= width:
        taken += 1
    return " ".join(words[:taken]), words[taken:]


def _cut_short(words: list[str], width: int, metrics: QFontMetrics) -> str:
    line, rest = _fill_line(words, width - metrics.horizontalAdvance("…"), metrics)
    if line or not rest or any(letter.isdecimal() for letter in rest[0]):
        return f"{line}…"
    return metrics.elidedText(" ".join(rest), Qt.TextElideMode.ElideRight, width)
