"""Reading age structures blind: no length, no sex, and no other reader's age."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from db.errors import StorageError
from fieldapp import values
from fieldapp.entry.ages import readings
from fieldapp.errors import InputError
from fieldapp.protocol.ages import UNREADABLE, age_of
from fieldapp.reports.tables.age_tables import tally_sentence
from fieldapp.rules.samples import Samples
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui.entry.failed_write import FailedWrite
from fieldapp.ui.kit.button import ENTER_KEYS, Button
from fieldapp.ui.kit.fields import NameField, TextField
from fieldapp.ui.kit.keyboard import DigitPad
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.results.ages.sample_ages import SampleAge

_STATUS = {"disputed": "Readers disagree", "waiting": "Read once", "unread": "Not read yet"}
_COLUMNS = (Column("Sample", 3), Column("Species", 3.6), Column("Status", 4.2))


def _sample_ages(snapshot: Snapshot, _: Progress) -> "list[SampleAge]":
    from fieldapp.results.ages.sample_ages import verdicts

    return verdicts(snapshot)


def _number_of(sample_age: "SampleAge | None") -> str:
    """Return the number on a sample's envelope, or nothing if there is no sample."""
    if sample_age is None:
        return ""
    return sample_age.fish.sample or ""


class ReadingPage(TabPage):
    """Takes one reader's ages, and brings up the next sample in that reader's queue."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._every_sample: list[SampleAge] = []
        self._queue: list[SampleAge] = []
        self._last_saved = ""
        self._is_confirmed = False  # the reader stands by the age on screen, despite its warning
        self.reader = NameField("reader", "Reader", (), owner.shell.laptop.get("reader", ""))
        self.sample = TextField("sample", "Sample")
        self.age = TextField("age", "Age, or x if unreadable")
        self.annuli = TextField(
            "annuli", "Optional: mm from the origin to each annulus, then the edge"
        )
        self._about = Text(size=17, bold=True, tone="note")
        self._tally = Text(size=14, tone="quiet")
        self.table: TableView[SampleAge] = TableView("Samples to read", _COLUMNS, self._cells)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.clicked.connect(lambda _: self._start_sample(self.table.record))
        save = Button("Save", self._save, "Enter", look="primary", focus=False)
        self._anyway = Button("Save anyway", self._save_anyway, "F12", focus=False)
        self._anyway.hide()
        # Only while it shows, since a failed write has its own use for F12.
        shortcut(self._anyway, "F12", self._save_anyway)
        fields = column(
            self.reader,
            row((self.sample, 1), (self.age, 1)),
            self.annuli,
            row((self._about, 1), column(save, self._anyway)),
            1,
        )
        save.setMinimumWidth(110)
        pad = DigitPad("x")
        inputs = [self.reader, self.sample, self.age, self.annuli, pad, self.table]
        self._failed = FailedWrite(owner.shell, inputs, self._save)
        panes = row(
            (fields, 44),
            (column((pad, 2), 1), 16),
            (column(self.table, self._tally), 40),
            gap=12,
        )
        self.setLayout(column(self._failed, (panes, 1)))
        self.reader.changed.connect(self._show_queue)
        self.sample.changed.connect(self._drop_warning)
        self.age.changed.connect(self._drop_warning)
        self.setFocusProxy(self.age if self.reader.value() else self.reader)
        self.setProperty(
            "key_help",
            "Type the age and Enter, and the next sample comes up  ·  Shift+Tab to type another "
            "sample's number  ·  Ctrl+Z takes a reading back",
        )

    @property
    def is_half_typed(self) -> bool:
        """Whether an age or its distances are on screen and not saved."""
        return bool(self.age.line.text().strip() or self.annuli.line.text().strip())

    def _cells(self, sample_age: "SampleAge") -> tuple[str, ...]:
        species = self.owner.survey.setup.species.by_id[sample_age.fish.species_id]
        return sample_age.fish.sample or "", species.name, _STATUS[sample_age.consensus.status]

    def refresh(self) -> None:
        self.owner.background.run(_sample_ages, self._show)

    def _show(self, sample_ages: "list[SampleAge]") -> None:
        from fieldapp.results.ages.sample_ages import tally

        self._every_sample = sample_ages
        self._samples = Samples(sample_age.fish for sample_age in sample_ages)
        self._tally.setText(tally_sentence(tally(sample_ages)))
        names: set[str] = set()
        for sample_age in sample_ages:
            names.update(reading.reader for reading in sample_age.readings)
        self.reader.suggest(sorted(names))
        self._show_queue()

    def _show_queue(self) -> None:
        from fieldapp.results.ages.sample_ages import queue

        self._queue = queue(self._every_sample, self.reader.value())
        self.table.empty = (
            "Nothing is left for this reader."
            if self._every_sample
            else "No age structures yet. They are numbered as they are taken, in Netting."
        )
        self.table.show_records(self._queue)
        if self.reader.combo.hasFocus() or not self.sample.line.text():
            self.sample.line.setText(_number_of(next(iter(self._queue), None)))
        self._describe()

    def _current(self) -> "SampleAge":
        """Return the sample whose number is typed, or raise if there is none."""
        if not self._every_sample or not self.sample.value():
            raise InputError("Give the sample's number.", "sample")
        near = self._last_saved or _number_of(self._every_sample[0])
        fish = self._samples.named(self.sample.value(), near=near)
        return next(sample_age for sample_age in self._every_sample if sample_age.fish is fish)

    def _drop_warning(self) -> None:
        self._is_confirmed = False
        self._anyway.hide()
        self._describe()

    def _describe(self) -> None:
        if not self._anyway.isHidden():
            return  # the warning stays until the age or the sample is changed
        try:
            sample_age, survey = self._current(), self.owner.survey
        except InputError as error:
            self._about.say(str(error), "note")
            return
        species = survey.setup.species.by_id[sample_age.fish.species_id]
        day = survey.lifts[sample_age.fish.lift_id].day
        words = (
            f"{sample_age.fish.sample}: {species.name.lower()} {species.structure or 'structure'}"
        )
        words += f", taken {values.day_name(day)}." if day else "."
        if earlier := sample_age.by(self.reader.value()):
            words += (
                f" You gave {'x' if earlier.age is None else earlier.age}; a new age replaces it."
            )
        self._about.say(words, "note")
        if sample_age in self._queue:
            self.table.selectRow(self._queue.index(sample_age))

    def _start_sample(self, sample_age: "SampleAge | None") -> None:
        self.sample.line.setText(_number_of(sample_age))
        self.age.line.clear()
        self.annuli.line.clear()
        (self.age if sample_age else self.sample).setFocus()

    def _save_anyway(self) -> None:
        self._is_confirmed = True
        self._save()

    def _save(self) -> None:
        shell = self.owner.shell
        self._failed.release()
        with shell.showing_errors():
            sample_age, reader = self._current(), self.reader.value()
            if not self.age.value():
                raise InputError("Type the age, or x if it cannot be read.")
            age = age_of(self.age.value())
            try:
                finding = readings.save(
                    self.owner.survey,
                    sample_age.fish,
                    reader,
                    age,
                    self.annuli.value(),
                    anyway=self._is_confirmed,
                )
            except StorageError as error:
                self._anyway.hide()
                self._failed.hold(f"age {self.age.value()} for {sample_age.fish.sample}", error)
                return
            if finding:
                self._about.say(f"⚠ {finding.message}", "warning")
                self._anyway.show()
                shell.play("warning")
                return
            shell.laptop.remember(reader=reader)
            self._last_saved = sample_age.fish.sample or ""
            at = self._queue.index(sample_age) if sample_age in self._queue else 0
            self._queue = [other for other in self._queue if other is not sample_age]
            self._start_sample(self._queue[at % len(self._queue)] if self._queue else None)
            self.setFocusProxy(self.age)
            shell.play("saved")
            said = UNREADABLE if age is None else f"age {age}"
            shell.notify(f"✔ {self._last_saved}: {said}.", "good")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS or event.isAutoRepeat():
            super().keyPressEvent(event)
        elif self.age.hasFocus() or self.annuli.hasFocus():
            self._save()
        else:
            self.age.setFocus()
