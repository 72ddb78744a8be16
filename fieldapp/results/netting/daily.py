"""A species' daily tables, which count the fish of marking lifts alone.

The estimators know one tag and one clip for a fish, and no other lifts. A survey with more than
that is put into those terms here.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from db.records import Fish, Species
from estimators import Capture, CensusDay, DailyTable
from fieldapp.results.netting import individuals
from fieldapp.results.netting.captures import SpeciesCaptures
from fieldapp.results.netting.groups import GROUPS, Group, has_legal_juveniles
from fieldapp.survey.snapshot import Snapshot


def daily_tables(
    snapshot: Snapshot, species: Species, captures: SpeciesCaptures, days: Sequence[dt.date]
) -> dict[str, DailyTable]:
    """Build the table of each group, over these days of marking."""
    last_day = days[-1] if days else dt.date.min
    if any(day > last_day for day in snapshot.days):
        marking = {key: one for key, one in captures.by_id.items() if one.date <= last_day}
    else:
        marking = captures.by_id.copy()
    in_other_lifts = catch_beside_marking(snapshot, species, last_day)
    histories: list[list[Fish]] = []
    if captures.has_second_tags or any(map(individuals.has_tag, in_other_lifts)):
        catch = snapshot.catch_by_species(last_day).get(species.id, [])
        histories = individuals.tag_histories(catch, snapshot)
        for history in histories:
            if len(history) > 1 or history[0].second_tag_seen:
                marking |= _under_one_tag(history, marking, snapshot)

    groups = {name: Group(name, species, snapshot.setup) for name in GROUPS}
    tables = captures.tabulator.tables(marking.values(), days)
    if changed := _as_adults(marking, groups["adult"], species, snapshot):
        of_adults = captures.adults_tabulator.tables((marking | changed).values(), days)
        tables["adult"] = of_adults["adult"]
        if not has_legal_juveniles(species):
            tables["legal"] = of_adults["legal"]

    deaths = [[fish] for fish in in_other_lifts if not individuals.has_tag(fish)] + histories
    deaths = [captures for captures in deaths if _died_beside_marking(captures, snapshot)]
    return {name: _less_deaths(tables[name], deaths, groups[name], snapshot) for name in GROUPS}


def catch_beside_marking(snapshot: Snapshot, species: Species, through: dt.date) -> list[Fish]:
    """Return a species' fish from recapture and index lifts, up to and including a day."""
    catch = []
    for lift in snapshot.lifts_through(through):
        if lift.purpose in ("recapture", "index"):
            catch += [fish for fish in snapshot.by_lift[lift.id] if fish.species_id == species.id]
    return catch


def _under_one_tag(
    history: Sequence[Fish], marking: Mapping[str, Capture], snapshot: Snapshot
) -> dict[str, Capture]:
    """Restate a fish's captures in marking lifts as if it had only ever had its first tag.

    Its marks count as it first wore them, so any that another kind of lift gave it are not marks.
    """
    setup, first = snapshot.setup, history[0]
    ours = [key for key in individuals.keys_seen(first) if setup.series_of(key)]
    key = (ours or individuals.keys_of(first))[0]
    return {
        fish.id: capture._replace(
            tag_seen=key if capture.tag_seen else None,
            tag_applied=key if capture.tag_applied else None,
            in_series=bool(ours),
            clip_seen=capture.clip_seen and setup.is_own_clip(first.clip_seen),
        )
        for fish in history
        if (capture := marking.get(fish.id))
    }


def _as_adults(
    marking: Mapping[str, Capture], adults: Group, species: Species, snapshot: Snapshot
) -> dict[str, Capture]:
    """Restate the captures that the adults' table must see differently from that of all fish."""
    changed = {}
    if adults.other_fins:
        is_mark = cache(adults.is_mark)
        for key, capture in marking.items():
            fish = snapshot.fish[key]
            seen = capture.clip_seen and is_mark(fish.clip_seen)
            applied = capture.clip_applied and is_mark(fish.clip_applied)
            if capture.sexed and (seen, applied) != (capture.clip_seen, capture.clip_applied):
                changed[key] = capture._replace(clip_seen=seen, clip_applied=applied)
    if has_legal_juveniles(species):
        # The estimators take every legal fish for an adult.
        for key, capture in marking.items():
            if capture.legal and not capture.sexed:
                changed[key] = capture._replace(legal=False)
    return changed


def _died_beside_marking(captures: Sequence[Fish], snapshot: Snapshot) -> bool:
    last = captures[-1]
    if last.fate == "released" or snapshot.purposes[last.lift_id] == "marking":
        return False
    return all(fish.fate == "released" for fish in captures[:-1])  # a fish dies only once


def _less_deaths(
    table: DailyTable, deaths: Sequence[Sequence[Fish]], group: Group, snapshot: Snapshot
) -> DailyTable:
    """Take the marked fish that died in other lifts out of M, from the next day on."""
    lost: list[tuple[dt.date, Fish]] = []
    for captures in deaths:
        marking = individuals.marking_of(captures, group, snapshot)
        if marking and marking.how != "unrecorded" and group.holds(marking.fish):
            lost.append((snapshot.evidence.day(captures[-1]), marking.fish))
    if not lost:
        return table

    def lowered(days: Sequence[CensusDay], sexes: str) -> tuple[CensusDay, ...]:
        result = []
        for day in days:
            assert isinstance(day.date, dt.date)
            dead = sum(fish.number for died, fish in lost if died < day.date and fish.sex in sexes)
            # The day's recaptures were at large, whatever the records of deaths say.
            least = min(day.recaptured, day.marked_at_large)
            result.append(replace(day, marked_at_large=max(day.marked_at_large - dead, least)))
        return tuple(result)

    return replace(
        table,
        days=lowered(table.days, "MFU"),
        males=lowered(table.males, "M"),
        females=lowered(table.females, "F"),
    )
