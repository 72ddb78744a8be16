"""Species tiles and the on-screen keypad. Each key shows what to type for it."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from db.records import Species
from fieldapp.protocol.species import TILES, SpeciesList
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.keyboard import press
from fieldapp.ui.kit.parts import column


class Keypad(QWidget):
    """The species tiles, over a pad of keys that type on the entry line."""

    typed = Signal(str)
    tile_tapped = Signal(int)
    list_wanted = Signal()

    def __init__(self, layout: Sequence[str], words: Mapping[str, str]) -> None:
        """`layout` has a string for each row and a character for each key; a repeat widens a key.

        ? is the list of species, < is Backspace, ! is Esc and = is Enter. Any other character types
        itself, and is labelled by `words` if it is in there.
        """
        super().__init__()
        self._words = words
        tiles, keys = QGridLayout(), QGridLayout()
        self.tiles = []
        self._worded: dict[str, Button] = {}
        for at in range(TILES):
            tile = Button("", partial(self.tile_tapped.emit, at + 1), focus=False, size=18)
            tile.setCheckable(True)
            tiles.addWidget(tile.stretchy(), at // 4, at % 4)
            self.tiles.append(tile)
        for y, line in enumerate(layout):
            for key in dict.fromkeys(line):
                x, width = line.index(key), line.count(key)
                keys.addWidget(self._key(key).stretchy(), y, x, 1, width)
        for grid, across in ((tiles, 4), (keys, 5)):
            grid.setSpacing(3)
            for x in range(across):
                grid.setColumnStretch(x, 1)
        self._layout = column((tiles, 2), (keys, len(layout)), gap=5)
        self.setLayout(self._layout)

    def add_under_tiles(self, widget: QWidget) -> None:
        self._layout.insertWidget(1, widget, stretch=1)

    def _key(self, key: str) -> Button:
        if key == "?":
            return Button("Other", self.list_wanted.emit, "species", focus=False, size=15)
        if key == "<":
            return Button("⌫", partial(press, Qt.Key.Key_Backspace), focus=False, size=24)
        if key == "!":
            return Button("Clear", partial(press, Qt.Key.Key_Escape), "Esc", focus=False, size=15)
        if key == "=":
            return Button(
                "Enter", partial(press, Qt.Key.Key_Return), look="primary", focus=False, size=22
            )
        action = partial(self.typed.emit, key)
        if key in self._words:
            hint = key.replace("-", "−")
            self._worded[key] = Button(self._words[key], action, hint, focus=False, size=15)
            return self._worded[key]
        return Button(key, action, look="light", focus=False, size=28)

    def offer(self, words: Mapping[str, str]) -> None:
        """Label the keys that mean something now, and grey out the others."""
        for key, button in self._worded.items():
            button.relabel(words.get(key, ""), key.replace("-", "−") if key in words else "")
            button.setAccessibleName(words.get(key, f"Unused key {key}"))
            button.setEnabled(key in words)

    def show_species(self, listed: SpeciesList, chosen: Species | None) -> None:
        for number, tile in enumerate(self.tiles, 1):
            species = listed.tiles.get(number)
            tile.relabel(species.code if species else "", f"F{number}")
            tile.setAccessibleName(species.name if species else f"Unused tile {number}")
            tile.setEnabled(species is not None)
            tile.setChecked(species == chosen)
