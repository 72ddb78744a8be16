"""Taking interviews. It passes keys to the interviewer, and shows what comes back."""

import contextlib
import re
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from db.errors import StorageError
from db.own_values import is_own
from db.records import Decline, Species
from fieldapp import clock, values
from fieldapp.devices.profiles import DeviceValue
from fieldapp.entry.creel import advice, records, scheduling
from fieldapp.entry.creel.card import Cell, card_of
from fieldapp.entry.creel.interview_queue import InterviewQueue
from fieldapp.entry.creel.interviewing import ANYTHING, Interviewer
from fieldapp.entry.creel.questions import Question
from fieldapp.errors import InputError
from fieldapp.protocol.calendar import MODES
from fieldapp.protocol.fields.creel import MOST_IN_PARTY
from fieldapp.rules import dates
from fieldapp.rules.creel import Angler
from fieldapp.ui.creel.draft_pane import DraftActions, DraftPane
from fieldapp.ui.creel.interview_list import InterviewList
from fieldapp.ui.creel.line_page import LinePage
from fieldapp.ui.creel.question_words import key_words
from fieldapp.ui.creel.readouts import held_text, interview_text
from fieldapp.ui.creel.trip_form import trip_form
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import column, give_way, panel, row, shortcut
from fieldapp.ui.tab_page import Selection
from fieldapp.ui.workspace import Workspace

_KEYS = ("?#*nc", "789+<", "456-!", "123//", "00.==")
_WORDED_KEYS = dict.fromkeys("#*nc+-/", "")  # each question labels them afresh


def _next_choice(current: str, choices: Sequence[str]) -> str:
    """Return the choice after the current one, going round to the first."""
    if current not in choices:
        return choices[0]
    return choices[(choices.index(current) + 1) % len(choices)]


class InterviewsPage(LinePage):
    """Asks each party's questions on the entry line.

    Under the line are the day's interviews or, while a party is being interviewed, its card.
    """

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _KEYS, _WORDED_KEYS)
        self.clerk = Interviewer(owner.survey, self.day, self.days)
        self.queue = InterviewQueue(self.clerk)
        self.queue.on_outcome = self._note_outcome
        self.queue.on_damage = owner.shell.suspect_damage
        self._just_saved = ""  # in words
        self._warned_of_leaving = False
        self._sound = ""
        self.table = InterviewList(owner.survey)
        self._add_controls()
        self._connect()
        self.setProperty(
            "key_help",
            "Enter answers  ·  Backspace takes back  ·  ← → or a tap changes the card  ·  "
            "↑ the angler before  ·  Esc leaves the party",
        )
        self.line.setText(owner.survey.place.get("interview_typed", ""))
        self.line.textChanged.connect(self._forget_typed)

    def _add_controls(self) -> None:
        self._stack = QStackedWidget()
        self._choices = {
            name: self._button("", keys, partial(self._cycle, name))
            for name, keys in (("mode", "F9"), ("bait", "F10"), ("section", "Ctrl+G"))
        }
        self._refused = self._button("Angler refused", "Ctrl+R", self._decline)
        actions = DraftActions(
            keep=self.act(self._keep_held),
            correct=self.act(self._back),
            discard=self.act(self._delete),
            edit_trip=self.act(self._open_trip),
            show_letters=partial(self.show_keyboard, wanted=True),
            apply_fix=lambda at: self.act(partial(self._apply_fix, at))(),
            answer=lambda text: self.act(partial(self._answer, text))(),
        )
        self._draft_pane = DraftPane(self.clerk, self.queue, actions)
        self.card = self._draft_pane.card
        row_buttons = [
            Button("Edit", self.act(self._edit), "↓ Enter", focus=False),
            self._button("Add to party", "Ctrl+N", partial(self._edit, another=True)),
            self._button("History", "Ctrl+H", self._show_history),
            Button("Delete", self.act(self._delete), "↓ Del", focus=False),
        ]
        self._list_pane = panel(column(self.table, row(*((b, 1) for b in row_buttons))))
        give_way(self.table)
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
        self.line.stepped.connect(self._step)
        self.line.moved.connect(lambda by: self.act(partial(self._move, by))())
        self.line.textChanged.connect(self._take_anything)
        self.card.tapped.connect(lambda *what: self.act(partial(self._tap, *what))())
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
        if clerk.trip_questions.just_begun or clerk.editing:
            return f"{dated}."
        return f"{dated}. Finish it, or leave it with Esc, before the next party."

    def _button(self, label: str, keys: str, action: Callable[[], object]) -> Button:
        button = Button(label, self.act(action), keys, focus=False)
        shortcut(button, keys, button.click)
        return button

    def _note_outcome(self, outcome: str | None) -> None:
        self._just_saved = self.clerk.last_saved if outcome == "saved" else ""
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

    def _take_pending_line(self) -> None:
        """Enter a catch that is on the line, so that what comes next cannot change its meaning."""
        if self.line.text().strip() and (self.clerk.takes_catch or self.queue.is_stopped):
            self._enter()

    def _take_anything(self, text: str) -> None:
        """Make * act at once, as a species key does."""
        clerk = self.clerk
        is_asked = clerk.question in (None, Question("target")) and not self.queue.holds_line
        is_alone = text == ANYTHING or (text.endswith(ANYTHING) and clerk.step != "catch")
        if is_asked and is_alone and not self.queue.is_stopped:
            self.line.setText(text.removesuffix(ANYTHING))
            self.act(partial(clerk.choose_target, None))()

    def _tap(self, saved_id: str, cell: Cell | None) -> None:
        """Ask again for a value on the card. A saved angler is opened first."""
        before = {fish.id for fish in self.clerk.draft.fish}
        self._take_pending_line()
        if self.queue.holds_line:
            raise InputError("Settle the held line first. Backspace corrects it.")
        if saved_id:
            self.clerk.open_companion(saved_id)
        elif self.queue.holds_angler:
            self.queue.correct()
        self._just_saved = ""
        self.line.clear()
        question = cell and cell.question
        if cell and not question:
            self.clerk.change_trip("party", complete=not self.clerk.trip.complete)
        is_a_fish = question is not None and question.topic == "fish" and not saved_id
        if question and is_a_fish and question.subject not in before:
            # It was still on the line, and has been given another id now that it is entered.
            question = Question("fish", self.clerk.draft.fish[-1].id)
        self.clerk.tapped = question

    def _step(self, by: int) -> None:
        """Move through the day's list or, on the card, to the party's angler before or after."""
        if self.clerk.step == "party":
            self.table.step(by)
        elif self.clerk.step == "catch":
            ids = [angler.interview.id for angler in self.clerk.party()]
            at = ids.index(self.clerk.trip.id) + by
            if 0 <= at < len(ids):
                self.act(partial(self._tap, ids[at], None))()

    def _move(self, by: int) -> None:
        """Go to the card's next value, as a tap would. Left starts from the last."""
        clerk = self.clerk
        if clerk.step == "party" or self.queue.holds_line:
            return
        if self.queue.holds_angler:
            self.queue.correct()
        stops = [None, *card_of(clerk, clerk.draft).questions()]
        clerk.tapped = stops[(stops.index(clerk.tapped) + by) % len(stops)]

    def _answer(self, text: str) -> None:
        self.line.setText(text)
        self._enter()

    def _keep_held(self) -> None:
        if not (self.queue.is_stopped or self.queue.holds_line):
            seen = self.clerk.findings()
            self._take_pending_line()  # the card shows it, so it must be saved too
            if self.queue.holds_line or self.clerk.findings() != seen:
                return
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
        if self.clerk.step != "catch" or self.queue.holds_line:
            return
        self._take_pending_line()
        self.clerk.tapped = None
        if self.queue.holds_angler:
            self.queue.correct()
        setup = self.owner.survey.setup
        in_doubt = advice.own_field_to_ask(self.clerk.trip, self.clerk.findings(), setup)
        trip_form(self.owner, self.clerk, start_at=in_doubt)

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
        elif self.clerk.tapped:
            self.clerk.tapped = None
        elif self.clerk.waiting:
            raise InputError(
                "Lines are waiting. Settle what is held, or use Discard line (Delete)."
            )
        elif self.clerk.has_unsaved_catch and not self._warned_of_leaving:
            self._warned_of_leaving = True
            key = "F12" if self.queue.is_stopped else "Enter"
            whose = "party's" if self.clerk.trip.whole_party else "angler's"
            raise InputError(
                f"This {whose} catch is not saved. {key} saves it; Clear again throws it away."
            )
        else:
            self._warned_of_leaving, self._just_saved = False, ""
            self.clerk.leave()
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
        self.clerk.change_trip(
            "following", **{name: _next_choice(getattr(trip, name), choices[name])}
        )

    def _decline(self) -> None:
        self.clerk.set_day(self.day)
        if self.line.text() and self.clerk.takes_catch and not self.queue.is_stopped:
            raise InputError("Save or clear this angler first.")
        # The strip at the top stays, where the next entry would sweep a notice away.
        lost = f"The refusal at {clock.now():%H:%M:%S} was NOT saved."
        if self.queue.holds_angler or self.queue.holds_line:
            self.owner.shell.warn(f"{lost} Settle what is held, then count it again.")
            return
        mode = MODES[self.clerk.trip.mode].lower()
        typed = self.line.text().strip() if self.clerk.step == "party" else ""
        try:
            day = self.clerk.decline(values.whole(typed, 1, MOST_IN_PARTY) if typed else 1)
        except StorageError as error:
            self.owner.shell.warn(f"{lost} {error} Count it again.")
            raise
        if typed:
            self.line.clear()
        self._note_outcome("saved")
        self._just_saved = f"The {mode} refusal is saved."
        self._play_outcome()
        for finding in dates.future_findings(day, self.owner.survey.setup):
            self.owner.shell.alarm(f"The refusal is saved, but {finding.message} Ctrl+Z undoes it.")

    def _apply_fix(self, at: int) -> None:
        self.clerk.apply(*advice.fixes(self.clerk.findings())[at])
        if self.queue.holds_angler:
            self.queue.correct()

    def _chosen(self) -> Angler:
        if self.clerk.step != "party" or not self.table.record:
            raise InputError("Choose an interview in the table first.")
        return self.table.record

    def _edit(self, *, another: bool = False) -> None:
        self._just_saved = ""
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
        question = self.clerk.question
        if self.clerk.step != "catch" or (question and question.topic != "fish"):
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
        """Choose the species of what is typed next, and never of what was typed before."""
        self._take_pending_line()
        if self.queue.is_stopped:
            self.queue.submit(species.code, self.day)  # it is meant for the lines that follow
        else:
            if self.clerk.tapped:
                self.line.clear()
            self.clerk.choose_species(species)

    def update_readout(self) -> None:
        clerk, text = self.clerk, self.line.text().strip()
        draft = clerk.draft
        if self.queue.is_stopped:
            shown = held_text(self.queue, clerk)
        else:
            shown = interview_text(clerk, text, just_saved=self._just_saved)
            if self.queue.holds_angler:
                shown = shown._replace(tone="warning", status=f"⚠ NOT SAVED. {shown.status}")
            if clerk.takes_catch:
                with contextlib.suppress(InputError):  # the display says what is wrong with it
                    draft = clerk.with_line(text)[1].angler
        self.readout.show_text(shown)
        if self._stack.currentWidget() is self._draft_pane:
            self._draft_pane.show_card(draft)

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
        is_target = clerk.step != "catch" or clerk.tapped == Question("target")
        target = setup.species.by_id.get(trip.target_id or "")
        of_row = setup.species.by_id.get(clerk.tapped.subject) if clerk.tapped else None
        self.keypad.show_species(setup.species, target if is_target else of_row or clerk.species)
        self.keypad.offer(key_words(clerk, is_typing_ahead=self.queue.is_stopped))
        has_draft = clerk.step != "party" or self.queue.holds_line
        self._stack.setCurrentWidget(self._draft_pane if has_draft else self._list_pane)
        self.table.show_anglers(records.anglers_on(survey, trip.day))
        if has_draft:
            self._draft_pane.refresh(self.days.time_warning(trip.day, trip.end))
        self.update_readout()
