"""The open survey's name, in the window's top bar."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QBoxLayout, QWidget

from fieldapp.protocol.setup import Setup
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.parts import Part, Text, column, panel, row
from fieldapp.ui.kit.turning import Turning

_MOST_KEPT_FOR_NAME = 210  # pixels


class TitledBar(Turning):
    """Has the name between the tabs and the buttons or, upright, on a line of its own above."""

    def __init__(self, tabs: QWidget, *buttons: Part) -> None:
        super().__init__()
        self._name = Text(size=15, bold=True, wrap=False)
        self._name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._simulated = Text("Simulated", 12, bold=True, tone="warning", wrap=False)
        self._title_box = column(1, self._name, self._simulated, 1, gap=1)
        self._title_box.setAlignment(self._simulated, Qt.AlignmentFlag.AlignHCenter)
        self._title = panel(self._title_box)
        self._row = row(tabs, 1, self._title, 1, *buttons)
        self._lines = column(self._row, gap=2)
        self.setLayout(self._lines)

    def show_title(self, setup: Setup) -> None:
        self._name.setText(setup.title)
        # On a narrow screen the buttons give up their spare room before the name is cut.
        smallest = QFontMetrics(theme.font(12, bold=True)).horizontalAdvance(setup.title)
        self._name.setMinimumWidth(min(smallest + 2, _MOST_KEPT_FOR_NAME))
        self._simulated.setVisible(bool(setup.info.simulated))

    def arrange(self, *, is_upright: bool) -> None:
        if is_upright:
            self._row.removeWidget(self._title)
            self._lines.insertWidget(0, self._title)
        else:
            self._lines.removeWidget(self._title)
            self._row.insertWidget(2, self._title)
        direction = QBoxLayout.Direction
        self._title_box.setDirection(direction.LeftToRight if is_upright else direction.TopToBottom)
        self._title_box.setSpacing(8 if is_upright else 1)
