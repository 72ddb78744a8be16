"""How a lift's gear, site, purpose and effort are known under other headings."""

import re

from fieldapp import values
from fieldapp.exchange.judging import signs
from fieldapp.exchange.judging.signs import (
    Facts,
    Sign,
    comes_in_runs,
    has_categories,
    has_numbers,
    when_it_says,
)
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.profiles import Profile, can_read
from fieldapp.exchange.reading.questions import Answer
from fieldapp.exchange.tables import gears
from fieldapp.protocol.fields.netting import PURPOSE

OF_LIFT = ("date", "site", "gear", "lift", "lift_key")

SAYS_RECAPTURED = ("recapture", "tag_seen", "clip_seen")

_PLACE = r"\b(net|trap|fyke|site|sta|stn|station|loc|location|transect|reach|grid|segment)\b"

_OCCASION = r"\b(set|run|haul|pass|lift|tow|sample|visit|event|rep|replicate)\b"

_EFFORTS = ("nights", "minutes", "hours", "seconds", "distance")

_EFFORT_WORDS = (
    r"effort|duration|soak|night|\bdays\b|\b(min|sec|hour|hr)(ute|ond)?s?\b|(shock|on) time"
    r"|pedal|(run|elapsed|button|ef) time|\btime s\b"
)

_EFFORT_UNITS = {
    "nights": r"night|\bdays\b",
    "minutes": r"\bmin(ute)?s?\b",
    "hours": r"\b(h|hours?|hrs?)\b",
    "seconds": r"\b(s|sec|secs|seconds)\b",
    "distance_km": r"\bkm\b",
    "distance_miles": r"\bmiles?\b",
}


def _has_gears(column: Profile, facts: Facts) -> bool:
    names_gear = column.share(lambda text: gears.is_a_gear(text) and not re.search(r"\d$", text))
    return names_gear >= 0.6 and len(column.counts) <= 30


def is_purpose(column: Profile, facts: Facts) -> bool:
    """Say whether a column calls each whole day either marking or recapture."""
    purposes = {PURPOSE.find(text) for text in column.counts}
    is_by_day = facts.has("date") and not facts.varies_within(column, *OF_LIFT)
    return is_by_day and None not in purposes and "recapture" in purposes and len(purposes) > 1


def _effort_choices(column: Profile, facts: Facts) -> list[Answer]:
    meanings = {
        "nights": "nights that the net was set",
        "minutes": "minutes fished",
        "hours": "hours fished",
        "seconds": "seconds of electrofishing",
        "distance_km": "kilometres of shore",
        "distance_miles": "miles of shore",
    }
    named = [name for name, words in _EFFORT_UNITS.items() if column.says(words)]
    if column.median > 200:
        by_size = "seconds"
    elif column.median > 5:
        by_size = "minutes"
    else:
        by_size = "nights" if column.is_whole(0, 30) else "hours"
    order = dict.fromkeys([*named, by_size, *meanings])
    return [mapping(column.heading, name, meanings[name]) for name in order]


def _is_of_whole_lifts(column: Profile, facts: Facts) -> bool:
    return has_numbers(column, facts) and not facts.varies_within(column, *OF_LIFT)


def _looks_like_nights(column: Profile, facts: Facts) -> bool:
    is_small = column.is_whole(1, 5) and column.is_full and min(column.numbers) <= 2
    return is_small and set(column.counts) != {"1"} and _is_of_whole_lifts(column, facts)


GEAR = Sign(
    "gear",
    "the gear",
    words=r"gear|method|equip|\bnet type",
    fits=lambda column, _: len(column.counts) <= 60 and not column.says("len|depth|cond|note"),
    proved=lambda column, facts: _has_gears(column, facts) or column.says(r"^gear( id| code)?$"),
    allow=lambda column, facts: has_categories(column, facts) and not column.numbers,
)

SITE = Sign(
    "site",
    "the net or its site",
    words=_PLACE,
    fits=lambda column, _: not column.says(r"type|len|time|night|depth|cond|size|mesh|tag"),
    proved=when_it_says(r"^(net|trap|fyke|site|sta|stn|station|loc)( (no|num|id|code|#))?$"),
    suggest=lambda column, facts: (
        has_categories(column, facts)
        and column.is_full
        and not facts.has("lift", "lift_key", "latitude")
        and comes_in_runs(column)
    ),
    allow=lambda column, facts: has_categories(column, facts) and not facts.has("lift_key"),
    is_likely=lambda column, _: column.says(_PLACE) or column.share(re.compile(r"\d").search) > 0.9,
)

LIFT = Sign(
    "lift",
    "it tells apart the nets or runs of one day and site",
    words=f"{_PLACE}|{_OCCASION}",
    fits=lambda column, facts: (
        has_categories(column, facts)
        and not column.says(r"type|len|time|night|depth|cond|size|mesh|tag")
        and facts.varies_within(column, *OF_LIFT)
    ),
    allow=lambda column, facts: (
        has_categories(column, facts)
        and comes_in_runs(column)
        and facts.varies_within(column, *OF_LIFT)
    ),
    unless=("lift", "lift_key"),
)

PURPOSE_SIGN = Sign(
    "purpose",
    "whether the whole lift was for marking or for recapture",
    words=r"event|purpose|period|phase",
    fits=lambda column, facts: column.share(PURPOSE.find) >= 0.5,
    proved=lambda column, facts: is_purpose(column, facts) and facts.has(*SAYS_RECAPTURED),
    suggest=is_purpose,
)

EFFORT = Sign(
    "nights",
    "the effort",
    words=_EFFORT_WORDS,
    fits=lambda column, facts: has_numbers(column, facts) and not column.says("temp|depth|max"),
    proved=when_it_says(r"\b(nights|minutes|seconds|secs|hours)\b"),
    allow=lambda column, facts: _is_of_whole_lifts(column, facts) and column.median <= 3600,
    suggest=_looks_like_nights,
    is_likely=lambda column, facts: column.says(_EFFORT_WORDS) or facts.has("site"),
    unless=_EFFORTS,
    choices=_effort_choices,
)

NETS = Sign(
    "net_count",
    "the number of nets, each of which fished for the row's nights",
    words=r"\b(nets|traps|fykes)\b",
    fits=lambda column, facts: (
        column.is_whole(1, 100)
        and not ("nights" in facts.held and facts.held["nights"].says(r"\bnet"))
    ),
)

EFFECTIVE = Sign(
    "effective",
    "whether the net fished properly",
    words=r"\b(ok|okay|valid|usable|effective)\b",
    fits=lambda column, _: column.share(lambda text: can_read(values.yes_no, text)) >= 0.9,
)

SET_DATE = Sign(
    "set_date",
    "the day on which the net was set",
    words=r"\bset\b|deploy",
    fits=signs.has_dates,
    allow=signs.always,
    proved=lambda column, facts: facts.has("date") and column.says(r"\bset\b|deploy"),
)

CREW = Sign(
    "crew",
    "the crew",
    words=r"crew|\bteam|\bboat\b|vessel",
    fits=has_categories,
    unless=("crew", "lift_key"),
)

LIFT_KEY = Sign(
    "lift_key",
    "a key by which a table of fish can point to this lift",
    words=signs.ROW_ID,
    fits=lambda column, _: column.is_unique and column.is_full,
    proved=lambda column, _: column.says(signs.ROW_ID) and not column.says(_PLACE),
    unless=("lift", "lift_key"),
)
