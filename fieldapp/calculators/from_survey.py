"""The inputs that an open survey can give a model. The models work in total length."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace

import estimators
from db.records import Species
from estimators import Growth
from fieldapp.calculators.inputs import InputText
from fieldapp.protocol.length_kinds import Relation, relation_from
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import INCHES, METRIC, Units
from fieldapp.reports.tables.age_cells import doubted_sentence
from fieldapp.results.ages import ages, mortality
from fieldapp.results.season import agreement, results
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import figure

_Values = dict[str, float | str | None]  # by the input's name; None where the survey has nothing
# The inputs that the survey gives whatever its kind of length.
_WITHOUT_LENGTHS = ("max_age", "body")
WHY_NO_NATURAL_MORTALITY = (
    "The survey gives a natural mortality only if it has both a catch curve and an exploitation "
    "rate, and more fish die than anglers keep."
)


def inputs(model: str, snapshot: Snapshot, species: Species) -> dict[str, InputText]:
    """Fill as many of a model's inputs as the survey's results for this species allow."""
    if model == "biomass":
        return {}
    aged = ages.ages(snapshot, species)
    units = snapshot.setup.units
    relation = relation_from(species.total_from_fork) if units.is_fork else None
    to_total = relation or Relation(a=0, b=1)
    if model == "yield":
        known = _for_yield(aged, snapshot, species, to_total)
    else:
        known = _for_trophy(aged, snapshot, species, to_total)
    if species.minimum:
        known["limit_in"] = _total_inches(species.minimum, to_total, units)
    if units.is_fork and not relation:
        known = {name: value for name, value in known.items() if name in _WITHOUT_LENGTHS}
    filled = _rates_for_yield(snapshot, species) if model == "yield" else {}
    for name, value in known.items():
        is_converted = relation and name not in _WITHOUT_LENGTHS
        if value is not None:
            text = value if isinstance(value, str) else figure(value, 4)
            source = "survey, as total length" if is_converted else "survey"
            weakness = doubted_sentence(aged.doubted) if name in ("l_inf", "max_age") else ""
            filled[name] = InputText(text, source, weakness)
    return filled


def length_notes(model: str, setup: Setup, species: Species) -> list[str]:
    """Say what became of a survey's fork lengths, if it has those."""
    if model == "biomass" or not setup.units.is_fork:
        return []
    start = "This model works in total length"
    if relation := relation_from(species.total_from_fork):
        formula = f"{relation.a:g} + {relation.b:g} × fork"
        return [f"{start}, so the survey's fork lengths were converted: total = {formula}."]
    return [
        f"{start}, so it takes none of the survey's fork lengths. To use them, give "
        f"{species.name.lower()} a relation between the two in Setup."
    ]


def _total_inches(stored: int, to_total: Relation, units: Units) -> float:
    return (units.stored(to_total.a) + to_total.b * stored) / INCHES.stored_per_length


def _in_total_length(growth: Growth, to_total: Relation) -> Growth:
    """Restate a curve for total = a + b × length. K stays, and the curve meets 0 at another age."""
    if growth.l_inf is None or not growth.k or growth.t0 is None:
        return growth
    scaled = to_total.b * growth.l_inf
    l_inf = to_total.a + scaled
    return replace(growth, l_inf=l_inf, t0=growth.t0 + math.log(scaled / l_inf) / growth.k)


def under(typed: Mapping[str, str], filled: Mapping[str, InputText]) -> dict[str, InputText]:
    """Lay what was typed over what the survey filled in.

    Choosing a body type, or a table of fits, sets aside all of the survey's growth.
    """
    if typed.get("body", "own") != "own" or typed.get("fits"):
        filled = {name: text for name, text in filled.items() if name == "limit_in"}
    return {**filled, **{name: InputText(text, "given") for name, text in typed.items()}}


def _for_yield(
    aged: ages.Ages, snapshot: Snapshot, species: Species, to_total: Relation
) -> _Values:
    all_fish, units = aged.groups["all"], snapshot.setup.units
    known: _Values = {}
    if all_fish.growth.status == "fitted":
        growth = _in_total_length(all_fish.growth, to_total)
        stored = (growth.l_inf or 0) * units.stored_per_length
        millimetres = stored / METRIC.stored_per_length
        known |= {"l_inf": round(millimetres, 1), "k": growth.k, "t0": growth.t0}
    line = aged.length_weight
    if line and units.is_fork:
        line = ages.total_length_weight(snapshot, species, to_total)
    if line:
        known |= {"a": line.intercept, "b": line.slope}
    known["max_age"] = max((age_class.age for age_class in all_fish.key.classes), default=None)
    catch = snapshot.catch_by_species().get(species.id, [])
    # Only a mature fish can be sexed, so the shortest female shows where maturity starts.
    if female_lengths := [fish.length for fish in catch if fish.sex == "F" and fish.length]:
        known["mature_in"] = round(_total_inches(min(female_lengths), to_total, units), 1)
    return known


def _rates_for_yield(snapshot: Snapshot, species: Species) -> dict[str, InputText]:
    """Take the exploitation and the mortality that lead their own pages, with any weakness."""
    (year,) = results.season(snapshot, [species])
    choice = year.preferred.exploitation
    rate = year.rates[choice.source] if choice else None
    if rate is None or rate.value is None or rate.value >= 1:
        return {}
    weak_rate = ""
    if rate.caution:
        weak_rate = f"The survey's exploitation is too weak to use ({rate.caution})."
    disputes = [one.message for one in year.warnings if agreement.is_of_exploitation(one)]
    caution = weak_rate or next(iter(disputes), "")
    rates = {"exploitation": InputText(figure(rate.value, 3), "survey", caution)}
    # Z = F + M and u = F A / Z, where u is exploitation and A is total annual mortality. Where u
    # is more than all the deaths, the survey cannot give M.
    total = mortality.leading_mortality(snapshot, species)
    if total and 0 < rate.value < total.annual:
        natural_share = 1 - rate.value / total.annual  # M / Z
        natural = 1 - (1 - total.annual) ** natural_share
        weakness = ""
        if total.is_weak or weak_rate:
            basis = "a catch curve" if total.is_weak else "an exploitation"
            weakness = f"The survey's natural mortality rests on {basis} that is too weak to use."
        elif rate.value >= total.lower:
            weakness = (
                f"The survey's natural mortality is too weak to use: anglers keep "
                f"{rate.value:.0%}, and as few as {total.lower:.0%} may die from all causes."
            )
        rates["cm"] = InputText(figure(natural, 3), "survey", weakness)
    return rates


def _for_trophy(
    aged: ages.Ages, snapshot: Snapshot, species: Species, to_total: Relation
) -> _Values:
    """Prefer the spread of single fish's curves, and then the one curve of all fish."""
    to_inches = snapshot.setup.units.stored_per_length / INCHES.stored_per_length
    fits = [_in_total_length(fit, to_total) for fit in aged.back_calculation.fits.values()]
    fits = [replace(fit, l_inf=(fit.l_inf or 0) * to_inches) for fit in fits]
    try:
        return {"body": "own", **asdict(estimators.growth_spread(fits))}
    except estimators.EstimatorError:
        pass  # too few fish have curves of their own
    fit = aged.groups["all"].growth
    if fit.status == "fitted":
        fit = _in_total_length(fit, to_total)
        return {"body": "own", "l_inf": (fit.l_inf or 0) * to_inches, "k": fit.k, "t0": fit.t0}
    if grows_to_trophy(species):
        return {}  # the model's default body type will do
    return {"body": "own"}  # so that the model asks for this species' growth


def grows_to_trophy(species: Species) -> bool:
    """Say whether a species grows so large that muskellunge growth may stand in for its own."""
    return species.role != "other" and (species.plausible_to or 0) > INCHES.stored(42)
