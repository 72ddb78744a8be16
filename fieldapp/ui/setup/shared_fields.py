"""The fields that both the steps of a new survey and Setup's forms ask for."""

from db.records import SurveyInfo
from fieldapp.protocol import typed_dates
from fieldapp.protocol.clips import NOT_CLIPPED, Clips, fin_from
from fieldapp.ui.kit.fields import DateField, Field, TextField, number_field
from fieldapp.ui.kit.form import Values

# By the keys of `create.WORK`.
WORK_NAMES = {"both": "Netting and creel", "netting": "Netting only", "creel": "Creel only"}
_TAG_KINDS = ("reward", "non-reward")


def survey_fields(info: SurveyInfo, *, dated: bool) -> list[Field]:
    """Return the fields for a lake and its dates. With `dated`, the first day is required."""
    first_day = DateField(
        "first_day",
        "First day of netting",
        info.first_day,
        required=dated,
        year_of=None if dated else typed_dates.in_year(info.year),
    )
    last_day = DateField(
        "last_day",
        "Last day (roughly)",
        info.last_day,
        required=False,
        year_of=typed_dates.in_year(info.year),
    )
    last_day.follow(first_day)
    return [
        TextField("lake", "Lake", info.lake, required=True).wide(2),
        number_field("acres", "Area (acres)", info.acres, low=0.01, high=1e8),
        first_day,
        last_day,
        number_field("year", "Year", info.year, 1800, 2200, whole=True, required=True),
    ]


def tag_fields(*, tagged: bool, rewards: bool = True) -> list[Field]:
    """Return the fields for a crew's series of tags, or none if no species is tagged."""
    if not tagged:
        return []
    nouns = {kind: f"{kind} tag" for kind in _TAG_KINDS} if rewards else {"non-reward": "tag"}
    fields: list[Field] = []
    for kind, noun in nouns.items():
        fields.append(TextField(f"{kind} first", f"First {noun}"))
        fields.append(TextField(f"{kind} last", f"Last {noun}"))
    return fields


def tag_runs(answers: Values) -> dict[str, tuple[str, str]]:
    """Return the first and last tag of each kind, from the answers to `tag_fields`."""
    return {
        kind: (answers.get(f"{kind} first", ""), answers.get(f"{kind} last", ""))
        for kind in _TAG_KINDS
    }


def clip_fields(clips: Clips) -> list[TextField]:
    """Return a field for each of the clips. A juveniles' field is empty if theirs is the same."""

    def for_juveniles(name: str, label: str, fin: str, of_adults: str) -> TextField:
        shown = "" if fin == of_adults else fin or NOT_CLIPPED
        example = f"The same. Or a fin, or {NOT_CLIPPED}"
        return TextField(name, label, shown, parse=fin_from, blank=None, example=example)

    return [
        TextField(
            "adult", "Marking clip", clips.adult or NOT_CLIPPED, parse=fin_from, required=True
        ),
        for_juveniles("juvenile", "Marking clip on juveniles", clips.juvenile, clips.adult),
        TextField(
            "run_adult", "Recapture run's clip", clips.run_adult, parse=fin_from, example="None"
        ),
        for_juveniles(
            "run_juvenile", "Recapture run's clip on juveniles", clips.run_juvenile, clips.run_adult
        ),
    ]


def clips_from(answers: Values) -> Clips:
    """Return the clips, from the answers to `clip_fields`. The run's may have been left out."""
    adult, juvenile = answers["adult"], answers["juvenile"]
    run_adult, run_juvenile = answers.get("run_adult", ""), answers.get("run_juvenile")
    return Clips(
        adult=adult,
        juvenile=adult if juvenile is None else juvenile,
        run_adult=run_adult,
        run_juvenile=run_adult if run_juvenile is None else run_juvenile,
    )
