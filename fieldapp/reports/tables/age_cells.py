"""The words and cells that the tables of ages, growth and mortality share."""

from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import number

GROUPS = {"all": "All fish", "M": "Males", "F": "Females"}
TOO_WEAK = "too weak to use"


NO_AGES = Answer(
    "No ages yet",
    "Read the samples under Read ages, or import ages in Setup. An age counts once its readers "
    "agree.",
)


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else number(p, 3)


def with_error(value: float | None, se: float | None, places: int) -> str:
    if se is None:
        return number(value, places)
    return f"{number(value, places)} ({number(se, places)})"


def doubted_sentence(doubted: int) -> str:
    """Say how many of the ages in use have a finding that is not settled, if any have."""
    if not doubted:
        return ""
    how_many = "One age here is" if doubted == 1 else f"{doubted:,} ages here are"
    return f"{how_many} implausible, and may bend growth and mortality. Settle that in Review."
