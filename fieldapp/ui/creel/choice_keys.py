"""The choices of one of a count's own fields, such as the weather, as keys."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField
from fieldapp.ui.kit.parts import clear, column, scrolling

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
