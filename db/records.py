"""The records of a survey, as plain immutable values.

Lengths are whole hundredths of a millimetre. Records are tuples because a large survey holds a
quarter of a million of them in memory.
"""

import datetime as dt
import hashlib
import uuid
from typing import NamedTuple


def new_id() -> str:
    return uuid.uuid4().hex


def derived_id(*names: object) -> str:
    """Return a UUID made from names, so that two laptops that add one thing add one record."""
    digest = hashlib.sha1(repr(("fieldapp", *names)).encode(), usedforsecurity=False).hexdigest()
    # Version 5 and its variant, as uuid.UUID would set them at several times the cost.
    return f"{digest[:12]}5{digest[13:16]}{'89ab'[int(digest[16], 16) % 4]}{digest[17:32]}"


class SurveyInfo(NamedTuple):
    id: str
    origin: str  # shared by copies of one file, and by no separately created survey
    lake: str
    year: int
    acres: float | None = None
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    simulated: str = ""  # for a simulated survey, what the truth is
    marking_ends: dt.date | None = None  # later lifts are summer netting; None goes by their dates


class Setting(NamedTuple):
    """One of the protocol's settings. Each is a record, so that edits to two never compete."""

    id: str
    name: str
    value: str  # JSON


class Species(NamedTuple):
    """A species, and what the protocol says about it."""

    id: str
    code: str
    name: str
    scientific: str = ""
    aliases: str = ""  # separated by semicolons
    guild: str = ""
    plausible_from: int | None = None
    plausible_to: int | None = None
    possible_to: int | None = None
    mature_from: int | None = None
    role: str = "other"  # target, measure (all) or other (a subsample)
    sexable: bool = True
    tagged: bool = False
    tile: int | None = None  # its F key
    minimum: int | None = None
    mark_from: int | None = None
    large_tag_from: int | None = None
    slot_from: int | None = None
    slot_to: int | None = None
    structure: str = ""
    structure_quota: int = 0
    quota_by_sex: bool = False
    season_opens: str = ""  # MM-DD
    season_closes: str = ""
    bag: str = ""  # the combined bag that it counts towards
    bag_limit: int | None = None
    tagging_goal: int | None = None
    stock_lengths: str = ""  # for relative stock density: the stock length, then larger ones
    monthly_growth: int | None = None  # of fish just under legal size
    standard_lengths: str = ""  # the state's averages at age, like 2: 10.4, 3: 13.9
    adult_from: int | None = None  # for a fish of unknown sex; None goes by the size limit
    age_0_below: int | None = None  # in an index run, an unaged fish this short is age 0
    total_from_fork: str = ""  # a and b of total length = a + b × fork length, like 2.1, 1.05
    double_tagged: bool = False  # the crew is offered two tags for each fish


class Crew(NamedTuple):
    id: str
    name: str


class Site(NamedTuple):
    id: str
    name: str
    latitude: float | None = None
    longitude: float | None = None


class Shoreline(NamedTuple):
    """The lake's outline, for the map. It is one field, so that a merge never mixes two."""

    id: str
    outline: str  # a GeoJSON GeometryCollection


# A survey has one shoreline, so two laptops that each add one have changed the same record.
SHORELINE_ID = derived_id("shoreline")


class TagSeries(NamedTuple):
    id: str
    first: str
    last: str
    reward: bool = False
    large: bool = False
    crew_id: str | None = None  # None is any crew
    colour: str = ""  # or type, such as yellow or jaw, where two series share their numbers


class Lift(NamedTuple):
    """One net set and its lift, or one run of a timed gear."""

    id: str
    crew_id: str | None
    site_id: str
    gear: str
    day: dt.date | None  # None while the net is still set
    set_day: dt.date | None = None
    nights: int | None = None
    minutes: float | None = None
    effective: bool = True
    finished: bool = False  # finished with no fish is an empty lift
    latitude: float | None = None
    longitude: float | None = None
    water_c: float | None = None
    label: str = ""  # tells apart lifts of one day, site and gear
    comment: str = ""
    entered: int = 0
    purpose: str | None = None  # marking, recapture or index; None goes by the dates
    distance_km: float | None = None
    own: str | None = None  # the protocol's own fields: see db.own_values


class Fish(NamedTuple):
    """One capture of one fish, or a tally of `number` fish."""

    id: str
    lift_id: str
    species_id: str
    entered: int = 0  # order of entry, from a counter and never from a clock
    length: int | None = None
    sex: str = "U"
    number: int = 1
    tag_seen: str | None = None
    clip_seen: str | None = None
    tag_applied: str | None = None
    clip_applied: str | None = None
    fate: str = "released"
    weight_g: float | None = None
    sample: str | None = None  # the number on the age structure's envelope
    comment: str = ""
    age: int | None = None  # as already settled elsewhere; readings here are records of their own
    # `length` is always of the protocol's kind. This says which that was, and whether it was
    # converted: None for total, fork, total from fork, or fork from total.
    length_kind: str | None = None
    other_length: int | None = None  # as measured in the other way
    second_tag_seen: str | None = None
    second_tag_applied: str | None = None
    own: str | None = None  # the protocol's own fields: see db.own_values


class OlderTag(NamedTuple):
    """A tag that an earlier survey of the lake left on a living fish."""

    id: str
    tag: str
    species_id: str
    story: str  # where and when the fish was tagged and last seen, in words


class TagNote(NamedTuple):
    """What is known of a tag of a series, apart from the fish that it was recorded on.

    `event` is lost (or spoilt), read (back, as the next to be used), typed (or scanned, as it was
    applied), or doubt (which fish wears each tag from `tag` to `last_tag` is not known).
    """

    id: str
    tag: str
    event: str
    day: dt.date
    last_tag: str | None = None
    slip: int | None = None  # of a doubt: what is to be added to the numbers from where it began
    untagged: str = ""  # of a doubt: the ids of fish whose tags were taken off, between spaces


class Override(NamedTuple):
    """A finding that a person saw, and saved anyway or accepted. Its revision says who."""

    id: str
    record_id: str
    code: str
    message: str
    reason: str = ""


class SignOff(NamedTuple):
    """A crew leader's word that a day's data is right."""

    id: str
    day: dt.date
    signer: str
    at: str
    lifts: str  # JSON: a digest of each lift and its fish as they then stood


class Period(NamedTuple):
    """A part of the creel season, usually a month."""

    id: str
    name: str
    first_day: dt.date
    last_day: dt.date
    hours: float  # fishable hours in a day, F
    shifts: str = ""  # like 600-1430, 1330-2200
    modes: str = ""  # separated by commas; empty is whichever have data
    counts_a_day: int = 1


class Shift(NamedTuple):
    """A scheduled creel day. Times of day, here and below, are minutes after midnight."""

    id: str
    day: dt.date
    start: int
    end: int
    start_site: str
    direction: str
    count_times: str
    seed: int
    cancelled: str = ""  # why


class Count(NamedTuple):
    id: str
    day: dt.date
    time: int | None
    section: str
    mode: str
    number: int
    own: str | None = None  # the protocol's own fields: see db.own_values


class MissedCount(NamedTuple):
    """Why one mode of one section was not counted when it was due. It is never a count of 0."""

    id: str
    day: dt.date
    time: int | None  # when the count was due
    section: str
    mode: str
    reason: str


class Interview(NamedTuple):
    """One angler, or one whole party. The anglers of a party share its name and day."""

    id: str
    party: str
    day: dt.date  # of the interview
    section: str
    mode: str
    party_size: int = 1
    start: int | None = None
    end: int | None = None
    overnight: bool = False  # it started the day before
    complete: bool = False
    target_id: str | None = None
    bait: str = ""
    label: str = ""  # its name in the table that it came from
    comment: str = ""
    entered: int = 0
    own: str | None = None  # the protocol's own fields: see db.own_values
    whole_party: bool = False  # its catch is that of all `party_size` anglers together
    hours: float | None = None  # the length of a trip whose times were not both recorded


class InterviewCatch(NamedTuple):
    id: str
    interview_id: str
    species_id: str
    harvested: int = 0
    released: int = 0


class Spearing(NamedTuple):
    """One night's complete count of one species."""

    id: str
    day: dt.date
    species_id: str
    number: int | None  # None until counted


class CreelFish(NamedTuple):
    """A fish that a clerk measured or examined: an angler's, or one of a night's spearing."""

    id: str
    interview_id: str | None
    spearing_id: str | None
    species_id: str
    entered: int = 0
    length: int | None = None
    sex: str = "U"
    tag_seen: str | None = None
    clip_seen: str | None = None
    comment: str = ""
    released: bool = False  # the angler let it go, so it is no part of the harvest


class Decline(NamedTuple):
    """A refusal: an angler who would not be interviewed. Imported ids hold this class's name."""

    id: str
    day: dt.date
    section: str
    mode: str


class TagReturn(NamedTuple):
    """An angler's report of a tagged fish, and what was sent back."""

    id: str
    tag: str
    day: dt.date
    harvested: bool = True
    species_id: str | None = None  # as the angler named it
    length: int | None = None
    location: str = ""
    comment: str = ""
    letter_sent: dt.date | None = None
    voucher_sent: dt.date | None = None
    paid: dt.date | None = None
    entered: int = 0


class Contact(NamedTuple):
    """Who sent a return. It is a record apart so that it can be withheld."""

    id: str
    return_id: str
    name: str
    address: str


class AgeReading(NamedTuple):
    """One reader's age for one fish's structure."""

    id: str
    fish_id: str
    reader: str
    age: int | None  # None is unreadable
    annuli: str = ""  # millimetres from the origin to each, then the edge, separated by spaces


class CurveAges(NamedTuple):
    """The ages that the biologist has put on a catch curve."""

    id: str
    species_id: str
    sex: str  # M, F or all
    ages: str  # like 5-9, 11


class YearValue(NamedTuple):
    """One year of a series, such as stocking, that might explain year-class strength."""

    id: str
    name: str
    year: int
    value: float


class ImportedSheet(NamedTuple):
    """One table that was imported, and the row that each of its records came from."""

    id: str
    name: str  # of the file, and of the sheet if it had several
    digest: str  # of its cells, so that it is known again under another name
    rows: str  # JSON: the number of a row, by the id of each record that the table had


Record = (
    SurveyInfo
    | Setting
    | Species
    | Crew
    | Site
    | TagSeries
    | Lift
    | Fish
    | OlderTag
    | TagNote
    | Override
    | SignOff
    | Period
    | Shift
    | Count
    | MissedCount
    | Interview
    | InterviewCatch
    | Spearing
    | CreelFish
    | Decline
    | TagReturn
    | Contact
    | AgeReading
    | CurveAges
    | YearValue
    | Shoreline
    | ImportedSheet
)
PRIVATE = (Contact,)


class Edit(NamedTuple):
    """A record's next state. None deletes it."""

    kind: type[Record]
    id: str
    record: Record | None
    settles: tuple[str, ...] = ()  # contested fields that it decides, even where it leaves them be
