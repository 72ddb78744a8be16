"""The form that changes the trip of the interview on screen."""

from fieldapp.entry.creel.interviewing import Interviewer
from fieldapp.protocol.fields.creel import INTERVIEW
from fieldapp.ui.kit.fields import ChoiceField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.record_fields import record_fields
from fieldapp.ui.workspace import Workspace

_REACHES = {
    "following": "This angler, and those who follow",
    "angler": "Only this angler",
    "party": "The whole party",
}


def trip_form(owner: Workspace, clerk: Interviewer, start_at: str | None) -> None:
    setup, trip = owner.survey.setup, clerk.trip
    fields = record_fields(trip, INTERVIEW, setup)
    title = "This party's trip"
    intro = "Enter on the line then saves."
    if trip.party_size > 1 and not trip.whole_party:
        title = f"The trip of angler {clerk.place_in_party}"
        reach = ChoiceField("reach", "These changes are for", _REACHES, "following")
        fields.insert(2, reach.wide(2))  # in the top row, which the on-screen keyboard never hides
        intro = (
            "The date, mode, section and size are always the whole party's, and a note is only "
            f"this angler's. {intro}"
        )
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
