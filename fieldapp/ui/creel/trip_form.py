"""The form that changes the trip of the interview on screen."""

from db.records import Interview
from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.protocol.fields.creel import INTERVIEW
from fieldapp.protocol.fields.own import own_fields
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.record_fields import record_fields
from fieldapp.ui.workspace import Workspace


def trip_form(owner: Workspace, clerk: Interviewer, start_at: str | None) -> None:
    setup = owner.survey.setup
    fields = record_fields(clerk.trip, INTERVIEW, setup)
    intro = (
        "This changes the angler on screen, and the rest of the party who follow. Enter on the "
        "line then saves."
    )
    if personal := [one.label for one in own_fields(Interview, setup) if not one.is_carried]:
        intro += f" Each angler is asked afresh for: {', '.join(personal)}."
    title = "This angler's trip"
    if clerk.trip.whole_party:
        title = "This party's trip"
        intro = "This changes the party on screen. Enter on the line then saves."
    form = Form(
        owner.shell,
        owner,
        title,
        fields,
        lambda given: clerk.change_trip(**given),
        verb="Done",
        columns=4,
        intro=intro,
    )
    form.go_to(start_at)
