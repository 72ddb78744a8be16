"""A survey's multiple-census estimates."""

import dataclasses
import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import estimators
from db.records import Species
from db.tag_key import tag_key
from estimators import Capture, DailyTable, MultipleCensus, Notice
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.values import listed, plural


class Estimate(NamedTuple):
    species: Species
    group: str
    census: MultipleCensus


def estimates(
    snapshot: Snapshot,
    species: Sequence[Species] | None = None,
    through: dt.date | None = None,
    df: str | None = None,
) -> list[Estimate]:
    """Each group's estimate for the target species, or those given, from lifts up to a date."""
    setup, settings = snapshot.setup, snapshot.setup.settings
    species = setup.species.targets if species is None else species
    last = through or dt.date.max
    days = {lift.id: lift.day for lift in snapshot.lifts.values() if lift.day and lift.day <= last}
    captures = _captures(snapshot, species, days)
    results = []
    for one in species:
        tables = estimators.daily_tables(captures[one.id], set(days.values()))
        missing = _missing_markings(tables["all"], captures, setup)
        for group, table in tables.items():
            census = estimators.multiple_census(
                table.days,
                df=df or settings.df,
                min_recaptures=settings.min_recaptures,
                reliable_cv=settings.reliable_cv,
                closure_p=settings.closure_p,
            )
            warnings = (*missing, *census.warnings, *table.warnings, *_unmarked(one, group, setup))
            results.append(Estimate(one, group, dataclasses.replace(census, warnings=warnings)))
    return results


def _captures(
    snapshot: Snapshot, species: Sequence[Species], days: dict[str, dt.date]
) -> dict[str, list[Capture]]:
    setup = snapshot.setup
    captures: dict[str, list[Capture]] = {one.id: [] for one in species}
    limits = {one.id: legal_from(one) for one in species}
    own_clip, make = setup.is_own_clip, tuple.__new__
    # This loop is most of a refresh, hence the bare tuples.
    for fish in snapshot.fish.values():
        (
            _,
            lift_id,
            species_id,
            _,
            length,
            sex,
            number,
            seen,
            clipped,
            applied,
            clip,
            fate,
            _,
            _,
            _,
        ) = fish
        if species_id in limits and lift_id in days:
            seen = seen and tag_key(seen)
            fields = (
                days[lift_id],
                None if length is None else length >= limits[species_id],
                sex != "U",
                seen,
                clipped is not None and own_clip(clipped),
                applied and tag_key(applied),
                clip is not None and own_clip(clip),
                fate != "released",
                seen is not None and setup.series_of(seen) is not None,
                number,
            )
            captures[species_id].append(make(Capture, fields))
    return captures


def _missing_markings(
    table: DailyTable, captures: dict[str, list[Capture]], setup: Setup
) -> list[Notice]:
    if not table.unrecorded_tags:
        return []
    # A tag applied to another species, or on a later day, is a slip for the checks to report.
    applied = {capture.tag_applied for some in captures.values() for capture in some}
    keys = [key for key in table.unrecorded_tags if key not in applied]
    if not keys:
        return []
    owners = {series.record.crew_id for key in keys if (series := setup.series_of(key))}
    crews = sorted(setup.crew_name(crew_id) for crew_id in owners if crew_id)
    whose = f"Data from crew {listed(crews)}" if crews else "Another crew's data"
    message = (
        f"{whose} seems to be missing, so M and the estimate are too low: "
        f"{plural(len(keys), 'tag')} of this survey's series came back with no marking record "
        f"({listed([setup.printed(key) for key in keys], most=4)})."
    )
    return [Notice("missing-marking-records", message)]


def _unmarked(species: Species, group: str, setup: Setup) -> list[Notice]:
    if not species.mark_from or (group == "legal" and legal_from(species) >= species.mark_from):
        return []
    message = (
        f"Fish under {setup.units.show(species.mark_from)} are not marked, so this estimate "
        "assumes that they are caught as readily as the larger ones."
    )
    return [Notice("small-fish-unmarked", message)]
