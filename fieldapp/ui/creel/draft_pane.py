"""What lies under the entry line during an interview: the card, its warnings, and ways to go on."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QWidget

from db.own_values import is_own
from fieldapp.entry.creel import advice
from fieldapp.entry.creel.card import card_of
from fieldapp.entry.creel.interview_queue import InterviewQueue
from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.rules.creel import Angler, AnglerFinding
from fieldapp.rules.own_fields import FIELD_MISSING
from fieldapp.ui.creel.interview_card import InterviewCard, Notice
from fieldapp.ui.creel.question_words import Offer, offers, wants_letters
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import clear, column, row, shortcut

_OFFERS_ACROSS = 6


class DraftActions(NamedTuple):
    """What each of the pane's buttons does."""

    keep: Callable[[], object]
    correct: Callable[[], object]
    discard: Callable[[], object]
    edit_trip: Callable[[], object]
    show_letters: Callable[[], object]
    apply_fix: Callable[[int], object]
    answer: Callable[[str], object]


class DraftPane(QWidget):
    def __init__(self, clerk: Interviewer, queue: InterviewQueue, actions: DraftActions) -> None:
        super().__init__()
        self._clerk, self._queue, self._answer = clerk, queue, actions.answer
        self._notices: list[Notice] = []
        self._offered: list[Offer] = []
        self.card = InterviewCard()
        self._offers = QGridLayout()
        self._offers.setSpacing(3)
        self._keep = Button("Save anyway", actions.keep, "F12", focus=False)
        self._correct = Button("Correct it", actions.correct, "Backspace", focus=False)
        self._discard = Button("Discard line", actions.discard, "Delete", focus=False)
        self._letters = Button("Letters", actions.show_letters, "on screen", focus=False)
        self._edit_trip = Button("Edit trip", actions.edit_trip, "Ctrl+E", focus=False)
        self._fixes = [
            Button("", partial(actions.apply_fix, at), f"Alt+{at + 1}", focus=False)
            for at in range(MOST_FIXES)
        ]
        for button in (self._keep, *self._fixes):
            shortcut(button, button.hint, button.click)
        shortcut(self, "Ctrl+E", actions.edit_trip)  # even while answers take its button's place
        buttons = [*self._fixes, self._correct, self._keep, self._discard]
        buttons += [self._letters, self._edit_trip]
        self.setLayout(column((self.card, 1), self._offers, row(*((one, 1) for one in buttons))))

    def refresh(self, time_warning: str) -> None:
        """Check the angler again, and offer what can be done now."""
        findings = self._clerk.findings()
        if self._clerk.question and not self._queue.holds_angler:  # it is about to be answered
            findings = [pair for pair in findings if pair[1].code != FIELD_MISSING]
        self._notices = self._notices_of(findings, time_warning)
        self._show_offers(offers(self._clerk))
        self._show_buttons(findings)

    def show_card(self, draft: Angler) -> None:
        self.card.show_card(card_of(self._clerk, draft), self._notices, self._clerk.question)

    def _queue_notices(self) -> list[Notice]:
        queue, notices = self._queue, []
        if queue.problem:
            how = " Press Backspace to correct it." if queue.holds_line and queue.is_stopped else ""
            notices.append(Notice(f"✖ {queue.problem}{how}", "error"))
        behind = self._clerk.waiting[1:] if queue.holds_line else self._clerk.waiting
        if behind:
            lines = "  ".join(typed.text or "Enter" for typed in behind)
            notices.append(
                Notice(f"⚠ These wait, and will be entered after it: {lines}", "warning")
            )
        return notices

    def _notices_of(self, findings: Sequence[AnglerFinding], time_warning: str) -> list[Notice]:
        notices = self._queue_notices()
        for _, finding in findings:
            sign = "✖" if finding.severity == "error" else "⚠"
            message = f"{sign} {finding.message}"
            if is_own(finding.field or ""):
                message += " Tap it above, or press Ctrl+E."
            notices.append(Notice(message, finding.severity))
        if time_warning and self._clerk.step == "catch":
            notices.append(Notice(f"⚠ {time_warning} Ctrl+E changes the date.", "warning"))
        return notices

    def _show_offers(self, offered: list[Offer]) -> None:
        if offered != self._offered:
            self._offered = offered
            clear(self._offers)
            for at, offer in enumerate(offered):
                take = partial(self._answer, offer.text)
                button = Button(offer.label, take, offer.text, focus=False)
                self._offers.addWidget(button, *divmod(at, _OFFERS_ACROSS))

    def _show_buttons(self, findings: Sequence[AnglerFinding]) -> None:
        clerk, queue = self._clerk, self._queue
        is_about_the_angler = not (queue.holds_line or clerk.question)
        can_save_anyway = bool(findings) and is_about_the_angler
        self._keep.relabel("Save anyway" if can_save_anyway else "Try again", "F12")
        self._keep.setVisible(can_save_anyway or queue.is_stopped)
        self._correct.setVisible(queue.is_stopped)
        self._discard.setVisible(bool(clerk.waiting))
        self._letters.setVisible(wants_letters(clerk))
        has_room = not (queue.holds_line or self._offered)
        self._edit_trip.setVisible(clerk.step == "catch" and has_room)
        fixes = advice.fixes(findings) if is_about_the_angler else []
        for at, button in enumerate(self._fixes):
            button.setVisible(at < len(fixes))
            if at < len(fixes):
                _, fix = fixes[at]
                button.relabel(*fix.offer(at))
