"""Which of the survey's lifts each lift of a catch table is, and adding or correcting it."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from db.records import Fish, Lift, derived_id, new_id
from fieldapp.exchange.tables import outcomes
from fieldapp.exchange.tables.catch_columns import stated_of_lift
from fieldapp.exchange.tables.catch_ids import imported_lift_id
from fieldapp.exchange.tables.catch_lifts import LiftRows
from fieldapp.exchange.tables.catch_matching import CatchMatcher, Place
from fieldapp.exchange.tables.intake import Intake
from fieldapp.values import folded


class Homes:
    """Finds a lift by its key, by its date and site, or else by the fish that it holds."""

    def __init__(
        self, in_file: Sequence[LiftRows], matcher: CatchMatcher, intake: Intake, *, is_export: bool
    ) -> None:
        self._matcher, self._intake, self._is_export = matcher, intake, is_export
        self._columns = intake.table.columns
        self._stated = stated_of_lift(self._columns, intake.setup)
        self._fish = {fish.id: fish for fish in intake.earlier.deleted(Fish)} | intake.known(Fish)
        self._entered = max((lift.entered for lift in intake.lifts.values()), default=0)
        self._places_in_file = {matcher.place_of(rows) for rows in in_file}
        self._left: set[str] = set()  # lifts that fish have been moved out of
        self._homes: dict[LiftRows, str] = {}
        self._find_by_place(in_file)
        self._find_by_fish([rows for rows in in_file if rows not in self._homes])

    def _lift_as_written(self, fish: Fish) -> str:
        """Return the lift that a fish's own sheet put it in."""
        versions = [] if self._is_export else self._intake.earlier.versions(fish)
        return (versions[0] if versions else fish).lift_id

    def _votes(self, rows: LiftRows) -> Counter[str]:
        """Count a lift's rows that are here already, by the lift that their sheet put them in."""
        known = [self._fish[row.record_id] for row in rows.fish if row.record_id]
        votes = Counter(map(self._lift_as_written, known))
        if rows.record_id:
            votes[rows.record_id] += 1
        return votes

    def _find_by_place(self, in_file: Sequence[LiftRows]) -> None:
        at_place: dict[Place, list[str]] = defaultdict(list)
        for lift_id, places in self._matcher.places.items():
            for place in places:
                at_place[place].append(lift_id)
        for rows in in_file:
            votes = self._votes(rows)
            there = at_place[self._matcher.place_of(rows)]
            there = [key for key in there if votes[key] or key in self._intake.lifts]
            if there:
                self._homes[rows] = max(
                    there,
                    key=lambda key: (key == rows.key, votes[key], self._is_as_written(key, rows)),
                )

    def _is_as_written(self, lift_id: str, rows: LiftRows) -> bool:
        lift = self._matcher.lifts[lift_id]
        return (lift.day, lift.label) == (rows.lift.day, rows.lift.label)

    def _find_by_fish(self, homeless: Sequence[LiftRows]) -> None:
        """Find the lifts whose date, site or crew the table corrects."""
        if not homeless or not self._matcher.lifts:
            return
        claimed = {*self._homes.values(), *self._matcher.mixed}
        sizes = Counter(map(self._lift_as_written, self._fish.values()))
        claims = []
        for rows in homeless:
            for lift_id, votes in self._votes(rows).items():
                if lift_id == rows.key or 2 * votes >= sizes[lift_id]:
                    claims.append((votes, lift_id, rows))
        for _, lift_id, rows in sorted(claims, key=lambda claim: -claim[0]):
            if (
                rows not in self._homes
                and lift_id not in claimed
                and lift_id in self._matcher.lifts
            ):
                self._homes[rows] = lift_id
                claimed.add(lift_id)

    def has_moved(self, fish: Fish, rows: LiftRows) -> bool:
        """Say whether a row puts its fish in another lift than both its sheet and the survey do."""
        versions = [] if self._is_export else self._intake.earlier.as_last_imported(fish)
        for lift_id in {one.lift_id for one in (fish, *versions)}:
            # The first release made one lift of two crews' rows, so the crew is not compared.
            places = {place[:-1] for place in self._matcher.places.get(lift_id, ())}
            if lift_id == self._homes.get(rows) or rows.place in places:
                return False
        self._left.add(fish.lift_id)
        return True

    def settle(self, rows: LiftRows) -> Lift | None:
        """Add or correct a lift, and return the one that its new fish belong in, if any."""
        intake = self._intake
        current = intake.lifts.get(self._homes.get(rows, ""))
        if current:
            outcome = self._compare(rows, current)
            lift = self._holder(rows, intake.lifts[current.id])
        elif self._needs_a_lift(rows):
            outcome, lift = outcomes.ADDED, self._add(rows)
        else:
            outcome, lift = outcomes.DELETED if rows.record_id else outcomes.PRESENT, None
        numbers = list(rows.empty_rows)
        if outcome in (outcomes.UPDATED, outcomes.DIFFERING):
            known = [row for row in rows.fish if row.record_id]  # the others count as added
            numbers += [row.number for row in known or rows.fish]
        for number in numbers:
            intake.table.note(number, outcome)
        return lift

    def _needs_a_lift(self, rows: LiftRows) -> bool:
        if not rows.fish:
            return not rows.record_id or rows.record_id in self._intake.lifts
        if not all(row.record_id for row in rows.fish):
            return True
        live = self._intake.known(Fish)
        here = [live[row.record_id] for row in rows.fish if row.record_id in live]
        is_replaced = self._intake.options.on_difference == "replace"
        return is_replaced and any(self.has_moved(fish, rows) for fish in here)

    def _holder(self, rows: LiftRows, home: Lift) -> Lift:
        """Return the lift that holds these rows now, since the review may have parted them."""
        live = self._intake.known(Fish)
        here = [live[row.record_id] for row in rows.fish if row.record_id in live]
        holders = Counter(fish.lift_id for fish in here if self._lift_as_written(fish) == home.id)
        return self._intake.lifts[holders.most_common(1)[0][0]] if holders else home

    def _compare(self, rows: LiftRows, current: Lift) -> str:
        intake = self._intake
        versions = [] if self._is_export else intake.earlier.as_last_imported(current)
        stated = [name for name in self._stated if name != "nights" or rows.lift.nights is not None]
        changes = intake.changes(rows.lift, current, stated, is_export=self._is_export)
        if any(place[3] == rows.lift.label for place in self._matcher.places[current.id]):
            changes.pop("label", None)  # an export numbers the lifts that need telling apart
        is_replaced = intake.options.on_difference == "replace"
        for heading, name in (("site", rows.site), ("crew", rows.crew)):
            ids = [getattr(one, f"{heading}_id") for one in (current, *versions)]
            names = {known for one in ids for known in self._matcher.names_of(one)}
            if name and self._columns.has(heading) and folded(name) not in names:
                is_taken = is_replaced or not ids[0]
                changes[f"{heading}_id"] = self._id_of(heading, name) if is_taken else name
        is_another_sheet = not self._votes(rows)
        if is_another_sheet:  # what it leaves empty, it does not take back
            changes = {name: value for name, value in changes.items() if value not in (None, "")}
        return intake.correct(
            current,
            changes,
            rows.first_row,
            f"the lift at {intake.name_of(current.id)}",
            may_fill=lambda name: is_another_sheet or name == "crew_id",
        )

    def _id_of(self, heading: str, name: str) -> str | None:
        return self._intake.site(name).id if heading == "site" else self._intake.crew_id(name)

    def _add(self, rows: LiftRows) -> Lift:
        intake = self._intake
        self._entered += 1
        site = intake.site(rows.site)
        lift = rows.lift._replace(
            site_id=site.id, crew_id=intake.crew_id(rows.crew), entered=self._entered
        )
        # An imported lift keeps its id when its date or site is corrected, so that may be taken.
        usual_id = imported_lift_id(lift)
        ids = [rows.key or usual_id, usual_id, derived_id(usual_id, rows.owner), new_id()]
        lift = lift._replace(id=next(key for key in ids if intake.is_free(Lift, key)))
        if lift.nights is None and intake.setup.effort_of(lift.gear) == "nights":
            nights = (lift.day - lift.set_day).days if lift.day and lift.set_day else 1
            lift = lift._replace(nights=max(nights, 0))
        usual_purpose = intake.setup.settings.gear_purposes.get(lift.gear)
        if usual_purpose and not self._columns.has("purpose"):
            self._columns.assume(
                f"there is no purpose column, so each {lift.gear} is for {usual_purpose}."
            )
            lift = lift._replace(purpose=usual_purpose)
        intake.put(lift, rows.first_row)
        if site.latitude is None and lift.latitude is not None:
            intake.put(site._replace(latitude=lift.latitude, longitude=lift.longitude))
        return lift

    def remove_emptied(self) -> None:
        """Remove each lift whose fish have all been moved, or it would count as an empty net."""
        if not self._left:
            return
        filled = {fish.lift_id for fish in self._intake.known(Fish).values()}
        for lift_id in sorted(self._left - filled):
            if self._places_in_file.isdisjoint(self._matcher.places[lift_id]):
                self._columns.assume(
                    f"the lift at {self._intake.name_of(lift_id)} has no fish left, and is removed."
                )
                self._intake.remove(self._intake.lifts[lift_id])
