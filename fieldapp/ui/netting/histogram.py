"""The live length histogram of one species in one lift."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from db.records import Fish, Species
from fieldapp.protocol.setup import Setup
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import fitted
from fieldapp.ui.kit.lettering import laid_out
from fieldapp.values import figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fieldapp.reports.plots.plotting import Ink
    from fieldapp.ui.display import PlotSource

_FEWEST_BARS = 10
_LABEL_PIXELS = 12


def _label(painter: QPainter, text: str, *, centre: float, top: float) -> None:
    line, width = laid_out(text, _LABEL_PIXELS)
    painter.drawStaticText(round(centre - width / 2), round(top), line)


class Histogram(QWidget):
    """Painting it by hand keeps a plotting library off the path to the first fish."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Length histogram")
        self.setMinimumWidth(150)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # nothing behind it is painted
        self.counts: Counter[int] = Counter()  # fish, by the number of their length group
        self._title = ""
        self._group_width = 1.0  # in the survey's unit
        self._limit: float | None = None  # the size limit, in length groups

    def show_lengths(self, catch: Iterable[Fish], species: Species, setup: Setup) -> None:
        self._group_width = setup.settings.length_group
        step = setup.units.stored(self._group_width)
        self.counts = Counter()
        for fish in catch:
            if fish.length and fish.species_id == species.id:
                self.counts[fish.length // step] += fish.number
        self._limit = species.minimum / step if species.minimum else None
        self._title = (
            f"{self.counts.total():,} {species.code} by length ({setup.units.length_symbol})"
        )
        self.setAccessibleDescription(self._title)
        self.update()

    def plot_source(self) -> "PlotSource | None":
        """Return the same bars as a plot for paper, or None if no fish has been measured."""
        from fieldapp.reports.plots.chart import Chart, PlotSeries

        if not self.counts:
            return None
        groups = self._groups_shown()
        heights = [self.counts[group] for group in groups]
        chart = Chart(
            title=self._title,
            x_label="Least length of the group",
            y_label="Fish",
            series=[PlotSeries("Fish", range(len(groups)), heights, look="bars")],
            places=[figure(group * self._group_width) for group in groups],
        )

        def plot(axes: "Axes", ink: "Ink") -> None:
            chart.plot(axes, ink)
            axes.locator_params(axis="y", integer=True)  # there are no half fish

        return lambda _: plot

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self)
        painter.fillRect(self.rect(), QColor(colours.panel))
        painter.setPen(QColor(colours.line))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
        title, font = fitted(self._title, self.width() - 16, 14, 11)
        painter.setFont(font)
        painter.setPen(QColor(colours.text))
        painter.drawText(8, 19, title)
        if self.counts:
            self._paint_bars(painter, colours)

    def _groups_shown(self) -> range:
        """Return the length groups that span the fish and the size limit, with room each side."""
        groups = list(self.counts)
        if self._limit:
            groups.append(int(self._limit))
        lowest, highest = min(groups), max(groups)
        margin = max(1, (_FEWEST_BARS - (highest - lowest)) // 2)
        first = max(0, lowest - margin)
        return range(first, max(highest + 2, first + _FEWEST_BARS))

    def _paint_bars(self, painter: QPainter, colours: theme.Theme) -> None:
        groups = self._groups_shown()
        first = groups.start
        area = QRectF(self.rect()).adjusted(14, 52, -14, -22)
        width = area.width() / len(groups)
        fish_height = area.height() / max(4, *self.counts.values())
        painter.setFont(theme.font(_LABEL_PIXELS))
        bar_colour = QColor(colours.accent)
        for group, count in self.counts.items():
            x, top = area.x() + (group - first) * width, area.bottom() - count * fish_height
            painter.fillRect(QRectF(x + 1, top, max(width - 1, 1), count * fish_height), bar_colour)
            if width >= 7 * len(str(count)):  # the count fits over its bar
                _label(painter, str(count), centre=x + width / 2, top=top - 15)
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        # Label every group, or every second, fifth and so on: as many as there is room for.
        every = next((n for n in (1, 2, 5, 10, 20) if n * width >= 34), 100)
        first_labelled = math.ceil(first / every) * every
        for group in range(first_labelled, groups.stop + 1, every):
            x = area.x() + (group - first) * width
            painter.drawLine(QPointF(x, area.bottom()), QPointF(x, area.bottom() + 3))
            _label(painter, figure(group * self._group_width), centre=x, top=area.bottom() + 5)
        if self._limit:
            x = area.x() + (self._limit - first) * width
            painter.setPen(QPen(QColor(colours.error), 2, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(x, 38), QPointF(x, area.bottom()))
            _label(painter, "limit", centre=x, top=23)
