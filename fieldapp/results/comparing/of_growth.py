"""A survey's growth: its mean length at each age, and its curves, for each sex."""

from collections.abc import Iterator

from db.records import Species
from estimators import AgeClass, Quantity
from fieldapp.protocol.units import Units
from fieldapp.results.ages import ages, keys
from fieldapp.results.comparing import conditions
from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.comparing.values import Entry, Index, Subject, Value, with_limits
from fieldapp.survey.snapshot import Snapshot

AT_AGE = "length-at-age-"  # the start of a subject's key
CURVE = "growth-curve-"  # likewise
_SEXES = {"M": "males", "F": "females", "all": "all fish"}


def growth(species: Species, snapshot: Snapshot, units: Units) -> Iterator[Entry]:
    setup = snapshot.setup
    catch = keys.spring_catch(snapshot, species)
    if not any(fish.sample or fish.age is not None for fish in catch):
        return
    groups = ages.ages(snapshot, species).groups
    to_units = setup.units.stored_per_length / units.stored_per_length
    shared = [
        conditions.of_length_kind(setup),
        *conditions.of_structure(species),
        *conditions.of_catch(catch, snapshot.lifts),
    ]
    for sex, name in _SEXES.items():
        of_sex = [*shared, *(conditions.of_sex_ratio(catch) if sex == "all" else [])]
        for age_class in groups[sex].key.classes:
            age = age_class.age
            subject = Subject(
                topic="growth",
                key=f"{AT_AGE}{age}",
                title=f"mean length at age {age}",
                lacking=f"none of its aged fish was {age}",
                note="This is the age that the surveys sampled best.",
            )
            index = Index(
                key=sex,
                label=f"{name.capitalize()} ({units.length_symbol})",
                words=f"mean length of {name} at age {age}",
                unit=units.length_symbol,
                places=units.places,
            )
            mean = _mean_length(age_class, setup.settings.least_aged)
            yield Entry(subject, index, mean.scaled(to_units).under(*of_sex))

        subject = Subject(
            topic="growth",
            key=f"{CURVE}{sex}",
            title=f"growth curve of {name}",
            lacking="no growth curve",
            note="L∞ is the length that fish approach with age, and K how fast they do. An error "
            "in one is offset in the other, so lengths at an age are the safer comparison.",
        )
        l_inf, k = _curve(groups[sex], through_origin=setup.settings.growth_origin)
        if l_inf.value is not None:
            symbol = units.length_symbol
            index = Index("l-inf", f"L∞ ({symbol})", f"L∞ of {name}", symbol, units.places)
            yield Entry(subject, index, l_inf.scaled(to_units).under(*of_sex))
            index = Index("k", "K (per year)", f"K of {name}", "per year", 3)
            yield Entry(subject, index, k.under(*of_sex))


def why_no_growth(species: Species, snapshot: Snapshot) -> str:
    """Say why a survey gives nothing on growth."""
    catch = snapshot.catch_by_species().get(species.id, [])
    if any(fish.sample or fish.age is not None for fish in catch):
        return "no usable ages"  # they are unread, or are of fish that were caught later
    return "no fish aged"


def _mean_length(age_class: AgeClass, least_aged: int) -> Value:
    # Aged fish stand for unequal numbers of the catch, so they are worth fewer than they are.
    worth = age_class.effective_aged or age_class.aged
    variance = None
    if age_class.sd is not None and worth > 1:
        # The key's SD divides by the catch less one, though only the aged fish are known.
        variance = age_class.sd**2 * (age_class.catch - 1) / age_class.catch / (worth - 1)
    return with_limits(
        Quantity(age_class.mean_length, variance),
        method="age-length key",
        sampled=round(worth),
        weakness=f"under {least_aged} fish aged" if age_class.aged < least_aged else None,
    )


def _curve(group: ages.SexGroup, *, through_origin: bool) -> tuple[Value, Value]:
    """Give L∞ and K."""
    curve = group.curve
    method = "von Bertalanffy, with the origin" if through_origin else "von Bertalanffy"
    weakness = None
    if curve.is_weak:
        weakness = "implausible" if curve.fit.status == "implausible" else "imprecise"
    elif curve.is_bent:
        weakness = "bent by the origin"

    def value(estimate: float | None, lower: float | None, upper: float | None) -> Value:
        found = Value(estimate, lower, upper, method=method, weakness=weakness)
        return found.under(Condition("method", f"by {method}"))

    fit, limits = curve
    if limits is None:
        return value(fit.l_inf, None, None), value(fit.k, None, None)
    return (
        value(fit.l_inf, limits.l_inf_lower, limits.l_inf_upper),
        value(fit.k, limits.k_lower, limits.k_upper),
    )
