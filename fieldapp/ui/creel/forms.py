"""The forms that correct a count or a refusal, and cancel a shift."""

from functools import partial

from db.own_values import is_own, with_values
from db.records import Count, Decline, Shift
from fieldapp import values
from fieldapp.entry.creel import records, scheduling
from fieldapp.protocol.fields.creel import COUNT, REFUSAL, section_options
from fieldapp.protocol.setup import Setup
from fieldapp.rules.own_fields import own_field_findings
from fieldapp.ui.kit.fields import (
    ChoiceField,
    TextField,
)
from fieldapp.ui.kit.form import Form, UnconfirmedWarnings, Values
from fieldapp.ui.kit.record_fields import record_fields
from fieldapp.ui.workspace import Workspace


def section_field(setup: Setup, chosen: str) -> ChoiceField:
    return ChoiceField("section", "Section", section_options(setup, chosen), chosen)


def count_form(owner: Workspace, count: Count, start_at: str = "") -> None:
    setup = owner.survey.setup
    fields = record_fields(count, COUNT, setup)
    known = list(own_field_findings(count, setup))

    def save(given: Values) -> None:
        edited = with_values(count, given)
        findings = records.unkept_date_findings(owner.survey, edited.id, edited.day)
        findings += [one for one in own_field_findings(edited, setup) if one not in known]
        kept = [(edited, finding) for finding in findings]
        write = partial(records.save_counts, owner.survey, [edited], kept)
        if findings:
            raise UnconfirmedWarnings.of(findings, write)
        write()

    form = Form(owner.shell, owner, "Count", fields, save)
    if is_own(start_at):
        form.go_to(start_at)


def refusal_form(owner: Workspace, refusal: Decline) -> None:
    """Open the form that corrects a refusal, which the review leads to."""
    fields = record_fields(refusal, REFUSAL, owner.survey.setup)

    def save(given: Values) -> None:
        edited = refusal._replace(**given)
        findings = records.unkept_date_findings(owner.survey, edited.id, edited.day)
        write = partial(records.save_refusal, owner.survey, edited, findings)
        if findings:
            raise UnconfirmedWarnings.of(findings, write)
        write()

    Form(owner.shell, owner, "Refusal", fields, save)


def cancel_form(owner: Workspace, shift: Shift) -> None:
    Form(
        owner.shell,
        owner,
        f"Cancel the shift on {values.day_name(shift.day)}",
        [
            TextField(
                "reason",
                "Why",
                shift.cancelled,
                required=not shift.cancelled,
                example="wind, unsafe ice, illness",
            ).wide(3)
        ],
        lambda given: scheduling.cancel(owner.survey, shift, given["reason"]),
        leave="Back",
        intro=(
            "A cancelled day is a day not sampled. If weather kept everyone off the lake, record "
            "a count of 0 instead. Empty the reason to reinstate the day."
        ),
    )
