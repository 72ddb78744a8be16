"""Parts of a page that arrange themselves afresh when a tablet is turned upright."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

from fieldapp.ui.kit.parts import Part, column, row, scrolling
from fieldapp.ui.kit.tabs import Tabs

_ACROSS, _DOWN = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
_ANY_SIZE = 2**24 - 1  # Qt's greatest


class Turning(QWidget):
    """Calls `arrange` whenever its window turns. It starts out arranged for a wide one."""

    _is_upright = False

    def arrange(self, *, is_upright: bool) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_window()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow_window()

    def _follow_window(self) -> None:
        is_upright = self.window().height() > self.window().width()
        if is_upright != self._is_upright:
            self._is_upright = is_upright
            self.arrange(is_upright=is_upright)


class Split(Turning):
    """Two parts side by side or, upright, the first above the second.

    `wide` and `upright` are their shares of the room in each case.
    """

    def __init__(
        self,
        first: QWidget | QLayout,
        second: QWidget | QLayout,
        *,
        wide: tuple[int, int],
        upright: tuple[int, int],
    ) -> None:
        super().__init__()
        self._wide, self._upright = wide, upright
        self._box = row((first, wide[0]), (second, wide[1]), gap=10)
        self.setLayout(self._box)

    def arrange(self, *, is_upright: bool) -> None:
        self._box.setDirection(_DOWN if is_upright else _ACROSS)
        for at, share in enumerate(self._upright if is_upright else self._wide):
            self._box.setStretch(at, share)
        if any(self._upright):
            # Left to the layout, the taller minimum would keep the window from turning back.
            self.setMinimumHeight(1 if is_upright else 0)


class WithSideList(Turning):
    """A list of tabs and other controls at the left of some content or, upright, above it."""

    def __init__(
        self, tabs: Tabs, controls: list[Part], content: QWidget | QLayout, *, width: int
    ) -> None:
        """`controls` are all that the list holds, with `tabs` among them."""
        super().__init__()
        self._tabs, self._width = tabs, width
        self._controls = column(*controls, 1, gap=4)
        self._side = scrolling(self._controls)  # a banner can leave too little room for them all
        self._side.setFixedWidth(width)
        self._side.viewport().installEventFilter(self)
        self._box = row(self._side, (content, 1), gap=10)
        self.setLayout(self._box)

    def arrange(self, *, is_upright: bool) -> None:
        self._box.setDirection(_DOWN if is_upright else _ACROSS)
        self._tabs.turn(into_row=is_upright)
        self._side.setMinimumWidth(0 if is_upright else self._width)
        self._side.setMaximumWidth(_ANY_SIZE if is_upright else self._width)
        self.setMinimumHeight(1 if is_upright else 0)
        self._fit_side()

    def _fit_side(self) -> None:
        height = self._controls.totalSizeHint().height()
        self._side.setMinimumHeight(height if self._is_upright else 0)
        self._side.setMaximumHeight(height if self._is_upright else _ANY_SIZE)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:  # a control has come or gone
            self._fit_side()
        return False
