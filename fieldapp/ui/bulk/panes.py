"""The two faces of the correction page: a question's answers, and the preview."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from fieldapp.review.bulk import wording
from fieldapp.review.bulk.preview import Preview
from fieldapp.review.bulk.proposal import Rewrite
from fieldapp.ui.bulk.steps import Answer, Step, matching
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, clear, column, give_way, scrolling
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.kit.turning import Split

_MOST_ANSWERS = 90  # a season's lifts would be slow to draw, and typing finds the rest
_COLUMNS = (Column("Which", 5.5), Column("Now", 5), Column("Becomes", 5))


def _scroll(area: QScrollArea | TableView[Rewrite], by: int) -> None:
    bar = area.verticalScrollBar()
    bar.setValue(bar.value() + by * 2 * theme.TARGET)


class AnswersPane(QWidget):
    """A button for each answer. The one that Enter would take is filled."""

    def __init__(self, take: Callable[[Answer], object]) -> None:
        super().__init__()
        self._take = take
        self._shown: list[tuple[Answer, Button]] = []
        self._box = column()
        self._area = scrolling(self._box)
        give_way(self._area)
        self.setLayout(column(self._area))

    def show_step(self, step: Step, text: str) -> None:
        found = matching(step, text) if text else []
        is_narrowed = bool(found) and found[0].key != text
        answers = list(found if is_narrowed else step.answers)
        more = max(len(answers) - _MOST_ANSWERS, 0)
        if answers[:_MOST_ANSWERS] != [answer for answer, _ in self._shown] or not answers:
            self._lay_out(answers[:_MOST_ANSWERS], step.across, more)
        for answer, button in self._shown:
            button.setChecked(found == [answer])
            if button.isChecked():
                self._area.ensureWidgetVisible(button)

    def _lay_out(self, answers: Sequence[Answer], across: int, more: int) -> None:
        clear(self._box)
        self._shown, grid = [], QGridLayout()
        for at, answer in enumerate(answers):
            action = partial(self._take, answer)
            button = Button(answer.label, action, f"{answer.key} Enter", focus=False, size=18)
            button.setCheckable(True)
            button.stretchy().setFixedHeight(60)
            grid.addWidget(button, *divmod(at, across))
            self._shown.append((answer, button))
        for at in range(across):
            grid.setColumnStretch(at, 1)
        self._box.addLayout(grid)
        if more:
            self._box.addWidget(Text(f"There are {more:,} more. Type part of a name to find one."))
        self._box.addStretch(1)
        self._area.verticalScrollBar().setValue(0)

    def scroll_by(self, by: int) -> None:
        _scroll(self._area, by)


class PreviewPane(QWidget):
    """What follows from a correction, beside each record as it is and as it would be."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: Preview | None = None
        self.table: TableView[Rewrite] = TableView(
            "What will change", _COLUMNS, self._cells, choosable=False
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._notes = column()
        self._area = scrolling(self._notes)
        for pane in (self._area, self.table):
            give_way(pane)
        self.setLayout(column(Split(self._area, self.table, wide=(2, 3), upright=(1, 3))))

    def _cells(self, rewrite: Rewrite) -> list[str]:
        assert self._shown
        return wording.row(rewrite, self._shown)

    def show_preview(self, shown: Preview | None) -> None:
        self._shown = shown
        self.table.show_records(shown.proposal.rewrites if shown else ())
        clear(self._notes)
        for paragraph in wording.paragraphs(shown) if shown else ():
            self._notes.addWidget(Text(paragraph.text, tone=paragraph.tone))
        self._notes.addStretch(1)

    def scroll_by(self, by: int) -> None:
        _scroll(self._area, by)
        _scroll(self.table, by)
