"""A table in which many rows can be ticked, by keys or by a gloved finger."""

from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QPen, QShortcut
from PySide6.QtWidgets import QHeaderView, QWidget

from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView

T = TypeVar("T")
_ALL_KEY, _BETWEEN_KEY = "Alt+A", "Alt+B"
_BOX = 24


class TickTable(TableView[T]):
    """Has a box beside each row. `ticks` holds the `key` of each ticked record.

    Its keys are shortcuts, so they work while some line keeps the focus.
    """

    ticks_changed = Signal()

    def __init__(
        self,
        name: str,
        columns: Sequence[Column],
        cells: Callable[[T], Sequence[str]],
        *,
        key: Callable[[T], Hashable],
        empty: str = "",
    ) -> None:
        super().__init__(name, columns, cells, empty=empty)
        self._key = key
        self.ticks: Set[Hashable] = frozenset()
        # While Shift and the arrows draw a run: its first row, its last, and the ticks before it.
        self._run: tuple[int, int, Set[Hashable]] | None = None
        self.setVerticalHeader(_Boxes(self))
        self.verticalHeader().show()
        self.setCornerButtonEnabled(False)
        shortcut(self, "Ctrl+Space", self.toggle_chosen)
        shortcut(self, _ALL_KEY, self.tick_all)
        shortcut(self, _BETWEEN_KEY, self.tick_between)
        for keys, by in (("Down", 1), ("Up", -1), ("PgDown", 10), ("PgUp", -10)):
            # Unlike the other shortcuts, these repeat while they are held down.
            QShortcut(QKeySequence(f"Shift+{keys}"), self).activated.connect(
                partial(self.extend, by)
            )

    def is_ticked(self, row: int) -> bool:
        return bool(self.ticks) and self._key(self.rows.records[row]) in self.ticks

    def keys_of(self, rows: Iterable[int]) -> set[Hashable]:
        return {self._key(self.rows.records[at]) for at in rows}

    def set_ticks(self, ticks: Set[Hashable]) -> None:
        self._run = None
        if ticks != self.ticks:
            self.ticks = ticks
            self.viewport().update()
            self.verticalHeader().viewport().update()
            self.ticks_changed.emit()

    def untick(self) -> None:
        self.set_ticks(frozenset())

    def tick_only(self, rows: Iterable[int]) -> None:
        self.set_ticks(self.keys_of(rows))

    def tick_all(self) -> None:
        self.set_ticks(self.ticks | self.keys_of(range(len(self.rows.records))))

    def tick_between(self) -> None:
        """Tick every row from the first that is ticked to the last."""
        if ticked := [at for at in range(len(self.rows.records)) if self.is_ticked(at)]:
            self.set_ticks(self.ticks | self.keys_of(range(ticked[0], ticked[-1])))

    def toggle_chosen(self) -> None:
        if self.rows.records:
            self.selectRow(at := self.at or 0)
            self.set_ticks(self.ticks ^ self.keys_of([at]))

    def extend(self, by: int) -> None:
        """Move the choice, and tick the run from where such moves began."""
        if not self.rows.records:
            return
        at = self.at or 0
        first, earlier = at, self.ticks
        if self._run and self._run[1] == self.at:
            first, _, earlier = self._run
        elif self.at is None:
            by = max(by - 1, 0)  # the first step only reaches the top row
        last = min(max(at + by, 0), len(self.rows.records) - 1)
        self.selectRow(last)
        self.set_ticks(earlier | self.keys_of(_span(first, last)))
        self._run = (first, last, earlier)


def _span(one: int, other: int) -> range:
    return range(min(one, other), max(one, other) + 1)


class _Boxes(QHeaderView):
    """The strip of boxes. A tap ticks or unticks one, and a drag does the same to a run."""

    def __init__(self, table: TickTable[Any]) -> None:
        super().__init__(Qt.Orientation.Vertical, table)
        self._table = table
        self._drag: tuple[int, Set[Hashable]] | None = None  # its first row, and the ticks before
        self.setAccessibleName("Tick boxes")
        self.setDefaultSectionSize(theme.TARGET)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setFixedWidth(theme.TARGET)

    def sizeHint(self) -> QSize:
        return QSize(theme.TARGET, 0)  # or Qt would ask the model about a thousand rows

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.logicalIndexAt(round(event.position().y()))
        self._drag = (at, self._table.ticks) if at >= 0 else None
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        table, y = self._table, round(event.position().y())
        if not self._drag or self._drag[0] >= self.count():
            return
        first, earlier = self._drag
        last = min(max((y + self.offset()) // theme.TARGET, 0), self.count() - 1)
        run = table.keys_of(_span(first, last))
        table.set_ticks(earlier - run if table.keys_of([first]) <= earlier else earlier | run)
        if not 0 <= y < self.height():  # a drag past the edge scrolls on
            bar = table.verticalScrollBar()
            bar.setValue(bar.value() + (-12 if y < 0 else 12))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter = theme.current(), QPainter(self.viewport())
        painter.fillRect(self.viewport().rect(), QColor(colours.panel))
        margin = (theme.TARGET - _BOX) // 2
        first = self.offset() // theme.TARGET
        for at in range(first, min(first + self.height() // theme.TARGET + 2, self.count())):
            box = QRect(margin, self.sectionViewportPosition(at) + margin, _BOX, _BOX)
            if self._table.is_ticked(at):
                painter.fillRect(box, QColor(colours.accent))
                painter.setPen(QPen(QColor(colours.on_accent), 3))
                corners = (QPoint(5, 12), QPoint(10, 17), QPoint(19, 7))
                painter.drawPolyline([box.topLeft() + corner for corner in corners])
            else:
                painter.setPen(QPen(QColor(colours.line), 2))
                painter.drawRect(box)


class TickButtons(QWidget):
    """What can be done once some rows are ticked. `correct` acts on them."""

    def __init__(self, table: TickTable[Any], correct: Callable[[], object]) -> None:
        super().__init__()
        self._table = table
        self._correct = Button("", correct, look="primary", focus=False)
        others = (
            Button("Between", table.tick_between, _BETWEEN_KEY, focus=False),
            Button("All", table.tick_all, _ALL_KEY, focus=False),
            Button("None", table.untick, "Esc", focus=False),
        )
        self.setLayout(column(self._correct, row(*others, gap=3), 1, gap=3))
        table.ticks_changed.connect(self._relabel)

    def _relabel(self) -> None:
        self._correct.relabel(f"Correct {len(self._table.ticks):,} ticked", "Enter")
