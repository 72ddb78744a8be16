"""A creel survey's angler effort, and its catch rates and harvest of a species."""

from collections.abc import Iterator

from db.records import Species
from estimators import Quantity
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units
from fieldapp.results.comparing import conditions
from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.comparing.values import Entry, Index, Subject, Value, with_limits
from fieldapp.results.creel import CreelResults

_LACKING = "no creel estimate"
_LIMITS = "The limits are two standard errors."
_EFFORT = Subject("effort", "effort", "angler effort", _LACKING, _LIMITS)
_RATES = Subject(
    topic="catch-rates",
    key="angling",
    title="anglers' catch",
    lacking=_LACKING,
    note=f"The hours are those of all anglers, whatever they fished for. {_LIMITS}",
)
_HARVEST = Subject("catch-rates", "harvest", "anglers' harvest", _LACKING, _LIMITS)


def angler_effort(angling: CreelResults, setup: Setup, units: Units) -> Iterator[Entry]:
    if angling.total.angler_hours.estimate is None:
        return
    hours = _total(angling.total.angler_hours, angling, setup)
    per_area = f"per {units.area}"
    yield Entry(
        _EFFORT,
        Index("hours-per-area", f"Hours {per_area}", "angler effort", f"hours {per_area}", 1),
        _per_area(hours, setup, units),
    )
    index = Index("hours", "Angler hours", "angler effort", "hours", 0)
    yield Entry(_EFFORT, index, hours.under(*conditions.of_total(setup, units)))


def anglers_catch(
    angling: CreelResults, species: Species, setup: Setup, units: Units
) -> Iterator[Entry]:
    total = angling.total
    if total.angler_hours.estimate is None:
        return
    rules = [*conditions.of_legal_fish(species, setup, units), conditions.of_slot(species, units)]
    none = Quantity(0, 0)  # the creel lists only the species that its anglers caught or sought

    def rate(fate: str) -> Value:
        found = total.rates[fate].get(species.code, none)
        return _value(found, angling, setup, if_short="the creel is incomplete")

    caught = Index("caught", "Caught per hour", "anglers' catch rate", "per hour", 3)
    yield Entry(_RATES, caught, rate("caught"))
    kept = Index("kept", "Kept per hour", "anglers' harvest rate", "per hour", 3)
    yield Entry(_RATES, kept, rate("harvested").under(*rules))

    harvest = _total(total.catch["harvested"].get(species.code, none), angling, setup).under(*rules)
    per_area = f"per {units.area}"
    index = Index("kept-per-area", f"Kept {per_area}", "harvest", per_area, 2)
    yield Entry(_HARVEST, index, _per_area(harvest, setup, units))
    index = Index("kept", "Fish kept", "harvest", "fish", 0)
    yield Entry(_HARVEST, index, harvest.under(*conditions.of_total(setup, units)))


def _total(quantity: Quantity, angling: CreelResults, setup: Setup) -> Value:
    value = _value(quantity, angling, setup, if_short="too low, since the creel is incomplete")
    weighted = "weighted" if setup.settings.weight_party_size else "unweighted"
    return value.under(Condition("method", f"party sizes {weighted}"))


def _value(quantity: Quantity, angling: CreelResults, setup: Setup, *, if_short: str) -> Value:
    method = "creel counts and interviews"
    if quantity.estimate is None:
        return Value(lacks="no interviews")
    if not quantity.estimate:
        value = Value(0, method=method, weakness="none was reported")
    else:
        weakness = None
        if not angling.total.complete:
            weakness = if_short
        elif (quantity.se or 0) > setup.settings.reliable_cv * quantity.estimate:
            weakness = "imprecise"
        value = with_limits(quantity, method=method, weakness=weakness)
    return value.under(*conditions.of_creel(angling))


def _per_area(total: Value, setup: Setup, units: Units) -> Value:
    if not setup.info.acres:
        return Value(lacks="no lake area")
    per_area = total.scaled(units.acres_per_area / setup.info.acres)
    return per_area.under(*conditions.of_area(setup, units))
