"""A report's table on screen, with its title and note."""

from collections.abc import Sequence

from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QWidget

from fieldapp.reports.tables.grid import Grid
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.parts import Text, column
from fieldapp.ui.kit.table import Column, TableView


class GridView(QWidget):
    """Shows a `Grid`, with each column as wide as its longest cells need."""

    def __init__(self) -> None:
        super().__init__()
        self._title, self._note = Text(bold=True), Text(size=14, tone="quiet")
        self.table: TableView[Sequence[str]] = TableView(
            "Table",
            (),
            lambda row: row,
            empty="Nothing yet. This fills in as records are entered.",
            choosable=False,
        )
        self.setLayout(column(self._title, (self.table, 1), self._note, gap=3))
        self.setFocusProxy(self.table)

    def show_grid(self, grid: Grid) -> None:
        for label, text in ((self._title, grid.title), (self._note, grid.note)):
            label.setText(text)
            label.setVisible(bool(text))
        cell = QFontMetrics(theme.font(17))
        heading = QFontMetrics(theme.font(14, bold=True))
        columns = []
        for at, name in enumerate(grid.headings):
            # Measuring text is slow, so only the three cells with the most letters are measured.
            longest = sorted((row[at] for row in grid.rows), key=len)[-3:]
            width = max(heading.horizontalAdvance(name), *map(cell.horizontalAdvance, longest), 0)
            columns.append(Column(name, share=width + 16, number=at >= grid.left))
        self.table.least_width = round(sum(c.share for c in columns))
        # Spread across a wide window, a narrow table's rows are hard to follow.
        self.table.setMaximumWidth(max(2 * self.table.least_width, 560 if grid.rows else 4000))
        self.table.setAccessibleName(grid.title or "Table")
        self.table.title, self.table.note = grid.title, grid.note
        self.table.show_records(grid.rows, columns=columns)
