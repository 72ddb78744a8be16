"""What each step from a finding is called in the window, and what taking it does."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from db.records import (
    AgeReading,
    Contact,
    Count,
    CreelFish,
    Crew,
    Decline,
    Fish,
    Interview,
    InterviewCatch,
    Lift,
    MissedCount,
    Period,
    Record,
    Setting,
    Shift,
    SignOff,
    Site,
    Spearing,
    Species,
    SurveyInfo,
    TagReturn,
    TagSeries,
)
from fieldapp import clock, values
from fieldapp.entry.netting import lifts
from fieldapp.entry.netting.open_lift import OpenLift
from fieldapp.errors import InputError
from fieldapp.review import conflicts, corrections, describing, review, review_steps, slipped_runs
from fieldapp.review.review import ReviewItem
from fieldapp.review.review_groups import FindingGroup
from fieldapp.review.review_steps import Step
from fieldapp.rules.findings import Fix
from fieldapp.survey import unsaved
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.evening.fish_form import fish_form
from fieldapp.ui.evening.twins_page import TwinsPage
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.fields import TextField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.netting.lift_forms import finish_form, lift_form
from fieldapp.ui.netting.slip_page import SlipPage
from fieldapp.ui.workspace import Workspace

# Every key that an action may have, apart from Enter and those of the suggestions.
KEYS = ("A", "D", "E", "M", "N", "T", "W", "Del", "Ctrl+H")
# The workspace that opens a record of each kind, ready to edit.
_WORKSPACE_OF: dict[type[Record], str] = {
    TagReturn: "Season",
    Interview: "Creel",
    Count: "Creel",
    Spearing: "Creel",
    Decline: "Creel",
    TagSeries: "Setup",
}
# Only a conflict or damage brings these kinds to the review, so their tab is near enough.
_TAB_OF: dict[type[Record], tuple[str, str]] = {
    SurveyInfo: ("Setup", "Survey"),
    Setting: ("Setup", "Protocol"),
    Crew: ("Setup", "Crews"),
    Site: ("Setup", "Sites"),
    Species: ("Setup", "Species"),
    Period: ("Creel", "Periods"),
    Shift: ("Creel", "Schedule"),
    MissedCount: ("Creel", "Shift"),
    AgeReading: ("Season", "Read ages"),
}


class Action(NamedTuple):
    """What one button says and does. The first of a finding's actions also answers to Enter."""

    label: str
    key: str
    run: Callable[[], object]


class Actions:
    """Makes the actions for the findings of one snapshot."""

    def __init__(
        self, owner: Workspace, snapshot: Snapshot, sign_off: Callable[[dt.date], object]
    ) -> None:
        self._owner, self._snapshot, self._sign_off = owner, snapshot, sign_off
        self._survey, self._shell = owner.survey, owner.shell

    def of_item(self, item: ReviewItem) -> list[Action]:
        """Return a finding's actions with the likeliest first, and its history last."""
        steps = review_steps.steps_for(item, self._snapshot)
        actions = []
        for step in steps:
            if action := self._action(step, item):
                actions.append(action)
        actions.append(Action("History", "Ctrl+H", partial(HistoryPage, self._owner, item.record)))
        return actions

    def _action(self, step: Step, item: ReviewItem) -> Action | None:
        record = item.record
        match step:
            case Step.EDIT if edit := self._editor(record, item.finding.field):
                return Action("Edit", "E", edit)
            case Step.COMPARE:
                return Action("Compare side by side", "", partial(self._compare, item))
            case Step.RENUMBER:
                return Action("Find the slip", "", partial(self._find_slip, record))
            case Step.LIFT:
                return Action("Lift this net", "", partial(self._lift, record))
            case Step.FINISH:
                return Action("Finish this lift", "", partial(self._finish, record))
            case Step.ENTER_FISH:
                return Action("Enter fish", "N", partial(self._enter_fish, record))
            case Step.DELETE:
                return Action("Delete", "Del", partial(self._delete, record))
            case Step.SIGN_OFF if isinstance(record, SignOff):
                return Action("Sign off again", "", partial(self._sign_off, record.day))
            case Step.WITHDRAW_SIGN_OFF if isinstance(record, SignOff):
                return Action("Withdraw the sign-off", "W", partial(self._withdraw, record))
            case Step.LOOK_IN_BACKUPS:
                return Action("Look in the backups", "", self._shell.bring_back_wanted.emit)
            case Step.MERGE:
                return Action("Merge a good copy", "M", partial(self._owner.show_tab, "Merge"))
            case Step.TAG_SERIES:
                return Action("Tag series", "T", self._go_to_tab("Setup", "Tag series"))
            case Step.SURVEY_DATES:
                return Action("Survey's dates", "D", self._go_to_tab("Setup", "Survey"))
            case Step.CREEL_PERIODS:
                return Action("Creel periods", "D", self._go_to_tab("Creel", "Periods"))
            case Step.SCHEDULE:
                return Action("Open the schedule", "", self._go_to_tab("Creel", "Schedule"))
            case Step.ACCEPT:
                return Action("Accept", "A", partial(self._accept, item))
            case Step.REOPEN:
                return Action("Reopen", "A", partial(corrections.reopen, self._survey, item))
            case _:
                return None  # a conflict's versions are offered as its suggestions

    def accept_all(self, group: FindingGroup) -> Action:
        return Action(f"Accept all {len(group.items):,}", "A", partial(self._accept_all, group))

    def reopen_all(self, group: FindingGroup) -> Action:
        reopen = partial(corrections.reopen_all, self._survey, group.items)
        return Action(f"Reopen all {len(group.items):,}", "A", reopen)

    def suggestions(self, item: ReviewItem) -> list[Action]:
        """Return the likely corrections of a finding's value."""
        return [
            Action(*fix.offer(place), run=partial(self._apply_fix, item, fix))
            for place, fix in enumerate(item.finding.fixes)
        ]

    def versions(self, record: Record, sides: Sequence[conflicts.RecordVersion]) -> list[Action]:
        """Return the choice of each laptop's version of a record that is in conflict."""
        return [
            Action(
                label=f"{side.label.replace(': ', ' ')}?",
                key=f"Alt+{place}  {side.who}".strip(),
                run=partial(conflicts.settle, self._survey, record, side),
            )
            for place, side in enumerate(sides, 1)
        ]

    def _go_to_tab(self, workspace: str, tab: str) -> Callable[[], object]:
        return partial(self._shell.tab_wanted.emit, workspace, tab)

    def _editor(self, record: Record, field: str | None) -> Callable[[], object] | None:
        """Return what opens a record for editing, or None for a kind that people do not edit."""
        if isinstance(record, Fish):
            return partial(fish_form, self._owner, record, field)
        if isinstance(record, Lift):
            return partial(self._edit_lift, record, field)
        # A part is edited along with the record that it belongs to.
        if isinstance(record, CreelFish):
            record = review.owner_of(record, self._snapshot)
        elif isinstance(record, InterviewCatch):
            record = self._snapshot.of(Interview)[record.interview_id]
        elif isinstance(record, Contact):
            record = self._snapshot.of(TagReturn).get(record.return_id, record)
        if workspace := _WORKSPACE_OF.get(type(record)):
            return partial(self._shell.record_wanted.emit, workspace, record, field or "")
        if place := _TAB_OF.get(type(record)):
            return self._go_to_tab(*place)
        return None

    def _current_lift(self, record: Record) -> Lift:
        lift = self._survey.lifts.get(record.id)
        if lift is None or lift != record:
            raise InputError("That lift has changed since the list was made. Look at it again.")
        return lift

    def _edit_lift(self, record: Lift, field: str | None) -> None:
        lift = self._current_lift(record)
        form = lift_form(self._owner, lift, f"Edit {self._survey.setup.lift_name(lift)}", "Save")
        if questioned := form.fields.get(field or ""):
            questioned.setFocus()

    def _lift(self, record: Record) -> None:
        net = self._current_lift(record)
        title = f"Lift {self._survey.setup.lift_name(net)}"
        lifted = lifts.next_lift_of(self._survey, net)
        if self._snapshot.by_lift[net.id]:
            # Its fish came from another laptop, so only the lift itself is lacking.
            lift_form(self._owner, lifted, title, "Lift")
        else:
            lift_form(self._owner, lifted, title, "Enter fish", then=partial(self._enter_fish, net))

    def _enter_fish(self, lift: Record) -> None:
        self._shell.record_wanted.emit("Netting", lift, "")

    def _finish(self, record: Record) -> None:
        lift, survey = self._current_lift(record), self._survey
        was_on_the_board = survey.place.get("lift") == lift.id
        is_half_typed = was_on_the_board and survey.place.get("typed")
        if is_half_typed or unsaved.lift_with_waiting_fish(survey) == lift.id:
            self._enter_fish(lift)
            raise InputError("A fish of this lift is not saved yet. Save or clear it, then finish.")

        def finished() -> None:
            if was_on_the_board:
                survey.remember(lift="")  # or tomorrow's first fish would go into this lift
            self._shell.backup_wanted.emit("lift")

        finish_form(self._owner, lift, self._snapshot.by_lift[lift.id], finished)

    def _delete(self, record: Record) -> None:
        survey = self._survey

        def delete(_: object) -> None:
            if isinstance(record, Fish):
                OpenLift(survey, record.lift_id).delete(record)
            else:
                lifts.delete(survey, self._current_lift(record))

        if isinstance(record, Fish):
            title, advice = "Delete this fish?", f"{describing.describe(survey, record)}."
        else:
            title = f"Delete the set at {review.where(record, self._snapshot)}?"
            advice = (
                "Delete it only if the net never went in, or came out without fishing. A net that "
                "was lifted empty is still effort: lift it, and finish it as empty."
            )
        # The list moves up after a deletion, so a second press must not take the next record too.
        Form(
            self._shell,
            self._owner,
            title,
            fields=[],
            save=delete,
            verb="Delete",
            intro=f"{advice} Undo brings it back.",
        )

    def _withdraw(self, signed: SignOff) -> None:
        corrections.withdraw_sign_off(self._survey, signed)
        day = values.day_name(signed.day)
        self._shell.notify(f"{day} is no longer signed off. Ctrl+Z takes that back.", "good")

    def _compare(self, item: ReviewItem) -> None:
        assert item.twins
        title = f"{item.finding.title}: {review.where(item.record, self._snapshot)}"
        TwinsPage(self._owner, title, item.twins, self._snapshot)

    def _find_slip(self, record: Record) -> None:
        if slip := slipped_runs.slip_of(record, self._snapshot):
            day = max(self._snapshot.days, default=clock.today())
            SlipPage(self._owner, slip, day, lambda message: self._shell.notify(message, "good"))

    def _apply_fix(self, item: ReviewItem, fix: Fix) -> None:
        corrections.apply_fix(self._survey, item, fix)
        value = fix.label.partition(":")[0]  # the reason for it follows the colon
        self._shell.notify(f"Changed to {value}. Ctrl+Z takes it back.", "good")

    def _accept(self, item: ReviewItem) -> None:
        question = "Why it is right as it stands"
        if item.finding.code == "tags-unaccounted":
            question = "What became of them"
        Form(
            self._shell,
            self._owner,
            "Accept this finding",
            fields=[TextField("reason", question, required=True).wide(3)],
            save=lambda answers: corrections.accept(self._survey, item, answers["reason"]),
            verb="Accept",
            intro=item.finding.message,
        )

    def _accept_all(self, group: FindingGroup) -> None:
        count = f"{len(group.items):,}"
        Form(
            self._shell,
            self._owner,
            f"Accept {group.title}",
            fields=[
                TextField("reason", "Why they are all right as they stand", required=True).wide(3)
            ],
            save=lambda answers: corrections.accept_all(
                self._survey, group.items, answers["reason"]
            ),
            verb=f"Accept all {count}",
            intro=f"Each gets this reason: {group.places(self._snapshot)}.",
            then=lambda: self._shell.notify(f"Accepted {count}. Ctrl+Z takes it back.", "good"),
        )
