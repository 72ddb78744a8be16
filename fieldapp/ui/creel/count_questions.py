"""Asking for a count's own fields, such as the weather, on the way to saving it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from fieldapp.ui.creel.own_fields import OwnBoxes
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Field
from fieldapp.ui.kit.parts import Text, clear, column, scrolling

_MOST_IN_ONE_COLUMN = 4
_MOST_KEYS = 9


class ChoiceKeys(QWidget):
    """A button for each choice of one field, in the place of the digit pad. A digit is its key."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        self.setLayout(column(scrolling(self._grid)))
        self._by_key: dict[str, Button] = {}

    def offer(self, box: ChoiceField) -> None:
        clear(self._grid)
        self._by_key = {}
        # The first is “Not recorded”, which Enter gives.
        labels = [box.combo.itemText(at) for at in range(1, box.combo.count())]
        # Where the choices are themselves numbers, a key of 1 for “0” would be a trap.
        has_keys = not any(label[:1].isdigit() for label in labels)
        columns = 1 if len(labels) <= _MOST_IN_ONE_COLUMN else 2
        for number, label in enumerate(labels, 1):
            key = str(number) if has_keys and number <= _MOST_KEYS else ""
            button = Button(label, partial(self._choose, box, number), key, focus=False, size=18)
            self._grid.addWidget(button.stretchy(), *divmod(number - 1, columns))
            if key:
                self._by_key[key] = button

    def press(self, key: str) -> bool:
        """Choose by a key, and say whether it was one of the choices'."""
        if button := self._by_key.get(key):
            button.click()
        return button is not None

    def _choose(self, box: ChoiceField, at: int) -> None:
        box.combo.setCurrentIndex(at)
        self.chosen.emit()


class CountQuestions:
    """Stops once at each own field that needs an answer. The page lays out its two widgets."""

    def __init__(self, own: OwnBoxes) -> None:
        self._own = own
        self._asked: set[str] = set()
        self.asking: Field | None = None
        self.prompt = Text(size=20, bold=True, tone="warning")
        self.choices = ChoiceKeys()

    def waiting(self, unconfirmed: Sequence[str]) -> list[Field]:
        """Return the fields to stop at: those that are empty, or that are named as unconfirmed."""
        return [
            self._own.boxes[name]
            for name, text in self._own.texts().items()
            if name not in self._asked and (not text or name in unconfirmed)
        ]

    def pass_focused(self) -> None:
        """Take the field that has the cursor as answered, however the clerk came to it."""
        self._asked |= {name for name, box in self._own.boxes.items() if box.hasFocus()}

    def ask(self, box: Field) -> None:
        self.asking = box
        self._asked.add(box.name)
        self.prompt.setText(f"Not saved yet. {box.label.rstrip('?')}?")
        self.prompt.show()
        if isinstance(box, ChoiceField):
            self.choices.offer(box)
        box.setFocus()

    def stop(self) -> None:
        """Put the question away. If it has no answer yet, it will be asked again."""
        if self.asking and not self._own.texts().get(self.asking.name):
            self._asked.discard(self.asking.name)
        self.asking = None
        self.prompt.hide()

    def start_afresh(self) -> None:
        self._asked.clear()
