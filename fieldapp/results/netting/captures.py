"""A survey's fish in the estimators' terms."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import compress, islice
from operator import is_not

from db.records import Fish, Lift
from db.tag_key import tag_key
from estimators import Capture
from estimators.daily import DailyTabulator
from fieldapp.protocol.length_kinds import as_measured
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import adult_from, legal_from
from fieldapp.survey.snapshot import Snapshot


@dataclass
class SpeciesCaptures:
    """One species' captures in marking and summer lifts, by fish id."""

    by_id: dict[str, Capture] = field(default_factory=dict)
    # Its fish, from any lift, that have a second tag or were not measured in the survey's way.
    unusual: dict[str, Fish] = field(default_factory=dict)
    # The adults' table has a tabulator of its own, for when it sees some captures differently.
    tabulator: DailyTabulator = field(default_factory=DailyTabulator)
    adults_tabulator: DailyTabulator = field(default_factory=DailyTabulator)

    @property
    def has_second_tags(self) -> bool:
        return any(
            fish.second_tag_seen or fish.second_tag_applied for fish in self.unusual.values()
        )


class _CaptureCache:
    """The captures of the last snapshot, which the next one brings up to date.

    Converting every fish is half of a refresh, so only what has changed is done again.
    """

    def __init__(self, rules: object) -> None:
        self.rules = rules  # the parts of the setup that the captures depend on
        self.captures = defaultdict[str, SpeciesCaptures](SpeciesCaptures)
        self._fish: dict[str, Fish] = {}
        self._lifts: dict[str, Lift] = {}
        self._days_and_sites: Mapping[str, tuple[dt.date | None, str]] = {}  # by lift id

    def update(self, snapshot: Snapshot) -> None:
        has_a_lift_moved = self._follow_lifts(snapshot.lifts)
        changed: Iterable[Fish]
        if self._fish and not has_a_lift_moved:
            changed = self._drop_changed(snapshot.fish)
        else:
            self.captures.clear()
            changed = snapshot.fish.values()
        self._fish = snapshot.fish
        self._add(changed, snapshot.setup)

    def _follow_lifts(self, lifts: dict[str, Lift]) -> bool:
        """Note each lift's day and site, and say whether any that was known has moved or gone."""
        if lifts is self._lifts:
            return False
        earlier = self._days_and_sites
        self._lifts = lifts
        # Like a net that is still set, a recapture or index lift has no day in the daily table.
        self._days_and_sites = {
            lift.id: (lift.day if lift.purpose in (None, "marking") else None, lift.site_id)
            for lift in lifts.values()
        }
        return not earlier.items() <= self._days_and_sites.items()

    def _drop_changed(self, new: dict[str, Fish]) -> list[Fish]:
        """Forget the fish that were edited or deleted, and return those edited or added."""
        old = self._fish
        if old is new:
            return []
        for fish in _only_in(old, other=new):
            of_species = self.captures[fish.species_id]
            of_species.by_id.pop(fish.id, None)
            of_species.unusual.pop(fish.id, None)
        return _only_in(new, other=old)

    def _add(self, changed: Iterable[Fish], setup: Setup) -> None:
        limits = {species.id: legal_from(species) for species in setup.species.by_id.values()}
        adult_lengths = {one.id: adult_from(one) for one in setup.species.by_id.values()}
        usual_kind = as_measured(setup.units)
        captures, days_and_sites = self.captures, self._days_and_sites
        is_own_clip = setup.is_own_clip
        # This loop runs for every fish of the survey, so it fills each Capture as a bare tuple,
        # in the order of its fields. Calling the class takes much longer.
        new_tuple = tuple.__new__
        for fish in changed:
            if fish.length_kind != usual_kind or fish.second_tag_seen or fish.second_tag_applied:
                captures[fish.species_id].unusual[fish.id] = fish
            day, site_id = days_and_sites[fish.lift_id]
            if not day:
                continue
            species_id, length, sex = fish.species_id, fish.length, fish.sex
            seen, applied = fish.tag_seen, fish.tag_applied
            if seen:
                seen = tag_key(seen)
            if applied:
                applied = tag_key(applied)
            fields = (
                day,  # date
                None if length is None else length >= limits[species_id],  # legal
                # `sexed` is what makes an adult of a fish that is not legal.
                sex != "U" or (length is not None and length >= adult_lengths[species_id]),
                seen,  # tag_seen
                fish.clip_seen is not None and is_own_clip(fish.clip_seen),  # clip_seen
                applied,  # tag_applied
                fish.clip_applied is not None and is_own_clip(fish.clip_applied),  # clip_applied
                fish.fate != "released",  # removed
                seen is not None and setup.series_of(seen) is not None,  # in_series
                fish.number,  # number
                sex,  # sex
                site_id,  # site
            )
            captures[species_id].by_id[fish.id] = new_tuple(Capture, fields)


def _only_in(one: dict[str, Fish], other: dict[str, Fish]) -> list[Fish]:
    """Return the fish of one snapshot that another lacks, or has in a different version.

    A snapshot shares whatever has not changed with the one before, so identity is enough. Most
    fish also keep their place, and going through both in step is far quicker than looking each up.
    """
    out_of_step = list(compress(one.values(), map(is_not, one.values(), other.values())))
    if len(one) > len(other):
        out_of_step += islice(one.values(), len(other), None)
    return [fish for fish in out_of_step if other.get(fish.id) is not fish]


def captures_of(snapshot: Snapshot) -> defaultdict[str, SpeciesCaptures]:
    """Give the survey's captures, by species id.

    Do not keep the result: it is changed in place when the same reader's next snapshot asks.
    """
    setup = snapshot.setup
    series = [one.record for one in setup.series]
    rules = (setup.species.by_id, setup.marking_fins, setup.units, series)
    cache = snapshot.carried.get("captures")
    if not isinstance(cache, _CaptureCache) or cache.rules != rules:
        cache = snapshot.carried["captures"] = _CaptureCache(rules)
    cache.update(snapshot)
    return cache.captures
