"""Each finding in a sentence, for the summary and the results alike. An empty one says nothing."""

import datetime as dt

from estimators import Quantity
from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.reports.lake_report.findings import Findings, SpeciesFindings, in_sentence
from fieldapp.reports.tables.grid import number
from fieldapp.reports.tables.season_leads import density
from fieldapp.results.ages.mortality import annual
from fieldapp.results.season.measure import Measure

WEAK = "too weak to rely on"
_RATE_SOURCES = {
    "reward_tags": "returns of reward tags",
    "harvest_over_run": "the harvest divided by the recapture run's estimate",
    "harvest_over_multiple": "the harvest divided by the multiple census",
    "harvest_over_single": "the harvest divided by the single census",
}


def span(first: dt.date, last: dt.date) -> str:
    if first == last:
        return f"on {values.long_date(first)}"
    start = f"{first:%B} {first.day}" if first.year == last.year else values.long_date(first)
    return f"from {start} to {values.long_date(last)}"


def limits(lower: float | None, upper: float | None, places: int = 0, unit: str = "") -> str:
    if lower is None:
        return ""
    if upper is None:
        return f" (at least {number(lower, places)}{unit}, with no upper limit)"
    return f" ({number(lower, places)} to {number(upper, places)}{unit})"


def share(rate: Measure) -> str:
    lower, upper = (None if one is None else 100 * one for one in (rate.lower, rate.upper))
    return f"{rate.value or 0:.1%}{limits(lower, upper, 1, '%')}"


def _doubted(sentence: str, is_weak: object) -> str:
    return f"{sentence}, a figure that is {WEAK}." if is_weak else f"{sentence}."


def with_error(amount: Quantity) -> str:
    error = "" if amount.se is None else f" ± {number(2 * amount.se)}"
    return number(amount.estimate) + error


def netting(found: Findings) -> str:
    catch = found.netting
    if not catch.days:
        return ""
    efforts = [
        values.plural(one.lifts, f"{one.gear} {'lift' if one.is_net else 'run'}")
        for one in catch.effort
    ]
    kinds = values.plural(len(catch.species), "species", "species")
    return (
        f"Crews caught {catch.fish:,} fish of {kinds} in {values.listed(efforts)}, "
        f"{span(catch.days[0], catch.days[-1])}."
    )


def commonest(found: Findings) -> str:
    leading = found.netting.species[:3]
    if len(leading) < 2:
        return ""
    shares = [f"{in_sentence(one.name)} ({number(one.percent, 1)}%)" for one in leading]
    return f"The largest shares of the catch were {values.listed(shares)}."


def lengths(one: SpeciesFindings, setup: Setup) -> str:
    catch = one.catch
    if not (catch and catch.measured):
        return ""
    if one.sample and one.has_many_samples:  # to pool them would mix in, say, a run for age-0 fish
        sample = one.sample
        mean = f"{number(sample.mean_length, setup.units.places)} {setup.units.length_symbol}"
        fish = f"{sample.measured:,} {one.name}"
        return f"In the largest sample ({sample.sample}), the mean length of {fish} was {mean}."
    mean = f"{number(catch.mean_length, setup.units.places)} {setup.units.length_symbol}"
    words = f"The mean length of {catch.measured:,} {one.name} was {mean}"
    if catch.percent_legal is not None and legal_from(one.species):
        size = setup.units.show(legal_from(one.species))
        words += f", and {number(catch.percent_legal, 1)}% were {size} or longer"
    return f"{words}."


def group_words(one: SpeciesFindings, group: str, setup: Setup) -> str:
    """Name a group's fish. With no size limit there are no legal ones to speak of."""
    if group == "adult":
        return f"adult {one.name}"
    if one.species.minimum:
        return f"{one.name} of legal size"
    size = legal_from(one.species)
    return f"{one.name} of {setup.units.show(size)} or longer" if size else one.name


def abundance(one: SpeciesFindings, group: str, setup: Setup) -> str:
    choice = one.year.preferred.of_group(group) if one.year else None
    if not (one.year and choice):
        return ""
    estimate = one.year.estimate(group, choice.source)
    shown, fish = estimate.shown, group_words(one, group, setup)
    if shown.verdict == "minimum-only":
        figure = f"at least {number(shown.n)} {fish}"
    else:
        figure = f"about {number(shown.n)} {fish}{limits(shown.lower, shown.upper)}"
    if estimate.shown_per_acre:
        figure += f", or {density(estimate, setup)} per {setup.units.area}"
    sentence = f"By the {choice.source.replace('-', ' ')}, the lake held {figure}"
    return _doubted(sentence, estimate.caution and shown.verdict != "minimum-only")


def exploitation(one: SpeciesFindings, setup: Setup) -> str:
    choice = one.year.preferred.exploitation if one.year else None
    if not (one.year and choice):
        return ""
    rate = one.year.rates[choice.source]
    sentence = (
        f"Going by {_RATE_SOURCES[choice.source]}, anglers kept {share(rate)} of the "
        f"{group_words(one, 'legal', setup)} in the year"
    )
    return _doubted(sentence, rate.caution)


def mortality(one: SpeciesFindings) -> str:
    if not one.ages:
        return ""
    found = one.ages.groups["all"].mortality
    curve = found.leading
    if curve.z is None or curve.z_lower is None or curve.z_upper is None:
        return ""
    rate = Measure(annual(curve.z), lower=annual(curve.z_lower), upper=annual(curve.z_upper))
    sentence = (
        f"From age {curve.ages[0]} on, {share(rate)} of {one.name} died each year from all causes"
    )
    return _doubted(sentence, found.is_weak)


def mortality_if_usable(one: SpeciesFindings) -> str:
    """Spare a summary's reader a rate whose limits may take in nearly everything."""
    sentence = mortality(one)
    if sentence and one.ages and one.ages.groups["all"].mortality.is_weak:
        return f"The ages of {one.name} gave no usable rate of mortality."
    return sentence


def growth(one: SpeciesFindings, setup: Setup) -> str:
    index = one.ages.groups["all"].growth_index if one.ages else None
    if index is None:
        return ""
    gap = f"{number(abs(index), setup.units.places)} {setup.units.length_symbol}"
    side = "shorter" if index < 0 else "longer"
    return f"For their age, {one.name} were {gap} {side} than the state average."


def angling(found: Findings) -> str:
    if not found.has_creel:
        return ""
    total = found.angling.season.total
    words = f"Anglers fished for {with_error(total.angler_hours)} hours"
    if total.all_catch["caught"].estimate is not None:
        words += (
            f", caught {with_error(total.all_catch['caught'])} fish and kept "
            f"{with_error(total.all_catch['harvested'])}"
        )
    if total.complete:
        return f"{words}."
    return f"{words}, which is too low, since part of the season could not be estimated."


def most_kept(found: Findings) -> str:
    kept = found.angling.season.total.catch["harvested"] if found.has_creel else {}
    leading = sorted(kept, key=lambda code: -(kept[code].estimate or 0))[:3]
    parts = [
        f"{with_error(kept[code])} {in_sentence(found.setup.species.named(code).name)}"
        for code in leading
        if kept[code].estimate
    ]
    return f"The harvest included {values.listed(parts)}." if parts else ""


def spearing(found: Findings) -> str:
    parts = [
        f"{one.harvested:,} {in_sentence(found.setup.species.named(one.species).name)}"
        for one in found.angling.season.spearing
    ]
    return f"A complete count of spearing found {values.listed(parts)}." if parts else ""
