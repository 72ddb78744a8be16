"""Which of a season's estimates to use, by the reasoning of the Michigan reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fieldapp.results.season.measure import Measure
from fieldapp.results.season.population import Abundance

RATE_OF_SOURCE = {
    "recapture-run": "harvest_over_run",
    "single-census": "harvest_over_single",
    "multiple-census": "harvest_over_multiple",
}
RATE_NAMES = {
    "reward_tags": "reward tags",
    "harvest_over_run": "harvest ÷ recapture run",
    "harvest_over_multiple": "harvest ÷ multiple census",
    "harvest_over_single": "harvest ÷ single census",
}
_FEW_RECAPTURES = 7  # with fewer, a single census tends to be too low (Robson and Regier 1964)
_PRECISE_RATE_CV = 0.25
_WHY_USABLE = {
    "recapture-run": "The run is a second sample by other means, and allows for sex and length.",
    "single-census": (
        "It rests on a later sample, whereas the marking nets alone may reach only part of a "
        "population."
    ),
    "multiple-census": (
        "No second sample gives a better figure. Nets usually miss some fish, so it is "
        "more likely low than high."
    ),
}


@dataclass(frozen=True)
class Choice:
    """The method whose figure leads, and the reason for that in a sentence or two."""

    source: str  # an abundance's source, or the name of a rate
    why: str


@dataclass(frozen=True)
class Preferred:
    """The figures that lead. Each is None if no method has a figure."""

    legal: Choice | None
    adult: Choice | None
    exploitation: Choice | None

    def of_group(self, group: str) -> Choice | None:
        return self.adult if group == "adult" else self.legal


def abundance(estimates: Sequence[Abundance], group: str, recaptured: int) -> Choice | None:
    """Choose among one group's estimates. `recaptured` is R of the single census."""
    found = {one.source: one for one in estimates if one.group == group and one.shown.n}
    ranked = [found[source] for source in RATE_OF_SOURCE if source in found]
    single, multiple = found.get("single-census"), found.get("multiple-census")
    if single and multiple and _is_outdone(single, multiple, recaptured):
        ranked.remove(single)
        if ranked[0] is multiple:
            why = (
                f"The single census rests on {recaptured:,} recaptures, and is lower even than the "
                "marking nets' figure, which is usually a minimum."
            )
            return Choice(multiple.source, why)
    for estimate in ranked:
        if estimate.verdict == "usable":
            return Choice(estimate.source, _WHY_USABLE[estimate.source])
    for estimate in ranked:
        if estimate.verdict == "minimum-only":
            why = "No method gives a usable figure for the whole lake, so this is a lower bound."
            return Choice(estimate.source, why)
    if ranked:
        return Choice(ranked[0].source, "No method gives a usable figure, so this is only a guide.")
    return None


def _is_outdone(single: Abundance, multiple: Abundance, recaptured: int) -> bool:
    """Say whether a single census is both under the nets' figure and the less sure of the two."""
    if multiple.verdict == "imprecise" or (single.shown.n or 0) >= (multiple.shown.n or 0):
        return False
    return recaptured < _FEW_RECAPTURES or (single.shown.cv or 0) > (multiple.shown.cv or 0)


def exploitation(rates: Mapping[str, Measure], legal: Choice | None) -> Choice | None:
    """Choose between the reward tags and the harvest divided by the best sound abundance."""
    sources = [legal.source, *RATE_OF_SOURCE] if legal else []
    of_harvest = [RATE_OF_SOURCE[source] for source in sources]
    known = [
        name
        for name in ("reward_tags", *of_harvest)
        if rates.get(name, Measure()).value is not None
    ]
    sound = [name for name in known if not rates[name].caution]
    if sound[1:] and sound[0] == "reward_tags":
        return _of_two_sound_rates(rates, harvest_name=sound[1])
    if sound == ["reward_tags"]:
        why = "The harvest gives no sound rate. Reward tags give a minimum, as some go unreported."
        return Choice("reward_tags", why)
    if sound:
        return Choice(sound[0], "No sound rate comes from reward tags.")
    if known:
        return Choice(known[0], "No method gives a usable rate, so this is only a guide.")
    return None


def _of_two_sound_rates(rates: Mapping[str, Measure], harvest_name: str) -> Choice:
    tags, harvest = rates["reward_tags"], rates[harvest_name]
    minimum = "Reward tags give a minimum, since some go unreported"
    if (harvest.value or 0) <= (tags.value or 0):
        return Choice("reward_tags", f"{minimum}, and {RATE_NAMES[harvest_name]} is no higher.")
    is_precise = (harvest.se or 0) <= _PRECISE_RATE_CV * (harvest.value or 0)
    if is_precise or (harvest.lower or 0) > (tags.value or 0):
        return Choice(harvest_name, f"{minimum}, and this rate is above it.")
    why = f"{minimum}. The higher {RATE_NAMES[harvest_name]} is too loose to overrule them."
    return Choice("reward_tags", why)
