"""A survey's density, exploitation and mortality, by the methods that its season prefers."""

from collections.abc import Iterator

from db.records import Species
from fieldapp.protocol.units import Units
from fieldapp.results.ages import keys
from fieldapp.results.ages.mortality import leading_mortality
from fieldapp.results.comparing import conditions
from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.comparing.values import Entry, Index, Subject, Value
from fieldapp.results.season.preference import RATE_NAMES
from fieldapp.results.season.results import SeasonResults
from fieldapp.survey.snapshot import Snapshot

_ADULTS = "Adults are legal fish, and smaller ones that could be sexed."
ABUNDANCE = Subject("density", "abundance", "fish in the lake", "no estimate", _ADULTS)
DENSITY = Subject("density", "density", "density", "no estimate", _ADULTS)
_EXPLOITATION = Subject(
    topic="exploitation",
    key="exploitation",
    title="annual exploitation",
    lacking="no estimate",
    note="A rate from reward tags is too low if any go unreported.",
)
_MORTALITY = Subject("mortality", "mortality", "total mortality", "no catch curve")
_CURVES = {"weighted": "weighted catch curve", "regression": "catch curve"}


def abundance(
    season: SeasonResults, species: Species, snapshot: Snapshot, units: Units
) -> Iterator[Entry]:
    setup = snapshot.setup
    marking = snapshot.lifts_for("marking")
    catch = snapshot.catch_by_species().get(species.id, [])
    which = {
        "legal": conditions.of_legal_fish(species, setup, units),
        "adult": conditions.of_adults(species, catch, setup, units),
    }
    for group, noun in (("legal", "legal fish"), ("adult", "adults")):
        choice = season.preferred.of_group(group)
        if choice is None:
            continue
        estimate = season.estimate(group, choice.source)
        shown = estimate.shown
        is_minimum = shown.verdict == "minimum-only"
        method = choice.source.replace("-", " ")
        fish = Value(
            shown.n,
            lower=None if is_minimum else shown.lower,
            upper=None if is_minimum else shown.upper,
            method=method,
            is_minimum=is_minimum,
            weakness=estimate.caution,
        ).under(Condition("method", f"by {method}"), *which[group])
        if marking:
            fish = fish.under(conditions.of_time_of_year(marking))
        density = Value(lacks="no lake area")
        if setup.info.acres:
            density = fish.scaled(units.acres_per_area / setup.info.acres)
        per_area = f"per {units.area}"
        yield Entry(
            DENSITY,
            Index(group, f"{noun.capitalize()} {per_area}", f"density of {noun}", per_area, 2),
            density.under(*conditions.of_area(setup, units)),
        )
        yield Entry(
            ABUNDANCE,
            Index(group, noun.capitalize(), f"number of {noun}", "", 0),
            fish.under(*conditions.of_total(setup, units)),
        )


def exploitation(
    season: SeasonResults, species: Species, snapshot: Snapshot, units: Units
) -> Iterator[Entry]:
    choice = season.preferred.exploitation
    if choice is None:
        return
    setup, rate, method = snapshot.setup, season.rates[choice.source], RATE_NAMES[choice.source]
    value = Value(rate.value, rate.lower, rate.upper, method=method, weakness=rate.caution).under(
        Condition("method", f"by {method}"),
        *conditions.of_legal_fish(species, setup, units),
        conditions.of_slot(species, units),
    )
    if choice.source == "reward_tags":
        value = value.under(Condition("reward", f"${setup.settings.reward_dollars:g} reward"))
    index = Index("exploitation", "% of legal fish kept", "exploitation", "%", 1)
    yield Entry(_EXPLOITATION, index, value.scaled(100))


def mortality(season: SeasonResults, species: Species, snapshot: Snapshot) -> Iterator[Entry]:
    curve, total = leading_mortality(snapshot, species), season.total_mortality
    if curve is None:
        return
    name = _CURVES.get(curve.method, curve.method)
    value = Value(
        total.value,
        lower=total.lower,
        upper=total.upper,
        method=f"{name}, ages {curve.ages[0]} to {curve.ages[-1]}",
        weakness=total.caution,
    ).under(
        Condition("method", f"by {name}"),
        *conditions.of_structure(species),
        *conditions.of_catch(keys.spring_catch(snapshot, species), snapshot.lifts),
    )
    index = Index("annual", "% that die in a year", "annual mortality", "%", 1)
    yield Entry(_MORTALITY, index, value.scaled(100))
