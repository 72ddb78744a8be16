"""The interview card. Each value on it is a button, and a tap asks for that value again."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLayout, QWidget

from fieldapp.entry.creel.card import AnglerRows, Card, Cell, SpeciesRow
from fieldapp.entry.creel.questions import Question
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Part, Text, clear, column, give_way, row, scrolling
from fieldapp.ui.kit.theme import TARGET

_GAP = 3
_NAME_WIDTH, _SPECIES_WIDTH, _NUMBER_WIDTH = 112, 176, 72
_WIDEST_CELL = 220
_SCROLL_BAR = 26


class Notice(NamedTuple):
    """A warning or an error, under the rows that it is about."""

    text: str
    tone: str


class _Shown(NamedTuple):
    card: Card
    notices: Sequence[Notice]
    question: Question | None
    width: int


class InterviewCard(QWidget):
    tapped = Signal(str, object)  # the id of the interview if it is a saved one, and the Cell

    def __init__(self) -> None:
        super().__init__()
        self._shown: _Shown | None = None
        self._in_view: QWidget | None = None  # what most needs to be seen
        self._lines = column(gap=_GAP)
        self._area = scrolling(column(self._lines, 1))
        self._area.verticalScrollBar().rangeChanged.connect(lambda *_: self._scroll_soon())
        give_way(self._area)
        self.setLayout(column(self._area))
        self.setAccessibleName("Interview card")

    def show_card(self, card: Card, notices: Sequence[Notice], question: Question | None) -> None:
        """Draw the card, with the cell of `question` marked."""
        shown = _Shown(card, notices, question, self.width())
        if shown == self._shown:
            return
        self._shown, self._in_view = shown, None
        clear(self._lines)
        if card.trip:
            self._lines.addLayout(row(*((self._button(one), 1) for one in card.trip), gap=_GAP))
        self._add_wrapped([], [self._button(cell) for cell in card.answers], indent=0)
        for angler in card.anglers:
            self._add_angler(angler)
            if angler.is_on_screen:
                self._add_notices(notices)
        if not card.anglers:
            self._add_notices(notices)
        if card.others:
            self._lines.addWidget(Text(card.others, 15, tone="quiet"))
        self._scroll_soon()

    def _scroll_soon(self) -> None:
        QTimer.singleShot(0, self, self._scroll)  # once the new rows have been laid out

    def _scroll(self) -> None:
        if self._in_view:
            self._area.ensureWidgetVisible(self._in_view, 0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._shown:
            self.show_card(self._shown.card, self._shown.notices, self._shown.question)

    def _button(self, cell: Cell, saved_id: str = "") -> Button:
        """Return a value's button. The angler on screen has white ones, and saved ones are grey."""
        tap = partial(self.tapped.emit, saved_id, cell)
        look = "plain" if saved_id else "light"
        button = Button(cell.value, tap, cell.caption, look=look, focus=False, size=18)
        button.setAccessibleName(f"{cell.value} {cell.caption}".strip())
        assert self._shown
        if cell.question and cell.question == self._shown.question and not saved_id:
            button.look, self._in_view = "primary", button
        return button

    def _add_notices(self, notices: Sequence[Notice]) -> None:
        labels = [Text(notice.text, 17, bold=True, tone=notice.tone) for notice in notices]
        for label in labels:
            self._lines.addWidget(label)
        if labels and self._shown and not self._shown.question:
            self._in_view = labels[0]

    def _add_angler(self, angler: AnglerRows) -> None:
        saved_id = "" if angler.is_on_screen else angler.interview_id
        name = Button(
            angler.name,
            partial(self.tapped.emit, saved_id, None),
            angler.state,
            look="primary" if angler.is_on_screen else "plain",
            focus=False,
        )
        name.setFixedWidth(_NAME_WIDTH)
        last: QWidget = name
        for at, species in enumerate(angler.rows):
            last = self._add_species(name if at == 0 else _space(_NAME_WIDTH), species, saved_id)
        if not angler.rows:
            words = "No fish entered yet" if angler.is_on_screen else "No catch"
            self._lines.addLayout(row(name, (Text(words, 17, tone="quiet"), 1), gap=10))
        if angler.remark:
            self._lines.addLayout(row(_space(_NAME_WIDTH), (Text(angler.remark, 15), 1), gap=10))
        if angler.is_on_screen and not self._in_view:
            self._in_view = last

    def _add_species(self, name: QWidget, species: SpeciesRow, saved_id: str) -> QWidget:
        """Add one species' row, and return its last button."""
        widths = (_SPECIES_WIDTH, _NUMBER_WIDTH, _NUMBER_WIDTH)
        cells = (species.species, species.kept, species.released)
        buttons = [self._button(cell, saved_id) for cell in cells]
        for button, width in zip(buttons, widths, strict=True):
            button.setFixedWidth(width)
        fish = [self._button(cell, saved_id) for cell in species.fish]
        self._add_wrapped([name, *buttons], fish, indent=_NAME_WIDTH)
        return [*buttons, *fish][-1]

    def _add_wrapped(self, first: Sequence[QWidget], rest: Sequence[Button], indent: int) -> None:
        """Add a line of buttons, which runs on to further lines where the card is too narrow."""
        line: list[Part] = [*first]
        used = sum(widget.minimumWidth() + _GAP for widget in first)
        for button in rest:
            width = min(button.sizeHint().width(), _WIDEST_CELL)
            button.setFixedWidth(width)
            if line and used + width > self.width() - _SCROLL_BAR:
                self._lines.addLayout(_left_aligned(line))
                line, used = [_space(indent)] if indent else [], indent + _GAP
            line.append(button)
            used += width + _GAP
        if line:
            self._lines.addLayout(_left_aligned(line))


def _left_aligned(parts: Sequence[Part]) -> QLayout:
    line = row(*parts, gap=_GAP)
    line.setAlignment(Qt.AlignmentFlag.AlignLeft)
    return line


def _space(width: int) -> QWidget:
    space = QWidget()
    space.setFixedSize(width, TARGET // 4)
    return space
