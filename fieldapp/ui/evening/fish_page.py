"""Every fish in the survey, filtered, with the chosen one's history."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QSizePolicy

from db.records import Fish
from fieldapp import values
from fieldapp.entry.netting import choosing, display
from fieldapp.entry.netting.open_lift import OpenLift
from fieldapp.results.netting import search
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Progress
from fieldapp.ui.bulk.page import CorrectionPage
from fieldapp.ui.evening.fish_form import fish_form
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import Combo
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.table import Column
from fieldapp.ui.kit.tick_table import TickButtons, TickTable
from fieldapp.ui.kit.turning import Split
from fieldapp.ui.tab_page import Notes, Selection, TabPage
from fieldapp.ui.workspace import Workspace

_COLUMNS = (
    Column("Lift", 7.5, least=134),
    Column("Species", 3.6, least=76),
    Column("Length", 3.4, number=True, least=70),
    Column("Sex", 2.4, least=45),
    Column("Marks", 7.5),
    Column("Notes", 6, is_prose=True),
)
_TABLE_KEYS = (
    Qt.Key.Key_Up,
    Qt.Key.Key_Down,
    Qt.Key.Key_PageUp,
    Qt.Key.Key_PageDown,
    Qt.Key.Key_Return,
    Qt.Key.Key_Enter,
)


def _find(wanted: search.FishQuery, snapshot: Snapshot, _: Progress) -> tuple[Snapshot, list[Fish]]:
    snapshot.evidence  # noqa: B018  built here, so that the window's thread need not
    return snapshot, search.find_fish(snapshot, wanted)


class FishPage(TabPage):
    """A search line and three filters, over the fish that match."""

    by_day = False

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._snapshot: Snapshot | None = None
        self._opens_when_listed = False  # Enter came before the search had ended
        self._searched = ""  # the text of the latest search
        self.line = QLineEdit()
        self.line.setPlaceholderText("Tag, or part of one")
        self.line.setAccessibleName("Search")
        self.line.textChanged.connect(self._typed)
        self.line.installEventFilter(self)
        self._filters = {name: Combo() for name in ("Species", "Day", "Kind")}
        for name, combo in self._filters.items():
            combo.setAccessibleName(name)
            combo.make_compact()
            combo.activated.connect(self._search)
        self.table: TickTable[Fish] = TickTable(
            "All fish", _COLUMNS, self._cells, key=lambda fish: fish.id, empty="No fish match."
        )
        self.table.chosen.connect(self._show_fish)
        self.table.opened.connect(self._open)
        self.table.ticks_changed.connect(self._show_ticks)
        self._count, self._notes = Text(bold=True), Notes()
        self._keyboard = Keyboard("Done", Qt.Key.Key_Escape)
        edit = Button("Edit", self._edit, "Enter", focus=False)
        history = Button("History", self._show_history, "Ctrl+H", focus=False)
        delete = Button("Delete", self._delete, "Ctrl+D", focus=False)
        deleted = Button(
            "Deleted records", lambda: HistoryPage(owner, record=None), "Ctrl+B", focus=False
        )
        for button in (history, delete, deleted):
            shortcut(self, button.hint, button.click)
        self._for_one = panel(row((edit, 1), (history, 1), (delete, 1)))
        self._for_many = TickButtons(self.table, self._open)
        keys = Button("Keyboard", self._toggle_keyboard, "on screen", focus=False)
        filters = row(*((combo, 1) for combo in self._filters.values()))
        top = Split(row((self.line, 1), keys), filters, wide=(2, 3), upright=(0, 0))
        top.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        count = row((self._count, 1), deleted)
        side = column(count, (self._notes, 1), self._for_one, self._for_many)
        below = Split(self.table, side, wide=(13, 7), upright=(5, 2))
        self.setLayout(column(top, (below, 1), self._keyboard))
        self._keyboard.hide()
        self._for_many.hide()
        self.setFocusProxy(self.line)
        self.setProperty(
            "key_help",
            "Type a tag, site, sample number or note  ·  ↑ ↓ choose a fish  ·  "
            "Ctrl+Space ticks it  ·  Alt+A ticks all",
        )

    def _toggle_keyboard(self) -> None:
        self._keyboard.setVisible(not self._keyboard.isVisible())
        self.line.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Pass the table's keys on from the search line, which keeps the focus."""
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            if event.key() in _TABLE_KEYS:
                return QApplication.sendEvent(self.table, event)
            if event.key() == Qt.Key.Key_Escape:
                if self._keyboard.isVisible():
                    self._keyboard.hide()
                elif self.line.text():
                    self.line.clear()
                else:
                    self.table.untick()
        return False

    def _offer(self, name: str, choices: Mapping[Any, str]) -> None:
        combo = self._filters[name]
        chosen = combo.currentData()
        combo.clear()
        for value, label in choices.items():
            combo.addItem(label, value)
        combo.setCurrentIndex(max(combo.findData(chosen), 0))

    def refresh(self) -> None:
        survey = self.owner.survey
        days = sorted({lift.day for lift in survey.lifts.values() if lift.day}, reverse=True)
        self._offer(
            "Species",
            {"": "All species"} | {s.id: s.name for s in survey.setup.species.by_id.values()},
        )
        self._offer("Day", {"": "All days"} | {str(day): values.day_name(day) for day in days})
        self._offer("Kind", {kind: kind for kind in search.KINDS})
        self._search(keep_place=True)

    def _split_line(self) -> tuple[str, str]:
        """Split the line into what to search for, and any choice of a run, such as **12."""
        text, stars, count = self.line.text().partition(choosing.STARS)
        return text.removesuffix("*"), stars + count

    def _typed(self) -> None:
        text, _ = self._split_line()
        if text != self._searched:  # typing the stars must not lose the place in the list
            self._search()

    def _search(self, _: object = None, *, keep_place: bool = False) -> None:
        species, day, kind = (combo.currentData() for combo in self._filters.values())
        self._searched, _ = self._split_line()
        self._opens_when_listed = False
        wanted = search.FishQuery(
            text=self._searched,
            species_id=species,
            day=values.date(day) if day else None,
            kind=kind,
        )
        at = self.table.at if keep_place else 0
        self.owner.background.run(partial(_find, wanted), partial(self._show, at or 0))

    def _show(self, at: int, result: tuple[Snapshot, list[Fish]]) -> None:
        self._snapshot, matches = result
        self.table.show_records(matches, select=at)
        self.table.set_ticks(self.table.ticks & self._snapshot.fish.keys())
        self._show_ticks()
        if self._opens_when_listed:
            self._opens_when_listed = False
            self._open()

    def _show_ticks(self) -> None:
        assert self._snapshot
        matches, ticks = self.table.rows.records, self.table.ticks
        count = f"{len(matches):,} of {values.plural(len(self._snapshot.fish), 'record')}"
        if ticks:
            count += f". {len(ticks):,} ticked"
            # Ticks outlast a search, so that fish can be gathered from several.
            if unlisted := len(ticks) - sum(fish.id in ticks for fish in matches):
                count += f", {unlisted:,} of them not in this list"
        self._count.setText(count)
        self._for_one.setVisible(not ticks)
        self._for_many.setVisible(bool(ticks))

    def _open(self) -> None:
        text, run = self._split_line()
        if self.owner.background.busy and (run or self.table.ticks):
            self._opens_when_listed = True
            return
        with self.owner.shell.showing_errors():
            if run:
                listed, start = len(self.table.rows.records), self.table.at or 0
                self.table.tick_only(choosing.chosen_rows(run, listed, start, numbered=False))
                self.line.setText(text)
            if self.table.ticks:
                self._correct_ticked()
            else:
                self._edit()

    def _correct_ticked(self, *, deleting: bool = False) -> None:
        assert self._snapshot
        snapshot, ticks = self._snapshot, self.table.ticks
        catches = snapshot.by_lift
        chosen = [fish for lift in snapshot.lifted for fish in catches[lift.id] if fish.id in ticks]
        if chosen and all(fish.lift_id in self.owner.survey.lifts for fish in chosen):
            CorrectionPage(self.owner, chosen, deleting=deleting).saved.connect(self.table.untick)

    def _cells(self, fish: Fish) -> list[str]:
        assert self._snapshot
        return [self._snapshot.evidence.where(fish), *display.cells(fish, self._snapshot.setup)]

    def _show_fish(self) -> None:
        fish = self.table.record
        lines = display.story(fish, self._snapshot.evidence) if fish and self._snapshot else []
        self._notes.show_notes(
            [Text(line, tone="note" if is_chosen else "card") for line, is_chosen in lines]
        )

    def _edit(self) -> None:
        if fish := self.table.record:
            with self.owner.shell.showing_errors():
                fish_form(self.owner, fish)

    def _show_history(self) -> None:
        if fish := self.table.record:
            HistoryPage(self.owner, fish)

    def _delete(self) -> None:
        survey = self.owner.survey
        if self.table.ticks:
            self._correct_ticked(deleting=True)
        elif (fish := self.table.record) and survey.store.get(Fish, fish.id):
            with self.owner.shell.showing_errors():
                OpenLift(survey, fish.lift_id).delete(fish)
                self.owner.shell.notify("Deleted. Ctrl+Z brings it back.")
