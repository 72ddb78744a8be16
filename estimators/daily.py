"""From single captures to the daily table of fish caught (C), recaptured (R) and marked (M)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from estimators.mixing import Mixing, MixingTally, Recapture
from estimators.results import CensusDay, EstimatorError, Notice

if TYPE_CHECKING:
    import pandas as pd

# The groups nest. A fish has one class, and belongs to every group from that class on.
GROUPS = ("legal", "adult", "all")
_LEGAL, _ADULT, _OTHER = range(3)

# The ledger counts each fish in one of nine cells, by its class and its sex at first capture:
# cell = class × 3 + sex. So a group is the first three, six or nine cells, and a sex every third.
_MALE, _FEMALE, _UNKNOWN_SEX = range(3)
_SEXES = {"M": _MALE, "F": _FEMALE}
_CELLS_PER_CLASS = 3
_CELLS = len(GROUPS) * _CELLS_PER_CLASS


class Capture(NamedTuple):
    """One handling of a fish of one species, or of several untagged fish that are alike.

    Attributes:
        date: The day of the lift.
        legal: Whether the fish was of legal size, or None if it was not measured.
        sexed: Whether its sex could be told, which makes a sublegal fish an adult.
        tag_seen: The tag that it already wore. Tags are compared exactly as given.
        clip_seen: Whether it already had this survey's clip. Any other clip is not a mark.
        tag_applied: The tag that it was given.
        clip_applied: Whether it was given this survey's clip.
        removed: Whether it died or was kept.
        in_series: Whether `tag_seen` belongs to one of this survey's series of tags.
        number: How many fish the row stands for. It must be 1 if there is a tag.
        sex: "M" or "F", for the sex ratio and the estimates by sex. Anything else is unknown.
        site: Where it was caught, for the test of whether fish return to one net.
    """

    date: dt.date
    legal: bool | None = True
    sexed: bool = False
    tag_seen: str | None = None
    clip_seen: bool = False
    tag_applied: str | None = None
    clip_applied: bool = False
    removed: bool = False
    in_series: bool = False
    number: int = 1
    sex: str = "U"
    site: str | None = None


@dataclass(frozen=True)
class DailyTable:
    """The daily table of one group of fish, with notes on what was left out of it.

    Attributes:
        days: C, R and M for each day, in order of date.
        warnings: Notes on the fish that were left out.
        unrecorded_tags: Tags of this survey's series that were seen, but have no marking record.
        males: The same days, for the fish that were male at first capture.
        females: The same days, for those that were female.
        mixing: The evidence of mixing as it stood on each evening, over fish of every size.
    """

    days: tuple[CensusDay, ...]
    warnings: tuple[Notice, ...]
    unrecorded_tags: tuple[str, ...]
    males: tuple[CensusDay, ...] = ()
    females: tuple[CensusDay, ...] = ()
    mixing: tuple[Mixing, ...] = ()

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


def daily_tables(
    captures: Iterable[Capture], days: Iterable[dt.date] = ()
) -> dict[str, DailyTable]:
    """Build one species' daily tables, for the groups "legal", "adult" and "all".

    Adults are the legal fish and the sublegal ones that could be sexed. `days` adds survey days
    on which none of the species was caught. The order of the captures does not matter.

    Formula:
        C = the day's unmarked fish + R
        R = the day's fish with this survey's clip, a tag of its series, or a tag recorded earlier
        M = yesterday's M + the fish newly marked and let go yesterday - the marked fish removed

    Source:
        C, R and M are defined as in Michigan Department of Natural Resources, Fisheries Special
        Report 58 (Hanchin 2011), on Lake Gogebic.

    Departures:
        There are none from those definitions. These rules settle cases that they leave open.

        - A tagged fish counts once a day, and stays in the group and sex of its first capture.
          A fish with only a clip has no identity, so it counts each time that it is caught.
        - A fish with a tag from an older survey is unmarked, and is marked from its release.
        - A clipped fish that gets a new tag does not raise M.
        - A tag of this survey's series with no marking record is a recapture, but is never in M.
        - Marked fish that are caught while the group's M is 0 are left out, with a note.
        - An unmeasured fish is not legal. It is an adult if it was sexed.

    Example:
        Two fish are tagged on the first day. On the second, one of them dies in the net and one
        new fish is tagged, so M is still 2 on the third.

        >>> from datetime import date
        >>> captures = [
        ...     Capture(date(2024, 4, 15), tag_applied="101"),
        ...     Capture(date(2024, 4, 15), tag_applied="102"),
        ...     Capture(date(2024, 4, 16), tag_seen="101", removed=True),
        ...     Capture(date(2024, 4, 16), tag_applied="103"),
        ...     Capture(date(2024, 4, 17), tag_seen="103"),
        ... ]
        >>> table = daily_tables(captures)["legal"]
        >>> [(day.caught, day.recaptured, day.marked_at_large) for day in table.days]
        [(2, 0, 0), (2, 1, 2), (1, 1, 2)]

    Checked against:
        The true identities of the fish in simulated lakes, with lost tags, deaths and same-day
        recaptures (test_the_table_matches_a_simulated_lakes_true_identities), and in a simulated
        survey by two crews (test_simulated_lake).
    """
    return DailyTabulator().tables(captures, days)


class DailyTabulator:
    """Builds one species' `daily_tables` again and again, as its captures change.

    Most changes are to the latest day's catch. So it keeps the ledger as it stood that morning,
    and starts from there for as long as the earlier days' captures are just the same.
    """

    def __init__(self) -> None:
        self._earlier_days: list[_Day] = []
        self._ledger = _Ledger()  # which has counted those days, and is never added to

    def tables(
        self, captures: Iterable[Capture], days: Iterable[dt.date] = ()
    ) -> dict[str, DailyTable]:
        """Return what `daily_tables` would for these captures and days."""
        in_order = _by_day(captures, days)
        latest = max((at for at, day in enumerate(in_order) if day.captures), default=0)
        earlier_days = in_order[:latest]
        if earlier_days[: len(self._earlier_days)] != self._earlier_days:
            self._earlier_days, self._ledger = [], _Ledger()
        self._ledger = self._ledger.with_days(earlier_days[len(self._earlier_days) :])
        self._earlier_days = earlier_days
        ledger = self._ledger.with_days(in_order[latest:])
        return {name: ledger.table(group) for group, name in enumerate(GROUPS)}


class _Day(NamedTuple):
    date: dt.date
    captures: list[Capture]


def _by_day(captures: Iterable[Capture], days: Iterable[dt.date]) -> list[_Day]:
    """Check the captures, and sort them into days."""
    by_day: defaultdict[dt.date, list[Capture]] = defaultdict(list, {day: [] for day in days})
    for row, capture in enumerate(captures):
        if capture.number != 1 and (capture.number < 1 or capture.tag_seen or capture.tag_applied):
            cause = f"number is {capture.number}; it must be 1 with a tag, and at least 1 without"
            raise EstimatorError(cause, row, "number")
        by_day[capture.date].append(capture)
    return [_Day(date, by_day[date]) for date in sorted(by_day)]


def captures_from_frame(frame: "pd.DataFrame") -> list[Capture]:
    """Read captures from a pandas frame whose columns are named for the fields of `Capture`.

    Only `date` is required, and columns with other names are ignored. A missing value takes the
    field's default, except in `legal`, where it means that the fish was not measured.

    Formula:
        There is none. Each row becomes one `Capture`, and a time of day is dropped from its date.

    Source:
        The layout is this package's own.

    Departures:
        There are none, since it follows no published method.

    Example:
        >>> import pandas as pd
        >>> frame = pd.DataFrame(
        ...     {"date": pd.to_datetime(["2024-04-15", "2024-04-16"]), "tag_seen": [None, "101"]}
        ... )
        >>> [(str(capture.date), capture.tag_seen) for capture in captures_from_frame(frame)]
        [('2024-04-15', None), ('2024-04-16', '101')]

    Checked against:
        A frame with missing values, whose daily table was worked out fish by fish
        (test_from_a_frame).
    """
    if "date" not in frame.columns:
        raise EstimatorError("the frame has no date column", column="date")
    names = [name for name in Capture._fields if name in frame.columns]
    records = frame[names].to_dict("records")
    filled_cells = frame[names].notna().to_numpy()
    captures = []
    for row, (record, filled) in enumerate(zip(records, filled_cells, strict=True)):
        values = {
            name: record[name] for name, is_filled in zip(names, filled, strict=True) if is_filled
        }
        if isinstance(values.get("date"), dt.datetime):
            values["date"] = values["date"].date()
        if not isinstance(values.get("date"), dt.date):
            raise EstimatorError(f"{record['date']!r} is not a date", row, "date")
        if "legal" in names:
            values.setdefault("legal", None)
        captures.append(Capture(**values))
    return captures


class _TaggedFish(NamedTuple):
    """What the ledger remembers of a fish that it can recognize."""

    cell: int
    last_day: int
    at_large: bool  # whether it is counted in M
    site: str | None  # where it was last let go
    was_recaptured: bool


class _DayCounts:
    """One day's counts. Each is a list with a number for every cell."""

    def __init__(self) -> None:
        self.unmarked = [0] * _CELLS
        self.recaptured = [0] * _CELLS
        self.change_in_marked = [0] * _CELLS
        # Marked fish that were removed and were known only by their clip. They are kept apart
        # from the change in M because on a day when M is 0 they were never part of it.
        self.clipped_removed = [0] * _CELLS


def _in_handling_order(captures: list[Capture]) -> list[Capture]:
    """Put a day's markings before its sightings.

    Crews work side by side, so a day has no true order. This one makes the result the same however
    the rows arrive. Among the sightings of one tag, the fish comes unclipped before clipped, being
    given another tag before wearing only this one, and alive before dead. The rest breaks ties.
    """
    without_tag = [capture for capture in captures if not capture.tag_seen]
    with_tag = [capture for capture in captures if capture.tag_seen]
    with_tag.sort(
        key=lambda capture: (
            capture.clip_seen,
            not capture.tag_applied,
            capture.removed,
            not capture.legal,
            capture.sex,
            capture.site or "",
        )
    )
    return without_tag + with_tag


class _Ledger:
    """Walks through the days in order, following each tagged fish."""

    def __init__(self) -> None:
        self._fish: list[_TaggedFish] = []
        self._place_by_tag: dict[str, int] = {}  # in that list. A fish can have several tags
        self._counts_by_date: dict[dt.date, _DayCounts] = {}
        self._unrecorded_tags: list[str] = []
        self._unmeasured = 0
        self._mixing = MixingTally()

    def with_days(self, days: Sequence[_Day]) -> "_Ledger":
        """Return a ledger that has gone on to count these days, and leave this one as it is."""
        if not days:
            return self
        later = _Ledger()
        later._fish = self._fish.copy()
        later._place_by_tag = self._place_by_tag.copy()
        later._counts_by_date = self._counts_by_date.copy()
        later._unrecorded_tags = self._unrecorded_tags.copy()
        later._unmeasured = self._unmeasured
        later._mixing = self._mixing.copy()
        for day in days:
            later._add_day(day.date, day.captures)
        return later

    def _add_day(self, date: dt.date, captures: list[Capture]) -> None:
        """Count the next day's captures."""
        today = len(self._counts_by_date)
        counts = self._counts_by_date[date] = _DayCounts()
        tagged, place_by_tag = self._fish, self._place_by_tag
        new_tuple = tuple.__new__
        recaptures: list[Recapture] = []
        new_tag_sites: list[str | None] = []
        # This loop runs for every fish each time that the estimates are refreshed. For speed it is
        # kept in one piece, and it unpacks and builds its records by position.
        for (
            _,
            legal,
            sexed,
            tag_seen,
            clip_seen,
            tag_applied,
            clip_applied,
            removed,
            in_series,
            number,
            sex,
            site,
        ) in _in_handling_order(captures):
            place = place_by_tag.get(tag_seen) if tag_seen else None
            if place is not None:
                # The fish is known by its tag. It counts once a day, in its first capture's cell.
                cell, last_day, at_large, last_site, was_recaptured = tagged[place]
                if last_day != today:
                    counts.recaptured[cell] += 1
                    recaptures.append(Recapture(last_site, last_day, was_recaptured, site))
                    tagged[place] = new_tuple(_TaggedFish, (cell, today, at_large, site, True))
                if removed and at_large:
                    tagged[place] = tagged[place]._replace(at_large=False)
                    counts.change_in_marked[cell] -= 1
            else:
                # The fish is not known, so it is counted by its size, sex and marks today.
                if legal:
                    size_class = _LEGAL
                elif sexed:
                    size_class = _ADULT
                else:
                    size_class = _OTHER
                cell = size_class * _CELLS_PER_CLASS + _SEXES.get(sex, _UNKNOWN_SEX)
                if legal is None:
                    self._unmeasured += number

                if tag_seen and in_series:
                    self._unrecorded_tags.append(tag_seen)
                    counts.recaptured[cell] += 1
                    at_large = False  # its marking never reached M, so it cannot leave M
                elif clip_seen:
                    counts.recaptured[cell] += number
                    at_large = not removed
                    if removed:
                        counts.clipped_removed[cell] += number
                else:
                    counts.unmarked[cell] += number
                    # An older survey's tag serves as a mark from now on.
                    at_large = not removed and bool(tag_seen or tag_applied or clip_applied)
                    if at_large:
                        counts.change_in_marked[cell] += number

                if not (tag_seen or tag_applied):
                    continue
                place = len(tagged)
                tagged.append(new_tuple(_TaggedFish, (cell, today, at_large, site, False)))
                new_tag_sites.append(site)
                if tag_seen:
                    place_by_tag[tag_seen] = place
            if tag_applied:
                place_by_tag[tag_applied] = place

        self._mixing.add_day(
            new_males=sum(counts.unmarked[_MALE::_CELLS_PER_CLASS]),
            new_females=sum(counts.unmarked[_FEMALE::_CELLS_PER_CLASS]),
            recaptures=recaptures,
            new_tag_sites=new_tag_sites,
        )

    def table(self, group: int) -> DailyTable:
        """Build the table of the group at this place in GROUPS."""
        end = (group + 1) * _CELLS_PER_CLASS
        days, left_out = self._census_days(slice(end))
        males, _ = self._census_days(slice(_MALE, end, _CELLS_PER_CLASS))
        females, _ = self._census_days(slice(_FEMALE, end, _CELLS_PER_CLASS))
        warnings = []
        if left_out:
            message = (
                f"{left_out:,} marked fish caught before any marks were at large were left out: "
                "they were marked that day, or by someone else."
            )
            warnings.append(Notice("marked-before-marking", message))
        if group == _LEGAL and self._unmeasured:
            message = f"{self._unmeasured:,} unmeasured fish were left out of the legal group."
            warnings.append(Notice("unmeasured", message))
        return DailyTable(
            days=days,
            warnings=tuple(warnings),
            unrecorded_tags=tuple(sorted(self._unrecorded_tags)),
            males=males,
            females=females,
            mixing=tuple(self._mixing.evenings),
        )

    def _census_days(self, cells: slice) -> tuple[tuple[CensusDay, ...], int]:
        """Add up some cells into days, and count the marked fish left out because M was 0."""
        days = []
        marked = 0
        left_out = 0
        for date, counts in self._counts_by_date.items():
            recaptured = sum(counts.recaptured[cells])
            clipped_removed = sum(counts.clipped_removed[cells])
            if marked == 0:
                left_out += recaptured
                recaptured = 0
                clipped_removed = 0
            caught = sum(counts.unmarked[cells]) + recaptured
            days.append(
                CensusDay(date, caught=caught, recaptured=recaptured, marked_at_large=marked)
            )
            marked = max(0, marked + sum(counts.change_in_marked[cells]) - clipped_removed)
        return tuple(days), left_out
