"""A glove-sized button that shows its key."""

from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QPushButton, QSizePolicy

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.theme import TARGET

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_HINT_PIXELS = 12


@lru_cache(maxsize=500)
def fitted(text: str, width: int, pixels: int, least: int, bold: bool = True) -> tuple[str, QFont]:
    """Return the text and the largest font, from `pixels` down to `least`, in which it fits.

    Text that is too wide even at `least` is cut short.
    """
    while pixels > least and QFontMetrics(theme.font(pixels, bold)).horizontalAdvance(text) > width:
        pixels -= 1 + pixels // 24
    font = theme.font(pixels, bold)
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width + 1), font


class Button(QPushButton):
    """A label over a smaller hint, which is usually the key that does the same.

    The hint binds no key: `shortcut` does that. `look` is plain, primary, light (a digit key),
    flat or alert.
    """

    def __init__(
        self,
        label: str,
        action: Callable[[], object] | None = None,
        hint: str = "",
        *,
        look: str = "plain",
        focus: bool = True,
        size: int = 16,
    ) -> None:
        super().__init__()
        self.look, self._size = look, size
        self.label = self.hint = ""
        self.relabel(label, hint)
        self.setMinimumSize(TARGET, TARGET)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if focus else Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        if action:
            self.clicked.connect(lambda: action())  # without Qt's `checked` argument

    def relabel(self, label: str, hint: str = "") -> None:
        if (label, hint) != (self.label, self.hint):
            self.label, self.hint = label, hint
            self.setAccessibleName(label)
            self.setAccessibleDescription(hint)
            self.updateGeometry()
            self.update()

    def stretchy(self) -> "Button":
        """Share a grid's space equally, whatever the label."""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        return self

    def sizeHint(self) -> QSize:
        label = QFontMetrics(theme.font(self._size, bold=True)).horizontalAdvance(self.label)
        hint = QFontMetrics(theme.font(_HINT_PIXELS)).horizontalAdvance(self.hint)
        return QSize(max(label, hint, 24) + 28, TARGET)

    def minimumSizeHint(self) -> QSize:
        return QSize(TARGET, TARGET)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not self.isCheckable():
            self.click()
        else:
            super().keyPressEvent(event)

    def lines(self) -> list[tuple[str, QFont]]:
        """Return the label and any hint as they are painted at the present width."""
        width = self.width() - 4
        lines = [fitted(self.label, width, self._size, least=9)]
        if self.hint:
            lines.append(fitted(self.hint, width, _HINT_PIXELS, least=10, bold=False))
        return lines

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        enabled = self.isEnabled()
        # Pressing a button swaps its look: a filled one empties, and an empty one fills.
        is_filled_at_rest = self.isChecked() or self.look == "primary"
        is_filled = enabled and is_filled_at_rest != self.isDown()
        if is_filled:
            ground, edge, ink = colours.accent, colours.accent, colours.on_accent
        elif self.look == "alert":
            ground, edge, ink = colours.warning, colours.warning, colours.warning_ground
        elif self.look == "flat":
            ground = edge = colours.ground
            ink = colours.text if enabled else colours.line
        elif enabled:
            ground = colours.panel if self.look == "light" else colours.key
            edge, ink = colours.line, colours.text
        else:
            ground, edge, ink = colours.ground, colours.key, colours.line
        painter.setBrush(QColor(ground))
        painter.setPen(QColor(edge))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
        if self.hasFocus():
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(QColor(colours.on_accent if is_filled else colours.accent), 2.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(3, 3, -3, -3), 5, 5)

        lines, centre = self.lines(), Qt.AlignmentFlag.AlignCenter
        heights = [font.pixelSize() + 5 for _, font in lines]
        top = (self.height() - sum(heights)) // 2
        painter.setPen(QColor(ink))
        for (text, font), height in zip(lines, heights, strict=True):
            painter.setFont(font)
            painter.drawText(QRect(0, top, self.width(), height), centre, text)
            top += height
