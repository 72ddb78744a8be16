"""Adding the strata up into periods, months, modes and the season, beside the spearing census."""

import datetime as dt
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import estimators
from db.records import CreelFish, Decline, Period, Spearing
from estimators import Notice, Quantity
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.results.creel.parties import mean_size, size_goes_with_stay
from fieldapp.results.creel.strata import FATES, BySpecies, CreelSample, Stratum, Totals
from fieldapp.rules.creel import anglers_in
from fieldapp.survey.snapshot import Snapshot

_LEAST_ERROR_TO_MENTION = 0.02  # as a share of the season's angler hours


class Speared(NamedTuple):
    """One species' spearing census. Its fields are part of the JSON."""

    species: str
    nights: int
    harvested: int
    measured: int
    mean_length: float | None
    marked: int


@dataclass(frozen=True)
class CreelResults:
    """All that the creel survey estimates for a season."""

    total: Totals
    periods: dict[Period, Totals]
    months: dict[dt.date, Totals]  # by the first day of the month
    modes: dict[str, Totals]
    strata: list[Stratum]
    interviews: int
    anglers_interviewed: int  # more than the interviews, if some were of a whole party
    refusals: int
    spearing: list[Speared]
    warnings: list[Notice]

    @property
    def lacks_trips(self) -> bool:
        """Whether some of the hours could not be turned into trips."""
        totals = [stratum.totals for stratum in self.strata]
        return any(one.angler_hours.estimate and not one.angler_trips.estimate for one in totals)


def season(snapshot: Snapshot) -> CreelResults:
    """Estimate each stratum, and add the strata up by period, month, mode and season."""
    sample = CreelSample(snapshot)
    strata = sample.strata()

    def of_period(period: Period) -> Totals:
        shares = [(stratum.totals, 1) for stratum in strata if stratum.key.period == period]
        return _added(shares, sample.species)

    def of_month(month: dt.date) -> Totals:
        # A period may span months, so each stratum is shared out by its days.
        shares = []
        for stratum in strata:
            if days := sum(day.replace(day=1) == month for day in stratum.days):
                shares.append((stratum.totals, days / len(stratum.days)))
        return _added(shares, sample.species)

    def of_mode(mode: str) -> Totals:
        shares = [(stratum.totals, 1) for stratum in strata if stratum.key.mode == mode]
        return _added(shares, sample.species)

    warnings = _warnings(strata, sample.outside_periods)
    if not snapshot.setup.settings.weight_party_size:
        warnings += _party_size_warnings(strata)
    modes = {stratum.key.mode for stratum in strata}
    months = sorted({day.replace(day=1) for day in sample.days})
    return CreelResults(
        total=_added([(stratum.totals, 1) for stratum in strata], sample.species),
        periods={period: of_period(period) for period in snapshot.setup.periods},
        months={month: of_month(month) for month in months},
        modes={mode: of_mode(mode) for mode in calendar.MODES if mode in modes},
        strata=strata,
        interviews=len(snapshot.anglers),
        anglers_interviewed=sum(anglers_in(one.interview) for one in snapshot.anglers),
        refusals=len(snapshot.of(Decline)),
        spearing=_spearing(snapshot),
        warnings=warnings,
    )


def _added(shares: Sequence[tuple[Totals, float]], species: Sequence[str]) -> Totals:
    """Add up strata, each of which comes with the share of it that is wanted."""
    hours = [totals.angler_hours.scaled(share) for totals, share in shares]
    parts = [totals for totals, _ in shares]

    def summed(amounts: Sequence[Quantity]) -> Quantity:
        with_shares = zip(amounts, shares, strict=True)
        return estimators.total(amount.scaled(share) for amount, (_, share) in with_shares)

    def pooled(rates: Sequence[Quantity]) -> Quantity:
        return estimators.pooled_rate(list(zip(hours, rates, strict=True)))

    catch: dict[str, BySpecies] = {fate: {} for fate in FATES}
    rates: dict[str, BySpecies] = {fate: {} for fate in FATES}
    for fate, code in itertools.product(FATES, species):
        catch[fate][code] = summed([totals.catch[fate][code] for totals in parts])
        rates[fate][code] = pooled([totals.rates[fate][code] for totals in parts])
    return Totals(
        angler_hours=estimators.total(hours),
        angler_trips=summed([totals.angler_trips for totals in parts]),
        catch=catch,
        rates=rates,
        all_catch={fate: summed([totals.all_catch[fate] for totals in parts]) for fate in FATES},
        all_rates={fate: pooled([totals.all_rates[fate] for totals in parts]) for fate in FATES},
        complete=bool(shares) and all(totals.complete for totals, _ in shares),
    )


def _warnings(strata: Sequence[Stratum], outside_periods: int) -> list[Notice]:
    if not strata:
        message = "There are no creel periods yet. Add them in Creel, under Periods."
        return [Notice("no-periods", message)]
    warnings = []

    def warn(code: str, message: str, affected: Sequence[Stratum]) -> None:
        if affected:
            names = values.listed([str(stratum.key) for stratum in affected], most=4)
            warnings.append(Notice(code, message.format(names)))

    fished = [stratum for stratum in strata if stratum.totals.angler_hours.estimate]
    warn(
        "no-counts",
        "Totals are incomplete: no counts for {}.",
        [stratum for stratum in strata if stratum.lacks == "counts"],
    )
    warn(
        "no-interviews",
        "Totals are incomplete: anglers were counted but no usable interview was taken for {}.",
        [stratum for stratum in strata if stratum.lacks == "interviews"],
    )
    warn(
        "unknown-variance",
        "Some standard errors are unknown, for want of a second day's count, party or "
        "interview in {}.",
        [stratum for stratum in strata if _lacks_a_variance(stratum.totals)],
    )
    warn(
        "trip-length-borrowed",
        "With under two finished trips, trip length was borrowed from the period or season for {}.",
        [stratum for stratum in fished if stratum.trip_length_from in ("period", "season")],
    )
    warn(
        "no-trip-length",
        "Trips cannot be estimated without two finished trips, for {}.",
        [stratum for stratum in fished if not stratum.trip_length_from],
    )
    warn(
        "zero-counts",
        "Anglers were interviewed, but every count was zero, so the estimate is zero for {}.",
        [one for one in strata if one.interviews and one.totals.angler_hours.estimate == 0],
    )
    if outside_periods:
        message = f"Left out, as they fall in no period: {outside_periods:,} counts or interviews."
        warnings.append(Notice("outside-periods", message))
    return warnings


def _party_size_warnings(strata: Sequence[Stratum]) -> list[Notice]:
    """Say how far the hours are out, if a party's size clearly goes with the length of its trip."""
    if not size_goes_with_stay([stratum.parties for stratum in strata]):
        return []
    hours = weighted_hours = 0.0
    for stratum in strata:
        its_hours = stratum.totals.angler_hours.estimate or 0
        plain = mean_size(stratum.parties, by_trip_length=False).estimate or 1
        weighted = mean_size(stratum.parties, by_trip_length=True).estimate or 1
        hours += its_hours
        weighted_hours += its_hours * weighted / plain
    if not hours or abs(error := hours / weighted_hours - 1) < _LEAST_ERROR_TO_MENTION:
        return []
    who, direction = ("Larger", "low") if error < 0 else ("Smaller", "high")
    message = (
        f"{who} parties stayed longer, so angler hours and catch are about {abs(error):.0%} too "
        f"{direction}. To correct that, turn on “Weight party size by trip length” in Setup, "
        "under Anglers' trips."
    )
    return [Notice("party-size", message)]


def _lacks_a_variance(totals: Totals) -> bool:
    quantities = [totals.angler_hours, *totals.catch["harvested"].values()]
    return any(one.estimate is not None and one.variance is None for one in quantities)


def _spearing(snapshot: Snapshot) -> list[Speared]:
    setup = snapshot.setup
    census = []
    for species in setup.species.by_id.values():
        nights = {
            night.id: night
            for night in snapshot.of(Spearing).values()
            if night.species_id == species.id
        }
        if not nights:
            continue
        sample = [fish for fish in snapshot.of(CreelFish).values() if fish.spearing_id in nights]
        lengths = [fish.length / setup.units.stored_per_length for fish in sample if fish.length]
        census.append(
            Speared(
                species=species.code,
                nights=len(nights),
                harvested=sum(night.number or 0 for night in nights.values()),
                measured=len(lengths),
                mean_length=estimators.mean_of(lengths).estimate,
                marked=sum(map(setup.is_marked, sample)),
            )
        )
    return census
