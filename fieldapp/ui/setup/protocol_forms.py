"""The forms that change the protocol, but for those of its gears and own fields."""

from collections.abc import Sequence
from functools import partial

from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.clips import clips_of, with_clips
from fieldapp.protocol.settings import RANGES
from fieldapp.survey.setup import create, edit, lengths, marks
from fieldapp.ui.kit.fields import ChoiceField, Field, TextField, yes_no_field
from fieldapp.ui.kit.form import Form, Values, save_unless_warned
from fieldapp.ui.setup.forms import setting_field
from fieldapp.ui.setup.shared_fields import WORK_NAMES, clip_fields, clips_from
from fieldapp.ui.workspace import Workspace


def _settings_form(
    owner: Workspace, title: str, fields: Sequence[Field], *, intro: str = "", columns: int = 2
) -> None:
    """Open a form whose fields each bear the name of a setting."""

    def save(answers: Values) -> None:
        edit.save_settings(owner.survey, owner.survey.setup.settings._replace(**answers))

    Form(owner.shell, owner, title, fields, save, columns=columns, intro=intro)


def work_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    fields = [
        ChoiceField("work", "Kind of work", WORK_NAMES, create.work_word(old)),
        TextField("name", "The protocol's name", old.name, required=True),
        TextField("description", "Its description", old.description).wide(2),
    ]

    def save(answers: Values) -> None:
        work = create.WORK[answers.pop("work")]
        edit.save_settings(owner.survey, old._replace(work=work, **answers))

    intro = (
        "The window shows only the workspaces that the work needs. One that has records is never "
        "hidden."
    )
    Form(owner.shell, owner, "Work and name", fields, save, columns=2, intro=intro)


def length_form(owner: Workspace) -> None:
    survey = owner.survey
    kind = survey.setup.units.length_kind
    kinds = {"total": "Total length", "fork": "Fork length"}

    def change() -> None:
        if notes := lengths.change_kind(survey):
            owner.shell.warn(" ".join(notes))  # it stays on screen while they are checked

    def save(answers: Values) -> None:
        if answers["length_kind"] != kind:
            save_unless_warned(change, lengths.other_kind(survey).notes, "length_kind")

    if count := lengths.lengths_recorded(survey):
        intro = (
            f"This survey has {values.plural(count, 'length')} already, so it stays in {kind} "
            "length. A fish can have the other length as well."
        )
    else:
        intro = (
            "This can change only until the first length is recorded. Change it on one laptop, "
            "before the file is handed out."
        )
    intro += " A relation between the two lengths is typed or fitted in each species' form."
    field = ChoiceField("length_kind", "The crew measures", kinds, kind)
    Form(owner.shell, owner, "Kind of length", [field], save, columns=2, intro=intro)


def marks_form(owner: Workspace) -> None:
    survey = owner.survey
    old = survey.setup.settings
    second_tags = yes_no_field("second_tags", "A fish may have two tags", old.second_tags)

    def save(answers: Values) -> None:
        clips = clips_from(answers)
        chosen = with_clips(old, clips)._replace(second_tags=answers["second_tags"])
        warnings = marks.warnings_about(survey, clips)
        save_unless_warned(partial(edit.save_settings, survey, chosen), warnings, "adult")

    intro = (
        "Give each clip as a fin code, like LV or TC. A clip in the recapture run shows which fish "
        "the run has already counted. Each species' form says where its adults start, and whether "
        "it is given two tags."
    )
    fields = [*clip_fields(clips_of(old)), second_tags]
    Form(owner.shell, owner, "Clips and tags", fields, save, columns=2, intro=intro)


def _stratum_lengths(text: str) -> list[float]:
    if not all(parts := [part.strip() for part in text.split(",")]):
        raise InputError("Give the lengths with one comma between each two.")
    return [values.number(part, 0.01, 10_000) for part in parts]


def strata_form(owner: Workspace) -> None:
    setup = owner.survey.setup
    old = setup.settings
    fields = [
        TextField(
            "stratum_lengths",
            f"A new stratum starts at ({setup.units.length_symbol}), with commas between",
            ", ".join(map(values.figure, old.stratum_lengths)),
            parse=_stratum_lengths,
            blank=[],
        ),
        setting_field(old, "stratum_recaptures", "Fewest recaptures in a stratum"),
    ]
    intro = (
        "A recapture run is estimated for each sex and range of lengths, and these are summed. A "
        "stratum with too few recaptures is pooled with others."
    )
    _settings_form(owner, "Strata of the recapture run", fields, intro=intro)


def goals_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    number = partial(setting_field, old)
    groups = {"legal": "Legal fish", "adult": "Adults"}
    fields = [
        ChoiceField("goal_group", "The goal is to mark", groups, old.goal_group),
        number("goal_share", "Share of them (0.1 is 10%)"),
        number("goal_per_acre", "Or fish an acre (0 for none)"),
        number("goal_cv", "Target CV"),
        number("census_accuracy", "Summer estimate within"),
        number("forecast_days", "Days behind a forecast"),
    ]
    intro = "A tagging goal in a species' own form is used in place of these."
    _settings_form(owner, "Goals", fields, intro=intro, columns=3)


def trips_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    number = partial(setting_field, old)
    least, most = (100 * share for share in RANGES["dominant_share"])
    fields = [
        ChoiceField(
            "catch_by",
            "The clerk takes the catch",
            {"angler": "For each angler", "party": "For the whole party together"},
            old.catch_by,
        ),
        number("long_trip_hours", "Warn of a trip longer than (hours)"),
        number("longest_overnight_hours", "Longest trip that began the evening before (hours)"),
        number("shortest_trip_hours", "Leave out unfinished trips shorter than (hours)"),
        TextField(
            "dominant_share",
            "Treat all trips alike when one kind reaches (%)",
            values.figure(100 * old.dominant_share),
            parse=lambda text: round(values.number(text.removesuffix("%"), least, most) / 100, 8),
            required=True,
        ),
        yes_no_field(
            "weight_party_size", "Weight party size by trip length", old.weight_party_size
        ),
    ]
    intro = (
        "The last three change the estimates, so ask your biologist first. A few minutes of "
        "fishing can give a wild rate, which is why the shortest unfinished trips are left out. "
        "Finished and unfinished trips each have a formula of their own. When nearly all the "
        "trips are of one kind, its formula is used for the rest too. Weight party size if "
        "boats are met as they leave, and larger parties stay longer."
    )
    _settings_form(owner, "Anglers' trips", fields, intro=intro)


def checks_form(owner: Workspace) -> None:
    old, unit = owner.survey.setup.settings, owner.survey.setup.units.length
    number = partial(setting_field, old)
    freedoms = {"protocol": "Protocol", "krebs": "Krebs (as FSA)"}
    fields = [
        number("max_nights", "Longest set (nights)"),
        number("subsample", "Subsample a crew (fish)"),
        number("length_group", f"Length group ({unit})"),
        number("repeated_entries", "Equal lengths that warn"),
        number("recapture_tolerance", f"Recapture may differ by ({unit})"),
        number("no_growth_days", "Days before growth is allowed"),
        number("least_condition", "Least condition factor (K)"),
        number("most_condition", "Most condition factor (K)"),
        number("reward_share", "Share of reward tags"),
        number("reward_slack", "Prompt a swap when ahead by"),
        number("series_low", "Prompt when tags left are"),
        number("read_back_every", "Read back every (tags, or 0)"),
        number("reward_dollars", "Reward ($)"),
        number("min_recaptures", "Fewest recaptures"),
        number("reliable_cv", "Usable up to a CV of"),
        number("closure_p", "Closure warning below p of"),
        ChoiceField("df", "Degrees of freedom", freedoms, old.df),
        number("far_km", "A far position is over (km)"),
        yes_no_field("western_hemisphere", "Longitudes are west", old.western_hemisphere),
        yes_no_field("open_species_list", "Accept unlisted species", old.open_species_list),
    ]
    _settings_form(owner, "Checks and prompts", fields, columns=4)
