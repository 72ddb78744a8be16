"""A list of answers, with a box beside it for those that are typed."""

from collections.abc import Sequence
from typing import cast

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QListView

from fieldapp.errors import InputError
from fieldapp.exchange.reading.questions import Answer
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.typed_dates import in_year
from fieldapp.ui.kit.fields import Combo, DateField, Field, NameField
from fieldapp.ui.kit.parts import Text, column
from fieldapp.ui.questions.choices import Choice, known_values, typed_answer
from fieldapp.ui.questions.wording import capitalised

_ARROW_AND_MARGINS = 66  # pixels


class AnswerField(Field):
    """Its value is an `Answer`, or None for a choice that is no answer."""

    def __init__(
        self, name: str, label: str, choices: Sequence[Choice], chosen: Answer | None, setup: Setup
    ) -> None:
        self._choices, self._setup = choices, setup
        self.combo = Combo()
        self.combo.setStyleSheet("QComboBox { font-size: 17px; }")
        cast(QListView, self.combo.view()).setWordWrap(True)
        self.combo.addItems([choice.label for choice in choices])
        super().__init__(name, label, self.combo)
        self.box: Field | None = None
        self._in_full = Text(size=14)
        self._in_full.hide()
        self._box_place = column(self._in_full)
        self.layout().addLayout(self._box_place)  # type: ignore[union-attr]
        at, text = self._place_of(chosen)
        self.combo.setCurrentIndex(at)
        self._offer_box(text)
        self.combo.currentIndexChanged.connect(self._choose)

    def without_label(self) -> "AnswerField":
        """Hide the label from all but a screen reader, since the words beside the list say it."""
        self.findChildren(QLabel)[0].hide()
        return self

    def _place_of(self, chosen: Answer | None) -> tuple[int, str]:
        """Return the line of the list that gives an answer, and what was typed for it."""
        if chosen is None:
            return 0, ""
        for at, choice in enumerate(self._choices):
            if choice.answer and choice.answer.flags == chosen.flags:
                return at, ""
        written = chosen.flags[0].value
        for at, choice in enumerate(self._choices):
            if choice.typed and written.startswith(choice.typed.start.value):
                return at, written.removeprefix(choice.typed.start.value)
        return 0, ""

    @property
    def _choice(self) -> Choice:
        return self._choices[self.combo.currentIndex()]

    def _choose(self) -> None:
        self._offer_box("")
        self._repeat_if_cut_short()
        self.changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._repeat_if_cut_short()

    def _repeat_if_cut_short(self) -> None:
        """Write the chosen line under the list, where a narrow window leaves it too little room."""
        label = self._choice.label
        self._in_full.setText(label)
        width = self.combo.fontMetrics().horizontalAdvance(label)
        self._in_full.setVisible(width > self.width() - _ARROW_AND_MARGINS)

    def _offer_box(self, text: str) -> None:
        if self.box:
            self.box.hide()
            self.box.deleteLater()
            self.box = None
        if not self._choice.typed:
            return
        field = self._choice.field
        if field == "date":
            self.box = DateField(self.name, "Date", None, year_of=in_year(self._setup.info.year))
            self.box.line.setText(text)
        else:
            known = known_values(field, self._setup)
            label = capitalised(field.replace("_", " "))
            if known:
                label += ": one from the list, or type a new name"
            self.box = NameField(self.name, label, known, text)
        self._box_place.addWidget(self.box)
        self.setTabOrder(self.combo, self.box.focusProxy() or self.box)
        self.box.changed.connect(self.changed)

    def value(self) -> Answer | None:
        if not self.box:
            return self._choice.answer
        if not (text := str(self.box.value())):
            raise InputError("This is needed.")
        return typed_answer(self._choice, text, self._setup)

    def answer_so_far(self) -> Answer | None:
        """Return the answer, or None while what is typed for it is unfinished."""
        try:
            return self.value()
        except InputError:
            return None
