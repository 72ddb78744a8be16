"""The small values that every method family shares."""

import datetime as dt
from dataclasses import dataclass


class EstimatorError(ValueError):
    """Input that cannot be true, or cannot give an answer.

    `row` is the offending row's place in the input, from 0, and `column` its field, where known.
    """

    def __init__(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(cause if row is None else f"Row {row + 1}: {cause}")
        self.cause = cause
        self.row = row
        self.column = column


@dataclass(frozen=True)
class Notice:
    """Something to know before trusting a result. The code is stable; the wording is not."""

    code: str
    message: str


@dataclass(frozen=True)
class Interval:
    """An estimate with 95% limits. `upper` is None beside a `lower` when it is unbounded."""

    n: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class CensusDay:
    """One day's C and R, and M at its start. A published table may date its days by any label."""

    date: dt.date | str | None
    caught: int
    recaptured: int
    marked_at_large: int
