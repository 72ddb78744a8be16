"""The forms that set, lift and finish a net or a run."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from db.own_values import with_values
from db.records import Fish, Lift, Site
from fieldapp import clock, values
from fieldapp.entry.netting import days, display, lifts
from fieldapp.entry.netting.read_backs import ReadBacks
from fieldapp.errors import InputError
from fieldapp.protocol.fields.netting import HOURS, LATITUDE, LIFT, LONGITUDE, PURPOSE
from fieldapp.protocol.fields.own import (
    own_fields,
)
from fieldapp.protocol.fields.record_field import named
from fieldapp.protocol.setup import Setup
from fieldapp.rules.lifts import no_effort
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup.edit import find_or_make
from fieldapp.ui.kit.day_watch import DayWatch
from fieldapp.ui.kit.fields import (
    ChoiceField,
    DateField,
    Field,
    NameField,
)
from fieldapp.ui.kit.form import Form, UnconfirmedWarnings, Values
from fieldapp.ui.kit.record_fields import form_field, record_fields, text_field
from fieldapp.ui.netting.gps_strip import GpsStrip
from fieldapp.ui.netting.last_read_backs import LastReadBacks
from fieldapp.ui.workspace import Workspace


class _OfferedDate:
    """Keeps a fresh lift's date up to date, for as long as nobody has changed it."""

    def __init__(self, survey: Survey, lift: Lift, field: DateField) -> None:
        self._survey, self._lift, self._field = survey, lift, field
        self._offered = field.line.text()

    def now(self) -> str:
        """Return the date that the form would be given if it were opened now."""
        lift = lifts.dated_now(self._survey, self._lift)
        return str(lift.day or lift.set_day)

    def catch_up(self) -> None:
        """Follow the clock, for a form that has been left open."""
        line = self._field.line
        if line.text() == self._offered and not line.isModified():
            self._offered = self.now()
            if line.text() != self._offered:
                line.setText(self._offered)


def _date_label(lift: Lift, setup: Setup) -> str:
    if lift.day is None:
        return "Date set"
    return "Date lifted" if setup.is_net(lift.gear) else "Date (at night, the evening's)"


def _purpose_field(purpose: str | None) -> ChoiceField:
    # A lift from before the protocol had purposes goes by its date, until someone says otherwise.
    options = dict(PURPOSE.labels) if purpose else {None: "Go by its date", **PURPOSE.labels}
    return ChoiceField("purpose", named(LIFT, "purpose").label, options, purpose)


def _effort_fields(lift: Lift, gears: Sequence[str], setup: Setup) -> dict[str, Field]:
    """Return, by name, the fields for the time and the distance that any of these gears needs."""
    measures = {setup.effort_of(gear) for gear in gears}
    fields = {}
    if "distance" in measures or lift.distance_km:
        fields["distance_km"] = form_field(named(LIFT, "distance_km"), lift.distance_km, setup)
    if setup.effort_of(lift.gear) == "hours" or (setup.is_net(lift.gear) and "hours" in measures):
        fields["minutes"] = form_field(HOURS._replace(name="minutes"), lift.minutes, setup)
    elif not setup.is_net(lift.gear) or "minutes" in measures:
        fields["minutes"] = form_field(named(LIFT, "minutes"), lift.minutes, setup)
    return fields


class _LiftFields:
    """The fields of the lift form, and how some of them follow others."""

    def __init__(self, lift: Lift, setup: Setup, *, is_new: bool) -> None:
        self._lift, self._setup = lift, setup
        site = setup.sites.get(lift.site_id)
        site_names = [one.name for one in setup.sites.values()]
        crew_names = [crew.name for crew in setup.crews.values()]
        is_net = setup.is_net(lift.gear)
        gears = [*(setup.settings.net_gears if is_net else setup.settings.run_gears), lift.gear]

        self.site = NameField(
            "site", named(LIFT, "site_id").label, site_names, site.name if site else ""
        )
        self.day = DateField("day", _date_label(lift, setup), lift.day or lift.set_day)
        nights = named(LIFT, "nights")._replace(required=setup.effort_of(lift.gear) == "nights")
        self.nights = text_field(nights, lift.nights, setup)
        self.latitude = text_field(LATITUDE, lift.latitude, setup)
        self.longitude = text_field(LONGITUDE, lift.longitude, setup)
        self._gear = ChoiceField("gear", "Gear", {g: g.capitalize() for g in gears}, lift.gear)
        instead: dict[str, Field] = {
            "site_id": self.site,
            "day": self.day,
            "gear": self._gear,
            "latitude": self.latitude,
            "longitude": self.longitude,
            "crew_id": NameField("crew", "Crew", crew_names, setup.crew_name(lift.crew_id)),
        }
        if lift.day is None:  # the net is only being set
            leave_out = ["nights", "minutes", "distance_km", "water_c", "effective"]
            leave_out += [field.name for field in own_fields(Lift, setup)]
        else:
            efforts = _effort_fields(lift, gears, setup)
            instead |= efforts
            if is_net:
                instead["nights"] = self.nights
            leave_out = [
                name for name in ("nights", "minutes", "distance_km") if name not in instead
            ]
        self._purpose = None
        if lift.purpose or setup.settings.gear_purposes:
            instead["purpose"] = self._purpose = _purpose_field(lift.purpose)
        self.all = record_fields(lift, LIFT, setup, leave_out=leave_out, instead=instead)
        if is_new:
            self.site.changed.connect(self._follow_site)
        self.day.changed.connect(self._follow_day)
        self._gear.changed.connect(self._follow_gear)

    def _follow_gear(self) -> None:
        """Offer the purpose that the protocol gives the chosen gear."""
        purpose = self._setup.settings.gear_purposes.get(self._gear.value())
        if self._purpose and purpose:
            self._purpose.offer(PURPOSE.labels, purpose)

    def _follow_site(self) -> None:
        """Give the lift its site's position, unless one has been typed."""
        with contextlib.suppress(InputError):
            site = find_or_make(Site, self.site.value(), self._setup.sites)
            for field, degrees in (
                (self.latitude, site.latitude),
                (self.longitude, site.longitude),
            ):
                if not field.line.isModified():
                    field.line.setText(values.figure(degrees))

    def _follow_day(self) -> None:
        """Count the nights since the net was set, unless they have been typed."""
        with contextlib.suppress(InputError):
            if self._lift.set_day and not self.nights.line.isModified():
                nights = lifts.as_lifted(self._lift, self.day.value()).nights
                self.nights.line.setText(str(nights))


def lift_form(
    owner: Workspace, lift: Lift, title: str, verb: str, then: Callable[[], object] = lambda: None
) -> Form:
    """Open the form for a net being set, which has no `day`, or for a lift or a run."""
    survey, setup = owner.survey, owner.survey.setup
    is_fresh = lifts.is_fresh(survey, lift)
    if is_fresh:
        lift = lifts.dated_now(survey, lift)
    is_net = setup.is_net(lift.gear)
    fields = _LiftFields(lift, setup, is_new=lift.id not in survey.lifts)
    offered = _OfferedDate(survey, lift, fields.day)

    def save(given: Values) -> None:
        if is_fresh:  # midnight may have passed since the form was last looked at
            offered.catch_up()
            given["day"] = fields.day.value()
            if "nights" in given:
                given["nights"] = fields.nights.value()
        if setup.effort_of(given["gear"]) == "hours" and not fields.nights.line.isModified():
            given["nights"] = None if is_fresh else lift.nights  # the night offered was a guess
        site_name, crew_name = given.pop("site"), given.pop("crew")
        if lift.day is None:
            given["set_day"] = given.pop("day")
        plan = lifts.plan(survey, with_values(lift, given), site_name, crew_name)
        if plan.unseen:
            raise UnconfirmedWarnings.of(plan.unseen, partial(lifts.save, survey, plan))
        lifts.save(survey, plan)

    intro = ""
    if is_net and lift.day:
        intro = (
            "A net that rolled, tore or was disturbed did not fish effectively. Its fish still "
            "count towards the estimate."
        )
    form = Form(owner.shell, owner, title, fields.all, save, verb=verb, then=then, intro=intro)

    def explain_day() -> None:
        with contextlib.suppress(InputError):
            meaning = days.explanation(survey, fields.day.value(), for_run=not is_net)
            form.intro.say(meaning or intro, "note" if meaning else "quiet")

    if is_fresh:
        watch = DayWatch(form, lambda: (offered.now(), clock.today()))
        watch.turned.connect(offered.catch_up)
        watch.turned.connect(explain_day)
        fields.day.changed.connect(explain_day)
        explain_day()
    if owner.shell.devices.profile("gps").port:
        # The boat is at the site only if this is happening now, and not being typed up.
        by_the_clock = clock.today() if is_net else clock.night_of(clock.now())
        is_now = (lift.day or lift.set_day) in (clock.today(), by_the_clock)
        strip = GpsStrip(owner.shell, fields.latitude, fields.longitude, fill=is_fresh and is_now)
        form.add_below(strip)
    if lift.site_id in setup.sites:
        fields.day.setFocus()
    return form


def finish_form(
    owner: Workspace,
    lift: Lift,
    catch: Sequence[Fish],
    then: Callable[[], object],
    read_backs: ReadBacks | None = None,
) -> Form:
    """Open the form that ends a lift. On the boat, it also asks for the next tags."""
    survey, setup = owner.survey, owner.survey.setup
    fields: list[Field] = [form_field(named(LIFT, "effective"), lift.effective, setup)]
    if lifts.can_reset(survey, lift):
        choices = {True: "Reset at this site", False: "Pulled out"}
        fields.insert(0, ChoiceField("reset", "The net is", choices, not lift.finished))
    # A run's time and distance are known only when it ends.
    fields = [*_effort_fields(lift, [lift.gear], setup).values(), *fields]
    last_tags = LastReadBacks(owner, read_backs)
    fields = [*last_tags.fields, *fields]

    def save(given: Values) -> None:
        last_tags.take(given, on_settled=lambda message: form.message.say(message, "good"))
        reset = given.pop("reset", False)
        finished = lift._replace(finished=True, **given)
        finish = partial(lifts.finish, survey, finished, reset=reset)
        if missing := no_effort(finished, setup):
            raise UnconfirmedWarnings.of([missing], finish)
        finish()

    intro = (
        f"The catch was {display.tally(catch, setup)}."
        if catch
        else "No fish were entered, so it is recorded as empty."
    )
    verb = "Finish" if catch else "Finish as empty"
    title = f"Finish {setup.lift_name(lift)}"
    if last_tags.fields:
        intro += " Read the next unused tag, to be sure that none has slipped."
    form = Form(
        owner.shell, owner, title, fields, save, verb=verb, leave="Back", intro=intro, then=then
    )
    return form
