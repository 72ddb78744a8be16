"""A glove-sized button that shows its key."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QPushButton, QSizePolicy

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.theme import TARGET

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_HINT = 12


def fitted(text: str, width: int, pixels: int, least: int, bold: bool = True) -> tuple[str, QFont]:
    """The largest type, from `pixels` down to `least`, at which text fits; then it is cut short."""
    while pixels > least and QFontMetrics(theme.font(pixels, bold)).horizontalAdvance(text) > width:
        pixels -= 1 + pixels // 24
    font = theme.font(pixels, bold)
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width + 1), font


class Button(QPushButton):
    """`look` is plain, primary, light (a digit key) or flat."""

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
            self.clicked.connect(lambda: action())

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
        label = QFontMetrics(theme.font(self._size, True)).horizontalAdvance(self.label)
        hint = QFontMetrics(theme.font(_HINT)).horizontalAdvance(self.hint)
        return QSize(max(label, hint, 24) + 28, TARGET)

    def minimumSizeHint(self) -> QSize:
        return QSize(TARGET, TARGET)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and not self.isCheckable():
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        enabled = self.isEnabled()
        strong = enabled and (self.isChecked() or self.look == "primary") != self.isDown()
        ground = colours.panel if self.look == "light" else colours.key
        if not enabled or self.look == "flat":
            ground = colours.ground
        ink = colours.on_accent if strong else colours.text if enabled else colours.line
        edge = colours.accent if strong else colours.line if enabled else colours.key
        painter.setBrush(QColor(colours.accent if strong else ground))
        painter.setPen(QColor(colours.ground if self.look == "flat" and not strong else edge))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
        if self.hasFocus():
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(QColor(colours.on_accent if strong else colours.accent), 2.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(3, 3, -3, -3), 5, 5)

        width, centre = self.width() - 6, Qt.AlignmentFlag.AlignCenter
        lines = [fitted(self.label, width, self._size, 11)]
        lines += [fitted(self.hint, width, _HINT, 10, bold=False)] if self.hint else []
        heights = [font.pixelSize() + 5 for _, font in lines]
        top = (self.height() - sum(heights)) // 2
        painter.setPen(QColor(ink))
        for (text, font), height in zip(lines, heights, strict=True):
            painter.setFont(font)
            painter.drawText(QRect(0, top, self.width(), height), centre, text)
            top += height
