"""Finding the fish and the empty lifts that a catch table's rows stand for."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import product

from db.records import Fish, Lift
from db.tag_key import tag_key
from fieldapp.exchange.repeats.pairing import Features, Known
from fieldapp.exchange.tables import settling
from fieldapp.exchange.tables.catch_columns import lift_labels
from fieldapp.exchange.tables.catch_ids import likeness
from fieldapp.exchange.tables.catch_lifts import UNKNOWN_SITE, FishRow, LiftRows, position_of
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.settling import Incoming
from fieldapp.values import folded

Place = tuple[object, ...]  # a lift's day, site, gear and label, and then whose it is
_NO_FISH = ("no fish",)


def fish_words(fish: Fish, intake: Intake) -> str:
    """Return words by which a person can find a fish on the paper."""
    words = [intake.species.by_id[fish.species_id].name.lower()]
    if fish.number > 1:
        words.insert(0, f"{fish.number:,}")
    if sex := {"M": "(male)", "F": "(female)"}.get(fish.sex):
        words.append(sex)
    if fish.length:
        words.append(intake.setup.units.show(fish.length))
    if tag := fish.tag_applied or fish.tag_seen:
        words.append(f"tag {tag}")
    return " ".join(words)


class CatchMatcher:
    """Compares a table's lifts and fish with those that the survey has, or has had."""

    def __init__(self, in_file: Sequence[LiftRows], intake: Intake, *, ignore_which_tag: bool):
        self._in_file, self._intake = in_file, intake
        self._ignore_which_tag = ignore_which_tag
        self.has_seen_table = False
        self._also_at: dict[str, list[Place]] = defaultdict(list)  # for the fish of mixed lifts
        self.lifts = {lift.id: lift for lift in intake.earlier.deleted(Lift)} | intake.lifts
        self._labels = lift_labels(intake.lifts.values())
        owned = {lift.id: self._owned_places(lift) for lift in self.lifts.values()}
        # Whose a lift is matters only where two crews, or two positions, share all the rest.
        owners = defaultdict(set)
        for rows in in_file:
            owners[rows.place].add(rows.owner)
        for places in owned.values():
            for place, owner in places:
                owners[place].add(owner)
        self._shared = {place for place, of_place in owners.items() if len(of_place - {None}) > 1}
        self.places = {
            lift_id: dict.fromkeys(self._whole_place(place, owner) for place, owner in places)
            for lift_id, places in owned.items()
        }
        self._owners = {lift_id: places[0][1] for lift_id, places in owned.items()}
        self.mixed = self._mixed_lifts() if self._shared else []
        for lift_id in self.mixed:
            for place, _ in owned[lift_id]:
                self._also_at[lift_id] += [self._whole_place(place, one) for one in owners[place]]

    def _mixed_lifts(self) -> list[str]:
        """Return the lifts into which format 1 put several files, whichever crews they were of."""
        origins = defaultdict(set)
        for fish in self._intake.known(Fish).values():
            origins[fish.lift_id].add(self._intake.earlier.origin(fish.id, typed_with=None))
        return [
            lift_id
            for lift_id, of_lift in origins.items()
            if sum(origin.files_in_format_1 for origin in of_lift) > 1
        ]

    def _owned_places(self, lift: Lift) -> list[tuple[Place, Hashable]]:
        """Return each way in which a sheet could name a lift: as it was imported, or as it is."""
        earlier = self._intake.earlier
        places: list[tuple[Place, Hashable]] = []
        for one in dict.fromkeys([*earlier.versions(lift), lift]):
            labels = dict.fromkeys([one.label, self._labels.get(one.id, one.label)])
            sites = self.names_of(one.site_id)
            owners: list[Hashable] = [*self.names_of(one.crew_id)]
            if not owners:
                owners = [position_of(one) if folded(UNKNOWN_SITE) in sites else None]
            for site, label, owner in product(sites, labels, owners):
                places.append(((one.day, site, one.gear, label), owner))
        return places

    def names_of(self, record_id: str | None) -> list[str]:
        """Return the name of a site or a crew, and then any that it had before, all folded."""
        if not record_id:
            return []
        named = self._intake.sites.get(record_id) or self._intake.crews.get(record_id)
        former = sorted(self._intake.earlier.names(record_id))
        return list(dict.fromkeys([folded(named.name), *former] if named else former)) or [""]

    def _whole_place(self, place: Place, owner: Hashable) -> Place:
        return (*place, owner if place in self._shared else None)

    def place_of(self, rows: LiftRows) -> Place:
        return self._whole_place(rows.place, rows.owner)

    def _features(self, fish: Fish, place: Place, owner: Hashable) -> Features:
        content, name = likeness(fish), fish.tag_applied and tag_key(fish.tag_applied)
        tag = fish.tag_applied or fish.tag_seen
        if self._ignore_which_tag:
            untagged = fish._replace(tag_seen=None, tag_applied=None)
            content, name = (*likeness(untagged), tag and tag_key(tag)), None
        # By position, since this runs for every fish.
        details = (fish.sample, fish.weight_g, fish.comment)
        return Features(
            place, content, details, name, owner, bool(fish.length or tag or fish.number > 1)
        )

    def _features_of_record(self, fish: Fish) -> Iterable[Features]:
        owner = self._owners.get(fish.lift_id)
        places = [
            *(self.places.get(fish.lift_id) or [(None,)]),
            *self._also_at.get(fish.lift_id, ()),
        ]
        return [self._features(fish, place, owner) for place in places]

    def _known(self) -> list[Known]:
        """Return the survey's fish, and each lift that has never had any, as if it were one."""
        intake = self._intake
        known = settling.known_records(
            intake, Fish, self._features_of_record, typed_with=lambda fish: fish.lift_id
        )
        filled = {
            fish.lift_id for fish in (*intake.known(Fish).values(), *intake.earlier.deleted(Fish))
        }

        def features(lift: Lift) -> list[Features]:
            return [_no_fish(place, self._owners[lift.id]) for place in self.places[lift.id]]

        lifts = settling.known_records(intake, Lift, features, typed_with=lambda lift: lift.id)
        return known + [one for one in lifts if one.id not in filled and self.lifts[one.id].day]

    def find_records(self) -> None:
        """Give each row the id of the record that it stands for, if there is one."""
        if not self.lifts:
            return
        items: list[tuple[Incoming[Fish | Lift], Features, FishRow | LiftRows]] = []
        for rows in self._in_file:
            place = self.place_of(rows)
            for row in rows.fish:
                features = self._features(row.fish, place, rows.owner)
                items.append((Incoming(row.number, row.fish, row.key), features, row))
            if not rows.fish:
                incoming: Incoming[Fish | Lift] = Incoming(rows.first_row, rows.lift, rows.key)
                items.append((incoming, _no_fish(place, rows.owner), rows))
        if not items:
            return
        items.sort(key=lambda item: item[0].row)
        known = {record.id: record for record in self._known()}
        table = self._intake.table.origin
        self.has_seen_table = any(one.origin.has_cells_of(table) for one in known.values())
        rows_in_order, features_in_order, holders = zip(*items, strict=True)
        ids = settling.recognised(
            self._intake, rows_in_order, features_in_order, known.values(), self._words
        )
        for at, record_id in ids.items():
            holder, features = holders[at], features_in_order[at]
            # An empty lift's row may stand where a fish's did, but it is not that fish.
            if isinstance(holder, LiftRows) == (record_id in self.lifts):
                holder.record_id = record_id
            if isinstance(holder, FishRow):
                holder.is_unchanged = any(
                    (one.place, one.content) == (features.place, features.content)
                    for one in known[record_id].versions
                )

    def _words(self, record_id: str) -> str:
        intake = self._intake
        if fish := intake.known(Fish).get(record_id):
            return f"{fish_words(fish, intake)} at {intake.name_of(fish.lift_id)}"
        return f"the empty lift at {intake.name_of(record_id)}"


def _no_fish(place: Place, owner: Hashable) -> Features:
    return Features(place, _NO_FISH, name=place, crew=owner, is_telling=False)
