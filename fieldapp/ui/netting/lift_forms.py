"""The forms that set, lift and finish a net or a run."""

import contextlib
import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

from db.records import Fish, Lift, Site
from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.netting import display, lifts
from fieldapp.setup.edit import find_or_make
from fieldapp.ui.kit.fields import (
    ChoiceField,
    DateField,
    Field,
    NameField,
    TextField,
    number_field,
    yes_no_field,
)
from fieldapp.ui.kit.form import Doubt, Form, Values
from fieldapp.ui.netting.gps_strip import GpsStrip
from fieldapp.ui.workspace import Workspace


def _minutes(lift: Lift) -> Field:
    return number_field("minutes", "Minutes fished", lift.minutes, 0.01, 10_000)


def lift_form(
    owner: Workspace, lift: Lift, title: str, verb: str, then: Callable[[], object] = lambda: None
) -> Form:
    """A net being set has no `day`. A timed gear has minutes in place of nights."""
    survey, setup, units = owner.survey, owner.survey.setup, owner.survey.setup.units
    net, site = setup.is_net(lift.gear), setup.sites.get(lift.site_id)
    gears = [*(setup.settings.net_gears if net else setup.settings.run_gears), lift.gear]
    site_field = NameField(
        "site",
        "Site (choose, or type a new name)",
        [s.name for s in setup.sites.values()],
        site.name if site else "",
    )
    day = DateField(
        "day",
        "Date set" if lift.day is None else "Date lifted" if net else "Date",
        lift.day or lift.set_day,
    )
    latitude = number_field("latitude", "Latitude (decimal degrees)", lift.latitude, -90, 90)
    longitude = number_field("longitude", "Longitude (west is negative)", lift.longitude, -180, 180)
    nights = number_field("nights", "Nights", lift.nights, 0, 365, whole=True, required=True)
    fields: list[Field] = [site_field, day]
    if lift.day:
        water = float(units.degrees(lift.water_c)) if lift.water_c is not None else None
        coldest, warmest = (float(units.degrees(celsius)) for celsius in (-5, 45))
        fields += [
            nights if net else _minutes(lift),
            number_field(
                "water", f"Water temperature ({units.temperature})", water, coldest, warmest
            ),
            yes_no_field("effective", "Fished effectively", lift.effective),
        ]
    fields += [
        ChoiceField("gear", "Gear", {gear: gear.capitalize() for gear in gears}, lift.gear),
        latitude,
        longitude,
        NameField(
            "crew", "Crew", [c.name for c in setup.crews.values()], setup.crew_name(lift.crew_id)
        ),
        TextField("comment", "Comment", lift.comment).wide(3),
    ]

    def follow_site() -> None:
        """A site brings its position, unless one has been typed."""
        with contextlib.suppress(Refusal):
            chosen = find_or_make(Site, site_field.value(), setup.sites)
            for field, degrees in ((latitude, chosen.latitude), (longitude, chosen.longitude)):
                if not field.line.isModified():
                    field.line.setText(values.figure(degrees))

    def follow_day() -> None:
        with contextlib.suppress(Refusal):
            if lift.set_day and not nights.line.isModified():
                nights.line.setText(str(lifts.as_lifted(lift, day.value()).nights))

    def save(given: Values) -> None:
        site_name, crew_name = given.pop("site"), given.pop("crew")
        if lift.day is None:
            given["set_day"] = given.pop("day")
        else:
            degrees = given.pop("water")
            given["water_c"] = None if degrees is None else units.to_celsius(degrees)
        plan = lifts.plan(survey, lift._replace(**given), site_name, crew_name)
        if plan.unseen:
            messages = [finding.message for finding in plan.unseen]
            raise Doubt(messages, partial(lifts.save, survey, plan), plan.unseen[0].field)
        lifts.save(survey, plan)

    if lift.id not in survey.lifts:
        site_field.changed.connect(follow_site)
    day.changed.connect(follow_day)
    intro = (
        "A net that rolled, tore or was disturbed did not fish effectively. Its fish still count "
        "towards the estimate."
    )
    form = Form(
        owner.shell,
        owner,
        title,
        fields,
        save,
        verb=verb,
        then=then,
        intro=intro if net and lift.day else "",
    )
    if owner.shell.devices.profile("gps").port:
        fresh = (old := survey.lifts.get(lift.id)) is None or (
            old.day is None and lift.day is not None
        )
        form.add_below(
            GpsStrip(
                owner.shell,
                latitude,
                longitude,
                fill=fresh and (lift.day or lift.set_day) == dt.date.today(),
            )
        )
    if site:
        day.setFocus()
    return form


def finish_form(
    owner: Workspace, lift: Lift, catch: Sequence[Fish], then: Callable[[], object]
) -> Form:
    survey, setup = owner.survey, owner.survey.setup
    fields: list[Field] = [yes_no_field("effective", "Fished effectively", lift.effective)]
    if lifts.can_reset(survey, lift):
        choices = {True: "Reset at this site", False: "Pulled out"}
        fields.insert(0, ChoiceField("reset", "The net is", choices, not lift.finished))
    elif not setup.is_net(lift.gear):
        fields.insert(0, _minutes(lift))

    def save(given: Values) -> None:
        reset = given.pop("reset", False)
        lifts.finish(survey, lift._replace(**given), reset=reset)

    intro = (
        f"The catch was {display.tally(catch, setup)}."
        if catch
        else "No fish were entered, so it is recorded as empty."
    )
    verb = "Finish" if catch else "Finish as empty"
    title = f"Finish {setup.lift_name(lift)}"
    return Form(
        owner.shell, owner, title, fields, save, verb=verb, leave="Back", intro=intro, then=then
    )
