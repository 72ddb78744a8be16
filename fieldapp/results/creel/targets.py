"""The effort of the anglers who sought each species, and their catch rates of it.

docs/methods.md gives the formulas, under "Effort and catch rates by target".
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import estimators
from estimators import Quantity, Trip
from fieldapp.protocol.setup import Setup
from fieldapp.results.creel.parties import Interviewed, PartyKey, party_key
from fieldapp.results.creel.strata import Stratum, catch_rate, fish_of
from fieldapp.rules.creel import anglers_in


class Target(NamedTuple):
    """The fishing for one species, or for anything. Its fields are part of the JSON."""

    species: str | None  # None is anything, and then the rates are of all species together
    parties: int
    anglers: int
    angler_hours: Quantity
    percent_of_hours: float | None
    harvest_rate: Quantity
    release_rate: Quantity
    catch_rate: Quantity


class _Sample:
    """A stratum's interviews, with the anglers of a party who made the same trip taken as one.

    That changes no estimate. But a party chooses its target together, so its anglers would make the
    standard errors too small if each were counted.
    """

    def __init__(self, stratum: Stratum, setup: Setup) -> None:
        self.hours = stratum.totals.angler_hours
        self._settings = setup.settings
        together: dict[tuple[PartyKey, float, bool], list[Interviewed]] = {}
        for one in stratum.interviewed:
            key = (party_key(one.interview), one.trip.hours, one.trip.finished)
            together.setdefault(key, []).append(one)
        self._groups = list(together.values())
        self._trips = [
            Trip(hours, finished, anglers=sum(one.trip.anglers for one in group))
            for (_, hours, finished), group in together.items()
        ]

    def per_hour(self, amount: Callable[[Interviewed], float]) -> Quantity:
        """Estimate an amount for each angler hour, just as a catch rate is estimated."""
        amounts = [sum(map(amount, group)) for group in self._groups]
        return catch_rate(self._trips, amounts, self._settings)


def by_target(strata: Sequence[Stratum], setup: Setup) -> list[Target]:
    """Estimate the fishing for each target that an interview names, with the most hours first."""
    samples = [_Sample(stratum, setup) for stratum in strata if stratum.interviewed]
    seekers: dict[str | None, list[Interviewed]] = {}
    for stratum in strata:
        for one in stratum.interviewed:
            seekers.setdefault(one.interview.target_id, []).append(one)
    hours = {target_id: _hours_for(target_id, samples) for target_id in seekers}
    all_hours = estimators.total(hours.values()).estimate

    targets = []
    for target_id, interviewed in seekers.items():
        code = setup.species.by_id[target_id].code if target_id else None
        parties = len({party_key(one.interview) for one in interviewed})
        rate = partial(_directed_rate, samples, target_id, code, hours[target_id], parties)
        targets.append(
            Target(
                species=code,
                parties=parties,
                anglers=sum(anglers_in(one.interview) for one in interviewed),
                angler_hours=hours[target_id],
                percent_of_hours=_percent(hours[target_id].estimate, all_hours),
                harvest_rate=rate("harvested"),
                release_rate=rate("released"),
                catch_rate=rate("caught"),
            )
        )
    return sorted(targets, key=lambda one: (-(one.angler_hours.estimate or 0), one.species or ""))


def _percent(part: float | None, whole: float | None) -> float | None:
    return 100 * part / whole if part is not None and whole else None


def _angler_hours(one: Interviewed) -> float:
    return one.trip.hours * one.trip.anglers


def _hours_for(target_id: str | None, samples: Sequence[_Sample]) -> Quantity:
    """Add up each stratum's hours, times the share of them that was spent on a target."""

    def hours_seeking(one: Interviewed) -> float:
        return _angler_hours(one) if one.interview.target_id == target_id else 0

    return estimators.total(
        estimators.product(sample.hours, sample.per_hour(hours_seeking)) for sample in samples
    )


def _directed_rate(
    samples: Sequence[_Sample],
    target_id: str | None,
    code: str | None,
    hours: Quantity,
    parties: int,
    fate: str,
) -> Quantity:
    """Divide what the seekers of a target caught of it by the hours that they spent."""
    if not hours.estimate:
        return Quantity()

    def fish_of_seeker(one: Interviewed) -> float:
        return fish_of(one.trip, fate, code) if one.interview.target_id == target_id else 0

    catch = estimators.total(
        estimators.product(sample.hours, sample.per_hour(fish_of_seeker)) for sample in samples
    )
    rate = (catch.estimate or 0) / hours.estimate
    if parties < 2:  # one party always agrees with itself
        return Quantity(rate, variance=None)

    # If every other angler had caught fish at exactly this rate, it would be the whole fishery's
    # rate too, and all the error in that would come from the seekers.
    def fish_if_all_sought(one: Interviewed) -> float:
        if one.interview.target_id == target_id:
            return fish_of(one.trip, fate, code)
        return rate * _angler_hours(one)

    strata = [(sample.hours, sample.per_hour(fish_if_all_sought)) for sample in samples]
    all_hours = sum(its.estimate or 0 for its, per_hour in strata if per_hour.estimate is not None)
    of_fishery = estimators.pooled_rate(strata)
    return Quantity(rate, of_fishery.scaled(all_hours / hours.estimate).variance)
