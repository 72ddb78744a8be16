"""Deciding which earlier sheets a table repeats, and so which of its rows are here already.

A row that equals a record proves little, since a net holds many perch of one length. So rows are
taken for records only where the table as a whole shows itself to be the same sheet. Where it
might or might not be, the user is asked.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from fieldapp.exchange.reading.options import Options
from fieldapp.exchange.repeats.earlier import Origin
from fieldapp.exchange.repeats.moves import are_other_crews, pair_moved_places, share_an_order
from fieldapp.exchange.repeats.orders import (
    FEWEST_TO_TELL,
    SHORT_SHEET,
    in_same_order,
    share_in_order,
)
from fieldapp.exchange.repeats.pairing import (
    Features,
    Key,
    Known,
    Pairing,
    Pairs,
    by_content,
    by_day,
    changed_values,
    exactly,
    in_full,
)


class Lookalikes(NamedTuple):
    """Rows that equal an earlier sheet's records, in a table that is otherwise unlike it."""

    origin: Origin
    rows: list[int]  # by position
    may_be_same: bool  # it is mostly alike, or has the same name


class Recognised(NamedTuple):
    """What became of a table's rows."""

    ids: dict[int, str]  # of the record that each row stands for, by the row's position
    lookalikes: list[Lookalikes]
    missing: list[Known]  # records of the same sheet, for which it now has no row


class _Overlap(NamedTuple):
    """How far a table and one earlier sheet agree, at the places that both of them have."""

    pairs: Pairs  # rows that equal its records, and that nothing else has claimed
    equal: int  # those, and the rows that were known by their names
    rows: int
    records: int
    in_order: float  # the share of the shorter of the two that the other has in the same order

    def is_share_of_both(self, share: float) -> bool:
        return self.equal > 0 and self.equal >= share * max(self.rows, self.records)


def recognise(
    rows: Sequence[Features],
    keys: Sequence[str | None],
    known: Iterable[Known],
    table: Origin,
    options: Options,
) -> Recognised:
    """Find the record for each row. `keys` has the ids that an export wrote beside its rows."""
    return _Recogniser(rows, known, table, options).run(keys)


def _by_name_and_place(features: Features) -> Hashable:
    return features.name and (features.name, features.place)


def _by_name_and_content(features: Features) -> Hashable:
    return features.name and (features.name, features.content)


def _by_name_in_full(features: Features) -> Hashable:
    return features.name and (features.name, features.place, features.content)


class _Recogniser:
    def __init__(
        self, rows: Sequence[Features], known: Iterable[Known], table: Origin, options: Options
    ) -> None:
        self._rows, self._table, self._options = rows, table, options
        self._pairing = Pairing(rows)
        self._in_table = {exactly(row) for row in rows}
        self._known = sorted(known, key=lambda record: record.order)
        by_origin: dict[Origin, list[Known]] = defaultdict(list)
        for record in self._known:
            by_origin[record.origin].append(record)
        # The likeliest come first, so that they have their rows before chance can take any.
        origins = sorted(
            by_origin,
            key=lambda one: (one.has_cells_of(table), one.has_name_of(table), len(by_origin[one])),
            reverse=True,
        )
        self._others = {origin: by_origin[origin] for origin in origins}
        self._same: list[list[Known]] = []
        self._overlaps: dict[tuple[Origin, int], _Overlap] = {}
        self._are_others = options.lookalikes == "other"

    def run(self, keys: Sequence[str | None]) -> Recognised:
        pairing = self._pairing
        if not self._known:
            return Recognised({}, [], [])
        self._pair_by_keys(keys)
        is_an_export = bool(pairing.pairs)
        if not self._are_others:
            names = (_by_name_in_full, _by_name_and_place, _by_name_and_content)
            pairing.accept(pairing.matches(self._known, *names))
        self._find_same_sheets()
        if not self._are_others:
            self._find_moved_sheets()
            self._pair_corrections()
        lookalikes = [] if self._are_others else self._lookalikes()
        expected = [one for sheet in self._same for one in self._expected_of(sheet)]
        if is_an_export:
            expected = list(filter(self._is_at_a_place_in_table, self._known))
        missing = [record for record in pairing.free(expected) if not record.is_deleted]
        return Recognised({at: one.id for at, one in pairing.pairs.items()}, lookalikes, missing)

    def _expected_of(self, sheet: Sequence[Known]) -> Sequence[Known]:
        """Return the records that the table should have. An extract has only its own places'."""
        is_mostly_there = len(self._pairing.free(sheet)) <= len(sheet) / 2
        if is_mostly_there and not sheet[0].origin.has_cells_of(self._table):
            return sheet
        return list(filter(self._is_at_a_place_in_table, sheet))

    def _pair_by_keys(self, keys: Sequence[str | None]) -> None:
        by_id = {record.id: record for record in self._known} if any(keys) else {}
        keyed = [(at, by_id[key]) for at, key in enumerate(keys) if key in by_id]
        # Where a row was copied to make a new one, the key stays with the one that is unchanged.
        keyed.sort(
            key=lambda pair: exactly(self._rows[pair[0]]) not in map(exactly, pair[1].versions)
        )
        for at, record in keyed:
            if record.id not in self._pairing.taken:
                self._pairing.accept({at: record})

    def _is_at_a_place_in_table(self, record: Known) -> bool:
        return any(version.place in self._pairing.places for version in record.versions)

    def _as_written(self, sheet: Sequence[Known]) -> list[Hashable]:
        """Return a sheet's records as the table would write them, if it has them at all."""
        written = []
        for record in sheet:
            forms = [exactly(version) for version in record.versions]
            written.append(next((form for form in forms if form in self._in_table), forms[0]))
        return written

    def _overlap(self, origin: Origin) -> _Overlap:
        """Return the overlap with one of the other sheets, which holds until a row is paired."""
        key = origin, len(self._pairing.pairs)  # pairs are only ever added
        if key not in self._overlaps:
            self._overlaps[key] = self._measure_overlap(self._others[origin])
        return self._overlaps[key]

    def _measure_overlap(self, sheet: Sequence[Known]) -> _Overlap:
        pairing = self._pairing
        pairs = pairing.matches(sheet, in_full, exactly)
        named = sum(record.id in pairing.taken for record in sheet)
        shared = list(filter(self._is_at_a_place_in_table, sheet))
        places = {version.place for record in sheet for version in record.versions}
        in_order = 0.0
        if pairs:
            rows = [exactly(row) for row in self._rows if row.place in places]
            in_order = share_in_order(self._as_written(shared), rows)
        return _Overlap(
            pairs=pairs,
            equal=len(pairs) + named,
            rows=sum(pairing.unpaired_at.get(place, 0) for place in places) + named,
            records=len(pairing.free(shared)) + named,
            in_order=in_order,
        )

    def _find_same_sheets(self) -> None:
        for is_same in (self._is_plainly_same, self._is_held_whole):
            for origin, sheet in list(self._others.items()):
                if is_same(origin, sheet, self._overlap(origin)):
                    self._pair_equal_rows(sheet)
                    self._same.append(self._others.pop(origin))

    def _pair_equal_rows(self, sheet: Sequence[Known]) -> None:
        """Pair the rows that equal a sheet's records, telling equal fish apart by their order."""
        pairing = self._pairing
        in_order = in_same_order(self._as_written(sheet), [exactly(row) for row in self._rows])
        beside = {at: sheet[position] for at, position in in_order.items()}

        def accept_in_order(key: Key) -> None:
            for at, record in beside.items():
                is_free = at not in pairing.pairs and record.id not in pairing.taken
                if is_free and key(self._rows[at]) in map(key, record.versions):
                    pairing.accept({at: record})

        for key in (in_full, exactly):
            accept_in_order(key)
            pairing.accept(pairing.matches(sheet, key))

    def _is_plainly_same(self, origin: Origin, sheet: Sequence[Known], overlap: _Overlap) -> bool:
        if origin.has_cells_of(self._table):
            return True
        if self._are_others:
            # A sheet that the table has whole and in order, among more rows, is not in doubt.
            is_whole = overlap.equal == len(sheet) >= FEWEST_TO_TELL
            return is_whole and overlap.in_order == 1 and len(self._rows) > len(sheet)
        if not overlap.equal:
            return False
        if self._options.lookalikes == "same" or overlap.equal == len(sheet) == len(self._rows):
            return True
        smaller = min(overlap.rows, overlap.records)
        named = overlap.equal - len(overlap.pairs)
        if origin.has_name_of(self._table):
            return named >= smaller / 2 or overlap.in_order >= 0.5
        if overlap.equal < FEWEST_TO_TELL:
            # Rows that were typed here, and then typed again from the same paper.
            return not origin.names and overlap.is_share_of_both(1)
        needed = 0.75 if smaller <= SHORT_SHEET and not self._options.on_difference else 0.5
        return named >= needed * smaller or overlap.in_order >= needed

    def _is_held_whole(self, origin: Origin, sheet: Sequence[Known], overlap: _Overlap) -> bool:
        """Say whether these are the few rows that an earlier import added to a sheet known here."""
        return bool(self._same) and not self._are_others and overlap.equal == overlap.records > 0

    def _find_moved_sheets(self) -> None:
        """Find the sheets and places whose rows are all changed, as by a corrected date."""
        for origin, sheet in list(self._others.items()):
            if self._lines_up_with(origin, sheet):
                self._same.append(self._others.pop(origin))
        for sheet in self._same:
            self._pairing.pair_neighbours(sheet)
        pair_moved_places(self._pairing, self._known, self._table)

    def _lines_up_with(self, origin: Origin, sheet: Sequence[Known]) -> bool:
        """Say whether the table has a sheet's rows in the same order, with one thing changed."""
        has_name = origin.has_name_of(self._table)
        beside = list(zip(self._rows, (record.features for record in sheet), strict=False))
        if not has_name and any(are_other_crews(row, old) for row, old in beside):
            return False
        alike = [row for row, old in beside if row.content == old.content and row.is_telling]
        if alike and not share_an_order(self._rows, sheet):
            alike = []
        different = len({row.content for row in alike})
        if has_name and different >= 2 and len(alike) >= len(sheet) / 2:
            return True
        if different >= FEWEST_TO_TELL and len(alike) >= 0.8 * len(sheet):
            return True
        if len(self._rows) != len(sheet):
            return False
        if any(row.place != old.place or changed_values(row, old) > 1 for row, old in beside):
            return False
        if all(row.is_numbered for row, _ in beside):
            return has_name or _keep_their_other_values(beside)
        return has_name and len(sheet) >= FEWEST_TO_TELL and _are_changed_alike(beside)

    def _pair_corrections(self) -> None:
        pairing = self._pairing
        records = [record for sheet in self._same for record in sheet]
        pairing.pair_nearest(records)
        pairing.accept(pairing.matches(records, by_day))
        # A record whose place the table no longer has may simply be of a day that it leaves out.
        left_behind = filter(self._is_at_a_place_in_table, records)
        pairing.accept(pairing.matches(left_behind, by_content))

    def _lookalikes(self) -> list[Lookalikes]:
        found = []
        for origin in self._others:
            overlap = self._overlap(origin)
            if overlap.pairs:
                may_be_same = overlap.is_share_of_both(0.5) or origin.has_name_of(self._table)
                found.append(Lookalikes(origin, sorted(overlap.pairs), may_be_same))
        return found


def _are_changed_alike(beside: Sequence[tuple[Features, Features]]) -> bool:
    """Say whether one correction explains every row, as that of a unit or a species would."""
    changes = {
        (ours, theirs)
        for row, old in beside
        for ours, theirs in zip(old.content, row.content, strict=False)
        if ours != theirs
    }
    ratios = [
        theirs / ours
        for ours, theirs in changes
        if ours and isinstance(ours, int) and isinstance(theirs, int)
    ]
    return not ratios or max(ratios) <= 1.02 * min(ratios)


def _keep_their_other_values(beside: Sequence[tuple[Features, Features]]) -> bool:
    """Say whether numbered rows agree in more than their numbers, which any two clerks share."""
    columns = list(zip(*(row.content for row, _ in beside), strict=True))[1:]
    old_columns = list(zip(*(old.content for _, old in beside), strict=True))[1:]
    return any(
        ours == theirs and len(set(ours)) >= FEWEST_TO_TELL
        for ours, theirs in zip(columns, old_columns, strict=True)
    )
