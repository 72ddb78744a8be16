"""The fields of the setup's records, in the order in which their forms show them."""

from fieldapp.protocol.fields.choices import Choice, CrewLink, FromSetup, Options
from fieldapp.protocol.fields.measures import Length
from fieldapp.protocol.fields.netting import LATITUDE, LONGITUDE
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import FreeText, ValueType, Whole, YesNo
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import GUILDS, TILES

ROLE_NAMES = {
    "target": "Target: mark all",
    "measure": "Measure all",
    "other": "Measure a subsample",
}


def _tile_options(setup: Setup, current: int | None) -> Options:
    keys: dict[int | None, str] = {None: "None"}
    return keys | {number: f"F{number}" for number in range(1, TILES + 1)}


def _guild_options(setup: Setup, current: str) -> Options:
    return {guild: guild.capitalize() or "None" for guild in ("", *GUILDS, current)}


def _bag_options(setup: Setup, current: str) -> Options:
    bags = {bag: f"{bag} ({limit})" for bag, limit in setup.settings.bags.items()}
    return {"": "None"} | bags


_NAME = RecordField("name", "Name", FreeText(), required=True)

CREW = (_NAME,)

SITE = (
    _NAME._replace(
        heading="site",
        other_headings="name|(site|net|station|waypoint)(no|number|id|name)?",
        meaning="Name of a net's place",
    ),
    LATITUDE,
    LONGITUDE,
)

TAG_SERIES = (
    RecordField(
        "first",
        "First tag",
        ValueType(),
        other_headings="(first|start)tag|from",
        meaning="First tag of the run, as printed",
        required=True,
    ),
    RecordField(
        "last",
        "Last tag",
        ValueType(),
        other_headings="(last|end)tag|to",
        meaning="Last tag of the run",
        required=True,
    ),
    # The form asks for `reward` and `large` together, as the kind of tag.
    RecordField("reward", "Kind", YesNo(), meaning="yes for reward tags"),
    RecordField(
        "crew_id", "Crew", CrewLink(), heading="crew", meaning="Crew that holds them. Empty for any"
    ),
    RecordField("large", "Large", YesNo(), meaning="yes for the large size of tag", in_form=False),
    RecordField(
        "colour",
        "Type or colour, if another series has the same numbers",
        FreeText(),
        other_headings="(tag)?(colou?r|type)",
        meaning="Type or colour, which is written before each tag's number",
        example="None. Like yellow",
    ),
)

SPECIES = (
    RecordField("code", "Code", FreeText(), required=True),
    _NAME,
    RecordField("role", "What the crew does", Choice("role", ROLE_NAMES)),
    RecordField("tile", "Key and tile", FromSetup(_tile_options)),
    RecordField("minimum", "Size limit", Length()),
    RecordField("tagged", "Tagged at legal size", YesNo()),
    RecordField("mark_from", "Clipped only from", Length()),
    RecordField("large_tag_from", "Large tag from", Length()),
    RecordField("plausible_from", "Plausible from", Length()),
    RecordField("plausible_to", "Plausible to", Length()),
    RecordField("possible_to", "Impossible beyond", Length()),
    RecordField("mature_from", "Mature from", Length()),
    RecordField("adult_from", "Unsexed adult from", Length()),
    RecordField("age_0_below", "Age 0 below", Length()),
    RecordField(
        "total_from_fork",
        "Total = a + b × fork",
        FreeText(),
        word="relation of total to fork length",
        example="None. Like 2.1, 1.05",
        span=2,
    ),
    RecordField("sexable", "Can be sexed now", YesNo()),
    RecordField("structure", "Age structure", FreeText()),
    RecordField("structure_quota", "Quota a length group", Whole(0, 10**6), required=True),
    RecordField("quota_by_sex", "Quota is for each sex", YesNo()),
    RecordField("slot_from", "Protected slot from", Length()),
    RecordField("slot_to", "Protected slot to", Length()),
    RecordField("season_opens", "Season opens", FreeText()),
    RecordField("season_closes", "Season closes", FreeText()),
    RecordField("bag_limit", "Own bag limit", Whole(0, 10**6)),
    RecordField("bag", "Combined bag", FromSetup(_bag_options)),
    RecordField("stock_lengths", "Stock, then RSD lengths", FreeText()),
    RecordField("tagging_goal", "Tagging goal", Whole(1, 10**7)),
    RecordField("guild", "Feeding guild", FromSetup(_guild_options), span=2),
    RecordField(
        "double_tagged", "Given two tags", YesNo(), is_used=lambda setup: setup.settings.second_tags
    ),
    RecordField("scientific", "Scientific name", FreeText(), span=2),
    RecordField("aliases", "Other names, with ; between", FreeText(), span=2),
    # These two are edited with the season's assumptions.
    RecordField("monthly_growth", "Growth in a month", Length(), in_form=False),
    RecordField("standard_lengths", "Standard lengths at age", FreeText(), in_form=False),
)
