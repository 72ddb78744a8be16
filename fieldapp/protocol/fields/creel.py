"""The fields of the creel survey's records, in the order in which their forms show them."""

from fieldapp import values
from fieldapp.protocol.calendar import COUNTED, MODES
from fieldapp.protocol.fields.choices import Choice, FromSetup, Link, Options, SpeciesLink
from fieldapp.protocol.fields.measures import FishLength
from fieldapp.protocol.fields.netting import MOST_COUNTED, SEX
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import (
    Clip,
    Date,
    FreeText,
    Number,
    Tag,
    Time,
    Whole,
    YesNo,
)
from fieldapp.protocol.setup import Setup

MOST_IN_PARTY = 99
_OTHER_MODE_NAMES = {
    "boat": "watercraft",
    "shore": "bank|dock|pier|wade|wading|shoreline",
    "open_ice": "ice",
    "shanty": "(ice|fish)(house|shanty|shack|hut)",
}
MODE = Choice(
    "mode",
    MODES,
    spellings={mode: f"{values.folded(COUNTED[mode])}|{_OTHER_MODE_NAMES[mode]}" for mode in MODES},
)


def section_options(setup: Setup, current: str) -> Options:
    """Return the lake's sections, with a record's own even if it is no longer among them."""
    names = list(setup.settings.sections)
    if current or not names:
        names.append(current)
    return {name: name or "Whole lake" for name in names}


def _bait_options(setup: Setup, current: str) -> Options:
    return {bait: bait.capitalize() or "Not asked" for bait in ("", *setup.settings.baits, current)}


_DAY = RecordField("day", "Date", Date(), heading="date", required=True)
_SECTION = RecordField("section", "Section", FromSetup(section_options))
_MODE = RecordField("mode", "Mode", MODE)
_DESCRIBED_MODE = _MODE._replace(
    other_headings="fishingmode", meaning="boat, shore, open_ice or shanty"
)
_SPECIES = RecordField("species_id", "Species", SpeciesLink(), heading="species")
_INTERVIEW = RecordField(
    "interview_id",
    "Interview",
    Link(),
    heading="interview",
    other_headings="(interview|angler)(id|no|num|number)",
)

PERIOD = (
    RecordField(
        "name",
        "Name",
        FreeText(),
        other_headings="period|month",
        meaning="Name of the period, usually a month",
        required=True,
    ),
    RecordField(
        "first_day",
        "First day",
        Date(),
        heading="start",
        other_headings="from|startdate|firstday",
        meaning="Its first day",
        required=True,
    ),
    RecordField(
        "last_day",
        "Last day",
        Date(),
        heading="end",
        other_headings="to|enddate|lastday",
        meaning="Its last day",
        required=True,
    ),
    RecordField(
        "hours",
        "Fishable hours in a day",
        Number(0.5, 24),
        other_headings="f|fishablehours",
        meaning="Fishable hours in a day (F)",
        required=True,
    ),
    RecordField("shifts", "The two shifts", FreeText(), meaning="The two shifts' hours"),
    RecordField(
        "modes", "Modes", FreeText(), meaning="Modes that are surveyed in it", in_form=False
    ),
    RecordField(
        "counts_a_day",
        "Counts in a shift",
        Whole(1, 12),
        meaning="Counts scheduled in a shift",
        required=True,
    ),
)

# A shift is drawn by the schedule, and has no form or table. These two need more than their digits.
SHIFT = (RecordField("start", "Start", Time()), RecordField("end", "End", Time()))

COUNT = (
    RecordField(
        "number",
        "Count",
        Whole(0, MOST_COUNTED),
        heading="count",
        other_headings="number",
        meaning="Boats or shanties; or anglers, for the other modes. 0 is a count",
        required=True,
    ),
    RecordField(
        "time", "Time", Time(), other_headings="counttime", meaning="Local time, 24-hour clock"
    ),
    _DESCRIBED_MODE,
    _DAY._replace(meaning="Day of the count"),
    _SECTION._replace(meaning="Part of the lake. Empty for all of it"),
)

MISSED_COUNT = (
    _DAY._replace(meaning="Day on which the count was due"),
    RecordField("time", "Time", Time(), meaning="Time at which it was due"),
    _SECTION._replace(meaning="Part of the lake. Empty for all of it"),
    _DESCRIBED_MODE,
    RecordField(
        "reason",
        "Why it was missed",
        FreeText(),
        heading="why_missed",
        meaning="Why it was not made at that time. It is not a count of 0, and is in no estimate",
        required=True,
    ),
)

REFUSAL = (_DAY, _MODE, _SECTION)

INTERVIEW = (
    RecordField(
        "start",
        "Started",
        Time(),
        other_headings="(fishing|trip)?(start|begin)(time)?|time(start|started|in)|began",
        meaning="Time at which fishing began",
    ),
    RecordField(
        "end",
        "Until",
        Time(),
        other_headings="(fishing|trip)?(end|stop|finish)(time)?|time(end|ended|stopped|finished|out)",
        meaning="Time of the interview, or at which fishing ended",
    ),
    RecordField(
        "complete",
        "Finished for the day",
        YesNo(),
        other_headings="(finished|completed?)(trip)?",
        meaning="yes if the trip was finished",
    ),
    # Its table has the date on which the trip began instead.
    RecordField("overnight", "Started the day before", YesNo(), in_table=False),
    _DESCRIBED_MODE,
    RecordField(
        "party_size",
        "Anglers in the party",
        Whole(1, MOST_IN_PARTY),
        other_headings="(n|no|num|number|total)?(of)?anglers|anglercount|groupsize",
        meaning="Anglers in the party, interviewed or not",
        required=True,
    ),
    RecordField(
        "target_id",
        "Fishing for",
        SpeciesLink(none="Anything"),
        heading="target",
        other_headings="targetspecies|sought",
        meaning="Species sought. Empty means anything",
    ),
    RecordField("bait", "Bait", FromSetup(_bait_options), meaning="Bait used"),
    _DAY._replace(label="Date of the interview", meaning="Day of the interview", span=2),
    _SECTION._replace(meaning="Part of the lake", span=2),
    RecordField("comment", "Note", FreeText(), meaning="Note on the interview", span=4),
    RecordField(
        "whole_party",
        "The catch is the whole party's",
        YesNo(),
        meaning="yes if the catch is that of the whole party, and not of one angler",
        span=2,
        on_paper=False,
    ),
    RecordField(
        "hours",
        "Hours, if there are no times",
        Number(0.01, 72),
        other_headings="(trip|fishing)?(h(ou)?rs|duration)(fished|fishing)?|triplength|timefished",
        meaning="Length of a trip whose start and end were not both recorded",
        span=2,
        on_paper=False,
    ),
    _INTERVIEW._replace(
        name="label", type=FreeText(), meaning="Names one angler's interview", in_form=False
    ),
    RecordField(
        "party",
        "Party",
        FreeText(),
        other_headings="party(id|no|number)",
        meaning="Shared by the anglers who fished together that day",
        in_form=False,
    ),
)

INTERVIEW_CATCH = (
    _INTERVIEW._replace(meaning="The angler's interview"),
    _SPECIES._replace(meaning="Species code"),
    RecordField(
        "harvested",
        "Kept",
        Whole(0, 9999),
        other_headings="(n|no|num|number|fish|total)?(kept|harvest(ed)?|retained)",
        meaning="Fish kept",
    ),
    RecordField(
        "released",
        "Released",
        Whole(0, 9999),
        other_headings="(n|no|num|number|fish|total)?released?",
        meaning="Fish released",
    ),
)

SPEARING = (
    _DAY,
    _SPECIES,
    RecordField(
        "number",
        "Speared",
        Whole(0, MOST_COUNTED),
        heading="speared",
        meaning="Complete count of the species on the night that began on the date",
    ),
)

# An examined fish belongs to an interview or to a night's spearing, and each has its own table.
OF_INTERVIEW = _INTERVIEW._replace(meaning="The angler's interview. Other columns are as in catch")
OF_SPEARING = RecordField(
    "spearing_id",
    "Night",
    Link(),
    heading="night",
    meaning="Date on which the night began. Other columns are as in catch",
)
EXAMINED_FISH = (
    _SPECIES,
    RecordField("length", "Length", FishLength()),
    RecordField("tag_seen", "Tag seen", Tag(), other_headings="tag(no|num|number)?"),
    RecordField("clip_seen", "Clip seen", Clip(), other_headings="(fin)?clip(ped)?"),
    RecordField("sex", "Sex", SEX, on_paper=False),
    RecordField("comment", "Note", FreeText(), on_paper=False),
)
WAS_RELEASED = RecordField(
    "released",
    "Released",
    YesNo(),
    heading="was_released",
    meaning="yes if the angler released this fish. Otherwise it was kept",
    on_paper=False,
)
