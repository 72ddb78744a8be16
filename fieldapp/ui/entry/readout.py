"""The large display: what Enter will save, or what it just did."""

import math
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import fitted

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_STATUS_HEIGHT = 26
_LINE_HEIGHT = 23
_LINE_PIXELS = 17  # the size of the small lines, which alone are not bold


class ReadoutText(NamedTuple):
    """All that the large display says. One is made at every key."""

    tone: str
    status: str  # top left
    headline: str = ""  # in large type, on the left
    mark_caption: str = ""  # top right
    mark: str = ""  # in large type, on the right
    lines: tuple[str, ...] = ()  # in small type, at the foot


@lru_cache(maxsize=3)
def _frame(size: tuple[int, int], scale: float, tone: str, colours: theme.Theme) -> QPixmap:
    """Draw the empty display once, since smoothing its corners costs more than its text."""
    width, height = size
    frame = QPixmap(math.ceil(width * scale), math.ceil(height * scale))
    frame.setDevicePixelRatio(scale)
    frame.fill(QColor(colours.ground))
    ink, ground = colours.tone(tone)
    with QPainter(frame) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(ground))
        painter.setPen(QPen(QColor(colours.line if tone == "plain" else ink), 2))
        painter.drawRoundedRect(QRectF(1, 1, width - 2, height - 2), 8, 8)
    return frame


class Readout(QWidget):
    """The large display. It changes at every key, so it is painted by hand.

    Labels would make Qt lay the whole window out again each time.
    """

    def __init__(self) -> None:
        super().__init__()
        self.shown = ReadoutText("plain", "")
        self.setAccessibleName("Current fish")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # nothing behind it is painted
        self.setMinimumHeight(136)
        self.setMaximumHeight(200)

    def show_text(self, shown: ReadoutText) -> None:
        if shown != self.shown:
            self.shown = shown
            parts = (shown.status, shown.headline, shown.mark_caption, shown.mark, *shown.lines)
            self.setAccessibleDescription(". ".join(parts))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        shown, colours, painter = self.shown, theme.current(), QPainter(self)
        ink, _ = colours.tone(shown.tone)
        size, scale = (self.width(), self.height()), self.devicePixelRatioF()
        painter.drawPixmap(0, 0, _frame(size, scale, shown.tone, colours))

        def write(
            box: QRect, text: str, size: int, colour: str, align: Qt.AlignmentFlag = _LEFT
        ) -> None:
            if text:
                least = max(13, size // 3)
                text, font = fitted(text, box.width(), size, least, bold=size != _LINE_PIXELS)
                painter.setFont(font)
                painter.setPen(QColor(colour))
                painter.drawText(box, align | Qt.TextFlag.TextDontClip, text)

        inner = self.rect().adjusted(14, 6, -14, -6)
        most_lines = 3 if self.height() >= 176 else 2
        # Lines for which there is no room share the last one.
        last = most_lines - 1
        lines = [*shown.lines[:last], "   ".join(shown.lines[last:])]
        large_height = inner.height() - _STATUS_HEIGHT - most_lines * _LINE_HEIGHT
        right_width = inner.width() * 2 // 5 if shown.mark else 0
        left_width = inner.width() - right_width
        x, y = inner.x(), inner.y()
        write(QRect(x, y, left_width, _STATUS_HEIGHT), shown.status, 19, ink)
        caption_box = QRect(x + left_width, y, right_width, _STATUS_HEIGHT)
        write(caption_box, shown.mark_caption, 19, ink, _RIGHT)
        y += _STATUS_HEIGHT
        headline_box = QRect(x, y, left_width - 16, large_height)
        write(headline_box, shown.headline, large_height * 7 // 10, colours.text)
        mark_box = QRect(x + left_width, y, right_width, large_height)
        write(mark_box, shown.mark, large_height * 9 // 10, colours.text, _RIGHT)
        y += large_height
        for line in lines:
            write(QRect(x, y, inner.width(), _LINE_HEIGHT), line, _LINE_PIXELS, colours.text)
            y += _LINE_HEIGHT
