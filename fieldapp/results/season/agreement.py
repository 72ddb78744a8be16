"""The season's methods check each other: where two of them cannot both be right, this says so."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from estimators import Notice
from fieldapp import values
from fieldapp.results.season.measure import Measure
from fieldapp.results.season.population import Abundance
from fieldapp.results.season.preference import RATE_NAMES, RATE_OF_SOURCE, Choice, Preferred

CODE = "methods-disagree"
# A season makes several comparisons, so each must pass at 1%, and by enough to matter.
_Z_99 = 2.576
_LEAST_RATIO = 1.2
_OF_ABUNDANCE = "The estimates of"


def warnings(
    estimates: Sequence[Abundance],
    rates: Mapping[str, Measure],
    mortality: Measure,
    preferred: Preferred,
    *,
    are_legal_fish_adult: bool = True,
) -> list[Notice]:
    # Adults are mostly the legal fish again, so their disagreement is told only if it is alone.
    of_fish = _of_abundance(estimates, "legal", preferred.legal)
    of_fish = of_fish or _of_abundance(estimates, "adult", preferred.adult)
    return [
        *of_fish,
        *(_of_groups(estimates, preferred) if are_legal_fish_adult else []),
        *_of_exploitation(rates, preferred),
        *_with_mortality(rates, mortality),
    ]


def is_of_exploitation(warning: Notice) -> bool:
    """Say whether a warning is of a disagreement over exploitation, and not over abundance."""
    return warning.code == CODE and not warning.message.startswith(_OF_ABUNDANCE)


def _differ(first: float, first_cv: float, second: float, second_cv: float) -> bool:
    """Say whether two estimates are further apart, on the scale of logarithms, than by chance."""
    distance = abs(math.log(first / second))
    return distance > max(_Z_99 * math.hypot(first_cv, second_cv), math.log(_LEAST_RATIO))


def _method(estimate: Abundance) -> str:
    return estimate.source.replace("-", " ")


def _of_abundance(
    estimates: Sequence[Abundance], group: str, choice: Choice | None
) -> list[Notice]:
    """Warn if any two censuses of a group disagree."""
    censuses = [
        one
        for one in estimates
        if one.group == group and one.source in RATE_OF_SOURCE and one.shown.n
    ]
    if not choice or not any(_conflict(*pair) for pair in combinations(censuses, 2)):
        return []
    figures = [
        f"{'at least ' if one.verdict == 'minimum-only' else ''}{one.shown.n:,.0f} by the "
        f"{_method(one)}"
        for one in censuses
    ]
    message = (
        f"{_OF_ABUNDANCE} {group} fish differ by more than chance: {values.listed(figures)}. "
        f"Prefer the {choice.source.replace('-', ' ')}. {choice.why}"
    )
    return [Notice(CODE, message)]


def _of_groups(estimates: Sequence[Abundance], preferred: Preferred) -> list[Notice]:
    """Warn if there seem to be fewer adults than legal fish, which are among them."""
    if not (preferred.legal and preferred.adult):
        return []
    shown = {(one.group, one.source): one.shown for one in estimates}
    legal, adult = shown["legal", preferred.legal.source], shown["adult", preferred.adult.source]
    if adult.verdict == "minimum-only" or round(adult.n or 0) >= round(legal.n or 0):
        return []
    message = (
        f"{_OF_ABUNDANCE} adults ({adult.n:,.0f}) and of legal fish ({legal.n:,.0f}) cannot both "
        "be right, since the legal fish are adults. They rest on different recaptures."
    )
    return [Notice(CODE, message)]


def _conflict(first: Abundance, second: Abundance) -> bool:
    # A minimum is shown as its lower limit, which would differ from any sound estimate too soon.
    def middle(one: Abundance) -> float:
        return (one.n if one.verdict == "minimum-only" else one.shown.n) or one.shown.n or 1

    if first.shown.cv is None or second.shown.cv is None:
        return False
    return _differ(middle(first), first.shown.cv, middle(second), second.shown.cv)


def with_cautions(rates: Mapping[str, Measure], mortality: float | None) -> dict[str, Measure]:
    """Mark each rate of angling that is impossible, or that a sounder one shows to be wrong.

    `mortality` is the most that can die in a year, by the catch curve's upper limit.
    """
    marked = dict(rates)
    for name, rate in _angling_rates(rates).items():
        if (rate.value or 0) > 1:
            marked[name] = replace(rate, caution="over 100%")
        elif rate.caution:
            continue
        elif mortality is not None and (rate.lower or 0) > mortality:
            marked[name] = replace(rate, caution="more than die of all causes")
        elif name == "harvest_over_multiple":
            marked[name] = replace(rate, caution=_doubt_of_the_nets(rate, rates))
    return marked


def _doubt_of_the_nets(rate: Measure, rates: Mapping[str, Measure]) -> str | None:
    """Say why the rate from the multiple census is too high, if other methods show that it is."""
    second_samples = [rates.get(name) for name in ("harvest_over_single", "harvest_over_run")]
    sound = [one for one in second_samples if one and one.value and not one.caution]
    # Reward tags give only a minimum, so they cannot discredit two censuses that agree.
    if any((rate.value or 0) < _LEAST_RATIO * (one.value or 0) for one in sound):
        return None
    if not any(_is_above(rate, one) for one in (*sound, rates["reward_tags"])):
        return None
    if sound:
        return "too high, since the nets missed fish"
    return "too high, unless many reward tags went unreported"


def _angling_rates(rates: Mapping[str, Measure]) -> dict[str, Measure]:
    return {name: rates[name] for name in RATE_NAMES if name in rates and rates[name].value}


def _is_above(rate: Measure, other: Measure) -> bool:
    is_higher = (rate.value or 0) > (other.value or 0)
    return is_higher and not other.caution and _rates_differ(rate, other)


def _rates_differ(first: Measure, second: Measure) -> bool:
    if not (first.value and second.value) or first.se is None or second.se is None:
        return False
    return _differ(first.value, first.se / first.value, second.value, second.se / second.value)


def _of_exploitation(rates: Mapping[str, Measure], preferred: Preferred) -> list[Notice]:
    """Warn if the reward tags disagree with a rate from the harvest.

    The rates from the harvest share it, so they differ only as their abundances do.
    """
    shown, tags = _angling_rates(rates), rates["reward_tags"]
    is_split = any(_rates_differ(tags, rate) for rate in shown.values())
    # With no tag back there is no ratio, but the tags' upper limit still says something.
    if tags.value == 0 and tags.upper:
        is_split = any((rate.lower or 0) > tags.upper for rate in shown.values())
        shown = {"reward_tags": tags, **shown}
    if not (is_split and preferred.exploitation):
        return []
    figures = [f"{rate.value:.1%} by {RATE_NAMES[name]}" for name, rate in shown.items()]
    message = (
        f"The exploitation rates differ by more than chance: {values.listed(figures)}. "
        f"Prefer {RATE_NAMES[preferred.exploitation.source]}. {preferred.exploitation.why}"
    )
    return [Notice(CODE, message)]


def _with_mortality(rates: Mapping[str, Measure], mortality: Measure) -> list[Notice]:
    """Warn if anglers seem to take more fish than die of all causes."""
    total = mortality.value
    if total is None:
        return []
    above = {
        name: rate for name, rate in _angling_rates(rates).items() if (rate.value or 0) > total
    }
    if not above:
        return []
    figures = [f"{rate.value:.1%} by {RATE_NAMES[name]}" for name, rate in above.items()]
    could_be_chance = all(
        (rate.lower or 0) <= (mortality.upper or total) for rate in above.values()
    )
    if all(rate.caution for rate in above.values()):
        cause = "Do not use " + ("that rate." if len(above) == 1 else "those rates.")
    elif could_be_chance:
        cause = "Their limits overlap, so chance could explain it."
    else:
        cause = "Abundance or mortality is too low, or fishing was heavier than in earlier years."
    message = (
        f"Exploitation is {values.listed(figures)}, but the ages say that only {total:.1%} die of "
        f"all causes in a year. {cause}"
    )
    return [Notice(CODE, message)]
