"""Taking interviews. It passes keys to the interviewer, and shows what comes back."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from db.records import Decline, Species
from fieldapp import values
from fieldapp.creel import records, season
from fieldapp.creel.interviewing import Interviewer
from fieldapp.devices.profiles import Reading as Scanned
from fieldapp.errors import Refusal
from fieldapp.netting.recorder import MOST_FIXES
from fieldapp.protocol.calendar import MODES
from fieldapp.rules import dates
from fieldapp.rules.creel import Angler
from fieldapp.ui.creel.forms import trip_form
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.readings import reading
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.table import Column, Table
from fieldapp.ui.section import Choice, Notes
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
_COLUMNS = (Column("Trip", 5), Column("Mode", 3), Column("Party", 2.2, True), Column("Catch", 10))


def _after(current: str, choices: Sequence[str]) -> str:
    return choices[(choices.index(current) + 1) % len(choices) if current in choices else 0]


class InterviewsPage(LinePage):
    def __init__(self, owner: Workspace, choice: Choice) -> None:
        super().__init__(owner, choice, _KEYS, _WORDS)
        self.clerk = clerk = Interviewer(owner.survey, self.day, self.days)
        self._just_saved = self._leaving = False
        self.table: Table[Angler] = Table(
            "Interviews", _COLUMNS, self._cells, empty="No interviews on this day yet."
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._notes, self._stack = Notes(), QStackedWidget()
        self._choices = {
            name: self._button("", keys, partial(self._cycle, name))
            for name, keys in (("mode", "F9"), ("bait", "F10"), ("section", "Ctrl+G"))
        }
        self._refused = self._button("Refused", "Ctrl+R", self._decline)
        self._keep = self._button("Keep it", "F12", lambda: self._sound(clerk.keep()))
        self._fixes = [
            self._button("", f"Alt+{at + 1}", partial(self._fix, at)) for at in range(MOST_FIXES)
        ]
        of_row = [
            Button("Edit", self.act(self._edit), "↓ Enter", focus=False),
            self._button("Add to party", "Ctrl+N", partial(self._edit, another=True)),
            self._button("History", "Ctrl+H", lambda: HistoryPage(owner, self._chosen().interview)),
            Button("Delete", self.act(self._delete), "↓ Del", focus=False),
        ]
        self._stack.addWidget(panel(column(self.table, row(*((b, 1) for b in of_row)))))
        ways = [
            *self._fixes,
            self._keep,
            self._button("Edit trip", "Ctrl+E", lambda: trip_form(owner, clerk)),
        ]
        self._stack.addWidget(panel(column((self._notes, 1), row(*((b, 1) for b in ways)))))
        for button in self._choices.values():
            button.setFixedWidth(112)
        self.lay_out(row(*self._choices.values(), (self.line, 1), self._refused), self._stack)
        self.line.entered.connect(self.act(self._enter))
        self.line.escaped.connect(self.act(self._escape))
        self.line.backed_out.connect(self.act(clerk.back))
        self.line.deleted.connect(self.act(self._delete))
        self.line.stepped.connect(self.table.step)
        self.table.opened.connect(self.act(self._edit))
        self.setProperty(
            "key_help",
            "Enter answers  ·  Backspace goes back, or takes off the last fish  ·  Esc leaves "
            "the party",
        )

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
        one, setup = angler.interview, self.owner.survey.setup
        tags = [f"tag {fish.tag_seen}" for fish in angler.fish if fish.tag_seen]
        trip = f"{values.clock(one.start)}–{values.clock(one.end)}{' ✔' if one.complete else ''}"
        return [
            trip,
            MODES[one.mode],
            str(one.party_size),
            "; ".join(filter(None, [records.catch_words(angler, setup), *tags, one.comment])),
        ]

    def _sound(self, outcome: str | None) -> None:
        self._just_saved, self._leaving = outcome == "saved", False
        if outcome or self.clerk.held:
            self.owner.shell.play(
                {"saved": "saved", "tagged": "recapture"}.get(outcome or "", "warning")
            )

    def _enter(self) -> None:
        text = self.line.text().strip()
        if not text and self.clerk.step == "party" and self.table.record:
            self._edit()
            return
        self.clerk.set_day(self.day)  # the page may have been drawn yesterday
        self.line.selectAll()  # if it is refused, the next key replaces it
        outcome = self.clerk.answer(text)
        self.line.clear()
        self._sound(outcome)

    def _escape(self) -> None:
        if self.line.text():
            self.line.clear()
        elif self.clerk.has_unsaved_catch and not self._leaving:
            self._leaving = True
            raise Refusal(
                "This angler's catch is not saved. Enter saves it; Esc again throws it away."
            )
        else:
            self._leaving = self._just_saved = False
            self.clerk.end_party()

    def _cycle(self, name: str) -> None:
        setup, trip = self.owner.survey.setup, self.clerk.trip
        choices = {
            "mode": season.modes_of(setup.period_of(trip.day)),
            "bait": ["", *setup.settings.baits],
            "section": setup.settings.sections or [""],
        }
        self.clerk.change_trip(**{name: _after(getattr(trip, name), choices[name])})

    def _decline(self) -> None:
        self.clerk.set_day(self.day)
        day = self.clerk.decline()
        self._sound("saved")
        for finding in dates.future_findings(day, self.owner.survey.setup):
            self.owner.shell.alarm(f"The refusal is saved, but {finding.message} Ctrl+Z undoes it.")

    def _fix(self, at: int) -> None:
        self.clerk.apply(*self.clerk.fixes()[at])

    def _chosen(self) -> Angler:
        if self.clerk.step != "party" or not self.table.record:
            raise Refusal("Choose an interview in the table first.")
        return self.table.record

    def _edit(self, *, another: bool = False) -> None:
        self._just_saved = False
        self.clerk.open(self._chosen(), another=another)

    def _delete(self) -> None:
        records.delete_angler(self.owner.survey, self._chosen())
        self.owner.shell.notify("Deleted. Ctrl+Z brings it back.")

    def place_reading(self, text: str, reading: Scanned) -> tuple[str, int] | None:
        """After any numbers kept and released, which are not a length to replace."""
        tallies = re.match(r"(\d*[+-])*", text)
        start = tallies[0] if tallies else ""
        placed = (
            super().place_reading(text[len(start) :], reading)
            if self.clerk.step == "catch"
            else None
        )
        return placed and (start + placed[0], len(start) + placed[1])

    def choose_species(self, species: Species) -> None:
        self.clerk.choose_species(species)

    def show_reading(self) -> None:
        self.readout.show_reading(reading(self.clerk, self.line.text().strip(), self._just_saved))

    def refresh(self) -> None:
        survey, clerk = self.owner.survey, self.clerk
        clerk.set_day(self.day)
        trip, setup = clerk.trip, survey.setup
        self._choices["mode"].relabel(MODES[trip.mode], "F9")
        self._choices["bait"].relabel(trip.bait.capitalize() or "Bait?", "F10")
        self._choices["section"].relabel(trip.section, "Ctrl+G")
        self._choices["section"].setVisible(len(setup.settings.sections) > 1)
        refusals = len(records.on_day(survey, Decline, trip.day))
        self._refused.relabel(f"Refused{f': {refusals}' if refusals else ''}", "Ctrl+R")
        self.keypad.show_species(setup.species, clerk.species)
        self._stack.setCurrentIndex(clerk.step == "catch")
        self.table.show_records(records.anglers_on(survey, trip.day)[::-1])
        if clerk.step == "catch":
            findings, fixes = [finding for _, finding in clerk.findings()], clerk.fixes()
            notes = [
                Text(
                    f"{'✖' if f.severity == 'error' else '⚠'} {f.message}",
                    17,
                    bold=True,
                    tone=f.severity,
                )
                for f in findings
            ]
            if doubt := self.days.time_doubt(trip.day, trip.end):
                advice = f"⚠ {doubt} Ctrl+E changes the date."
                notes.append(Text(advice, 17, bold=True, tone="warning"))
            lines = [
                f"{values.day_name(trip.day)}, {records.trip_words(trip, setup)}",
                *(f"Examined: {records.fish_words(f, setup)}" for f in clerk.draft.fish),
                trip.comment,
            ]
            self._notes.show_notes(
                [*notes, *(Text(line, 17, tone="card") for line in lines if line)]
            )
            self._keep.setVisible(bool(findings))
            for at, button in enumerate(self._fixes):
                button.setVisible(at < len(fixes))
                if at < len(fixes):
                    button.relabel(*fixes[at][1].offer(at))
        self.show_reading()
