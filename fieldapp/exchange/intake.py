"""What an import will add, gathered before anything is written."""

from collections import defaultdict
from typing import TypeVar

from db.records import Crew, Record, Site, Species
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.exchange.table import Problem
from fieldapp.protocol.series import Series
from fieldapp.protocol.species import SpeciesList, UnknownSpecies
from fieldapp.setup.edit import find_or_make

N = TypeVar("N", Crew, Site)


class Intake:
    """Holds the survey as it will be, so that each file sees what the earlier ones bring."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.setup = setup = snapshot.setup
        self.crews, self.sites = dict(setup.crews), dict(setup.sites)
        self.species = setup.species
        self.series: list[Series] = list(setup.series)
        self.lifts = dict(snapshot.lifts)
        self.fish = defaultdict(list, {key: list(fish) for key, fish in snapshot.by_lift.items()})
        self.entered = max((fish.entered for fish in snapshot.fish.values()), default=0)
        self.records: dict[str, Record] = {}
        self.added = 0
        self.already_present = 0
        self.rejected: list[Problem] = []
        self.notes: list[str] = []

    def put(self, record: Record) -> None:
        self.records[record.id] = record

    def _named(self, kind: type[N], name: str, existing: dict[str, N]) -> N:
        record = find_or_make(kind, name, existing)
        if record.id not in existing:
            existing[record.id] = record
            self.put(record)
        return record

    def crew_id(self, name: str) -> str | None:
        return self._named(Crew, name, self.crews).id if name else None

    def site(self, name: str) -> Site:
        return self._named(Site, name, self.sites)

    def find_species(self, name: str) -> Species:
        """A listed species or, where the list is open, one that `adopt` can add."""
        try:
            return self.species.named(name)
        except UnknownSpecies:
            if not self.setup.settings.open_species_list:
                raise
            return self.species.invent(name)

    def adopt(self, species: Species) -> None:
        if species.id not in self.species.by_id:
            self.species = SpeciesList([*self.species.by_id.values(), species])
            self.put(species)
            self.notes.append(f"Added the species “{species.name}” as {species.code}.")
