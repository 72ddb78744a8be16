"""A survey at one moment, in memory."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from db import imports, queries
from db.gaps import Gap
from db.mirror import Mirror
from db.records import CreelFish, Fish, Interview, InterviewCatch, Lift, OlderTag, Record, TagNote
from db.sources import Sources
from db.store import Store
from db.tag_key import tag_key
from fieldapp.protocol.setup import KINDS as SETUP_KINDS
from fieldapp.protocol.setup import Setup
from fieldapp.rules.creel import Angler, assemble_anglers
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.returns import Resightings

R = TypeVar("R", bound=Record)
Progress = Callable[[float], None]  # told the share that is done; may raise to cancel


class Snapshot:
    """Every record of a survey. It is never altered, so a worker can hand one to the window."""

    def __init__(
        self,
        records: Mapping[type[Any], dict[str, Any]],
        version: int,
        carried: dict[str, object],
        conflicts: Mapping[str, type[Record]] | None = None,
        read_sources: Callable[[Progress], Sources] = lambda _: Sources(),
        gaps: Sequence[Gap] = (),
        setting_history: Callable[[str], list[str]] = lambda _: [],
        earlier: "Snapshot | None" = None,
        path: Path | None = None,
    ) -> None:
        self.path = path  # the file that it was read from, if any
        self.setting_history = setting_history  # reads each value that a setting has had
        self.gaps = gaps  # the work that this copy is known to lack
        self.carried = carried  # workings that the reader's next snapshot can build on
        self.version = version
        self._records = records
        self._read_sources = read_sources
        self._sources: Sources | None = None
        self.setup: Setup
        if earlier and all(records[kind] is earlier.of(kind) for kind in SETUP_KINDS):
            self.setup = earlier.setup
        else:
            self.setup = Setup(lambda kind: records[kind].values())
        # These are the records on which two laptops disagree.
        self.contested: list[Record] = [
            records[kind][key] for key, kind in sorted((conflicts or {}).items())
        ]
        self.lifts = self.of(Lift)
        self.fish = self.of(Fish)

    def discard(self) -> None:
        """Free the records of a snapshot that will never be used again, and whose reader is closed.

        Its workings point back to it, and the collector of such cycles is set to run seldom.
        """
        vars(self).clear()

    def of(self, kind: type[R]) -> dict[str, R]:
        """Return every record of one kind, by id."""
        return self._records[kind]

    def find(self, record_id: str) -> Record | None:
        """Look for a record of any kind."""
        for of_kind in self._records.values():
            if record_id in of_kind:
                record: Record = of_kind[record_id]
                return record
        return None

    def sources(self, progress: Progress = lambda _: None) -> Sources:
        """Return where each record came from. The history is read only when this is first asked."""
        if self._sources is None:
            self._sources = self._read_sources(progress)
        return self._sources

    @cached_property
    def with_deleted(self) -> "Snapshot":
        """The survey as it would be if no record had ever been deleted."""
        sources = self.sources()
        copies = {kind: dict(of_kind) for kind, of_kind in self._records.items()}
        records = defaultdict(dict, copies)
        for record in sources.deleted_records():
            records[type(record)].setdefault(record.id, record)
        return Snapshot(records, self.version, carried={}, read_sources=lambda _: sources)

    def with_changed(self, changed: Iterable[Record], deleted: Iterable[Record] = ()) -> "Snapshot":
        """Return the survey as it would be with these records in place of those of their ids."""
        copies = {kind: dict(of_kind) for kind, of_kind in self._records.items()}
        records = defaultdict(dict, copies)
        for record in changed:
            records[type(record)][record.id] = record
        for record in deleted:
            del records[type(record)][record.id]
        return Snapshot(records, self.version, carried={}, read_sources=self.sources)

    @cached_property
    def days(self) -> list[dt.date]:
        """The days on which anything was lifted, in order."""
        return sorted({lift.day for lift in self.lifts.values() if lift.day})

    @cached_property
    def marking_ends(self) -> dt.date | None:
        """The last day of marking, after which any lift is summer netting.

        Unless the setup gives it, it is the day of the last lift whose purpose is marking. Lifts
        that do not say may take it later.
        """
        if self.setup.info.marking_ends:
            return self.setup.info.marking_ends
        lifts = [lift for lift in self.lifted if lift.purpose in (None, "marking")]
        ends = [lift.day for lift in lifts if lift.purpose and lift.day]
        if len(ends) < len(lifts):
            ends.append(self._end_of_main_spell(lifts))
        return max(ends, default=None)

    def _end_of_main_spell(self, lifts: Sequence[Lift]) -> dt.date:
        """Divide lifts into spells at long gaps, and find the end of the one that marked most."""
        days = sorted({lift.day for lift in lifts if lift.day})
        gap = dt.timedelta(days=self.setup.settings.summer_gap_days)
        ends = [day for day, after in pairwise([*days, dt.date.max]) if after - day > gap]
        if len(ends) == 1:
            return ends[0]
        catch_by_end: dict[dt.date, list[Fish]] = {end: [] for end in ends}
        for lift in lifts:
            assert lift.day
            end_of_spell = ends[bisect_left(ends, lift.day)]
            catch_by_end[end_of_spell] += self.by_lift[lift.id]

        def marked_then_caught(end: dt.date) -> tuple[int, int]:
            catch = catch_by_end[end]
            return sum(1 for fish in catch if fish.tag_applied or fish.clip_applied), len(catch)

        return max(ends, key=marked_then_caught)

    @cached_property
    def purposes(self) -> dict[str, str]:
        """What each lift counts as, by id: marking, recapture, index, or else summer netting."""
        last_day = self.marking_ends or dt.date.max
        purposes = {}
        for lift in self.lifted:
            purpose = lift.purpose or "marking"
            if purpose == "marking" and lift.day and lift.day > last_day:
                purpose = "summer"
            purposes[lift.id] = purpose
        return purposes

    def lifts_for(self, purpose: str, through: dt.date | None = None) -> list[Lift]:
        """Return the lifts of one of the `purposes` in order, up to and including a day."""
        purposes = self.purposes
        return [lift for lift in self.lifts_through(through) if purposes[lift.id] == purpose]

    def days_for(self, purpose: str, through: dt.date | None = None) -> list[dt.date]:
        """Return the days that have a lift of one of the `purposes`, in order."""
        return sorted({lift.day for lift in self.lifts_for(purpose, through) if lift.day})

    def catch_for(
        self, purpose: str, species_id: str, through: dt.date | None = None
    ) -> list[Fish]:
        """Return one species' fish from the lifts of one of the `purposes`, in order of lifts."""
        purposes = self.purposes
        catch = self.catch_by_species(through).get(species_id, [])
        return [fish for fish in catch if purposes[fish.lift_id] == purpose]

    @cached_property
    def resightings(self) -> Resightings:
        return Resightings(lambda kind: self.of(kind).values())

    def lifts_through(self, last: dt.date | None) -> list[Lift]:
        """Return the lifts in order, up to and including a day. None is no limit."""
        return [lift for lift in self.lifted if lift.day and lift.day <= (last or dt.date.max)]

    def catch_by_species(self, through: dt.date | None = None) -> dict[str, list[Fish]]:
        """Return the fish caught up to and including a day, by species, in the order of lifts."""
        by_species = {}
        for species_id, catch in self._by_species.items():
            if count := bisect_right(catch, through or dt.date.max, key=self._day_of):
                by_species[species_id] = catch[:count]
        return by_species

    def _day_of(self, fish: Fish) -> dt.date:
        return self.lifts[fish.lift_id].day or dt.date.max

    @cached_property
    def _by_species(self) -> dict[str, list[Fish]]:
        grouped = defaultdict(list)
        for lift in self.lifted:
            for fish in self.by_lift[lift.id]:
                grouped[fish.species_id].append(fish)
        return dict(grouped)

    @cached_property
    def anglers(self) -> list[Angler]:
        return assemble_anglers(
            self.of(Interview).values(),
            self.of(InterviewCatch).values(),
            self.of(CreelFish).values(),
        )

    def position(self, lift_id: str) -> tuple[float, float] | None:
        """Return a lift's own latitude and longitude, or else its site's."""
        lift = self.lifts[lift_id]
        for place in (lift, self.setup.sites[lift.site_id]):
            if place.latitude is not None and place.longitude is not None:
                return place.latitude, place.longitude
        return None

    @cached_property
    def lifted(self) -> list[Lift]:
        """The lifts in order, without the nets that are still set."""
        lifts = (lift for lift in self.lifts.values() if lift.day)
        return sorted(lifts, key=lambda lift: (lift.day, lift.entered, lift.id))

    @cached_property
    def by_lift(self) -> dict[str, list[Fish]]:
        """Each lift's fish, in order of entry."""
        grouped: dict[str, list[Fish]] = {lift_id: [] for lift_id in self.lifts}
        for fish in self.fish.values():
            grouped[fish.lift_id].append(fish)
        for catch in grouped.values():
            catch.sort(key=lambda fish: (fish.entered, fish.id))
        return grouped

    @cached_property
    def by_tag(self) -> dict[str, list[Fish]]:
        """The captures at which each tag was seen or applied, by the key of the tag."""
        grouped = defaultdict(list)
        for fish in self.fish.values():
            if fish.tag_seen:
                grouped[tag_key(fish.tag_seen)].append(fish)
            if fish.tag_applied:
                grouped[tag_key(fish.tag_applied)].append(fish)
            if fish.second_tag_seen:
                grouped[tag_key(fish.second_tag_seen)].append(fish)
            if fish.second_tag_applied:
                grouped[tag_key(fish.second_tag_applied)].append(fish)
        return dict(grouped)

    @cached_property
    def evidence(self) -> Evidence:
        """What the checks may ask about this survey, answered from memory."""
        by_tag = self.by_tag

        def with_tags(keys: Sequence[str]) -> list[Fish]:
            by_id = {}  # a retagged fish is under two keys, and must be given once
            for key in keys:
                for fish in by_tag.get(key, ()):
                    by_id[fish.id] = fish
            return list(by_id.values())

        older = self.of(OlderTag)
        prefixes = sorted({one.tag.rstrip("0123456789") for one in older.values()})
        return Evidence(
            self.setup, self.lifts, with_tags, older.get, lambda: prefixes, self.of(TagNote).values
        )


class SnapshotReader:
    """Follows a survey file without locking it, so it works beside an open window."""

    def __init__(self, path: Path, leave_out: Collection[type[Record]] = ()) -> None:
        self._store = Store.open(path, read_only=True)
        self._mirror = Mirror(self._store, leave_out)
        self._last: Snapshot | None = None
        self._sources = Sources()
        self._closed = False

    def snapshot(self, progress: Progress = lambda _: None) -> Snapshot:
        """Return the survey as it is now, which is the last snapshot if nothing has changed."""
        mirror = self._mirror
        mirror.refresh(progress)
        last = self._last
        if last is None or (last.version, last.gaps) != (mirror.version, mirror.gaps):
            last = self._last = Snapshot(
                records=mirror.records,
                version=mirror.version,
                carried=last.carried if last else {},
                conflicts=mirror.conflicts,
                read_sources=partial(self._read_sources, mirror.version),
                gaps=mirror.gaps,
                setting_history=self._setting_history,
                earlier=last,
                path=self._store.path,
            )
        return last

    def _read_sources(self, version: int, progress: Progress) -> Sources:
        # A snapshot can outlive its reader. The history only grows, so it can be read later.
        if self._closed:
            with closing(Store.open(self._store.path, read_only=True)) as store:
                self._sources = self._sources.read_on(store, version, progress)
        else:
            self._sources = self._sources.read_on(self._store, version, progress)
        return self._sources

    def _setting_history(self, name: str) -> list[str]:
        if not self._closed:
            return queries.setting_history(self._store, name)
        with closing(Store.open(self._store.path, read_only=True)) as store:
            return queries.setting_history(store, name)

    def import_history(self) -> imports.ImportHistory:
        return imports.read(self._store)

    def close(self) -> None:
        self._closed = True
        self._last = None  # it points back here, and the cycle would keep a whole survey in memory
        self._store.close()


def read(path: Path, leave_out: Collection[type[Record]] = ()) -> Snapshot:
    """Read a survey once. Asking the snapshot for a kind that was left out is a KeyError."""
    reader = SnapshotReader(path, leave_out)
    try:
        return reader.snapshot()
    finally:
        reader.close()


def setup_of(path: Path) -> Setup:
    """Read only a survey's setup, which is quick however many fish it has."""
    with closing(Store.open(path, read_only=True)) as store:
        return Setup(store.all)


def change_ids(path: Path) -> set[str]:
    """Read the ids of a survey's changes, which show whether one copy has all of another's work."""
    with closing(Store.open(path, read_only=True)) as store:
        return queries.change_ids(store)


def has_recapture_run(path: Path) -> bool:
    """Say whether any of a survey's lifts is for a recapture run, without reading the survey."""
    with closing(Store.open(path, read_only=True)) as store:
        return queries.has_lift_for(store, "recapture")
