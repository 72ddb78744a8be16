"""What the pages behind a workspace's tabs share."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from db.records import Species
from fieldapp import clock
from fieldapp.ui.kit.fields import Combo
from fieldapp.ui.kit.parts import Part, Text, clear, column, give_way, scrolling, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.kit.turning import WithSideList
from fieldapp.ui.workspace import Workspace


@dataclass
class Selection:
    """The day and species that are being looked at, which hold from one tab to the next."""

    day: dt.date | None = None
    species_id: str | None = None
    next_year: Path | None = None  # the survey that serves as a single census's second sample
    compared: tuple[Path, ...] = ()  # the other surveys, or folders of them, to compare with


class TabPage(QWidget):
    """The page behind one tab. Its workspace calls `refresh` whenever it may be out of date."""

    by_day = True  # whether the day's stepper applies

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__()
        self.owner, self.selection = owner, selection

    @property
    def day(self) -> dt.date:
        return self.selection.day or clock.today()

    def refresh(self) -> None:
        raise NotImplementedError


class Notes(QWidget):
    """Paragraphs that scroll."""

    def __init__(self) -> None:
        super().__init__()
        self._box = column(gap=8)
        area = scrolling(self._box)
        give_way(area)
        self.setLayout(column(area))

    def show_notes(self, notes: Sequence[QWidget]) -> None:
        clear(self._box)
        for note in notes:
            self._box.addWidget(note)
        self._box.addStretch(1)


class SpeciesTabPage(TabPage):
    """A page with a species and a list of views on its left, each view with a letter for a key."""

    def __init__(self, owner: Workspace, selection: Selection, views: dict[str, str]) -> None:
        super().__init__(owner, selection)
        self._view_names = list(views)
        self._offered: list[Species] = []
        self.species_box = Combo()
        self.species_box.setAccessibleName("Species")
        self.species_box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.species_box.make_compact()
        self.species_box.activated.connect(self._choose_species)
        self._views = Tabs(lambda _: self.refresh(), upright=True)
        self._views.offer(list(views.items()))
        self._no_species = Text(
            "The protocol has no target species. Choose one in Setup.", tone="note"
        )
        self._no_species.hide()  # until the results say that there is none
        for at, key in enumerate(views.values()):
            shortcut(self, key, partial(self._views.choose, at))
        shortcut(self, "S", lambda: self._choose_species(self.species_box.currentIndex() + 1))
        shortcut(self, "Shift+S", lambda: self._choose_species(self.species_box.currentIndex() - 1))

    def lay_out(self, content: QLayout, *under_views: Part) -> None:
        """Put the content on the right, and any further controls under the list of views."""
        controls = [self.species_box, self._views, *under_views]
        main = column(self._no_species, (content, 1))
        self.setLayout(column(WithSideList(self._views, controls, main, width=196)))

    @property
    def view(self) -> str:
        return self._view_names[self._views.at]

    def offer_view(self, name: str, *, is_offered: bool, is_preferred: bool = False) -> None:
        """Show or hide a view that only some surveys have. A preferred one opens as it appears."""
        at = self._view_names.index(name)
        button = self._views.buttons[at]
        if is_offered and is_preferred and button.isHidden():
            self._views.mark(at)
        if not is_offered and self._views.at == at:
            self._views.mark(1 if at == 0 else 0)
        button.setVisible(is_offered)

    def offer(self, species: Sequence[Species]) -> Species | None:
        """Put these species in the list, and return the chosen one, or else the first."""
        if list(species) != self._offered:
            self._offered = list(species)
            self.species_box.clear()
            self.species_box.addItems([one.name for one in species])
        ids = [one.id for one in species]
        at = ids.index(self.selection.species_id) if self.selection.species_id in ids else 0
        self.species_box.setCurrentIndex(at)
        self._no_species.setVisible(not species)
        return species[at] if species else None

    def _choose_species(self, at: int) -> None:
        if self._offered:
            self.selection.species_id = self._offered[at % len(self._offered)].id
            self.refresh()
