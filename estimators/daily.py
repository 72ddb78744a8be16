"""From single captures to the daily table of C, R and M. docs/methods.md lists the rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from estimators.results import CensusDay, EstimatorError, Notice

if TYPE_CHECKING:
    import pandas as pd

# The groups nest, so a fish has one class and belongs to every group from that class up.
GROUPS = ("legal", "adult", "all")
_LEGAL, _ADULT, _OTHER = range(3)


class Capture(NamedTuple):
    """One handling of a fish of one species, or of `number` untagged fish alike.

    Tags are compared exactly as given. The clips are this survey's own; any other is no mark.
    """

    date: dt.date
    legal: bool | None = True  # None when not measured
    sexed: bool = False
    tag_seen: str | None = None
    clip_seen: bool = False
    tag_applied: str | None = None
    clip_applied: bool = False
    removed: bool = False  # dead or kept
    in_series: bool = False  # tag_seen is of one of this survey's series
    number: int = 1


@dataclass(frozen=True)
class DailyTable:
    """One group's days, with what was left out of them."""

    days: tuple[CensusDay, ...]
    warnings: tuple[Notice, ...]
    unrecorded_tags: tuple[str, ...]  # of this survey's series, seen without a marking record


@dataclass(slots=True)
class _Tagged:
    size: int
    last_day: int
    at_large: bool  # counted in M


class _Ledger:
    """Walks the days in order, following each tagged fish."""

    def __init__(self) -> None:
        self.known: dict[str, _Tagged] = {}
        self.unrecorded: list[str] = []
        self.unmeasured = 0
        self.rows: list[tuple[list[int], ...]] = []

    def add_day(self, captures: list[Capture]) -> None:
        """Append the day's unmarked fish, recaptures, change in M and clip-only deaths by class."""
        today, known = len(self.rows), self.known
        unmarked, recaptured, change, died = ([0, 0, 0] for _ in range(4))
        self.rows.append((unmarked, recaptured, change, died))
        # Crews work side by side, so a day has no true order. Taking markings before sightings
        # makes the result the same however the rows arrive.
        plain = [c for c in captures if not c.tag_seen]
        wearing = [c for c in captures if c.tag_seen]
        wearing.sort(key=lambda c: (c.clip_seen, not c.tag_applied, c.removed, not c.legal))
        for capture in plain + wearing:
            _, legal, sexed, seen, clipped, applied, clip, removed, in_series, number = capture
            fish = known.get(seen) if seen else None
            if fish is not None:
                if fish.last_day != today:
                    fish.last_day = today
                    recaptured[fish.size] += 1
                if removed and fish.at_large:
                    fish.at_large = False
                    change[fish.size] -= 1
            else:
                size = _LEGAL if legal else _ADULT if sexed else _OTHER
                if legal is None:
                    self.unmeasured += number
                if seen and in_series:
                    self.unrecorded.append(seen)
                    recaptured[size] += 1
                    at_large = False  # its marking never reached M, so it cannot leave M
                elif clipped:
                    recaptured[size] += number
                    at_large = not removed
                    if removed:
                        died[size] += number
                else:
                    unmarked[size] += number
                    at_large = not removed and bool(seen or applied or clip)
                    if at_large:
                        change[size] += number
                if not (seen or applied):
                    continue
                fish = _Tagged(size, today, at_large)
                if seen:
                    known[seen] = fish
            if applied:
                known[applied] = fish

    def table(self, group: int, dates: list[dt.date]) -> DailyTable:
        days, marked, early = [], 0, 0
        for date, row in zip(dates, self.rows, strict=True):
            unmarked, recaptured, change, died = (sum(by_class[: group + 1]) for by_class in row)
            if marked == 0:
                early += recaptured
                recaptured = died = 0
            days.append(CensusDay(date, unmarked + recaptured, recaptured, marked))
            marked = max(0, marked + change - died)
        warnings = []
        if early:
            message = (
                f"{early:,} marked fish caught before any marks were at large were left out: "
                "they were marked that day, or by someone else."
            )
            warnings.append(Notice("marked-before-marking", message))
        if group == _LEGAL and self.unmeasured:
            message = f"{self.unmeasured:,} unmeasured fish were left out of the legal group."
            warnings.append(Notice("unmeasured", message))
        return DailyTable(tuple(days), tuple(warnings), tuple(sorted(self.unrecorded)))


def daily_tables(
    captures: Iterable[Capture], days: Iterable[dt.date] = ()
) -> dict[str, DailyTable]:
    """Build one species' tables for the groups `legal`, `adult` and `all`.

    `days` adds survey days on which none of the species was caught.
    """
    by_day: defaultdict[dt.date, list[Capture]] = defaultdict(list, {day: [] for day in days})
    for row, capture in enumerate(captures):
        if capture.number != 1 and (capture.number < 1 or capture.tag_seen or capture.tag_applied):
            cause = f"number is {capture.number}; it must be 1 with a tag, and at least 1 without"
            raise EstimatorError(cause, row, "number")
        by_day[capture.date].append(capture)
    dates, ledger = sorted(by_day), _Ledger()
    for date in dates:
        ledger.add_day(by_day[date])
    return {name: ledger.table(group, dates) for group, name in enumerate(GROUPS)}


def captures_from_frame(frame: "pd.DataFrame") -> list[Capture]:
    """Read a pandas frame whose columns are named for the fields of `Capture`.

    Only `date` is required. A missing value takes the field's default, except in `legal`, where
    it means unmeasured. Other columns are ignored.
    """
    if "date" not in frame.columns:
        raise EstimatorError("the frame has no date column", column="date")
    names = [name for name in Capture._fields if name in frame.columns]
    captures = []
    rows = zip(frame[names].to_dict("records"), frame[names].notna().to_numpy(), strict=True)
    for row, (record, present) in enumerate(rows):
        values = {name: record[name] for name, has in zip(names, present, strict=True) if has}
        if isinstance(values.get("date"), dt.datetime):
            values["date"] = values["date"].date()
        if not isinstance(values.get("date"), dt.date):
            raise EstimatorError(f"{record['date']!r} is not a date", row, "date")
        if "legal" in names:
            values.setdefault("legal", None)
        captures.append(Capture(**values))
    return captures
