"""Settling a count that has no number: with a reason, or with 0 if nobody was out."""

from db.records import Count, MissedCount, derived_id, new_id
from fieldapp import clock
from fieldapp.entry.creel.checklist import Checklist, SectionCount
from fieldapp.entry.creel.checklist_words import count_name
from fieldapp.errors import InputError
from fieldapp.survey.open_survey import Survey

USUAL_REASONS = (
    "Unsafe weather or ice",
    "Too foggy or dark to see",
    "Boat or vehicle trouble",
    "Ran out of time",
    "Shift ended early",
)


def reasons_to_offer(checklist: Checklist) -> list[str]:
    """Return the usual reasons, and the last other one of this shift, to save typing it again."""
    given = [missed.reason for line in checklist.lines for missed in line.reasons]
    others = [reason for reason in given if reason not in USUAL_REASONS]
    return [*USUAL_REASONS, *others[-1:]]


def give_reason(survey: Survey, line: SectionCount, reason: str) -> None:
    """Record why each mode that has no number was not counted, in place of any earlier reason."""
    if not (reason := " ".join(reason.split())):
        raise InputError("Choose a reason, or type one.", "reason")
    earlier = {missed.mode: missed.id for missed in line.reasons}
    taken = {missed.id for missed in survey.store.all(MissedCount)}
    records = []
    for mode in line.uncounted:
        # Two laptops that explain one count write one record. A renamed section keeps its ids.
        shared_id = derived_id("missed count", str(line.day), line.time, line.section, mode)
        records.append(
            MissedCount(
                id=earlier.get(mode) or (new_id() if shared_id in taken else shared_id),
                day=line.day,
                time=line.time,
                section=line.section,
                mode=mode,
                reason=reason,
            )
        )
    survey.commit(f"say why {count_name(line)} was missed", records)


def withdraw_reason(survey: Survey, line: SectionCount) -> None:
    survey.commit(f"take back the reason for {count_name(line)}", delete=line.reasons)


def could_have_looked(line: SectionCount) -> bool:
    """Say whether a count's time has come, so that the clerk can know that nobody was out."""
    return bool(line.counts) or line.moment <= clock.now()


def count_nobody(survey: Survey, line: SectionCount) -> None:
    """Save 0 for each mode that has no number, at the time of the rest of the count."""
    if not could_have_looked(line):
        raise InputError(f"It is too early to know that nobody was out at {count_name(line)}.")
    rest = next(iter(line.counts.values()), None)
    zeros = [
        Count(
            id=new_id(),
            day=rest.day if rest else line.day,
            time=rest.time if rest else line.time,
            section=line.section,
            mode=mode,
            number=0,
            own=rest.own if rest else None,
        )
        for mode in line.uncounted
    ]
    answered = [missed for missed in line.reasons if missed.mode in line.uncounted]
    survey.commit(f"save 0 for {count_name(line)}", zeros, delete=answered)
