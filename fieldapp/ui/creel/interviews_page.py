"""Taking interviews. It passes keys to the interviewer, and shows what comes back."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from db.errors import StorageError
from db.own_values import is_own, value_of
from db.records import Decline, Interview, Species
from fieldapp import clock, values
from fieldapp.devices.profiles import DeviceValue
from fieldapp.entry.creel import records, scheduling
from fieldapp.entry.creel.interview_queue import InterviewQueue
from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.errors import InputError
from fieldapp.protocol.calendar import MODES
from fieldapp.protocol.fields.own import own_fields
from fieldapp.rules import dates
from fieldapp.rules.creel import Angler
from fieldapp.rules.findings import Finding
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.own_fields import OwnColumns
from fieldapp.ui.creel.readouts import held_text, interview_text
from fieldapp.ui.creel.trip_form import trip_form
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.tab_page import Notes, Selection
from fieldapp.ui.workspace import Workspace

_KEYS = ("?#fnc", "789+<", "456-!", "123//", "00.==")
_WORDS = {
    "#": "Note",
    "f": "Finished",
    "n": "No clip",
    "c": "Has clip",
    "+": "Kept",
    "-": "Released",
    "/": "Tag or clip",
}
_COLUMNS = (
    Column("Time fished", 5),
    Column("Mode", 3),
    Column("Party", 2.2, number=True),
    Column("Catch", 10),
)


def _next_choice(current: str, choices: Sequence[str]) -> str:
    """Return the choice after the current one, going round to the first."""
    if current not in choices:
        return choices[0]
    return choices[(choices.index(current) + 1) % len(choices)]


class InterviewsPage(LinePage):
    """Asks each party's questions on the entry line.

    Under the line are the day's interviews or, while one is being taken, that angler's catch.
    """

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _KEYS, _WORDS)
        self.clerk = Interviewer(owner.survey, self.day, self.days)
        self.queue = InterviewQueue(self.clerk)
        self.queue.on_outcome = self._note_outcome
        self.queue.on_damage = owner.shell.suspect_damage
        self._just_saved = self._warned_of_leaving = False
        self._sound = ""
        self._own_columns = OwnColumns(Interview, _COLUMNS, usual_width=560)
        self.table: TableView[Angler] = TableView(
            "Interviews", _COLUMNS, self._cells, empty="No interviews on this day yet."
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._add_controls()
        self._connect()
        self.setProperty(
            "key_help",
            "Enter answers  ·  Backspace goes back, or takes off the last fish  ·  Esc leaves "
            "the party",
        )
        self.line.setText(owner.survey.place.get("interview_typed", ""))
        self.line.textChanged.connect(self._forget_typed)

    def _add_controls(self) -> None:
        self._notes = Notes()
        self._stack = QStackedWidget()
        self._choices = {
            name: self._button("", keys, partial(self._cycle, name))
            for name, keys in (("mode", "F9"), ("bait", "F10"), ("section", "Ctrl+G"))
        }
        self._refused = self._button("Angler refused", "Ctrl+R", self._decline)
        self._keep = self._button("Save anyway", "F12", self._keep_held)
        self._correct = Button("Correct it", self.act(self._back), "Backspace", focus=False)
        self._discard = Button("Discard line", self.act(self._delete), "Delete", focus=False)
        self._edit_trip = self._button("Edit trip", "Ctrl+E", self._open_trip)
        self._fixes = [
            self._button("", f"Alt+{at + 1}", partial(self._apply_fix, at))
            for at in range(MOST_FIXES)
        ]
        row_buttons = [
            Button("Edit", self.act(self._edit), "↓ Enter", focus=False),
            self._button("Add to party", "Ctrl+N", partial(self._edit, another=True)),
            self._button("History", "Ctrl+H", self._show_history),
            Button("Delete", self.act(self._delete), "↓ Del", focus=False),
        ]
        draft_buttons = [*self._fixes, self._correct, self._keep, self._discard, self._edit_trip]
        self._list_pane = panel(column(self.table, row(*((b, 1) for b in row_buttons))))
        self._draft_pane = panel(column((self._notes, 1), row(*((b, 1) for b in draft_buttons))))
        self._stack.addWidget(self._list_pane)
        self._stack.addWidget(self._draft_pane)
        for button in self._choices.values():
            button.setFixedWidth(112)
        self.lay_out(row(*self._choices.values(), (self.line, 1), self._refused), self._stack)

    def _connect(self) -> None:
        self.line.entered.connect(self.act(self._enter))
        self.line.escaped.connect(self.act(self._escape))
        self.line.backed_out.connect(self.act(self._back))
        self.line.deleted.connect(self.act(self._delete))
        self.line.stepped.connect(self.table.step)
        self.table.opened.connect(self.act(self._edit))

    def keep_typed(self) -> None:
        is_held_line = self.queue.holds_line and self.queue.correcting
        self.owner.survey.remember(interview_typed="" if is_held_line else self.line.text().strip())

    def _forget_typed(self) -> None:
        if not self.line.text():
            self.owner.survey.remember(interview_typed="")

    @property
    def day_warning(self) -> str:
        clerk = self.clerk
        if clerk.step == "party" or clerk.trip.day == self.day:
            return super().day_warning
        dated = f"This interview is dated {values.weekday_name(clerk.trip.day)}"
        if clerk.just_begun or clerk.editing:
            return f"{dated}."
        return f"{dated}. Finish it, or leave it with Esc, before the next party."

    def _button(self, label: str, keys: str, action: Callable[[], object]) -> Button:
        button = Button(label, self.act(action), keys, focus=False)
        shortcut(button, keys, button.click)
        return button

    def _cells(self, angler: Angler) -> list[str]:
        interview, setup = angler.interview, self.owner.survey.setup
        times = records.time_fished(interview)
        if interview.complete:
            times += " ✔"
        tags = [f"tag {fish.tag_seen}" for fish in angler.fish if fish.tag_seen]
        caught = records.catch_words(angler, setup)
        if interview.whole_party:
            caught = f"{records.party_words(interview).capitalize()}: {caught}"
        catch = [caught, *tags, interview.comment]
        return [
            times,
            MODES[interview.mode],
            str(interview.party_size),
            "; ".join(filter(None, catch)),
            *self._own_columns.cells(interview),
        ]

    def _note_outcome(self, outcome: str | None) -> None:
        self._just_saved = outcome == "saved"
        self._warned_of_leaving = False
        self._sound = {"saved": "saved", "tagged": "recapture"}.get(outcome or "", "")

    def _play_outcome(self) -> None:
        """Play one sound, however many waiting lines have just been entered."""
        sound = "warning" if self.queue.is_stopped else self._sound
        self._sound = ""
        if sound:
            self.owner.shell.play(sound)

    def _enter(self) -> None:
        text = self.line.text().strip()
        if not text and self.clerk.step == "party" and self.table.record and not self.clerk.waiting:
            self._edit()
            return
        self.clerk.set_day(self.day)  # the page may have been drawn yesterday
        self.line.selectAll()  # if the question is asked again, the next key replaces the answer
        self.queue.submit(text, self.day)
        self.line.clear()
        self._play_outcome()

    def _keep_held(self) -> None:
        self.queue.keep()
        self._play_outcome()

    def _back(self) -> None:
        """Open what is held for correcting. With nothing held, take off the last answer."""
        if self.queue.is_stopped:
            if self.line.text():
                raise InputError("Enter or clear what is on the line first.")
            self.line.setText(self.queue.correct())
        elif not self.queue.holds_line:
            self.clerk.back()

    def _open_trip(self) -> None:
        if self.queue.holds_angler:
            self.queue.correct()
        trip_form(self.owner, self.clerk, start_at=self.clerk.own_field_to_ask())

    def open_angler(self, angler: Angler, field: str) -> None:
        """Open a saved angler for correcting. One of the protocol's own fields opens its box."""
        self.clerk.open(angler)
        if is_own(field):
            trip_form(self.owner, self.clerk, start_at=field)

    def _require_not_stopped(self) -> None:
        if self.queue.is_stopped:
            raise InputError("Settle what is held first. Backspace corrects it.")

    def _escape(self) -> None:
        if self.queue.holds_line and self.queue.correcting:
            self.line.clear()
            self.queue.correcting = False
        elif self.line.text():
            self.line.clear()
        elif self.clerk.waiting:
            raise InputError("Lines are waiting. Settle what is held, or discard them with Delete.")
        elif self.clerk.has_unsaved_catch and not self._warned_of_leaving:
            self._warned_of_leaving = True
            key = "F12" if self.queue.is_stopped else "Enter"
            whose = "party's" if self.clerk.trip.whole_party else "angler's"
            raise InputError(
                f"This {whose} catch is not saved. {key} saves it; Esc again throws it away."
            )
        else:
            self._warned_of_leaving = self._just_saved = False
            self.clerk.end_party()
            self.queue.resume()

    def _cycle(self, name: str) -> None:
        """Change the trip's mode, bait or section to the next one."""
        self._require_not_stopped()  # the change may be meant for the next party
        setup, trip = self.owner.survey.setup, self.clerk.trip
        choices = {
            "mode": scheduling.modes_of(setup.period_of(trip.day)),
            "bait": ["", *setup.settings.baits],
            "section": setup.settings.sections or [""],
        }
        self.clerk.change_trip(**{name: _next_choice(getattr(trip, name), choices[name])})

    def _decline(self) -> None:
        self.clerk.set_day(self.day)
        # The strip at the top stays, where the next entry would sweep a notice away.
        lost = f"The refusal at {clock.now():%H:%M:%S} was NOT saved."
        if self.queue.holds_angler or self.queue.holds_line:
            self.owner.shell.warn(f"{lost} Settle what is held, then count it again.")
            return
        try:
            day = self.clerk.decline()
        except StorageError as error:
            self.owner.shell.warn(f"{lost} {error} Count it again.")
            raise
        self._note_outcome("saved")
        self._play_outcome()
        for finding in dates.future_findings(day, self.owner.survey.setup):
            self.owner.shell.alarm(f"The refusal is saved, but {finding.message} Ctrl+Z undoes it.")

    def _apply_fix(self, at: int) -> None:
        self.clerk.apply(*self.clerk.fixes()[at])
        if self.queue.holds_angler:
            self.queue.correct()

    def _chosen(self) -> Angler:
        if self.clerk.step != "party" or not self.table.record:
            raise InputError("Choose an interview in the table first.")
        return self.table.record

    def _edit(self, *, another: bool = False) -> None:
        self._just_saved = False
        self.clerk.open(self._chosen(), another=another)

    def _show_history(self) -> None:
        HistoryPage(self.owner, self._chosen().interview)

    def _delete(self) -> None:
        """Discard the first waiting line if there is one, or else delete the chosen interview."""
        if self.clerk.waiting:
            if self.queue.holds_line and self.queue.correcting:
                self.line.clear()
            self.owner.shell.notify(f"Discarded “{self.queue.discard_line() or 'Enter'}”.")
            self._play_outcome()
            return
        records.delete_angler(self.owner.survey, self._chosen())
        self.owner.shell.notify("Deleted. Ctrl+Z brings it back.")

    def place_device_value(self, text: str, value: DeviceValue) -> tuple[str, int] | None:
        """Put a length or a tag on the line, after any numbers kept and released."""
        if self.clerk.step != "catch":
            return None
        # Those numbers are set aside, or the device's length would replace them.
        match = re.match(r"(\d*[+-])*", text)
        tallies = match[0] if match else ""
        placed = super().place_device_value(text.removeprefix(tallies), value)
        if placed is None:
            return None
        fish_text, cursor = placed
        return tallies + fish_text, len(tallies) + cursor

    def choose_species(self, species: Species) -> None:
        if self.queue.is_stopped:
            self.queue.submit(species.code, self.day)  # it is meant for the lines that follow
        else:
            self.clerk.choose_species(species)

    def update_readout(self) -> None:
        if self.queue.is_stopped:
            shown = held_text(self.queue, self.clerk)
        else:
            shown = interview_text(
                self.clerk, self.line.text().strip(), just_saved=self._just_saved
            )
            if self.queue.holds_angler:
                shown = shown._replace(tone="warning", status=f"⚠ NOT SAVED. {shown.status}")
        self.readout.show_text(shown)

    def refresh(self) -> None:
        survey, clerk = self.owner.survey, self.clerk
        clerk.set_day(self.day)
        trip, setup = clerk.trip, survey.setup
        self._choices["mode"].relabel(MODES[trip.mode], "F9")
        self._choices["bait"].relabel(trip.bait.capitalize() or "Bait?", "F10")
        self._choices["section"].relabel(trip.section, "Ctrl+G")
        self._choices["section"].setVisible(len(setup.settings.sections) > 1)
        refusals = len(records.on_day(survey, Decline, trip.day))
        label = f"Angler refused: {refusals}" if refusals else "Angler refused"
        self._refused.relabel(label, "Ctrl+R")
        self.keypad.show_species(setup.species, clerk.species)
        has_draft = clerk.step == "catch" or self.queue.holds_line
        self._stack.setCurrentWidget(self._draft_pane if has_draft else self._list_pane)
        self._list(records.anglers_on(survey, trip.day)[::-1])
        if has_draft:
            self._show_draft()
        self.update_readout()

    def _list(self, anglers: Sequence[Angler]) -> None:
        self._own_columns.fit([angler.interview for angler in anglers], self.owner.survey.setup)
        self.table.least_width = self._own_columns.least_width
        self.table.show_records(anglers, columns=self._own_columns.columns)

    def _show_draft(self) -> None:
        """Show the angler's warnings and fish, and the ways to go on."""
        findings = [finding for _, finding in self.clerk.findings()]
        self._notes.show_notes(self._draft_notes(findings))
        self._show_draft_buttons(has_findings=bool(findings))

    def _draft_notes(self, findings: Sequence[Finding]) -> list[Text]:
        trip, setup = self.clerk.trip, self.owner.survey.setup
        notes = []
        if self.queue.problem:
            notes.append(Text(f"✖ {self.queue.problem}", 17, bold=True, tone="error"))
        for finding in findings:
            sign = "✖" if finding.severity == "error" else "⚠"
            message = f"{sign} {finding.message}"
            if is_own(finding.field or ""):
                message += " Ctrl+E goes to its box."
            notes.append(Text(message, 17, bold=True, tone=finding.severity))
        if warning := self.days.time_warning(trip.day, trip.end):
            advice = f"⚠ {warning} Ctrl+E changes the date."
            notes.append(Text(advice, 17, bold=True, tone="warning"))
        if self.clerk.step == "catch":
            lines = [
                f"{values.day_name(trip.day)}, {records.trip_words(trip, setup)}",
                *(f"Examined: {records.fish_words(fish, setup)}" for fish in self.clerk.draft.fish),
                trip.comment,
                self._still_to_ask(findings),
            ]
            notes += [Text(line, 17, tone="card") for line in lines if line]
        return notes

    def _still_to_ask(self, findings: Sequence[Finding]) -> str:
        """Name the protocol's own fields that are empty, other than any that has a warning."""
        warned_of = {finding.field for finding in findings}
        labels = [
            field.label
            for field in own_fields(Interview, self.owner.survey.setup)
            if value_of(self.clerk.trip, field.name) is None and field.name not in warned_of
        ]
        return f"Not recorded: {', '.join(labels)}. Use Edit trip." if labels else ""

    def _show_draft_buttons(self, *, has_findings: bool) -> None:
        clerk, queue = self.clerk, self.queue
        can_save_anyway = has_findings and not queue.holds_line
        self._keep.relabel("Save anyway" if can_save_anyway else "Try again", "F12")
        self._keep.setVisible(can_save_anyway or queue.is_stopped)
        self._correct.setVisible(queue.is_stopped)
        self._discard.setVisible(bool(clerk.waiting))
        self._edit_trip.setVisible(not queue.holds_line)
        fixes = [] if queue.holds_line else clerk.fixes()
        for at, button in enumerate(self._fixes):
            button.setVisible(at < len(fixes))
            if at < len(fixes):
                _, fix = fixes[at]
                button.relabel(*fix.offer(at))
