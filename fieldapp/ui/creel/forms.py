"""The Creel workspace's forms."""

from functools import partial

from db.own_values import is_own, with_values
from db.records import Count, Decline, Period, Shift
from fieldapp import values
from fieldapp.entry.creel import records, scheduling, sections
from fieldapp.errors import InputError
from fieldapp.protocol.calendar import MODES
from fieldapp.protocol.fields.creel import COUNT, PERIOD, REFUSAL, section_options
from fieldapp.protocol.fields.record_field import named
from fieldapp.protocol.setup import Setup
from fieldapp.rules.own_fields import own_field_findings
from fieldapp.survey.setup import edit
from fieldapp.ui.kit.fields import (
    ChoiceField,
    TextField,
    list_field,
    number_field,
    yes_no_field,
)
from fieldapp.ui.kit.form import Form, UnconfirmedWarnings, Values
from fieldapp.ui.kit.record_fields import record_fields, text_field
from fieldapp.ui.setup.forms import setting_field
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


def period_form(owner: Workspace, period: Period | None) -> None:
    setup = owner.survey.setup
    old = period or scheduling.next_period(setup)
    usual = ", ".join("-".join(map(values.clock, shift)) for shift in scheduling.shifts_of(old))
    shifts = text_field(named(PERIOD, "shifts")._replace(example=usual), old.shifts, setup)
    fields = record_fields(old, PERIOD, setup, instead={"shifts": shifts})
    for mode, name in MODES.items():
        is_surveyed = mode in old.modes.split(",")
        fields.append(yes_no_field(mode, f"Survey {name.lower()} anglers", is_surveyed))

    def save(given: Values) -> None:
        modes = ",".join(mode for mode in MODES if given.pop(mode))
        scheduling.save_period(owner.survey, old._replace(modes=modes, **given))

    intro = (
        "With no shifts given, one covers each end of the fishable hours. With no mode chosen, "
        "those that have data are estimated."
    )
    Form(owner.shell, owner, "Creel period", fields, save, intro=intro)


def _bag_limits(typed: list[str]) -> dict[str, int]:
    """Read each bag's name and limit, like “gamefish 5”."""
    limits = {}
    for bag in typed:
        name, _, limit = bag.rpartition(" ")
        try:
            limits[name.strip()] = values.whole(limit)
        except InputError as error:
            raise InputError(f"Each bag is a name and a limit. {error}", "bags") from error
    return limits


def design_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    fields = [
        list_field(
            "sections", "Sections, with commas between (none for the whole lake)", old.sections
        ).wide(2),
        list_field("start_sites", "Start sites", old.start_sites).wide(2),
        ChoiceField(
            "catch_by",
            "The catch is recorded",
            {"angler": "For each angler", "party": "For the whole party together"},
            old.catch_by,
        ).wide(4),
        list_field("holidays", "Holidays, by name or date", old.holidays).wide(4),
        list_field("baits", "Baits", old.baits).wide(2),
        TextField(
            "timezone",
            "Time zone, for changes of the clocks",
            old.timezone,
            example="America/Detroit",
        ).wide(2),
        setting_field(old, "weekdays_sampled", "Weekdays worked a week"),
        setting_field(old, "shortest_trip_hours", "Shortest unfinished trip (h)"),
        setting_field(old, "longest_overnight_hours", "Longest overnight trip (h)"),
        setting_field(old, "long_trip_hours", "A trip warns beyond (h)"),
        setting_field(old, "dominant_share", "Share that sets the method"),
        list_field(
            "bags",
            "Combined bags, like gamefish 5 (Setup puts species in them)",
            [f"{bag} {limit}" for bag, limit in old.bags.items()],
        ).wide(3),
    ]

    def save(given: Values) -> None:
        bags = _bag_limits(given.pop("bags"))
        edit.save_settings(owner.survey, old._replace(bags=bags, **given))

    Form(owner.shell, owner, "Creel design", fields, save, columns=4)


def rename_form(owner: Workspace) -> None:
    names = {name: name or "No section" for name in sections.in_use(owner.survey) or [""]}
    Form(
        owner.shell,
        owner,
        "Rename a section",
        [ChoiceField("old", "Section", names, None), TextField("new", "New name", required=True)],
        lambda given: sections.rename(owner.survey, **given),
        verb="Rename",
        intro="Its records go with it. Giving it another section's name joins the two.",
    )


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


def schedule_form(owner: Workspace) -> None:
    Form(
        owner.shell,
        owner,
        "Draw the schedule",
        [number_field("seed", "Seed", None, 0, 10**9, whole=True, example="any")],
        lambda given: scheduling.make_schedule(owner.survey, given["seed"]),
        verb="Draw",
        intro=(
            "The same seed always gives the same schedule. Days that have been worked or "
            "cancelled stay as they are."
        ),
    )
