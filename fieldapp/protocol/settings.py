"""The protocol's survey-wide settings. Their values live in the protocol files, not here."""

import json
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from db.records import Setting, derived_id
from fieldapp import RESOURCES

BUNDLED = (
    "michigan-large-lakes",
    "wisconsin-treaty-walleye",
    "metric-two-event",
    "metric-clip-only",
)
DEFAULT_PROTOCOL = "michigan-large-lakes"
# What a protocol leaves out is taken from the one of its unit.
_DEFAULTS_BY_UNIT = {"in": DEFAULT_PROTOCOL, "mm": "metric-clip-only"}

# The letters that an own field can have as its key. The entry line uses all the others.
FREE_KEYS = "abeghijlopqrvyz"

Purpose = Literal["marking", "recapture", "index"]
Effort = Literal["nights", "minutes", "hours", "distance"]
OwnFieldOwner = Literal["fish", "lift", "interview", "count"]


class ClipRule(TypedDict):
    """The fin that is clipped on one class of fish, in lifts of one purpose."""

    fin: str
    fish: Literal["all", "adult", "juvenile"]
    purpose: Literal["marking", "recapture"]


class OwnField(TypedDict):
    """A field that the protocol adds to fish, lifts, interviews or counts."""

    type: Literal["choice", "whole", "number", "text", "yes-no"]
    label: NotRequired[str]
    choices: NotRequired[list[str]]
    least: NotRequired[float]
    most: NotRequired[float]
    required: NotRequired[bool]
    carried: NotRequired[bool]  # each new record starts with the last one's value
    personal: NotRequired[bool]  # its answers go out only with anglers' names
    species: NotRequired[list[str]]  # the codes of the only species that have it
    key: NotRequired[str]  # the letter that gives it on the boat's entry line


class AreaModel(TypedDict):
    """A model that predicts a population from its lake's area, as ln N = a + b ln(acres)."""

    name: str
    species: str
    group: Literal["legal", "adult"]
    a: float
    b: float


class Settings(NamedTuple):
    """The settings of one survey. docs/protocol.md explains each of them."""

    name: str
    description: str
    unit: Literal["in", "mm"]
    length_kind: Literal["total", "fork"]
    work: list[Literal["netting", "creel"]]
    clip: str
    clips: list[ClipRule]
    second_tags: bool
    open_species_list: bool

    # Lifts
    net_gears: list[str]
    run_gears: list[str]
    gear_efforts: dict[str, Effort]  # where it is not nights for a net, or minutes for a run
    gear_purposes: dict[str, Purpose]  # what a new lift of each gear is offered
    max_nights: int
    far_km: float
    western_hemisphere: bool

    # The checks and prompts of a fish
    length_group: float
    subsample: int
    repeated_entries: int
    recapture_tolerance: float
    no_growth_days: int
    least_condition: float
    most_condition: float

    # Tags and rewards
    reward_dollars: float
    reward_share: float
    reward_slack: int
    series_low: int
    read_back_every: int  # tags of one series; 0 never asks

    # The multiple census
    df: Literal["protocol", "krebs"]
    min_recaptures: int
    reliable_cv: float
    closure_p: float

    # The recapture run
    stratum_lengths: list[float]  # where each length stratum but the first starts
    stratum_recaptures: int

    # Planning
    goal_group: Literal["legal", "adult"]
    goal_share: float
    goal_per_acre: float
    goal_cv: float
    census_accuracy: float
    forecast_days: int
    area_models: list[AreaModel]

    # The creel survey
    sections: list[str]
    start_sites: list[str]
    baits: list[str]
    catch_by: Literal["angler", "party"]  # whose catch a new interview holds
    timezone: str
    weekdays_sampled: int
    shortest_trip_hours: float
    longest_overnight_hours: float
    long_trip_hours: float
    dominant_share: float
    weight_party_size: bool  # by the length of each finished party's trip
    holidays: list[str]

    # The single census, and tag returns
    summer_gap_days: int
    single_method: Literal["ricker", "chapman", "bailey"]
    single_min_recaptures: int
    length_class: float
    growth_starts: int
    growth_months: int
    default_tag_loss: float
    tag_loss_sample: int
    return_match_days: int

    # Age and growth
    age_readers: int
    average_ages_from: int
    average_ages_within: float
    least_aged: int
    most_key_gap: float
    growth_origin: bool
    intercept_fish_mm: float
    intercept_structure_mm: float
    longest_l_inf: float
    most_l_inf_cv: float

    # What is sent to anglers
    letter: str
    voucher: str

    # Combined daily bag limits, by name
    bags: dict[str, int]

    # The protocol's own fields, by what they belong to and by their column's name
    fields: dict[OwnFieldOwner, dict[str, OwnField]]


# What each number can sensibly be, for the protocol file and for Setup alike.
RANGES: dict[str, tuple[float, float]] = {
    "max_nights": (1, 365),
    "far_km": (0.1, 20_000),
    "length_group": (0.1, 1000),
    "subsample": (0, 10**6),
    "repeated_entries": (2, 1000),
    "recapture_tolerance": (0, 1000),
    "no_growth_days": (0, 365),
    "least_condition": (0, 100),
    "most_condition": (0, 100),
    "reward_dollars": (0, 10_000),
    "reward_share": (0, 1),
    "reward_slack": (1, 10**6),
    "series_low": (0, 10**6),
    "read_back_every": (0, 1000),
    "min_recaptures": (1, 1000),
    "reliable_cv": (0.01, 10),
    "closure_p": (0, 1),
    "weekdays_sampled": (1, 5),
    "shortest_trip_hours": (0, 24),
    "longest_overnight_hours": (0, 24),
    "long_trip_hours": (1, 48),
    "dominant_share": (0.51, 1),
    "stratum_recaptures": (1, 1000),
    "goal_share": (0, 1),
    "goal_per_acre": (0, 1000),
    "goal_cv": (0.01, 1),
    "census_accuracy": (0.01, 0.9),
    "forecast_days": (2, 60),
    "summer_gap_days": (2, 1000),
    "single_min_recaptures": (1, 1000),
    "length_class": (0.5, 1000),
    "growth_starts": (1, 12),
    "growth_months": (1, 12),
    "default_tag_loss": (0, 0.9),
    "tag_loss_sample": (1, 10**6),
    "return_match_days": (0, 365),
    "age_readers": (1, 2),
    "average_ages_from": (1, 1000),
    "average_ages_within": (0, 0.5),
    "least_aged": (1, 1000),
    "most_key_gap": (0, 1),
    "intercept_fish_mm": (0, 1000),
    "intercept_structure_mm": (0, 100),
    "longest_l_inf": (1, 10_000),
    "most_l_inf_cv": (0.01, 10),
}


def bundled(name: str) -> dict[str, Any]:
    """Return the parsed TOML of a protocol that comes with the program."""
    import tomllib

    return tomllib.loads((RESOURCES / "protocols" / f"{name}.toml").read_text("utf-8"))


def completed(values: dict[str, Any]) -> dict[str, Any]:
    """Fill what a file or an older survey leaves out from the bundled protocol of its unit."""
    if all(name in values for name in Settings._fields):
        return values
    defaults = bundled(_DEFAULTS_BY_UNIT.get(str(values.get("unit")), DEFAULT_PROTOCOL))
    return {name: defaults[name] for name in Settings._fields} | values


def from_records(records: Iterable[Setting]) -> Settings:
    values = completed({record.name: json.loads(record.value) for record in records})
    return Settings._make(values[name] for name in Settings._fields)


def to_records(settings: Settings) -> list[Setting]:
    return [
        Setting(id=derived_id("setting", name), name=name, value=json.dumps(value))
        for name, value in settings._asdict().items()
    ]
