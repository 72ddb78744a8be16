"""How the columns of a catch, or of a table of lifts, are known under other headings."""

import re

from fieldapp.exchange.judging import lift_signs, mark_signs, signs, size_signs, tally_signs
from fieldapp.exchange.judging.signs import (
    Facts,
    Sign,
    comes_in_runs,
    has_numbers,
    has_tallies,
    when_it_says,
)
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.profiles import Profile
from fieldapp.exchange.reading.questions import Answer
from fieldapp.exchange.tables import cells, tallies
from fieldapp.protocol.fields.netting import SEX

_COUNT_WORDS = r"count\b|\bcnt|catch|caught|\bqty|tally|\bfreq|abund|^(n|no|num|total|#)( fish)?$"

_YES_OR_NO = ("y", "n", "yes", "no", "true", "false", "0", "1")


def _sexes_in(column: Profile) -> set[str | None]:
    return set(map(SEX.find, column.counts))


def _has_sexes(column: Profile, facts: Facts) -> bool:
    return column.share(SEX.find) >= 0.9 and {"M", "F"} <= _sexes_in(column)


def _species_in_heading(column: Profile, facts: Facts) -> str | None:
    words = re.sub(r"\b(n|no|num|number|count|catch|total|of)\b|#", "", column.words)
    species = facts.setup.species.get(column.heading) or facts.setup.species.get(words)
    return species.code if species else None


def _one_species_choices(column: Profile, facts: Facts) -> list[Answer]:
    name = _species_in_heading(column, facts) or column.heading
    unit = facts.setup.units.length
    return [
        mapping(column.heading, f"count:{name}", f"the number of {name} caught"),
        mapping(column.heading, f"length_{unit}:{name}", f"the lengths of {name}, in {unit}"),
    ]


def _is_beside_species(column: Profile, facts: Facts) -> bool:
    is_a_total = column.says(r"total|\bsum\b|\ball\b")
    could_count = has_tallies(column, facts) and ("0" in column.counts or not column.is_full)
    return "spread" in facts.given and could_count and not is_a_total


def _counts_one_species(column: Profile, facts: Facts) -> bool:
    """Say whether a column is of the numbers of one species, and not of its lengths."""
    if not column.is_whole(0, 99_999):
        return False
    if facts.is_among_species(column) and not column.says(
        rf"total|\bsum\b|{signs.HARMLESS}|effort|night"
    ):
        columns = [Profile(facts.table, at) for at in facts.species_columns]
        return any(0 < one.median < 8 or "0" in one.counts for one in columns)
    return bool(_species_in_heading(column, facts)) and (column.median < 8 or "0" in column.counts)


ONE_SPECIES = Sign(
    "spread",
    "one species",
    proved=_counts_one_species,
    suggest=lambda column, facts: (
        has_numbers(column, facts)
        and (bool(_species_in_heading(column, facts)) or _is_beside_species(column, facts))
    ),
    is_likely=lambda column, facts: bool(_species_in_heading(column, facts)),
    unless=("species",),
    choices=_one_species_choices,
)

# What looks like a table of lifts may be a catch, with a column for each species under its code.
_SPECIES_BY_CODE = Sign(
    "spread",
    "one species",
    fits=has_tallies,
    suggest=lambda column, facts: not column.is_constant and not facts.has("species"),
    allow=signs.always,
    is_likely=signs.never,
    unless=(),
    choices=lambda column, facts: _one_species_choices(column, facts)[:1],
)

SEX_SIGN = Sign(
    "sex",
    "the sex",
    words=r"\bsex|gender|^m f$|^sx$",
    fits=lambda column, _: len(column.counts) <= 12 and not column.says("matur|cond|method"),
    proved=_has_sexes,
    suggest=lambda column, _: column.share(lambda text: SEX.find(text) in ("M", "F")) >= 0.9,
    allow=lambda column, _: len(column.counts) <= 4 and bool({"M", "F"} & _sexes_in(column)),
)

COUNT = Sign(
    "count",
    "the number of fish that the row stands for",
    words=_COUNT_WORDS,
    fits=has_tallies,
    suggest=lambda column, facts: (
        has_tallies(column, facts)
        and column.counts["1"] >= column.filled / 2 > 0
        and "0" not in column.counts
        and not comes_in_runs(column)
        and not column.is_constant
    ),
    allow=has_tallies,
    is_likely=lambda column, _: column.says(_COUNT_WORDS),
    unless=("count", "spread"),
)

COMMENT = Sign(
    "comment",
    "a comment",
    words=r"comment|\bnotes?\b|remark",
    proved=when_it_says(r"comment|\bnotes?\b|remark"),
    unless=(),
)

OF_LIFTS = (
    signs.DATE,
    lift_signs.SET_DATE,
    lift_signs.GEAR,
    lift_signs.PURPOSE_SIGN,
    lift_signs.LIFT_KEY,
    lift_signs.NETS,
    lift_signs.EFFORT,
    lift_signs.EFFECTIVE,
    lift_signs.SITE,
    lift_signs.CREW,
    _SPECIES_BY_CODE,
)

# A column goes to the first of these that it fits.
OF_CATCH = (
    signs.DATE,
    lift_signs.SET_DATE,
    ONE_SPECIES,
    signs.SPECIES._replace(unless=("species", "spread")),
    SEX_SIGN,
    lift_signs.GEAR,
    lift_signs.PURPOSE_SIGN,
    lift_signs.NETS,
    lift_signs.EFFORT,
    lift_signs.EFFECTIVE,
    *tally_signs.OF_CATCH,
    size_signs.LENGTH,
    size_signs.WEIGHT,
    mark_signs.TAG_LOST,
    mark_signs.TAG_SIGN,
    mark_signs.RECAPTURE,
    mark_signs.CLIP,
    mark_signs.FATE_SIGN,
    mark_signs.DEAD,
    COUNT,
    lift_signs.SITE,
    lift_signs.LIFT,
    lift_signs.CREW,
    COMMENT,
)


def is_misnamed(name: str, column: Profile, facts: Facts) -> bool:
    """Say whether a column's values do not fit the field that its heading seems to name."""
    if name == "species":
        are_numbered = column.share(re.compile(r"\D{0,3}\d[\d.-]*").fullmatch) >= 0.9
        is_one_each = column.is_unique and column.filled >= 4
        is_just_fish = column.says(r"^fish\b") and not signs.has_species(column, facts.setup)
        return (are_numbered and (is_one_each or is_just_fish)) or column.is_row_number
    if name in ("recapture", "dead", "clip") and tally_signs.counts_some_fish(column, facts):
        return True
    if name in tallies.HEADINGS:
        return not column.numbers
    return _looks_unlike(name, column, facts) and column.filled >= 3


def _looks_unlike(name: str, column: Profile, facts: Facts) -> bool:
    """Say whether a column's values, however few, are unlike those that a field would have."""
    if name == "date":
        return column.is_whole(0, 366)
    if name == "count":
        are_tags = facts.has("length", "fork_length") and mark_signs.looks_like_tags(column, facts)
        return not column.numbers or (column.is_row_number and column.filled > 3) or are_tags
    if name in mark_signs.TAGS:
        return column.share(lambda text: cells.word(text) in _YES_OR_NO) >= 0.9 and any(
            cells.word(text) in ("y", "yes", "true", "1") for text in column.counts
        )
    if name in ("recapture", "clip", "clip_seen", "clip_applied"):
        return len(column.counts) > 2 and column.share(re.compile(r"\d\d").search) >= 0.3
    if "length" in name:
        return column.share(lambda text: re.search(r"\d", text)) < 0.2
    if name == "sample":  # an envelope holds one fish's scales, but a sample may be a whole net
        return len(column.counts) <= column.filled / 3
    if name == "lift_key":  # a key of each fish would make a lift of each
        return column.is_unique and facts.has("length", "fork_length") and facts.has("date")
    return False
