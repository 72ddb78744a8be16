"""The forms for a period, for the lake's lists, and for drawing the schedule."""

from functools import partial

from db.records import Period
from fieldapp import values
from fieldapp.entry.creel import scheduling, sections
from fieldapp.errors import InputError
from fieldapp.protocol import typed_dates
from fieldapp.protocol.calendar import MODES
from fieldapp.protocol.fields.creel import PERIOD
from fieldapp.protocol.fields.record_field import named
from fieldapp.protocol.setup import Setup
from fieldapp.survey.setup import edit
from fieldapp.ui.kit.fields import (
    ChoiceField,
    DateField,
    Field,
    NameField,
    TextField,
    WordedField,
    list_field,
    number_field,
    yes_no_field,
)
from fieldapp.ui.kit.form import Form, Values, save_unless_warned
from fieldapp.ui.kit.record_fields import record_fields, text_field
from fieldapp.ui.setup.forms import setting_field
from fieldapp.ui.workspace import Workspace

# These are offered, and any other can be typed.
_COMMON_ZONES = (
    "America/New_York",
    "America/Detroit",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "America/Anchorage",
    "America/Halifax",
    "America/Toronto",
    "America/Winnipeg",
    "America/Regina",
    "America/Edmonton",
    "America/Vancouver",
    "Europe/London",
    "Europe/Stockholm",
    "Europe/Helsinki",
)


def zone_field(timezone: str) -> Field:
    return NameField("timezone", "The lake's time zone", _COMMON_ZONES, timezone)


def period_form(owner: Workspace, period: Period | None) -> None:
    setup = owner.survey.setup
    old = period or scheduling.next_period(setup)
    usual = scheduling.shifts_text(scheduling.shifts_of(old))
    first_day = DateField("first_day", named(PERIOD, "first_day").label, old.first_day)
    last_day = DateField("last_day", named(PERIOD, "last_day").label, old.last_day)
    last_day.follow(first_day)
    shifts = text_field(named(PERIOD, "shifts")._replace(example=usual), old.shifts, setup)
    instead = {field.name: field for field in (first_day, last_day, shifts)}
    fields = record_fields(old, PERIOD, setup, instead=instead)
    for mode, name in MODES.items():
        is_surveyed = mode in old.modes.split(",")
        fields.append(yes_no_field(mode, f"Survey {name.lower()} anglers", is_surveyed))

    def save(given: Values) -> None:
        modes = ",".join(mode for mode in MODES if given.pop(mode))
        edited = old._replace(modes=modes, **given)
        warnings = []
        if (edited.hours, edited.shifts) != (old.hours, old.shifts):
            warnings = scheduling.hours_warnings(edited)
        write = partial(scheduling.save_period, owner.survey, edited)
        save_unless_warned(write, warnings, "shifts")

    intro = (
        "The fishable hours run from the start of the early shift to the end of the late one. "
        "With the shifts left empty, one is put at each end of those hours. With No for every way "
        "of fishing, any that is counted is surveyed."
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


def _holidays_field(setup: Setup) -> Field:
    year_of = typed_dates.in_year(setup.info.year)
    if setup.periods:
        year_of = typed_dates.on_or_after(setup.periods[0].first_day)

    def parse(text: str) -> list[str]:
        items = typed_dates.names_and_dates(text, year_of)
        return list(dict.fromkeys(one if isinstance(one, str) else str(one.day) for one in items))

    def describe(text: str) -> str:
        items = typed_dates.names_and_dates(text, year_of)
        return "  ·  ".join(one.words for one in items if not isinstance(one, str))

    label = "Holidays that are not worked, by name or date"
    text = ", ".join(setup.settings.holidays)
    return WordedField("holidays", label, text, parse=parse, describe=describe, blank=[])


def _start_sites_field(setup: Setup) -> Field:
    label = "Places where a shift can start, with commas between"
    return list_field("start_sites", label, setup.settings.start_sites)


def design_form(owner: Workspace) -> None:
    setup = owner.survey.setup
    old = setup.settings
    fields = [
        list_field(
            "sections", "Sections, with commas between (none for the whole lake)", old.sections
        ).wide(2),
        _start_sites_field(setup).wide(2),
        list_field("baits", "Baits to ask about", old.baits).wide(4),
        _holidays_field(setup).wide(4),
        list_field(
            "bags",
            "Daily limits that several species share, like gamefish 5",
            [f"{bag} {limit}" for bag, limit in old.bags.items()],
        ).wide(2),
        zone_field(old.timezone).wide(2),
        setting_field(old, "weekdays_sampled", "Weekdays worked a week").wide(2),
    ]

    def save(given: Values) -> None:
        bags = _bag_limits(given.pop("bags"))
        edit.save_settings(owner.survey, old._replace(bags=bags, **given))

    intro = (
        "In Setup, each species' form says which shared limit it counts towards, and Protocol has "
        "the rules for very short and very long trips."
    )
    Form(owner.shell, owner, "The lake and its rules", fields, save, columns=4, intro=intro)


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


def schedule_form(owner: Workspace) -> None:
    survey = owner.survey
    old = survey.setup.settings
    seed_in_use = scheduling.seed_in_use(survey)
    ways = {"afresh": "Draw the days at random"}
    if seed_in_use is not None:
        ways = {"keep": "Keep the days already drawn, and follow any changes"}
        ways["afresh"] = "Draw different days at random"
    ways["repeat"] = "Advanced: repeat a schedule by its number"
    way = ChoiceField("way", "Which days", ways, None)
    number = number_field(
        "seed", "The number on its printout", None, 0, 10**15, whole=True, required=True
    )
    fields = [
        _start_sites_field(survey.setup).wide(2),
        setting_field(old, "weekdays_sampled", "Weekdays worked a week"),
        way.wide(2),
        number,
    ]

    def save(given: Values) -> None:
        seeds = {"keep": seed_in_use, "afresh": None, "repeat": given.pop("seed", None)}
        seed = seeds[given.pop("way")]
        scheduling.make_schedule(survey, seed, old._replace(**given))

    def ask_what_applies() -> None:
        form.ask_for("seed", wanted=way.value() == "repeat")

    intro = (
        "Every weekend day is worked, and no holiday. Chance picks the weekdays, and each day's "
        "shift, starting place, direction and count times, which is what keeps the survey fair."
    )
    if seed_in_use is not None:
        intro += " Days that have been worked or cancelled stay as they are."
    form = Form(owner.shell, owner, "Draw the schedule", fields, save, verb="Draw", intro=intro)
    way.changed.connect(ask_what_applies)
    ask_what_applies()
