"""How the numbers of fish that anglers kept and released are known under other headings."""

import re

from fieldapp.exchange.judging import signs
from fieldapp.exchange.judging.signs import (
    Facts,
    Sign,
    has_tallies,
)
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.profiles import Profile, can_read
from fieldapp.exchange.reading.questions import Answer
from fieldapp.exchange.tables import cells

# Each of an angler's numbers of fish, with the words for it in a heading.
_FATES = {
    "harvested": r"\b(k|h|kept|keep|harv\w*|retain\w*|creeled|kill\w*)\b",
    "released": r"\b(r|rel|rels|releas\w*|returned)\b",
    "caught": r"\b(c|caught|catch|landed)\b",
}
_FATE_LABELS = {"harvested": "kept", "released": "released", "caught": "caught, kept or not"}
_FILLER = r"\b(n|no|num|number|count|total|of|fish)\b|#"
TOTAL_WORDS = r"\btot|\bsum\b|\ball\b"
CATCH_WORDS = r"kept|harvest|releas|retain"


def _fate_in(column: Profile) -> str | None:
    return next((fate for fate, words in _FATES.items() if column.says(words)), None)


def _subject_in(column: Profile) -> str:
    """Return what is left of a heading without its words for kept, released and number."""
    return " ".join(re.sub("|".join([*_FATES.values(), _FILLER]), "", column.words).split())


def species_in_heading(column: Profile, facts: Facts) -> str | None:
    listed = facts.setup.species
    species = listed.get(column.heading) or listed.get(_subject_in(column))
    return species.code if species else None


def _group_of(column: Profile) -> str:
    """Return the number of a heading like Kept 2, which goes with Species 2."""
    return parts[0] if (parts := re.search(r"\d+$", column.words)) else "1"


def has_groups(facts: Facts) -> bool:
    """Say whether a table has several species columns side by side, each with its numbers."""
    pattern = re.compile(r"(species|spp?|spec|fish)[\s_.#]*\d+", re.IGNORECASE)
    return any(pattern.fullmatch(heading) for heading in facts.table.headings)


def _is_of_a_group(column: Profile, facts: Facts) -> bool:
    is_species = column.says(r"^(species|spp?|spec)( #)?( \d+)?$|^fish \d+$")
    is_number = _fate_in(column) and re.fullmatch(r"\d*", _subject_in(column))
    return has_groups(facts) and bool(is_species or is_number)


def _group_choices(column: Profile, facts: Facts) -> list[Answer]:
    name = f"{_fate_in(column) or 'species'}:{_group_of(column)}"
    return [mapping(column.heading, name, "one of several species in a row")]


def _catch_choices(column: Profile, facts: Facts) -> list[Answer]:
    """Return the answers that a column counts fish: of its heading's species, or else the row's."""
    subject = species_in_heading(column, facts)
    if not subject and not facts.has("species"):
        subject = _subject_in(column).title() if _fate_in(column) else column.heading
    fates = dict.fromkeys([_fate_in(column) or "harvested", *_FATES])
    return [
        mapping(
            column.heading,
            f"{fate}:{subject}" if subject else fate,
            f"the number {f'of {subject} ' if subject else ''}{_FATE_LABELS[fate]}",
        )
        for fate in fates
    ]


def _is_one_species_and_fate(column: Profile, facts: Facts) -> bool:
    """Say whether a heading is like Walleye kept. Beside known species, any name will do."""
    if not (_fate_in(column) and _subject_in(column)):
        return False
    if len(_subject_in(column)) == 1:  # such as C/I, for complete or incomplete
        return False
    is_beside_others = len(facts.species_columns) > 1 and not column.says(TOTAL_WORDS)
    return is_beside_others or bool(species_in_heading(column, facts))


def _is_a_total(column: Profile, facts: Facts) -> bool:
    """Say whether a column adds up the columns of single species."""
    return "spread" in facts.given and (column.says(TOTAL_WORDS) or not _subject_in(column))


IN_GROUPS = Sign("spread", "", proved=_is_of_a_group, unless=(), choices=_group_choices)
OF_ONE_SPECIES = Sign(
    "spread",
    "",
    fits=lambda column, _: column.is_whole(0, 9999),
    proved=_is_one_species_and_fate,
    suggest=lambda column, facts: bool(species_in_heading(column, facts)),
    unless=(),
    choices=_catch_choices,
)
SPECIES = signs.SPECIES._replace(
    unless=("species", "spread"),
    fits=lambda column, facts: (
        not column.says("target|sought|seek|prefer") and signs.SPECIES.fits(column, facts)
    ),
    allow=signs.never,
)
FATE = Sign(
    "fate",
    "whether they were kept or released",
    proved=lambda column, _: (
        column.share(lambda text: can_read(cells.is_kept, text)) >= 0.9
        and column.share(lambda text: len(text) > 3) > 0.5
    ),
    words=r"fate|dispos",
    unless=("fate", "harvested", "released"),
)
NUMBER_OF_FISH = Sign(
    "spread",
    "",
    words=f"{CATCH_WORDS}|caught|catch|{_FATES['harvested']}|{_FATES['released']}",
    fits=lambda column, facts: has_tallies(column, facts) and not _is_a_total(column, facts),
    suggest=lambda column, facts: facts.has("species") and not facts.has("harvested", "fate"),
    allow=signs.always,
    is_likely=lambda column, _: bool(_fate_in(column)),
    unless=(),
    choices=_catch_choices,
)
