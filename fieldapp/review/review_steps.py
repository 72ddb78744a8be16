"""The steps that lead from each finding to whatever settles it."""

from enum import Enum, auto

from db.records import Fish, Lift, SignOff, TagReturn
from fieldapp.review import slipped_runs
from fieldapp.review.review import ReviewItem
from fieldapp.rules import (
    creel,
    dates,
    lengths,
    lifts,
    prompts,
    returns,
    slips,
    tagging,
    twins,
    whole_survey,
)
from fieldapp.survey.snapshot import Snapshot


class Step(Enum):
    """Something that a person can do about a finding. The review shows each as a button."""

    EDIT = auto()  # open the record where it is edited
    COMPARE = auto()  # show twins side by side
    CHOOSE = auto()  # take one laptop's version
    RENUMBER = auto()  # show a run of slipped tags
    LIFT = auto()
    FINISH = auto()
    ENTER_FISH = auto()
    DELETE = auto()
    SIGN_OFF = auto()
    WITHDRAW_SIGN_OFF = auto()
    LOOK_IN_BACKUPS = auto()
    MERGE = auto()
    TAG_SERIES = auto()
    SURVEY_DATES = auto()
    CREEL_PERIODS = auto()
    SCHEDULE = auto()
    ACCEPT = auto()
    REOPEN = auto()


# Most findings doubt a value, which is either corrected or accepted as it stands.
_USUAL_STEPS = (Step.EDIT, Step.ACCEPT)
_FOR_TWINS = (Step.COMPARE, Step.EDIT, Step.ACCEPT)
_FOR_A_SET_NET = (Step.LIFT, Step.EDIT, Step.DELETE, Step.ACCEPT)
# The steps of every other code, likeliest first. `steps_for` drops those that do not suit a record.
STEPS: dict[str, tuple[Step, ...]] = {
    twins.TWINS_DELETED: _FOR_TWINS,
    twins.LIFT_TWINS: _FOR_TWINS,
    twins.INTERVIEW_DUPLICATE: _FOR_TWINS,
    lifts.LIFT_DUPLICATE: _FOR_TWINS,
    returns.RETURN_DUPLICATE: _FOR_TWINS,
    creel.COUNT_DUPLICATE: _FOR_TWINS,
    whole_survey.WORK_MISSING: (Step.LOOK_IN_BACKUPS, Step.MERGE, Step.ACCEPT),
    whole_survey.RECORD_UNPROVED: (Step.EDIT, Step.MERGE, Step.ACCEPT),
    whole_survey.MERGE_CONFLICT: (Step.CHOOSE, Step.EDIT),
    whole_survey.LIFT_UNDATED: (Step.LIFT, Step.EDIT, Step.ACCEPT),
    whole_survey.NET_OVERDUE: _FOR_A_SET_NET,
    whole_survey.NET_STILL_SET: _FOR_A_SET_NET,
    whole_survey.LIFT_UNFINISHED: (Step.FINISH, Step.ENTER_FISH, Step.EDIT, Step.ACCEPT),
    whole_survey.CHANGED_AFTER_SIGN_OFF: (Step.SIGN_OFF, Step.WITHDRAW_SIGN_OFF),
    whole_survey.SCHEDULE_MIXED: (Step.SCHEDULE, Step.ACCEPT),
    whole_survey.TAGS_UNACCOUNTED: (Step.ACCEPT, Step.EDIT),
    dates.OUTSIDE_SURVEY: (Step.EDIT, Step.SURVEY_DATES, Step.CREEL_PERIODS, Step.ACCEPT),
    tagging.TAG_OUT_OF_SERIES: (Step.EDIT, Step.TAG_SERIES, Step.ACCEPT),
    slips.TAGS_SLIPPED: (Step.RENUMBER, Step.EDIT, Step.ACCEPT),
    slips.TAGS_IN_DOUBT: (Step.RENUMBER, Step.EDIT, Step.ACCEPT),
    lengths.REPEATED_ENTRY: (Step.EDIT, Step.DELETE, Step.ACCEPT),
    prompts.REWARD_RATIO: (Step.TAG_SERIES, Step.ACCEPT),
    prompts.SERIES_LOW: (Step.TAG_SERIES, Step.ACCEPT),
}


def steps_for(item: ReviewItem, snapshot: Snapshot) -> list[Step]:
    """Return the steps that can be taken from this finding, with the likeliest first."""
    possible = STEPS.get(item.finding.code, _USUAL_STEPS)
    steps = [step for step in possible if _suits(step, item, snapshot)]
    if item.status == "accepted":
        steps = [step for step in steps if step is not Step.ACCEPT]
        steps.append(Step.REOPEN)
    return steps


def _suits(step: Step, item: ReviewItem, snapshot: Snapshot) -> bool:
    record = item.record
    match step:
        case Step.COMPARE:
            return item.twins is not None
        case Step.RENUMBER:
            slip = slipped_runs.slip_of(record, snapshot)
            return slip is not None and bool(slip.by)
        case Step.ACCEPT:
            # Accepting would leave fish that two sheets share counted once. Comparing parts them.
            return item.twins is None or item.finding.code == twins.TWINS_DELETED
        case Step.EDIT:
            # Twins that were both deleted are listed under a record that is no longer there.
            return record.id in snapshot.of(type(record))
        case Step.DELETE:
            return isinstance(record, Fish | Lift)
        case Step.SURVEY_DATES:
            return isinstance(record, Lift)
        case Step.CREEL_PERIODS:
            return not isinstance(record, Lift | TagReturn)
        case Step.SIGN_OFF:
            # A day whose lifts have all been moved or deleted has nothing left to sign.
            return isinstance(record, SignOff) and record.day in snapshot.days
        case _:
            return True
