"""Labels, rows, shortcuts and stacked pages."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QLabel,
    QLayout,
    QScrollArea,
    QScroller,
    QSizePolicy,
    QStackedWidget,
    QWidget,
)

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.fitting import Fit, fit

GAP = 6
# What a row or a column is made of. A bare number is empty space that takes that share of the
# spare room, and a pair gives a widget or a layout its share. So `row(1, button)` puts the button
# on the right, and `row((table, 2), (notes, 1))` makes the table twice as wide as the notes.
Part = QWidget | QLayout | int | tuple[QWidget | QLayout, int]


class Text(QLabel):
    """A label that never reads markup, and never widens the window."""

    def __init__(
        self,
        text: str = "",
        size: int = 16,
        *,
        bold: bool = False,
        tone: str = "",
        wrap: bool = True,
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFont(theme.font(size, bold))
        self.setWordWrap(wrap)
        self.setProperty("tone", tone)
        self.setText(text)
        if not wrap:
            self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def shrunk(self) -> Fit | None:
        """Return how a single line that is too long will be painted, or None for any other text."""
        width, text = self.contentsRect().width(), self.text()
        if self.wordWrap() or "\n" in text or self.property("tone") not in ("", "quiet"):
            return None
        if self.fontMetrics().horizontalAdvance(text) <= width:
            return None
        size = self.font().pixelSize()
        return fit(text, width, pixels=size, least=min(size, 12), lines=1, bold=self.font().bold())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Shrink a line that is too long, or end it with dots. Cut off, Sep 30 would read Sep 3."""
        if not (shrunk := self.shrunk()):
            super().paintEvent(event)
            return
        painter = QPainter(self)
        painter.setFont(theme.font(shrunk.pixels, self.font().bold()))
        painter.setPen(self.palette().color(self.foregroundRole()))
        painter.drawText(self.contentsRect(), self.alignment(), shrunk.text)

    def say(self, text: str, tone: str | None = None) -> None:
        """Change the text, and the tone too if one is given."""
        self.setText(text)
        if tone is not None and tone != self.property("tone"):
            self.setProperty("tone", tone)
            # Qt applies the new tone's style, with its padding, only when the style sheet changes.
            self.setStyleSheet("" if self.styleSheet() else "/* */")


def _box(direction: QBoxLayout.Direction, parts: Sequence[Part], gap: int) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(gap)
    for part in parts:
        item, share = part if isinstance(part, tuple) else (part, 0)
        if isinstance(item, int):
            box.addStretch(item)
        elif isinstance(item, QWidget):
            box.addWidget(item, share)
        else:
            box.addLayout(item, share)
    return box


def row(*parts: Part, gap: int = GAP) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts, gap)


def column(*parts: Part, gap: int = GAP) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, gap)


def stack_if_upright(page: QWidget, box: QBoxLayout, *, beside: int, under: int) -> None:
    """Put a row's second part under its first on an upright screen, and else beside it.

    `beside` and `under` are its share of the room in each case.
    """
    is_upright = page.height() > page.width()
    direction = QBoxLayout.Direction
    box.setDirection(direction.TopToBottom if is_upright else direction.LeftToRight)
    box.setStretch(1, under if is_upright else beside)
    # Left to the layout, the taller minimum would keep the window from turning back.
    page.setMinimumHeight(1 if is_upright else 0)


def panel(layout: QLayout) -> QWidget:
    """Wrap a layout in a widget, so that it can be shown, hidden or stacked as one."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


def drag_to_scroll(viewport: QWidget) -> None:
    QScroller.grabGesture(viewport, QScroller.ScrollerGestureType.TouchGesture)


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(panel(layout))
    drag_to_scroll(area.viewport())
    return area


def give_way(pane: QWidget) -> None:
    """Let a pane that scrolls take only the height that is left, on however small a screen."""
    pane.setMinimumHeight(theme.TARGET)
    pane.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)


def shortcut(owner: QWidget, keys: str, action: Callable[[], object]) -> None:
    """Bind a key that works while `owner` is showing. Holding it down acts once."""
    key = QShortcut(QKeySequence(keys), owner)
    key.setAutoRepeat(False)
    key.activated.connect(action)


class Pages(QStackedWidget):
    """A stack of pages. A form opens on top of it in place, so that nothing is ever modal."""

    def push(self, page: QWidget) -> None:
        self.addWidget(page)
        self.show_page(page)

    def show_page(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self.setFocusProxy(page)
        if self.isVisible():
            page.setFocus()

    def pop(self, page: QWidget) -> None:
        on_top = self.currentWidget() is page
        self.removeWidget(page)
        page.deleteLater()
        if on_top and (below := self.widget(self.count() - 1)):
            self.show_page(below)
