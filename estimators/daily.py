"""From single captures to the daily table of C, R and M. docs/methods.md lists the rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from estimators.mixing import RECENT_DAYS, Mixing
from estimators.results import CensusDay, EstimatorError, Notice

if TYPE_CHECKING:
    import pandas as pd

# The groups nest, so a fish has one class and belongs to every group from that class up.
GROUPS = ("legal", "adult", "all")
_LEGAL, _ADULT, _OTHER = range(3)
# The ledger counts each fish in a cell, by its class and its sex at first capture.
_SEXES = {"M": 0, "F": 1}
_UNKNOWN_SEX, _CELLS_A_CLASS = 2, 3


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
    sex: str = "U"  # M or F, for the estimates by sex and the sex ratio
    site: str | None = None  # for the test of whether fish return to one net


@dataclass(frozen=True)
class DailyTable:
    """One group's days, with what was left out of them."""

    days: tuple[CensusDay, ...]
    warnings: tuple[Notice, ...]
    unrecorded_tags: tuple[str, ...]  # of this survey's series, seen without a marking record
    males: tuple[CensusDay, ...] = ()
    females: tuple[CensusDay, ...] = ()
    mixing: tuple[Mixing, ...] = ()  # as it stood on each evening

    def through(self, evenings: int) -> "DailyTable":
        """Return the table as it stood after so many days, without its notes."""
        return DailyTable(
            days=self.days[:evenings],
            warnings=(),
            unrecorded_tags=(),
            males=self.males[:evenings],
            females=self.females[:evenings],
            mixing=self.mixing[:evenings],
        )


@dataclass(slots=True)
class _Tagged:
    cell: int
    last_day: int
    at_large: bool  # counted in M
    site: str | None  # where it was last let go
    is_repeated: bool = False  # it has been recaptured


class _Recapture(NamedTuple):
    """A tagged fish as it stood that morning, and where it was caught."""

    last_site: str | None
    last_day: int
    is_repeated: bool
    site: str | None


class _Day(NamedTuple):
    """One day's counts, each by cell."""

    unmarked: list[int]
    recaptured: list[int]
    change: list[int]  # in M
    died: list[int]  # marked fish with only a clip


class _Ledger:
    """Walks the days in order, following each tagged fish."""

    def __init__(self) -> None:
        self.known: dict[str, _Tagged] = {}
        self.unrecorded: list[str] = []
        self.unmeasured = 0
        self.rows: list[_Day] = []
        self.mixing: list[Mixing] = []
        # The tagged fish that were let go, by where and when that last was. Few die in the nets,
        # so those that do are left in.
        self._tagged_at: defaultdict[str | None, int] = defaultdict(int)
        self._tagged_on: list[int] = []
        self._repeated = 0

    def add_day(self, captures: list[Capture]) -> None:
        today, known, tagged_at = len(self.rows), self.known, self._tagged_at
        row = _Day(*([0] * (len(GROUPS) * _CELLS_A_CLASS) for _ in _Day._fields))
        unmarked, recaptured, change, died = row
        self.rows.append(row)
        tagged_on, again = self._tagged_on, list[_Recapture]()
        this_morning = dict(tagged_at), tagged_on.copy()
        tagged_on.append(0)
        # Crews work side by side, so a day has no true order. Taking markings before sightings
        # makes the result the same however the rows arrive.
        plain = [c for c in captures if not c.tag_seen]
        wearing = [c for c in captures if c.tag_seen]
        wearing.sort(
            key=lambda c: (
                c.clip_seen,
                not c.tag_applied,
                c.removed,
                not c.legal,
                c.sex,
                c.site or "",
            )
        )
        for capture in plain + wearing:
            _, legal, sexed, seen, clipped, applied, clip, removed, in_series, number, sex, site = (
                capture
            )
            fish = known.get(seen) if seen else None
            if fish is not None:
                if fish.last_day != today:
                    recaptured[fish.cell] += 1
                    again.append(_Recapture(fish.site, fish.last_day, fish.is_repeated, site))
                    tagged_at[fish.site] -= 1
                    tagged_at[site] += 1
                    tagged_on[fish.last_day] -= 1
                    tagged_on[today] += 1
                    fish.site, fish.last_day, fish.is_repeated = site, today, True
                if removed and fish.at_large:
                    fish.at_large = False
                    change[fish.cell] -= 1
            else:
                size = _LEGAL if legal else _ADULT if sexed else _OTHER
                cell = size * _CELLS_A_CLASS + _SEXES.get(sex, _UNKNOWN_SEX)
                if legal is None:
                    self.unmeasured += number
                if seen and in_series:
                    self.unrecorded.append(seen)
                    recaptured[cell] += 1
                    at_large = False  # its marking never reached M, so it cannot leave M
                elif clipped:
                    recaptured[cell] += number
                    at_large = not removed
                    if removed:
                        died[cell] += number
                else:
                    unmarked[cell] += number
                    at_large = not removed and bool(seen or applied or clip)
                    if at_large:
                        change[cell] += number
                if not (seen or applied):
                    continue
                fish = _Tagged(cell, today, at_large, site)
                tagged_at[site] += 1
                tagged_on[today] += 1
                if seen:
                    known[seen] = fish
            if applied:
                known[applied] = fish
        self._note_mixing(row, again, *this_morning)

    def _note_mixing(
        self,
        row: _Day,
        again: list[_Recapture],
        tagged_at: dict[str | None, int],
        tagged_on: list[int],
    ) -> None:
        """If all fish are alike, the day's recaptures are a random draw from the morning's tags."""
        so_far = self.mixing[-1] if self.mixing else Mixing()
        tagged, count = sum(tagged_on) or 1, len(again)
        placed = [one for one in again if one.last_site is not None and one.site is not None]
        with_site = tagged - tagged_at.get(None, 0)
        repeated = sum(one.is_repeated for one in again)
        self.mixing.append(
            Mixing(
                males=so_far.males + sum(row.unmarked[_SEXES["M"] :: _CELLS_A_CLASS]),
                females=so_far.females + sum(row.unmarked[_SEXES["F"] :: _CELLS_A_CLASS]),
                same_site=so_far.same_site.plus(
                    recaptures=len(placed),
                    observed=sum(one.last_site == one.site for one in placed),
                    expected=sum(tagged_at.get(one.site, 0) / with_site for one in placed),
                ),
                recent=so_far.recent.plus(
                    recaptures=count,
                    observed=sum(one.last_day >= len(tagged_on) - RECENT_DAYS for one in again),
                    expected=count * sum(tagged_on[-RECENT_DAYS:]) / tagged,
                ),
                repeated=so_far.repeated.plus(
                    recaptures=count, observed=repeated, expected=count * self._repeated / tagged
                ),
            )
        )
        self._repeated += count - repeated

    def _days(self, cells: slice, dates: list[dt.date]) -> tuple[tuple[CensusDay, ...], int]:
        """Add up some cells. Also counts the marked fish that came before any were at large."""
        days, marked, early = [], 0, 0
        for date, row in zip(dates, self.rows, strict=True):
            unmarked, recaptured, change, died = (sum(by_cell[cells]) for by_cell in row)
            if marked == 0:
                early += recaptured
                recaptured = died = 0
            days.append(CensusDay(date, unmarked + recaptured, recaptured, marked))
            marked = max(0, marked + change - died)
        return tuple(days), early

    def table(self, group: int, dates: list[dt.date]) -> DailyTable:
        end = (group + 1) * _CELLS_A_CLASS
        days, early = self._days(slice(end), dates)
        males, _ = self._days(slice(_SEXES["M"], end, _CELLS_A_CLASS), dates)
        females, _ = self._days(slice(_SEXES["F"], end, _CELLS_A_CLASS), dates)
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
        return DailyTable(
            days=days,
            warnings=tuple(warnings),
            unrecorded_tags=tuple(sorted(self.unrecorded)),
            males=males,
            females=females,
            mixing=tuple(self.mixing),
        )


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
