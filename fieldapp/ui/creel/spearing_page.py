"""A night's spearing: the complete count, and the measured sample."""

import datetime as dt

from PySide6.QtCore import Qt

from db.records import CreelFish, Spearing, Species
from fieldapp import values
from fieldapp.creel import line, records, spearing
from fieldapp.errors import Refusal
from fieldapp.netting.bench import evidence_of
from fieldapp.netting.line import split_species
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.readings import tag_lines
from fieldapp.ui.entry.readout import Reading
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import row, shortcut
from fieldapp.ui.kit.table import Column, Table
from fieldapp.ui.section import Choice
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
    def __init__(self, owner: Workspace, choice: Choice) -> None:
        super().__init__(owner, choice, _KEYS, _WORDS)
        self._species_id = ""
        self._doubts: tuple[str, tuple[str, ...]] = ("", ())  # a line, and why it was not saved
        self._sample: dict[str, list[CreelFish]] = {}
        empty = (
            "Type *25 for the night's whole count of a species,\nthen the length of each fish "
            "that is measured."
        )
        self.table: Table[Spearing | CreelFish] = Table(
            "Speared fish", [Column("This night")], self._cells, empty=empty
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._keep = Button("Keep it", self.act(lambda: self._enter(keep=True)), "F12", focus=False)
        shortcut(self._keep, "F12", self._keep.click)
        self.lay_out(
            row(
                (self.line, 1),
                self._keep,
                Button("Delete", self.act(self._delete), "↓ Del", focus=False),
            ),
            self.table,
        )
        self.line.entered.connect(self.act(self._enter))
        self.line.escaped.connect(self.line.clear)
        self.line.deleted.connect(self.act(self._delete))
        self.line.stepped.connect(self.table.step)
        self.setProperty(
            "key_help",
            "*25 the night's count  ·  165+ a measured male  ·  165+/4417 with a tag  ·  PgUp "
            "for the night before",
        )

    @property
    def usual_day(self) -> dt.date:
        return self.days.spearing_night()

    @property
    def species(self) -> Species:
        listed = self.owner.survey.setup.species.by_id
        return listed.get(self._species_id) or next(iter(listed.values()))

    def choose_species(self, species: Species) -> None:
        self._species_id = species.id

    def _cells(self, record: Spearing | CreelFish) -> list[str]:
        setup = self.owner.survey.setup
        if isinstance(record, CreelFish):
            return [f"• {records.fish_words(record, setup)}"]
        measured = len(self._sample[record.id])
        count = "not counted yet" if record.number is None else f"{record.number:,} speared"
        sign = "⚠ " if spearing.sample_findings(record, measured) else ""
        return [
            (
                f"{sign}{setup.species.by_id[record.species_id].name.upper()}: {count}, "
                f"{measured} measured"
            )
        ]

    def _enter(self, *, keep: bool = False) -> None:
        text, survey = self.line.text().strip(), self.owner.survey
        self.line.selectAll()
        name, rest = split_species(text)
        if name:
            self.choose_species(survey.setup.species.typed(name))
        night = self.day
        if rest and (findings := spearing.enter(survey, night, self.species, rest, keep=keep)):
            self._doubts = text, tuple(finding.message for finding in findings)
            self.owner.shell.play("warning")
            return
        self.line.clear()
        if rest:
            self.days.note_save(night)
            self.owner.shell.play("saved")

    def _delete(self) -> None:
        if not (record := self.table.record):
            raise Refusal("Choose a row in the table first.")
        records.delete(
            self.owner.survey, "a spearing record", [record, *self._sample.get(record.id, ())]
        )
        self.owner.shell.notify("Deleted. Ctrl+Z brings it back.")

    def show_reading(self) -> None:
        text, survey = self.line.text().strip(), self.owner.survey
        held = bool(text) and text == self._doubts[0]
        self._keep.setVisible(held)
        shown = Reading(
            "plain",
            f"Speared on the night of {values.weekday_name(self.day)}",
            f"{self.species.name} {text}",
        )
        if held:
            shown = shown._replace(tone="warning", status="⚠ NOT SAVED", lines=self._doubts[1])
        elif "/" in text:
            try:
                entry = line.examined(text, survey.setup.units)
                fish = records.examined_fish(
                    CreelFish("", None, None, self.species.id), entry, evidence_of(survey)
                )
                shown = shown._replace(lines=tag_lines(fish, survey))
            except Refusal as error:
                shown = shown._replace(lines=(str(error),))
        self.readout.show_reading(shown)

    def refresh(self) -> None:
        nights = spearing.tonight(self.owner.survey, self.day)
        nights.sort(key=lambda night: night[0].species_id != self.species.id)
        self._sample = {night.id: fish for night, fish in nights}
        rows: list[Spearing | CreelFish] = []
        for night, fish in nights:
            rows += [night, *fish]
        self.table.show_records(rows)
        self.keypad.show_species(self.owner.survey.setup.species, self.species)
        self.show_reading()
