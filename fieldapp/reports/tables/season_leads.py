"""The season's answers in a line each, which go above its tables."""

from typing import TYPE_CHECKING

from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import bracketed, number, percent
from fieldapp.results.netting import wording

if TYPE_CHECKING:
    from fieldapp.results.season.population import Abundance
    from fieldapp.results.season.results import SeasonResults


def fish_with_limits(estimate: "Abundance") -> str:
    shown = estimate.shown
    if shown.verdict == "minimum-only":
        return wording.headline_number(shown)
    return number(shown.n) + bracketed(shown.lower, shown.upper, number)


def density(estimate: "Abundance", setup: Setup) -> str:
    """Give the fish to the acre, or in a metric survey to the hectare."""
    per_acre = estimate.shown_per_acre
    if per_acre is None:
        return number(None)
    figure = number(per_acre * setup.units.acres_per_area, 2)
    return f"at least {figure}" if estimate.verdict == "minimum-only" else figure


def abundance(results: "SeasonResults", setup: Setup) -> Answer:
    """Lead with the group that the protocol sets its goal for."""
    group = "adult" if setup.settings.goal_group == "adult" else "legal"
    choice = results.preferred.of_group(group)
    if choice is None:
        advice = "It needs recaptures: in the nets, in a recapture run, or among anglers' fish."
        return Answer(f"{results.name}: no estimate yet", advice)
    estimate = results.estimate(group, choice.source)
    figure = f"{results.name}: {fish_with_limits(estimate)} {group} fish"
    if estimate.shown_per_acre:
        figure += f", {density(estimate, setup)} per {setup.units.area}"
    meaning = f"By the {choice.source.replace('-', ' ')}. {choice.why}"
    if estimate.caution and estimate.verdict != "minimum-only":
        meaning += f" It is {estimate.caution}."
    return Answer(figure, meaning, is_weak=bool(estimate.caution))


def exploitation(results: "SeasonResults") -> Answer:
    from fieldapp.results.season.preference import RATE_NAMES

    choice = results.preferred.exploitation
    if choice is None:
        advice = "It needs returns of reward tags, or a creel survey and an estimate of abundance."
        return Answer(f"{results.name}: no exploitation rate yet", advice)
    rate = results.rates[choice.source]
    share = percent(rate.value, rate.lower, rate.upper)
    meaning = f"By {RATE_NAMES[choice.source]}. {choice.why}"
    if rate.caution:
        meaning += f" It is too weak to use: {rate.caution}."
    figure = f"{results.name}: anglers kept {share} of the legal fish"
    return Answer(figure, meaning, is_weak=bool(rate.caution))
