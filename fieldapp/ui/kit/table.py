"""A read-only table of any records, which formats only the rows on screen."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QHeaderView,
    QTableView,
)

from fieldapp.reports.tables.grid import ShownTable
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import ENTER_KEYS
from fieldapp.ui.kit.fitting import Fit, fit
from fieldapp.ui.kit.lettering import laid_out
from fieldapp.ui.kit.parts import drag_to_scroll

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 14  # of a cell, in pixels, on both sides together
_CELL_PIXELS, _LEAST_CELL_PIXELS, _HEADING_PIXELS = 17, 13, 14
_MOST_KEPT_WHOLE = 40  # letters. A longer cell is prose, and may be cut short


class Column(NamedTuple):
    """A table's column. One that holds numbers is aligned to the right."""

    heading: str
    share: float = 1  # of the table's width
    number: bool = False
    least: int = 0  # pixels, which it takes from the others in a narrow table
    is_prose: bool = False  # if so, even a short cell is cut rather than widen the column
    is_personal: bool = False  # if so, it is left out when the table is copied or saved


def _widths(columns: Sequence[Column], total: int) -> list[float]:
    """Divide a width by the columns' shares, but give none less than its least."""
    pinned: set[int] = set()
    while True:
        left = total - sum(columns[at].least for at in pinned)
        shares = {at: one.share for at, one in enumerate(columns) if at not in pinned}
        unit = left / (sum(shares.values()) or 1)
        too_narrow = {at for at, share in shares.items() if share * unit < columns[at].least}
        if not too_narrow:
            return [max(shares.get(at, 0) * unit, one.least) for at, one in enumerate(columns)]
        pinned |= too_narrow


class Rows(QAbstractTableModel, Generic[T]):
    """Qt's model of the records. It formats a row when it is first asked for, and keeps it."""

    def __init__(self, columns: Sequence[Column], cells: Callable[[T], Sequence[str]]) -> None:
        super().__init__()
        self.columns, self.format = columns, cells
        self.records: Sequence[T] = ()
        self._cells: dict[int, Sequence[str]] = {}

    def replace(self, records: Sequence[T], columns: Sequence[Column] | None = None) -> None:
        self.beginResetModel()
        self.records = records
        self.columns = columns or self.columns
        self._cells = {}
        self.endResetModel()

    def forget_cells(self) -> None:
        """Have the same records formatted afresh."""
        self._cells = {}

    def cells(self, row: int) -> Sequence[str]:
        if row not in self._cells:
            if len(self._cells) > 500:
                self._cells.clear()
            # A note may have line breaks, and a cell has room for one line.
            self._cells[row] = [" ".join(cell.split()) for cell in self.format(self.records[row])]
        return self._cells[row]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        return self.cells(index.row())[index.column()] if role == _DISPLAY else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        if role == _ALIGNMENT:
            return _RIGHT if self.columns[section].number else _LEFT
        return self.columns[section].heading if role == _DISPLAY else None


class TableView(QTableView, Generic[T]):
    """A table with one record to a row, whose text comes from `cells`.

    Rows that can be chosen are glove-sized. `empty` is shown while there are none.
    """

    opened = Signal()  # Enter, or a double tap
    chosen = Signal()

    def __init__(
        self,
        name: str,
        columns: Sequence[Column],
        cells: Callable[[T], Sequence[str]],
        *,
        empty: str = "",
        choosable: bool = True,
    ) -> None:
        super().__init__()
        self.rows = Rows(columns, cells)
        self.empty = empty
        self.title = self.note = ""  # these go with a copy of the table
        self.rows.setParent(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        mode = self.SelectionMode
        self.setSelectionMode(mode.SingleSelection if choosable else mode.NoSelection)
        self.least_width = 0  # below which it scrolls sideways
        self._needed: dict[str, int] = {}  # by heading: the widths that cells have proved to need
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(theme.TARGET if choosable else 30)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.doubleClicked.connect(self.opened)
        self.selectionModel().selectionChanged.connect(self.chosen)
        drag_to_scroll(self.viewport())

    def show_records(
        self,
        records: Sequence[T],
        select: int | None = None,
        columns: Sequence[Column] | None = None,
    ) -> None:
        self.rows.replace(records, columns)
        if columns:
            self._share_width()
        if select is not None and records:
            self.selectRow(min(select, len(records) - 1))
        else:
            self.chosen.emit()

    def show_every_row(self) -> None:
        """Take the height of all the rows, for a page that scrolls as a whole."""
        rows = len(self.rows.records) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 8)

    def show_rows_up_to(self, most: int) -> None:
        """Take the height of the first rows, with room for a bar to scroll sideways."""
        rows = min(len(self.rows.records), most) * self.verticalHeader().defaultSectionSize()
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + bar + 6)

    @property
    def at(self) -> int | None:
        """The number of the chosen row, or None if none is chosen."""
        selected = self.selectionModel().selection()
        return selected.first().top() if selected.count() else None

    @property
    def record(self) -> T | None:
        """The record in the chosen row, or None if none is chosen."""
        at = self.at
        return None if at is None else self.rows.records[at]

    def step(self, by: int) -> None:
        """Move the choice, for a table that never has the focus.

        Either arrow first chooses the top row, and going up from that row chooses nothing.
        """
        at = 0 if self.at is None else self.at + by
        if at < 0:
            self.clearSelection()
        elif at < len(self.rows.records):
            self.selectRow(at)

    def whole_table(self) -> Callable[[Callable[[float], None]], ShownTable]:
        """Return a function that words every row now listed, and reports its progress.

        It touches no widget, so another thread may call it.
        """
        records, columns, cells_of = self.rows.records, self.rows.columns, self.rows.format
        kept = [at for at, column in enumerate(columns) if not column.is_personal]
        without_rows = ShownTable(
            headings=[columns[at].heading for at in kept],
            rows=[],
            are_numbers=[columns[at].number for at in kept],
            title=self.title,
            note=self.note,
            withheld=[column.heading for column in columns if column.is_personal],
        )

        def read(progress: Callable[[float], None]) -> ShownTable:
            rows = []
            for done, record in enumerate(records):
                if done % 1000 == 0:
                    progress(done / len(records))
                cells = cells_of(record)
                rows.append(tuple(cells[at] for at in kept))
            return without_rows._replace(rows=rows)

        return read

    def is_ticked(self, row: int) -> bool:
        """Say whether a row is one of many that are chosen together, in a table that allows it."""
        return False

    def _share_width(self) -> None:
        width = max(self.viewport().width(), self.least_width)
        edge = 0.0
        heading = QFontMetrics(theme.font(_HEADING_PIXELS, bold=True))
        columns = []
        for one in self.rows.columns:
            for_heading = heading.horizontalAdvance(one.heading) + _PADDING + 3
            least = max(one.least, for_heading, self._needed.get(one.heading, 0))
            columns.append(one._replace(least=least))
        for at, column_width in enumerate(_widths(columns, width)):
            start, edge = edge, edge + column_width
            self.setColumnWidth(at, round(edge) - round(start))

    def fit_cell(self, text: str, width: int) -> Fit:
        """Return a cell's text as it is painted in a column of this width."""
        lines = 2 if self.verticalHeader().defaultSectionSize() >= theme.TARGET else 1
        room = width - _PADDING
        return fit(text, room, pixels=_CELL_PIXELS, least=_LEAST_CELL_PIXELS, lines=lines)

    def _widen_for(self, text: str, at: int) -> None:
        """Give a column the width that a short cell needs, such as a date or a tag."""
        column, width = self.rows.columns[at], self.columnWidth(at)
        if column.is_prose or len(text) > _MOST_KEPT_WHOLE:
            return
        while not self.fit_cell(text, width).is_whole:
            width += 3
        if width + 1 > self._needed.get(column.heading, 0):
            self._needed[column.heading] = width + 1  # the edges are rounded
            QTimer.singleShot(0, self, self._share_width)

    def _paint_crowded(self, painter: QPainter, text: str, at: int, box: QRect) -> None:
        fitted, usual_font = self.fit_cell(text, self.columnWidth(at)), QFont(painter.font())
        if not fitted.is_whole:
            self._widen_for(text, at)
        painter.setFont(theme.font(fitted.pixels))
        painter.drawText(box, _RIGHT if self.rows.columns[at].number else _LEFT, fitted.text)
        painter.setFont(usual_font)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self.opened.emit()
        elif event.text().isprintable() and event.text():
            event.ignore()  # Qt's search by first letter would format every row
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the text by hand, since a delegate would cross from Qt to Python for every cell."""
        colours, painter, view = theme.current(), QPainter(self.viewport()), self.viewport().rect()
        if not self.rows.records:
            painter.setPen(QColor(colours.quiet))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(view.adjusted(20, 0, -20, 0), flags, self.empty)
            return
        places = [
            (self.columnViewportPosition(at) + 8, self.columnWidth(at) - _PADDING, column.number)
            for at, column in enumerate(self.rows.columns)
        ]
        pixels, line_height = self.font().pixelSize(), self.fontMetrics().height()
        painter.setFont(theme.font(pixels))
        height, chosen = self.rowHeight(0), self.at
        first, last = self.rowAt(0), self.rowAt(view.bottom())
        if last < 0:  # the rows end above the foot of the view
            last = len(self.rows.records) - 1
        for row in range(max(first, 0), last + 1):
            y = self.rowViewportPosition(row)
            if row == chosen:
                painter.fillRect(0, y, view.width(), height, QColor(colours.accent))
            else:
                if self.is_ticked(row):
                    painter.fillRect(0, y, view.width(), height, QColor(colours.note_ground))
                painter.fillRect(0, y + height - 1, view.width(), 1, QColor(colours.key))
            painter.setPen(QColor(colours.on_accent if row == chosen else colours.text))
            top = y + (height - line_height) // 2
            for at, text in enumerate(self.rows.cells(row)):
                x, width, number = places[at]
                line, line_width = laid_out(text, pixels)
                if line_width > width:
                    self._paint_crowded(painter, text, at, QRect(x, y, width, height))
                elif text:
                    painter.drawStaticText(x + width - line_width if number else x, top, line)
