"""Catch summaries. The fields of these classes are the JSON of `fieldapp summary`."""

import datetime as dt
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from db.records import Fish, Species
from db.tag_key import tag_key
from fieldapp.protocol.species import is_legal, legal_from, length_list
from fieldapp.results.netting.age_0 import Age0Index, age_0_indices
from fieldapp.results.netting.effort import (
    Effort,
    Rate,
    catch_by_lift,
    efforts_by_gear,
    gear_totals,
    rate_of_gear,
)
from fieldapp.rules.lifts import distance_km
from fieldapp.survey.snapshot import Snapshot


@dataclass(frozen=True)
class Movement:
    """How far tagged fish were recaptured from the net that first caught them."""

    recaptures: int
    mean_km: float | None
    median_km: float | None
    max_km: float | None


@dataclass(frozen=True)
class SpeciesCatch:
    """One species' catch, sizes, sexes and recaptures. Lengths are in the survey's unit."""

    species: str
    name: str
    catch: int
    percent: float
    cpue: dict[str, Rate]
    measured: int
    min_length: float | None
    max_length: float | None
    mean_length: float | None
    length_groups: dict[float, int]
    percent_legal: float | None
    males: int
    females: int
    unknown_sex: int
    males_per_female: float | None
    stock_length: float | None
    rsd: dict[float, float | None]  # of the fish of stock length, the percentage at each length
    legal_recaptures: int
    tags_lost: int
    percent_tag_loss: float | None
    movement: Movement


@dataclass(frozen=True)
class Summary:
    """The whole catch, with its commonest species first."""

    unit: str  # of length
    days: list[dt.date]
    fish: int
    effort: list[Effort]
    species: list[SpeciesCatch]
    guilds: dict[str, float]  # each feeding guild's percentage of the catch
    length_kind: str  # total or fork
    age_0: list[Age0Index]


class _Recaptures(NamedTuple):
    """What one species' recaptures show of tag loss and movement."""

    legal: int
    without_tag: int  # of the legal ones
    moves_km: list[float]  # of tagged fish of any size


def first_captures(catch: Sequence[Fish], snapshot: Snapshot) -> list[Fish]:
    """Leave out fish that this survey has handled before. Bycatch is never marked, so all stays."""
    setup, evidence = snapshot.setup, snapshot.evidence

    def is_first(fish: Fish) -> bool:
        if setup.is_own_clip(fish.clip_seen) or setup.is_run_clip(fish.clip_seen):
            return False
        key = tag_key(fish.tag_seen) if fish.tag_seen else ""
        if not key:
            return True
        if setup.series_of(key):
            return False
        # The tag is from an earlier survey, so the fish is new to this one only the first time.
        return min(snapshot.by_tag[key], key=evidence.order) is fish

    return [fish for fish in catch if evidence.species(fish).role == "other" or is_first(fish)]


def summarise(
    snapshot: Snapshot, through: dt.date | None = None, rsd_lengths: Sequence[float] = ()
) -> Summary:
    """Summarise the catch up to a day, or all of it.

    `rsd_lengths`, a stock length and then others, replaces every species' own.
    """
    setup = snapshot.setup
    lifts = snapshot.lifts_through(through)
    efforts = efforts_by_gear(lifts, setup)
    by_species = snapshot.catch_by_species(through)
    numbers = {key: sum(fish.number for fish in catch) for key, catch in by_species.items()}
    total = sum(numbers.values())
    caught = [setup.species.by_id[species_id] for species_id in numbers]
    caught.sort(key=lambda species: (-numbers[species.id], species.name))
    guilds = Counter[str]()
    catches = []
    for species in caught:
        guilds[species.guild or "unassigned"] += numbers[species.id]
        catches.append(
            _species_catch(
                species,
                by_species[species.id],
                all_fish=total,
                efforts=efforts,
                rsd_lengths=rsd_lengths or length_list(species.stock_lengths),
                snapshot=snapshot,
            )
        )
    return Summary(
        unit=setup.units.length,
        days=sorted({lift.day for lift in lifts if lift.day}),
        fish=total,
        effort=gear_totals(lifts, efforts, setup),
        species=catches,
        guilds={guild: 100 * count / total for guild, count in guilds.most_common()},
        length_kind=setup.units.length_kind,
        age_0=age_0_indices(snapshot, through),
    )


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def _species_catch(
    species: Species,
    catch: Sequence[Fish],
    *,
    all_fish: int,
    efforts: Mapping[str, Mapping[str, float]],
    rsd_lengths: Sequence[float],
    snapshot: Snapshot,
) -> SpeciesCatch:
    setup = snapshot.setup
    scale = setup.units.stored_per_length
    by_lift = catch_by_lift(catch)
    # Sizes and sexes count each fish once, though the catch includes recaptures.
    lengths, sexes = Counter[int](), Counter[str]()
    for fish in first_captures(catch, snapshot):
        sexes[fish.sex] += fish.number
        if fish.length:
            lengths[fish.length] += fish.number
    groups = Counter[float]()
    for length, count in sorted(lengths.items()):
        start, _ = setup.length_group(length)
        groups[start / scale] += count

    def at_least(least: int) -> int:
        return sum(count for length, count in lengths.items() if length >= least)

    measured = lengths.total()
    total_length = sum(length * count for length, count in lengths.items())
    limit = legal_from(species)
    stock_length = rsd_lengths[0] if rsd_lengths else None
    stock_fish = at_least(setup.units.stored(stock_length or 0))
    recaptures = _recaptures(species, catch, snapshot)
    tag_loss = _percent(recaptures.without_tag, recaptures.legal)
    return SpeciesCatch(
        species=species.code,
        name=species.name,
        catch=by_lift.total(),
        percent=100 * by_lift.total() / all_fish,
        cpue={
            gear: rate_of_gear(gear, by_lift, of_gear, setup) for gear, of_gear in efforts.items()
        },
        measured=measured,
        min_length=min(lengths) / scale if measured else None,
        max_length=max(lengths) / scale if measured else None,
        mean_length=total_length / measured / scale if measured else None,
        length_groups=dict(groups),
        percent_legal=_percent(at_least(limit), measured) if limit else None,
        males=sexes["M"],
        females=sexes["F"],
        unknown_sex=sexes["U"],
        males_per_female=sexes["M"] / sexes["F"] if sexes["F"] else None,
        stock_length=stock_length,
        rsd={
            length: _percent(at_least(setup.units.stored(length)), stock_fish)
            for length in rsd_lengths[1:]
        },
        legal_recaptures=recaptures.legal,
        tags_lost=recaptures.without_tag,
        percent_tag_loss=tag_loss if species.tagged else None,
        movement=movement_of(recaptures.moves_km),
    )


def movement_of(moves_km: Sequence[float]) -> Movement:
    if not moves_km:
        return Movement(recaptures=0, mean_km=None, median_km=None, max_km=None)
    return Movement(
        recaptures=len(moves_km),
        mean_km=statistics.fmean(moves_km),
        median_km=statistics.median(moves_km),
        max_km=max(moves_km),
    )


def netting_movement(species: Species, snapshot: Snapshot) -> Movement:
    """Say how far one species' tagged fish moved between nets while they were being marked."""
    catch = snapshot.catch_by_species(snapshot.marking_ends).get(species.id, [])
    return movement_of(_recaptures(species, catch, snapshot).moves_km)


def _recaptures(species: Species, catch: Sequence[Fish], snapshot: Snapshot) -> _Recaptures:
    """Count the legal recaptures with and without a tag, and measure the tagged ones' moves."""
    setup, evidence = snapshot.setup, snapshot.evidence
    with_tag = without_tag = 0
    moves_km = []
    counted = set()  # a tag counts only once a day
    for fish in catch:
        if not fish.tag_seen:
            has_lost_tag = species.tagged and setup.is_own_clip(fish.clip_seen)
            if has_lost_tag and is_legal(species, fish.length):
                without_tag += fish.number
            continue
        key = tag_key(fish.tag_seen)
        day = evidence.day(fish)
        first = min(snapshot.by_tag[key], key=evidence.order)
        caught_earlier = evidence.day(first) < day
        # It has this survey's mark, but its marking is not in this file.
        marked_elsewhere = first is fish and (
            setup.series_of(key) or setup.is_own_clip(fish.clip_seen)
        )
        if not (caught_earlier or marked_elsewhere) or (key, day) in counted:
            continue
        counted.add((key, day))
        if is_legal(species, first.length):
            with_tag += 1
        start, end = snapshot.position(first.lift_id), snapshot.position(fish.lift_id)
        if caught_earlier and start and end and first.species_id == species.id:
            moves_km.append(distance_km(start, end))
    return _Recaptures(legal=with_tag + without_tag, without_tag=without_tag, moves_km=moves_km)
