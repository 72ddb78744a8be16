"""Published daily tables, which give marks in one of three ways, turned into C, R and M."""

import datetime as dt
import math
from collections.abc import Iterable

from estimators.results import CensusDay, EstimatorError, Notice

Column = Iterable[float | None]


def census_days(
    caught: Column,
    recaptured: Column,
    *,
    new_marks: Column | None = None,
    marked_released: Column | None = None,
    marked_at_large: Column | None = None,
    removed: Column | None = None,
    dates: Iterable[dt.date | str | None] | None = None,
) -> tuple[tuple[CensusDay, ...], tuple[Notice, ...]]:
    """Return the days, and warnings about how the marks were read. Frame columns serve as input.

    Give exactly one of `new_marks` (newly marked that day), `marked_released` (every marked fish
    let go, recaptures included) and `marked_at_large` (M itself). `removed` is marked fish lost
    from the population that day, beyond any already missing from `marked_released`. None or NaN
    may stand for the first day's recaptures, the last day's marks and any day's removals.
    """
    ways = {
        "new_marks": new_marks,
        "marked_released": marked_released,
        "marked_at_large": marked_at_large,
    }
    given = [(name, column) for name, column in ways.items() if column is not None]
    if len(given) != 1:
        raise EstimatorError("give exactly one of new_marks, marked_released and marked_at_large")
    way, column = given[0]
    catches = _counts("caught", caught)
    size = len(catches)
    recaptures = _counts("recaptured", recaptured, blank=[0])
    marks = _counts(way, column, blank=[0 if way == "marked_at_large" else size - 1])
    losses = [0] * size if removed is None else _counts("removed", removed, blank=range(size))
    labels = [None] * size if dates is None else list(dates)
    if any(len(other) != size for other in (recaptures, marks, losses, labels)):
        raise EstimatorError("the columns differ in length")

    days, marked = [], 0
    for row, (c, r, m, lost) in enumerate(zip(catches, recaptures, marks, losses, strict=True)):
        if way == "marked_at_large":
            marked = m
        elif marked < 0:
            cause = f"more marked fish left the population than it held; check {way} and removed"
            raise EstimatorError(cause, row - 1, way)
        if r > c:
            raise EstimatorError(f"{r} recaptured is more than the {c} caught", row, "recaptured")
        if r > marked:
            cause = f"{r} recaptured is more than the {marked} marked and at large"
            raise EstimatorError(cause, row, "recaptured")
        days.append(CensusDay(labels[row], c, r, marked))
        marked += m - lost - (r if way == "marked_released" else 0)

    warnings = _other_meaning(way, list(zip(catches, recaptures, marks, strict=True))[:-1])
    if way == "marked_at_large" and any(losses):
        message = "The removed column was not used: marked_at_large already allows for removals."
        warnings.append(Notice("removed-unused", message))
    return tuple(days), tuple(warnings)


def _counts(name: str, column: Column, blank: Iterable[int] = ()) -> list[int]:
    may_be_blank, counts = set(blank), []
    for row, value in enumerate(column):
        if value is None or math.isnan(value):
            if row not in may_be_blank:
                raise EstimatorError(f"{name} is missing; write 0 if there were none", row, name)
            counts.append(0)
        elif not 0 <= value < 1e12 or value != int(value):
            raise EstimatorError(f"{name} is {value:g}, which is not a count of fish", row, name)
        else:
            counts.append(int(value))
    return counts


def _other_meaning(way: str, rows: list[tuple[int, int, int]]) -> list[Notice]:
    """Crews mark nearly all they catch, so new marks lie near C - R, and releases near C."""
    from_new = sum(abs(c - r - m) for c, r, m in rows)
    from_released = sum(abs(c - m) for c, _, m in rows)
    if way == "new_marks" and any(m > c - r for c, r, m in rows):
        message = (
            "Some days have more new marks than unmarked fish. The column seems to include "
            "recaptures; if so, it is marked_released."
        )
    elif way == "marked_released" and from_new < from_released:
        message = (
            "The marks are nearer to the unmarked catch than to the whole catch. The column "
            "seems to leave out recaptures; if so, it is new_marks."
        )
    elif way == "marked_released" and any(m > c for c, _, m in rows):
        message = (
            "Some days release more marked fish than were caught. The column seems to be a "
            "running total; if so, it is marked_at_large."
        )
    else:
        return []
    return [Notice("marks-meaning", message)]
