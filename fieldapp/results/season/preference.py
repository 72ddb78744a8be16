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
_FEW_RECAPTURES = 7  # with fewer, a single census tends to be too low (Robson and Regier 1964)
_WHY_USABLE = {
    "recapture-run": "The run is a second sample by other means, and allows for sex and length.",
    "single-census": (
        "Its marked fish had months to mix with the rest, whereas spring nets reach only part of "
        "a population."
    ),
    "multiple-census": (
        "No second sample gives a better figure. Spring nets usually miss some fish, so it is "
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
    if (
        single
        and multiple
        and multiple.verdict != "imprecise"
        and recaptured < _FEW_RECAPTURES
        and (single.shown.n or 0) < (multiple.shown.n or 0)
    ):
        ranked.remove(single)
        if ranked[0] is multiple:
            why = (
                f"The single census rests on only {recaptured} recaptures, and is lower even than "
                "the spring nets' figure, which is usually a minimum."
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


def exploitation(rates: Mapping[str, Measure], legal: Choice | None) -> Choice | None:
    """Choose between the reward tags and the harvest divided by the preferred abundance."""
    names = ["reward_tags", *([RATE_OF_SOURCE[legal.source]] if legal else [])]
    known = [name for name in names if rates[name].value is not None]
    sound = [name for name in known if not rates[name].caution]
    if len(sound) == 2:
        tags, harvest = sound
        if (rates[harvest].value or 0) > (rates[tags].value or 0):
            why = "Reward tags give a minimum, since some go unreported, and this rate is above it."
            return Choice(harvest, why)
        why = "Reward tags give a minimum, so the lower rate from the harvest is likely too low."
        return Choice(tags, why)
    if sound == ["reward_tags"]:
        why = "No sound rate comes from the harvest. It is too low if reward tags go unreported."
        return Choice("reward_tags", why)
    if sound:
        return Choice(sound[0], "No sound rate comes from reward tags.")
    if known:
        return Choice(known[0], "No method gives a usable rate, so this is only a guide.")
    return None
