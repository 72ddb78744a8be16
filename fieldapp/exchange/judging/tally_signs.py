"""How columns that each count some of a row's fish are known, and told from yes-or-no columns."""

from fieldapp.exchange.judging.signs import Facts, Sign
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.profiles import Profile, number_in
from fieldapp.exchange.reading.questions import Answer
from fieldapp.exchange.tables.tallies import PARTS_OF_A_TOTAL
from fieldapp.protocol.fields.netting import MOST_COUNTED


def _has_counts(column: Profile, facts: Facts) -> bool:
    return column.is_whole(0, MOST_COUNTED)


def _is_a_tally_sheet(facts: Facts) -> bool:
    return facts.has(*PARTS_OF_A_TOTAL)


def counts_some_fish(column: Profile, facts: Facts) -> bool:
    """Say whether a column's numbers could count some of each row's fish, and not flag them all."""
    if not column.is_whole(0, 999) or column.is_all_zeros:
        return False
    if _is_a_tally_sheet(facts):
        return True
    if "count" not in facts.held:
        return False
    numbers = zip(column.cells, facts.held["count"].cells, strict=True)
    pairs = [(some, number_in(whole) or 1) for text, whole in numbers if (some := number_in(text))]
    fitting = [whole for some, whole in pairs if some <= whole]
    return len(fitting) >= 0.7 * len(pairs) and max(fitting, default=0) > 1


def _is_more_than_a_flag(column: Profile, facts: Facts) -> bool:
    return _is_a_tally_sheet(facts) or max(column.numbers) > 1


def _recapture_choices(column: Profile, facts: Facts) -> list[Answer]:
    meanings = {
        "of_which_recaptures": "how many of the row's fish were recaptures",
        "count_recaptures": "a number of recaptures, in addition to the row's other fish",
        "recapture": "1 means that all of the row's fish were recaptures",
    }
    order = ["count_recaptures", *meanings] if facts.has("count_unmarked") else [*meanings]
    return [mapping(column.heading, name, meanings[name]) for name in dict.fromkeys(order)]


def _dead_choices(column: Profile, facts: Facts) -> list[Answer]:
    return [
        mapping(column.heading, "of_which_dead", "how many of the row's fish died"),
        mapping(column.heading, "dead", "1 means that all of the row's fish died"),
    ]


RECAPTURES = Sign(
    "of_which_recaptures",
    "a number of recaptures",
    words=r"recap|^r$|\bmarked|\btagged|\bclipped",
    fits=counts_some_fish,
    is_likely=lambda column, facts: column.says("recap") and _is_more_than_a_flag(column, facts),
    unless=("of_which_recaptures", "count_recaptures"),
    choices=_recapture_choices,
)
DEAD = Sign(
    "of_which_dead",
    "a number of dead fish",
    words=r"dead|\bmort|died|kill",
    fits=counts_some_fish,
    is_likely=_is_more_than_a_flag,
    choices=_dead_choices,
)
UNSEXED = Sign(
    "count_unsexed",
    "a number of further fish, of unknown sex",
    words=r"^u$|\bunk|unsexed|\bimm|\bjuv|undet",
    fits=lambda column, facts: _has_counts(column, facts) and _is_a_tally_sheet(facts),
    allow=_has_counts,
    unless=(),
)


def _of_one_sex(name: str, label: str, words: str) -> Sign:
    return Sign(
        name,
        label,
        words=words,
        fits=_has_counts,
        is_likely=lambda column, _: len(column.words) > 1,
        unless=(name, "sex", "spread"),
    )


MALES = _of_one_sex("count_males", "the number of males", r"\bmales?\b|^m$")
FEMALES = _of_one_sex("count_females", "the number of females", r"\bfemales?\b|^f$")
UNMEASURED = Sign(
    "count_unmeasured",
    "a number of further fish, which were not measured",
    words=r"unmeas|not meas|plus count|\bextra|\bbulk",
    fits=_has_counts,
)
OF_CATCH = (MALES, FEMALES, UNMEASURED, RECAPTURES, DEAD, UNSEXED)
