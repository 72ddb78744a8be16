"""A night's spearing: the complete count, and the measured sample."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from db.records import CreelFish, Spearing, Species
from fieldapp import values
from fieldapp.entry.creel import line, records, spearing
from fieldapp.entry.creel.spearing_queue import SpearingLine, SpearingQueue
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.entry.line import split_species
from fieldapp.errors import InputError
from fieldapp.rules.creel import spearing_findings
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.readouts import tag_lines, waiting_words
from fieldapp.ui.entry.readout import ReadoutText
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.netting.held import HeldPanel
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace

_KEYS = ("?#*nc", "789+<", "456-!", "123//", "00.==")
_WORDS = {
    "#": "Note",
    "*": "Count",
    "n": "No clip",
    "c": "Has clip",
    "+": "Male",
    "-": "Female",
    "/": "Tag or clip",
}


class SpearingPage(LinePage):
    """Takes a night's counts and measured fish on the entry line, and lists them by species."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _KEYS, _WORDS)
        self.queue = SpearingQueue(owner.survey)
        self.queue.on_saved = self._note_saved
        self.queue.on_damage = owner.shell.suspect_damage
        self._sound = ""
        self._left_typed: SpearingLine | None = None  # the line as closing found it, half typed
        self._sample: dict[str, list[CreelFish]] = {}  # the measured fish, by their count's id
        self.table: TableView[Spearing | CreelFish] = TableView(
            "Speared fish", [Column("This night")], self._cells
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._held, self._stack = HeldPanel(), QStackedWidget()
        self._stack.addWidget(self.table)
        self._stack.addWidget(self._held)
        self._delete_row = Button("Delete", self.act(self._delete), "↓ Del", focus=False)
        self.lay_out(row((self.line, 1), self._delete_row), self._stack)
        self._held.kept.connect(self.act(self.queue.keep))
        self._held.taken_back.connect(self.act(self._take_back))
        self._held.discarded.connect(self.act(self._delete))
        self._held.fixed.connect(lambda at: self.act(partial(self._apply_fix, at))())
        self._held.listen_to(self.line)
        shortcut(self, "F12", self.act(self.queue.keep))
        for at in range(MOST_FIXES):
            shortcut(self, f"Alt+{at + 1}", self.act(partial(self._apply_fix, at)))
        self.line.entered.connect(self.act(self._enter))
        self.line.escaped.connect(self.act(self._escape))
        self.line.backed_out.connect(self.act(self._take_back))
        self.line.deleted.connect(self.act(self._delete))
        self.line.stepped.connect(self.table.step)
        self._restore_typed()
        self.line.textChanged.connect(self._forget_typed)
        self.act(self.queue.resume)()

    def _word_hints(self) -> None:
        """Word the hints in the survey's kind of length."""
        units = self.owner.survey.setup.units
        size = "420" if units.is_metric else "165"
        length = "fork length" if units.is_fork else "length"
        male = "a male's fork length" if units.is_fork else "a measured male"
        self.table.empty = (
            f"Type *25 for the night's whole count of a species,\nthen the {length} of each fish "
            "that is measured."
        )
        self.setProperty(
            "key_help",
            f"*25 the night's count  ·  {size}+ {male}  ·  {size}+/4417 with a tag  ·  PgUp "
            "for the night before",
        )

    def _restore_typed(self) -> None:
        if plain := self.owner.survey.place.get("speared_typed"):
            typed = SpearingLine.from_plain(plain)
            if self.queue.is_saved(typed):
                self.owner.survey.remember(speared_typed=None)
            else:
                self._left_typed = typed
                self.queue.choose_species(self.queue.species_of(typed))
                self.line.setText(typed.text)

    def _forget_typed(self) -> None:
        if self._left_typed and not self.line.text():
            self._left_typed = None
            self.owner.survey.remember(speared_typed=None)

    def _typed_line(self) -> SpearingLine:
        """Return what is on the entry line. Text that was left there keeps its night."""
        typed = self.queue.new_line(self.line.text().strip(), self.day)
        if left := self._left_typed:
            return typed._replace(id=left.id, night=left.night)
        return typed

    def keep_typed(self) -> None:
        if self.line.text().strip() and not self.queue.revising:
            self._left_typed = self._typed_line()
            self.owner.survey.remember(speared_typed=self._left_typed.to_plain())

    def act(self, action: Callable[[], object]) -> Callable[[], None]:
        """Play one sound too, however many waiting lines the action saves."""

        def run() -> None:
            hold_before = self.queue.hold
            self._sound = ""
            action()
            if self.queue.hold and self.queue.hold is not hold_before:
                self._sound = "warning"
            if self._sound:
                self.owner.shell.play(self._sound)

        return super().act(run)

    def go_to(self, day: dt.date) -> None:
        """Take the text on the entry line along to the new night. Waiting lines keep their own."""
        super().go_to(day)
        if self.queue.revising:
            self.queue.redate_held(day)
        elif self._left_typed:
            self._left_typed = self._left_typed._replace(night=day)

    @property
    def usual_day(self) -> dt.date:
        return self.days.spearing_night()

    @property
    def species(self) -> Species:
        return self.queue.species

    def choose_species(self, species: Species) -> None:
        self.queue.choose_species(species)
        if self.queue.hold and not self.queue.revising:
            self.owner.shell.notify(
                f"{species.name} from now on. To change the held fish, press Backspace first."
            )

    def _cells(self, record: Spearing | CreelFish) -> list[str]:
        setup = self.owner.survey.setup
        if isinstance(record, CreelFish):
            return [f"• {records.fish_words(record, setup)}"]
        measured = len(self._sample[record.id])
        count = "not counted yet" if record.number is None else f"{record.number:,} speared"
        sign = "⚠ " if spearing_findings(record, measured) else ""
        name = setup.species.by_id[record.species_id].name.upper()
        return [f"{sign}{name}: {count}, {measured} measured"]

    def _note_saved(self, typed: SpearingLine) -> None:
        self.days.note_save(typed.night)
        self._sound = "saved"
        if typed.night != self.day:  # so the table does not show it
            night = values.weekday_name(typed.night)
            self.owner.shell.notify(f"✔ Saved on the night of {night}, as it was typed.", "good")

    def _enter(self) -> None:
        if (typed := self._typed_line()).text:
            self.line.clear()
            self.queue.submit(typed)
        if self.queue.hold:
            self._sound = "warning"

    def _escape(self) -> None:
        self.line.clear()
        if self.queue.revising:
            self.queue.resume()

    def _take_back(self) -> None:
        if self.queue.hold and not self.queue.revising:
            if self.line.text():
                raise InputError("Enter or clear what is on the line first.")
            self.line.setText(self.queue.take_back())

    def _apply_fix(self, at: int) -> None:
        hold = self.queue.hold
        if hold and at < len(hold.fixes) and not self.queue.revising:
            self.queue.apply(hold.fixes[at])

    def _delete(self) -> None:
        """Discard the held line if there is one, and otherwise delete the chosen row."""
        if self.queue.hold:
            if self.queue.revising:
                self.line.clear()
            self.owner.shell.notify(f"Discarded “{self.queue.lines[0].text}”.")
            self.queue.discard()
            return
        if not (record := self.table.record):
            raise InputError("Choose a row in the table first.")
        records.delete(
            self.owner.survey, "a spearing record", [record, *self._sample.get(record.id, ())]
        )
        self.owner.shell.notify("Deleted. Ctrl+Z brings it back.")

    def _held_text(self, kind: str) -> ReadoutText:
        held, *behind = self.queue.lines
        typed_species, _ = split_species(held.text)
        headline = held.text
        if not typed_species:
            headline = f"{self.queue.species_of(held).name} {held.text}"
        tone, sign = ("warning", "⚠") if kind == "warning" else ("error", "✖")
        return ReadoutText(
            tone=tone,
            status=f"{sign} NOT SAVED: the night of {values.weekday_name(held.night)}",
            headline=headline,
            lines=waiting_words([typed.text for typed in behind]),
        )

    def update_readout(self) -> None:
        text, survey, queue = self.line.text().strip(), self.owner.survey, self.queue
        night = queue.lines[0].night if queue.revising else self._typed_line().night
        shown = ReadoutText(
            "plain",
            f"Speared on the night of {values.weekday_name(night)}",
            f"{self.species.name} {text}",
        )
        if survey.setup.units.is_fork:
            shown = shown._replace(lines=(f"Measure fork length, in {survey.setup.units.length}.",))
        if queue.revising:
            shown = shown._replace(tone="warning", status=f"Correcting. {shown.status}")
        if queue.hold and not queue.revising:
            shown = self._held_text(queue.hold.kind)
        elif "/" in text:
            try:
                entry = line.examined(text, survey.setup)
                blank = CreelFish(
                    id="", interview_id=None, spearing_id=None, species_id=self.species.id
                )
                fish = records.examined_fish(blank, entry, survey.evidence)
                shown = shown._replace(lines=tag_lines(fish, survey))
            except InputError as error:
                shown = shown._replace(lines=(str(error),))
        self.readout.show_text(shown)

    def refresh(self) -> None:
        self._word_hints()
        samples = dict(spearing.of_night(self.owner.survey, self.day))
        self._sample = {count.id: fish for count, fish in samples.items()}
        rows: list[Spearing | CreelFish] = []
        # The species that is being entered comes first.
        for count in sorted(samples, key=lambda count: count.species_id != self.species.id):
            rows += [count, *samples[count]]
        self.table.show_records(rows)
        if hold := self.queue.hold:
            self._held.show_hold(hold)
        self._stack.setCurrentWidget(self._held if hold else self.table)
        self._delete_row.setVisible(not hold)
        self.keypad.show_species(self.owner.survey.setup.species, self.species)
        self.update_readout()
