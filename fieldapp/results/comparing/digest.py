"""Reducing a survey to the few figures that are compared, so that it need not be kept in memory."""

from collections.abc import Sequence
from typing import NamedTuple

from db.records import Species
from estimators import Notice
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import names_of
from fieldapp.protocol.units import Units
from fieldapp.results import creel
from fieldapp.results.comparing import conditions, of_catch, of_creel, of_growth, of_season
from fieldapp.results.comparing.values import Entry, Standard
from fieldapp.results.season.results import SeasonChoices, season
from fieldapp.rules.whole_survey import missing_sentence
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded, plural


class SpeciesDigest(NamedTuple):
    """One survey's figures for one species, and the warnings that go with them."""

    entries: list[Entry]
    warnings: list[Notice]
    lacks: dict[str, str]  # by topic, why it has nothing at all on one


class Digest(NamedTuple):
    """All that a comparison keeps of one survey."""

    setup: Setup
    species: dict[str, SpeciesDigest]  # by the first survey's code; only those that it lists
    effort: list[Entry]
    warnings: list[Notice]


def digest(
    snapshot: Snapshot,
    standards: Sequence[Standard],
    units: Units,
    choices: SeasonChoices | None = None,
) -> Digest:
    """Work out a survey's figures for the first survey's species, in that survey's units."""
    setup = snapshot.setup
    angling = creel.season(snapshot)
    of_data = conditions.of_data(setup)

    def marked(entries: Sequence[Entry]) -> list[Entry]:
        return [one._replace(value=one.value.under(of_data)) for one in entries]

    matched = [(one, theirs) for one in standards if (theirs := same_species(one.species, setup))]
    seasons = season(snapshot, [theirs for _, theirs in matched], choices)
    by_species = {}
    for (standard, species), year in zip(matched, seasons, strict=True):
        growth = list(of_growth.growth(species, snapshot, units))
        lacks = {} if growth else {"growth": of_growth.why_no_growth(species, snapshot)}
        entries = [
            *of_season.abundance(year, species, snapshot, units),
            *of_season.exploitation(year, species, snapshot, units),
            *of_season.mortality(year, species, snapshot),
            *growth,
        ]
        # A season's warnings are about those figures, and mean nothing without any of them.
        warnings = list(year.warnings) if entries else []
        if sample := of_catch.like_sample(species, snapshot, standard):
            entries += of_catch.size_structure(sample, species, snapshot, standard)
            warnings += of_catch.warnings(sample, species, setup)
        entries += of_catch.catch_per_effort(species, snapshot, standard)
        entries += of_creel.anglers_catch(angling, species, setup, units)
        by_species[standard.species.code] = SpeciesDigest(marked(entries), warnings, lacks)
    effort = marked(list(of_creel.angler_effort(angling, setup, units)))
    warnings = [*_record_warnings(snapshot), *(angling.warnings if effort else [])]
    return Digest(setup, species=by_species, effort=effort, warnings=warnings)


def same_species(wanted: Species, setup: Setup) -> Species | None:
    """Find a species by its scientific or common name. Another agency's code may mean another."""
    listed = list(setup.species.by_id.values())
    scientific, name = folded(wanted.scientific), folded(wanted.name)
    same_kind = [one for one in listed if scientific and folded(one.scientific) == scientific]
    # Two strains may share a scientific name, and one fish may have had two.
    for among in (same_kind, listed):
        for one in among:
            if name in map(folded, names_of(one)[1:]):
                return one
        if len(among) == 1 and among is same_kind:
            return among[0]
    return None


def _record_warnings(snapshot: Snapshot) -> list[Notice]:
    warnings = []
    if snapshot.gaps:
        warnings.append(Notice("work-missing", missing_sentence(snapshot.gaps)))
    if snapshot.contested:
        message = f"Laptops still disagree about {plural(len(snapshot.contested), 'record')}."
        warnings.append(Notice("conflicts", message))
    return warnings
