"""The part of a page that shows a table or a plot."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from fieldapp.reports.tables.grid import Grid
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Background, Progress
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.grid_view import GridView

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot

PlotSource = Callable[[Snapshot], "Plot"]


class _Drawn(NamedTuple):
    """A finished picture of a plot."""

    image: QImage
    x_at: Callable[[float], float]  # turns a pixel's column into a value along x


class PlotView(QWidget):
    """A plot, which is drawn on the worker thread at the present size and in the present theme."""

    tapped = Signal(float)  # at this value along x
    x_at: Callable[[float], float]

    def __init__(self, background: Background) -> None:
        super().__init__()
        self._background = background
        self._source: PlotSource | None = None
        self._asked: object = None  # the size and theme of the last drawing that was begun
        self.image = QImage()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_plot(self, name: str, source: PlotSource) -> None:
        if name != self.accessibleName():
            self.image = QImage()  # another species' plot must not stand in, even briefly
        self.setAccessibleName(name)
        self._source, self._asked = source, None
        self.update()

    def _draw(self) -> None:
        source = self._source
        colours = theme.current()
        ratio = self.devicePixelRatioF()
        inches = (max(self.width(), 100) / 96, max(self.height(), 100) / 96)

        def work(snapshot: Snapshot, _: Progress) -> _Drawn:
            from fieldapp.reports.plots import plotting

            assert source
            second = "#c76a00" if colours is theme.SUNLIGHT else colours.warning
            ink = plotting.Ink(
                ground=colours.panel,
                text=colours.text,
                faint=colours.key,
                main=colours.accent,
                second=second,
                points=11,
            )
            picture = plotting.draw(source(snapshot), inches, 96 * ratio, ink)
            image = QImage.fromData(picture.png)
            image.setDevicePixelRatio(ratio)
            return _Drawn(image, picture.x_at)

        # The progress strip would shrink the plot, which would then be drawn again, and so on.
        self._background.run(work, self._show_drawn, "plot", shows_progress=False)

    def _show_drawn(self, drawn: _Drawn) -> None:
        self.image, self.x_at = drawn
        self.update()

    def plot_source(self) -> PlotSource | None:
        """Return what is on show, to be drawn afresh for paper."""
        return self._source

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.image.isNull():
            self.tapped.emit(self.x_at(event.position().x() * self.image.devicePixelRatio()))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self)
        wanted = (self.size(), colours)
        if self._source and self._asked != wanted:
            self._asked = wanted
            QTimer.singleShot(0, self, self._draw)
        painter.fillRect(self.rect(), QColor(colours.panel))
        painter.drawImage(0, 0, self.image)
        painter.setPen(QColor(colours.line))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
        if self.image.isNull():
            painter.setPen(QColor(colours.quiet))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Drawing…")


class Display(QStackedWidget):
    """Shows one thing at a time: a table, a plot, or a widget that a page has added."""

    def __init__(self, background: Background) -> None:
        super().__init__()
        self.grid, self.plot = GridView(), PlotView(background)
        self.addWidget(self.grid)
        self.addWidget(self.plot)
        self.setFocusProxy(self.grid)

    def show_widget(self, widget: QWidget) -> None:
        had_focus = self.hasFocus()
        self.setCurrentWidget(widget)
        self.setFocusProxy(widget)
        if had_focus:
            widget.setFocus()

    def show_grid(self, grid: Grid) -> None:
        self.grid.show_grid(grid)
        self.show_widget(self.grid)

    def show_plot(self, name: str, source: PlotSource) -> None:
        self.plot.show_plot(name, source)
        self.show_widget(self.plot)
