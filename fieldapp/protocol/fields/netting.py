"""The fields of a lift and of a fish, in the order in which their forms show them."""

from db.codec import TAG_KEYS
from db.records import Fish
from fieldapp.errors import InputError
from fieldapp.protocol.fields.choices import Choice, CrewLink, Link, SiteLink, SpeciesLink
from fieldapp.protocol.fields.measures import (
    Distance,
    FishLength,
    Hours,
    OtherFishLength,
    Seconds,
    WaterTemperature,
    Weight,
)
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import (
    Age,
    Clip,
    Date,
    Degrees,
    FreeText,
    Number,
    Tag,
    ValueType,
    Whole,
    YesNo,
)
from fieldapp.protocol.setup import Setup

MOST_COUNTED = 99_999
SEX = Choice(
    "sex",
    {"M": "Male", "F": "Female", "U": "Unknown"},
    spellings={
        "M": "ripemale|♂",
        "F": "ripefemale|♀",
        "U": r"unk|\?|i|imm|immature|j|juv|juvenile|nd",
    },
)
FATE = Choice(
    "fate",
    {"released": "Released", "dead": "Dead", "kept": "Kept"},
    spellings={
        "released": "release|r|rel|alive|live",
        "dead": "d|died|mort|mortality",
        "kept": "k|harvested|retained|removed|sacrificed",
    },
)

PURPOSE = Choice(
    "purpose",
    {"marking": "Marking", "recapture": "Recapture", "index": "Index"},
    spellings={"marking": "mark|m", "recapture": "recap|recapturerun|r", "index": "cpue?|i"},
)


def _has_purposes(setup: Setup) -> bool:
    return bool(setup.settings.gear_purposes)


def _measures_distance(setup: Setup) -> bool:
    return "distance" in setup.settings.gear_efforts.values()


def _has_second_tags(setup: Setup) -> bool:
    return setup.settings.second_tags


def _has_both_lengths(setup: Setup) -> bool:
    return setup.units.is_fork or any(s.total_from_fork for s in setup.species.by_id.values())


LATITUDE = RecordField(
    "latitude", "Latitude (decimal degrees)", Degrees(90), meaning="Decimal degrees north"
)
LONGITUDE = RecordField(
    "longitude",
    "Longitude (west is negative)",
    Degrees(180),
    meaning="Decimal degrees east; west is negative",
)
SAMPLE = RecordField(
    "sample",
    "Sample number",
    ValueType(),
    other_headings="(sample|envelope|structure)(no|num|number|id)|envelope",
    meaning="Number on the age structure's envelope",
)

LIFT = (
    RecordField(
        "site_id",
        "Site (choose, or type a new name)",
        SiteLink(),
        heading="site",
        meaning="Name of the net's place",
    ),
    RecordField(
        "day",
        "Date lifted",
        Date(),
        heading="date",
        meaning="Local day of the lift, as year-month-day",
        required=True,
    ),
    RecordField(
        "nights",
        "Nights",
        Whole(0, 365),
        other_headings="netnights|nightsset|nightsfished",
        meaning="Nights that the net fished",
        required=True,
    ),
    RecordField(
        "minutes",
        "Minutes fished",
        Number(0.01, 10_000),
        meaning="Minutes that a timed gear fished",
        is_used=lambda setup: bool({"hours", "minutes"} & {*setup.settings.gear_efforts.values()}),
    ),
    RecordField(
        "distance_km",
        "Distance",
        Distance(),
        heading="distance",
        other_headings="dist(ance)?(shocked|sampled|fished)?|shore(line)?|effort|(?=miles)",
        meaning="Length of shore that a run covered, in {unit}",
        word="distance",
        is_used=_measures_distance,
    ),
    RecordField(
        "water_c",
        "Water temperature",
        WaterTemperature(),
        heading="water",
        other_headings="(water)?temp(erature)?",
        meaning="Water temperature in {unit}",
        word="water temperature",
    ),
    RecordField(
        "effective",
        "Fished effectively",
        YesNo(),
        other_headings="fishedeffectively|fishedwell",
        meaning="yes, unless the net rolled or was disturbed. Only effective lifts count in catch "
        "per effort",
    ),
    RecordField(
        "gear",
        "Gear",
        ValueType(),
        other_headings="geartype|nettype|method",
        meaning="Kind of net or timed gear",
    ),
    RecordField(
        "purpose",
        "Purpose",
        PURPOSE,
        other_headings="(lift|run|survey|event)(purpose|type)",
        meaning="marking, recapture or index. Empty for netting long after the marking ended",
        is_used=_has_purposes,
    ),
    LATITUDE,
    LONGITUDE,
    RecordField("crew_id", "Crew", CrewLink(), heading="crew", meaning="Crew that lifted it"),
    RecordField(
        "comment",
        "Comment",
        FreeText(),
        heading="lift_comment",
        meaning="Note on the lift",
        span=3,
        on_paper=False,
    ),
    RecordField(
        "set_day",
        "Date set",
        Date(),
        heading="set_date",
        other_headings="dateset",
        meaning="Day on which the net was set",
        in_form=False,
        on_paper=False,
    ),
    RecordField(
        "label",
        "Lift number",
        FreeText(),
        heading="lift",
        other_headings="lift(no|num|number|id)",
        meaning="Tells apart two lifts of one date, site and gear",
        in_form=False,
        on_paper=False,
    ),
    RecordField(
        "finished",
        "Finished",
        YesNo(),
        heading="lift_finished",
        meaning="yes, unless the lift's fish were still being entered",
        in_form=False,
        on_paper=False,
    ),
)

FISH = (
    RecordField(
        "species_id",
        "Species",
        SpeciesLink(),
        heading="species",
        meaning="Species code. Empty for a lift with no fish",
    ),
    RecordField(
        "length", "Length", FishLength(), meaning="{Kind} length in {unit}. Empty if not measured"
    ),
    RecordField("sex", "Sex", SEX, meaning="M or F where gametes flowed, otherwise U"),
    RecordField(
        "fate", "Fate", FATE, other_headings="disposition", meaning="released, dead or kept"
    ),
    RecordField(
        "tag_seen", "Tag seen", Tag(), meaning="Tag that the fish arrived with. Text, not a number"
    ),
    RecordField(
        "clip_seen",
        "Clip seen (yes, or a fin)",
        Clip(),
        meaning="Clip that it arrived with: yes for this survey's, or a fin code",
    ),
    RecordField(
        "tag_applied",
        "Tag applied",
        Tag(),
        other_headings="(tag(no|num|number)?(applied|given|new|added)|(applied|new)tag)"
        "(no|num|number|id)?",
        meaning="Tag that the crew put on. Text, not a number",
    ),
    RecordField(
        "clip_applied",
        "Clip made (yes, or a fin)",
        Clip(),
        other_headings="(fin)?clip(given|made)|(new|applied)(fin)?clip",
        meaning="Clip that the crew made: yes for this survey's, or a fin code",
    ),
    RecordField(
        "number",
        "Count",
        Whole(1, MOST_COUNTED),
        heading="count",
        other_headings="number|num|qty|quantity|(number|no|num)(offish|caught)|nfish|tally|catch",
        meaning="Number of fish that the row stands for",
        required=True,
    ),
    RecordField(
        "weight_g",
        "Weight",
        Weight(),
        heading="weight",
        # The last of these lets the unit's whole word stand by itself.
        other_headings="weight|wt|wgt|mass|(?=pounds|lbs|grams)",
        meaning="Weight in {unit}",
        word="weight",
        on_paper=False,
    ),
    RecordField(
        "other_length",
        "Other length",
        OtherFishLength(),
        heading="length",
        is_used=_has_both_lengths,
        on_paper=False,
    ),
    # The program keeps this, from which of the two lengths were given.
    RecordField("length_kind", "Kind of length", ValueType(), in_form=False, in_table=False),
    RecordField(
        "second_tag_seen",
        "Second tag seen",
        Tag(),
        other_headings="tag2(seen|recovered)|(seen|recap|old)tag2",
        meaning="Another tag that the fish arrived with",
        is_used=_has_second_tags,
    ),
    RecordField(
        "second_tag_applied",
        "Second tag applied",
        Tag(),
        other_headings="tag2(applied|given|new)|(applied|new)tag2",
        meaning="Another tag that the crew put on",
        is_used=_has_second_tags,
    ),
    SAMPLE,
    RecordField("lift_id", "Lift", Link(), in_table=False),
    RecordField("comment", "Note", FreeText(), meaning="Note on the fish", span=3),
    RecordField(
        "age",
        "Age, if settled elsewhere",
        Age(),
        other_headings="age(yrs?|years|cap)|(final|assigned|estimated)age",
        meaning="Age in years as settled elsewhere. Readings made here are in ages",
        on_paper=False,
    ),
)

HOURS = RecordField(
    "hours", "Hours fished", Hours(), other_headings="hrs|(effort|set|soak)h(ou)?rs|hoursfished"
)
SECONDS = RecordField(
    "seconds", "Seconds fished", Seconds(), other_headings="(effort|shock)?sec(ond)?s"
)
NETS = RecordField("net_count", "Number of nets", Whole(1, 100))


def _tally(name: str, label: str, other_headings: str = "") -> RecordField:
    return RecordField(name, label, Whole(0, MOST_COUNTED), other_headings=other_headings)


# Other agencies' sheets often say these in place of our own columns. They are never exported.
ONLY_IMPORTED = (
    RecordField(
        "tag",
        "Tag",
        Tag(),
        other_headings="(jaw|floy|pit|tbar)?tag(no|num|number|id|code)?|pit|floy",
    ),
    RecordField("clip", "Clip", Clip(), other_headings="finclip|clipped|marked"),
    RecordField(
        "recapture",
        "Recapture",
        YesNo(),
        other_headings="(recap|recaptured?)(yn)?|markrecap(ture)?|mr|markorrecap|newrecap",
    ),
    RecordField("tag_lost", "Tag lost", YesNo()),
    RecordField("dead", "Dead", YesNo(), other_headings="died|mort|mortality"),
    RecordField("second_tag", "Second tag", Tag(), other_headings="tag(no|num|number)?2"),
    RecordField("tag_colour", "Tag colour", ValueType(), other_headings="tagcolor|tagtype"),
    HOURS,
    SECONDS,
    NETS,
    _tally("count_males", "Males", "(no|num|number|n)?males"),
    _tally("count_females", "Females", "(no|num|number|n)?females"),
    _tally("count_unsexed", "Fish of unknown sex"),
    _tally("count_unmarked", "Unmarked fish", "(no|num|number|n)?unmarked"),
    _tally("count_recaptures", "Further fish that were recaptures"),
    _tally("count_unmeasured", "Further fish that were not measured"),
    _tally("of_which_recaptures", "Recaptures among the row's fish"),
    _tally("of_which_dead", "Dead among the row's fish"),
)


def require_one_tag_a_fish(fish: Fish) -> None:
    if fish.number > 1 and any(getattr(fish, name) for name in TAG_KEYS):
        raise InputError(f"One tag cannot be on {fish.number} fish.", "count")
