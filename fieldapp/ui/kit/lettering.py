"""Text that is painted by hand. Laying it out costs more than drawing it, so that is kept."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QStaticText

from fieldapp.ui.kit import theme


@lru_cache(maxsize=2000)
def laid_out(text: str, pixels: int) -> tuple[QStaticText, int]:
    """Return a line for `drawStaticText` in the plain font, and its width."""
    font = theme.font(pixels)
    line = QStaticText(text)
    line.setTextFormat(Qt.TextFormat.PlainText)
    line.prepare(font=font)
    return line, round(line.size().width())
