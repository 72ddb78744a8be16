"""How the columns of interviews, and of the tables that go with them, are known."""

import statistics

from fieldapp import values
from fieldapp.exchange.judging import catch_signs, mark_signs, signs, size_signs
from fieldapp.exchange.judging.count_signs import MODE_SIGN, PEOPLE, SECTION, time_sign
from fieldapp.exchange.judging.harvest_signs import (
    CATCH_WORDS,
    FATE,
    IN_GROUPS,
    NUMBER_OF_FISH,
    OF_ONE_SPECIES,
    SPECIES,
    has_groups,
)
from fieldapp.exchange.judging.signs import (
    Facts,
    Sign,
    has_numbers,
    has_times,
    when_it_says,
)
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.profiles import Profile, can_read, profiles_of
from fieldapp.exchange.reading.questions import Answer
from fieldapp.exchange.tables import cells

HOURS_WORDS = r"\b(hours?|hrs?|duration|effort|minutes)\b|time fish|trip length"
_KINDS_OF_PEOPLE = r"\b(men|women|kids|child(ren)?|adults?|youths?|(fe)?males?|juniors?|seniors?)\b"


def _is_species_caught(column: Profile, facts: Facts) -> bool:
    """Say whether an interview's species is one that was caught, and not the one sought."""
    has_numbers_of_fish = any(
        other.says(f"{CATCH_WORDS}|caught|fate|qty") for other in profiles_of(facts.table)
    )
    return has_numbers_of_fish and signs.SPECIES.proved(column, facts)


def _has_completeness(column: Profile, facts: Facts) -> bool:
    return column.share(lambda text: can_read(cells.is_complete, text)) >= 0.9


def _could_be_party_size(column: Profile, facts: Facts) -> bool:
    """Say whether a column is of small numbers that do not just number the parties in turn."""
    numbers = column.numbers
    is_in_turn = len(column.counts) > 4 and numbers == sorted(numbers)
    return column.is_whole(0, 40) and not (column.is_row_number or is_in_turn)


def _hours_choices(column: Profile, facts: Facts) -> list[Answer]:
    meanings = {
        "hours": "how long the trip lasted, in hours",
        "angler_hours": "the hours of all the party's anglers, added together",
        "minutes": "how long the trip lasted, in minutes",
    }
    if column.says(r"\bmin") or column.median > 40:
        first = "minutes"
    else:
        first = "angler_hours" if column.says(r"angler|man|person|rod|effort") else "hours"
    return [
        mapping(column.heading, one, meanings[one]) for one in dict.fromkeys([first, *meanings])
    ]


_INTERVIEW = Sign(
    "interview",
    "the interview's number",
    words=rf"interview|\bint\b|\bform|\bcard|\btrip|survey|{signs.ROW_ID}",
    fits=lambda column, facts: (
        column.is_full
        and not (column.has_dates or has_times(column))
        and (
            facts.has("species")
            or len(set(zip(facts.groups("date"), column.cells, strict=True))) >= 0.9 * column.filled
        )
        and len(column.counts) >= min(column.filled / 2, 5)
    ),
    is_likely=lambda column, _: column.says(signs.ROW_ID),
    proved=lambda column, _: (
        column.says(signs.ROW_ID)
        and column.is_unique
        and not column.says(rf"{PEOPLE}|line|row|rec")
    ),
)
_TARGET = Sign(
    "target",
    "the species sought",
    words=r"target|sought|seek|fishing for",
    fits=lambda column, _: not column.says(r"\b[23]\b|second"),
    proved=when_it_says(r"target|sought|seek|fishing for"),
)
_TARGET_OR_CATCH = Sign(
    "target",
    "the species sought",
    proved=lambda column, facts: signs.has_species(column, facts.setup) and facts.has("catch"),
    suggest=lambda column, facts: signs.has_species(column, facts.setup),
    is_likely=signs.never,
    choices=lambda column, _: [
        mapping(column.heading, "target", "the species sought"),
        mapping(column.heading, "species", "a species that was caught"),
    ],
)
_COMPLETE = Sign(
    "complete",
    "whether the trip was finished",
    words=r"complet|finish|\bdone|status|\bcomp\b",
    fits=lambda column, _: len(column.counts) <= 4,
    proved=lambda column, facts: (
        _has_completeness(column, facts)
        and (column.says(r"complet|finish") or "complete" in " ".join(column.counts).lower())
        and not column.says("incomplet|unfinish")
    ),
    allow=_has_completeness,
)
_HOURS = Sign(
    "hours",
    "how long the trip lasted",
    words=HOURS_WORDS,
    fits=lambda column, facts: (
        (has_numbers(column, facts) or has_times(column))
        and not (facts.has("start") and facts.has("end", "time"))
    ),
    suggest=lambda column, _: bool(column.numbers) and not column.is_whole(0, 10**9),
    is_likely=lambda column, _: column.says(HOURS_WORDS) or column.median < 7,
    allow=has_numbers,
    unless=("hours", "angler_hours"),
    choices=_hours_choices,
)
_PARTY_SIZE = Sign(
    "party_size",
    "the number of anglers in the party",
    words=rf"{PEOPLE}|party|group|^(n|no|num) ind",
    fits=_could_be_party_size,
    suggest=lambda column, _: column.is_whole(1, 8) and column.is_full and not column.says("site"),
    is_likely=lambda column, _: column.says(rf"{PEOPLE}|party|group|\bind"),
    allow=signs.always,
)
_SOME_OF_PARTY = Sign(
    "party_size",
    "some of the party's anglers: all such columns are added up",
    words=_KINDS_OF_PEOPLE,
    fits=lambda column, facts: (
        column.is_whole(0, 40)
        and ("party_size" not in facts.held or facts.held["party_size"].says(_KINDS_OF_PEOPLE))
    ),
    unless=(),
)
_PARTY = Sign("party", "which party the angler was in", words=r"party|group|\bboat (id|no|#)")
OF_INTERVIEWS = (
    signs.DATE,
    _TARGET,
    _TARGET_OR_CATCH,
    _SOME_OF_PARTY,
    IN_GROUPS,
    OF_ONE_SPECIES,
    SPECIES._replace(proved=_is_species_caught),
    FATE,
    time_sign("start", "when fishing began", r"start|begin|began|launch|arriv"),
    time_sign("end", "when fishing ended", r"\bend|stop|finish|quit|landed|depart"),
    time_sign("time", "the time of the interview", r"interview|\bint\b")._replace(
        suggest=signs.never, allow=signs.never
    ),
    MODE_SIGN,
    _COMPLETE,
    _HOURS,
    _PARTY_SIZE,
    _INTERVIEW,
    _PARTY,
    NUMBER_OF_FISH,
    SECTION,
)
OF_CATCH = (
    IN_GROUPS,
    OF_ONE_SPECIES,
    SPECIES,
    FATE,
    signs.DATE,
    _INTERVIEW._replace(proved=signs.never),
    NUMBER_OF_FISH,
)
OF_EXAMINED_FISH = (
    signs.SPECIES,
    size_signs.LENGTH,
    catch_signs.SEX_SIGN,
    Sign("tag_seen", "the fish's tag", words=mark_signs.TAG_WORDS, fits=mark_signs.could_be_tags),
    Sign("clip_seen", "the fish's clip", words=r"clip|\bmark|punch"),
    _INTERVIEW._replace(proved=signs.never),
)


def is_misnamed(name: str, column: Profile, facts: Facts) -> bool:
    """Say whether a column's values do not fit the field that its heading seems to name."""
    if name in ("species", "harvested", "released", "caught") and has_groups(facts):
        return True
    if column.filled < 3:
        return False
    if (
        name in ("interview", "party")
        and not facts.has("party_size")
        and facts.has("start", "hours")
    ):
        return column.is_whole(1, 12) and len(column.counts) <= column.filled / 3  # a party's size
    if name == "hours" and facts.has("party_size") and not facts.has("start"):
        return max(column.numbers, default=0) > 24 or _grows_with_party(column, facts)
    if name in ("harvested", "released", "caught", "count", "party_size"):
        return not column.numbers
    return name in ("species", "date") and catch_signs.is_misnamed(name, column, facts)


def _grows_with_party(hours: Profile, facts: Facts) -> bool:
    """Say whether larger parties have so many more hours that each angler's seem to be added."""
    if "party_size" not in facts.held:
        return False
    alone: list[float] = []
    together: list[float] = []
    for size, text in zip(facts.held["party_size"].cells, hours.cells, strict=True):
        if size.isdecimal() and can_read(values.number, text):
            (alone if size == "1" else together).append(values.number(text))
    return bool(alone and together) and statistics.mean(together) > 1.7 * statistics.mean(alone)
