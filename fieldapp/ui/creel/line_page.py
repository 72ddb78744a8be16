"""A creel page that is worked from one entry line and a keypad."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from db.records import Species
from fieldapp.devices import profiles
from fieldapp.protocol.species import TILES
from fieldapp.ui.creel.day_tab_page import DayTabPage
from fieldapp.ui.entry.entry_line import EntryLine
from fieldapp.ui.entry.keypad import Keypad
from fieldapp.ui.entry.readout import Readout
from fieldapp.ui.entry.species_list import SpeciesPage
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Part, column, row, shortcut, stack_if_upright
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace


class LinePage(DayTabPage):
    """The readout, entry line and keypad that Interviews and Spearing have in common."""

    def __init__(
        self, owner: Workspace, selection: Selection, keys: Sequence[str], words: Mapping[str, str]
    ) -> None:
        super().__init__(owner, selection)
        self.readout = Readout()
        self.line = EntryLine(owner.shell.devices, self.place_device_value)
        self.keypad = Keypad(keys, words)
        self._keyboard = Keyboard("Enter", Qt.Key.Key_Return)
        self._lower = QWidget()
        self.keypad.typed.connect(self._type)
        self.keypad.tile_tapped.connect(self._choose_tile)
        self.keypad.list_wanted.connect(
            lambda: SpeciesPage(owner, owner.survey.setup.species, self._choose)
        )
        self.line.textChanged.connect(self.update_readout)
        for signal in (self.line.entered, self.line.escaped):
            signal.connect(lambda: self.show_keyboard(wanted=False))
        for tile in range(1, TILES + 1):
            shortcut(self, f"F{tile}", partial(self._choose_tile, tile))
        self.setFocusProxy(self.line)

    def lay_out(self, entry: Part, lower: QWidget) -> None:
        self._lower = lower
        left = column((self.readout, 4), entry, (lower, 6), self._keyboard)
        self._sides = row((left, 68), (self.keypad, 32), gap=8)
        self.setLayout(self._sides)
        self._keyboard.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        stack_if_upright(self, self._sides, beside=32, under=54)

    def act(self, action: Callable[[], object]) -> Callable[[], None]:
        """Wrap an action for a key, so that any error is shown and the page is drawn again."""

        def run() -> None:
            self.owner.shell.notify()
            with self.owner.shell.showing_errors():
                action()
            self.refresh()
            self.redated.emit()

        return run

    def place_device_value(self, text: str, value: profiles.DeviceValue) -> tuple[str, int] | None:
        return profiles.onto_line(text, value, self.owner.survey.setup.units, applied=False)

    def _type(self, key: str) -> None:
        self.line.insert(key)
        if key == "#":
            self.show_keyboard(wanted=True)

    def show_keyboard(self, *, wanted: bool) -> None:
        self._lower.setVisible(not wanted)
        self._keyboard.setVisible(wanted)

    def _choose_tile(self, tile: int) -> None:
        if species := self.owner.survey.setup.species.tiles.get(tile):
            self._choose(species)

    def _choose(self, species: Species) -> None:
        self.act(partial(self.choose_species, species))()

    def choose_species(self, species: Species) -> None:
        raise NotImplementedError

    def keep_typed(self) -> None:
        """Put a half-typed line into the laptop's settings, since the window is closing."""
        raise NotImplementedError

    def update_readout(self) -> None:
        raise NotImplementedError
