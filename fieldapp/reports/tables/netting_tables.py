"""The netting survey's tables."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from db.records import Species
from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import UNITS, units_of
from fieldapp.reports.tables.grid import Grid, bracketed, number
from fieldapp.results.netting import wording
from fieldapp.results.netting.effort import in_words
from fieldapp.results.netting.stock import SeriesUse
from fieldapp.results.netting.summary import SpeciesCatch, Summary

if TYPE_CHECKING:
    from estimators import CensusDay, DoubleTagLoss
    from fieldapp.results.netting.abundance import Estimate

_MOST_SPECIES_ACROSS = 6
_MILES_IN_A_KM = 1 / 1.609344


def _length_symbol(summary: Summary) -> str:
    return units_of(summary.unit, summary.length_kind).length_symbol


def effort_sentence(summary: Summary) -> str:
    """Say how many fish came from how many lifts, and between which days."""
    if not summary.days:
        return "No lifts yet."
    efforts = []
    for effort in summary.effort:
        noun = "lift" if effort.is_net else "run"
        efforts.append(values.plural(effort.lifts, f"{effort.gear} {noun}"))
    first, last = values.day_name(summary.days[0]), values.day_name(summary.days[-1])
    days = first if first == last else f"{first} to {last}"
    return f"{summary.fish:,} fish in {values.listed(efforts)}, {days}."


def species_table(summary: Summary) -> Grid:
    gears = [effort for effort in summary.effort if effort.effective]
    places = UNITS[summary.unit].places

    def length_range(catch: SpeciesCatch) -> str:
        shortest, longest = number(catch.min_length, places), number(catch.max_length, places)
        return shortest if shortest == longest else f"{shortest}–{longest}"

    rows = [
        [
            catch.name,
            number(catch.catch),
            number(catch.percent, 1),
            *(number(catch.cpue[effort.gear].mean, 1) for effort in gears),
            length_range(catch),
            number(catch.mean_length, places),
            number(catch.measured),
        ]
        for catch in summary.species
    ]
    rates = [f"{effort.gear.capitalize()} CPUE" for effort in gears]
    note = "Catch and CPUE include recaptures; lengths do not."
    for effort in gears:
        basis = f"the mean of {effort.effective:,} that fished well"
        if effort.unit in ("mile", "km"):
            basis = f"over all {in_words(effort.amount, effort.unit)} that were fished well"
        note += (
            f" {effort.gear.capitalize()} CPUE (catch per unit effort) is fish per {effort.unit}, "
            f"{basis}."
        )
    headings = [
        "Species",
        "Catch",
        "% of catch",
        *rates,
        f"Lengths ({_length_symbol(summary)})",
        "Mean length",
        "Measured",
    ]
    return Grid("Catch by species", headings, rows, f"{effort_sentence(summary)} {note}".strip())


def length_table(summary: Summary) -> Grid:
    """Count the fish in each length group, with a column for each species that was measured."""
    species = [one for one in summary.species if one.measured]
    groups: set[float] = set()
    for one in species:
        groups.update(one.length_groups)
    rows = [
        [values.figure(group), *(number(one.length_groups.get(group)) for one in species)]
        for group in sorted(groups)
    ]
    if rows:
        rows.append(["Total", *(number(one.measured) for one in species)])
    is_by_inch = summary.unit == "in" and all(group % 1 == 0 for group in groups)
    title = "Fish by inch group" if is_by_inch else "Fish by length group"
    headings = [f"Length ({_length_symbol(summary)})", *(one.species for one in species)]
    codes = ", ".join(f"{one.species} {one.name.lower()}" for one in species)
    return Grid(title, headings, rows, f"Recaptures are left out. {codes}")


def structure_table(summary: Summary, pairs: Mapping[str, "DoubleTagLoss"]) -> Grid:
    """Show sizes, sexes, tag loss and movement.

    The species are the columns, since there are more measures than species that have them. `pairs`
    is the tag loss of any double-tagged species, by its code.
    """
    shown = [
        one
        for one in summary.species
        if one.percent_legal is not None
        or one.rsd
        or one.males
        or one.females
        or one.species in pairs
    ][:_MOST_SPECIES_ACROSS]
    unit, per_km = ("mi", _MILES_IN_A_KM) if summary.unit == "in" else ("km", 1)

    def distance(km: float | None) -> str:
        return number(None if km is None else km * per_km, 1)

    def row(label: str, cell: Callable[[SpeciesCatch], str]) -> list[str]:
        return [label, *map(cell, shown)]

    def rsd_cells(catch: SpeciesCatch) -> list[str]:
        return [f"{length:g}+: {number(share)}" for length, share in catch.rsd.items()]

    def pair_loss(catch: SpeciesCatch) -> str:
        loss = pairs[catch.species].loss if catch.species in pairs else None
        if loss is None:
            return "–"
        limits = bracketed(loss.lower, loss.upper, show=lambda limit: number(100 * limit, 1))
        return number(100 * loss.rate, 1) + limits

    def pairs_seen(catch: SpeciesCatch) -> str:
        seen = pairs.get(catch.species)
        return number(seen.both + seen.one) if seen else "–"

    pair_rows = []
    if pairs:
        pair_rows = [
            row("Double-tagged fish caught again", pairs_seen),
            row("Loss of one tag of a pair (%)", pair_loss),
        ]
    # Each species has RSD lengths of its own, and some have fewer than others.
    rsd_rows = zip_longest(*map(rsd_cells, shown), fillvalue="–")
    rows = [
        row("Legal size (%)", lambda one: number(one.percent_legal, 1)),
        row("Males", lambda one: number(one.males)),
        row("Females", lambda one: number(one.females)),
        row("Unknown sex", lambda one: number(one.unknown_sex)),
        row("Males per female", lambda one: number(one.males_per_female, 2)),
        row(
            f"Stock length ({_length_symbol(summary)})",
            lambda one: values.figure(one.stock_length) or "–",
        ),
        *(["Relative stock density (%)", *cells] for cells in rsd_rows),
        row("Recaptures of legal size", lambda one: number(one.legal_recaptures)),
        row("Tags lost (%)", lambda one: number(one.percent_tag_loss, 1)),
        *pair_rows,
        row(f"Mean distance moved ({unit})", lambda one: distance(one.movement.mean_km)),
        row(f"Median distance moved ({unit})", lambda one: distance(one.movement.median_km)),
        row(f"Longest distance moved ({unit})", lambda one: distance(one.movement.max_km)),
    ]
    guilds = values.listed([f"{share:.0f}% {guild}" for guild, share in summary.guilds.items()])
    note = f"The whole catch by feeding guild: {guilds}." if guilds else ""
    if summary.length_kind == "fork" and any(one.rsd for one in shown):
        note += " Stock lengths are fork lengths here, though published ones are total lengths."
    return Grid(
        "Size, sex, tag loss and movement",
        ["", *(one.name for one in shown)],
        rows if shown else [],
        note,
    )


def daily_table(days: Sequence["CensusDay"], title: str = "Daily table") -> Grid:
    """Show the daily counts that a multiple census is worked out from."""
    rows = []
    for ordinal, day in enumerate(days, start=1):
        if isinstance(day.date, dt.date):
            name = values.day_name(day.date)
        elif day.date is None:  # a calculator's table may have labels of its own, or none
            name = str(ordinal)
        else:
            name = day.date
        marked_share = f"{day.recaptured / day.caught:.0%}" if day.caught else "–"
        rows.append(
            [
                name,
                number(day.caught),
                number(day.recaptured),
                number(day.marked_at_large),
                marked_share,
            ]
        )
    return Grid(title, ["Day", "Caught", "Recaptured", "Marked at large", "% marked"], rows)


def estimate_table(estimates: Sequence["Estimate"]) -> Grid:
    """Show each group's headline, beside the protocol's own estimate."""
    rows = [
        [
            f"{one.species.name}, {one.group}",
            wording.VERDICTS[one.census.headline.verdict],
            wording.headline_number(one.census.headline),
            wording.limits(one.census.headline),
            number(one.census.recaptures),
            wording.with_limits(one.census),
            number(one.census.cv, 2),
        ]
        for one in estimates
    ]
    headings = ["Group", "Verdict", "Fish", "95% limits", "Recaptures", "Protocol's estimate", "CV"]
    note = (
        "The protocol's estimate is Schumacher-Eschmeyer's, whose limits are often too narrow. "
        f"CV is that estimate's relative error. {wording.PROVISIONAL}"
    )
    title = "Population estimates"
    if any(one.run for one in estimates):
        title = "Estimates from the marking lifts alone"
    return Grid(title, headings, rows, note, left=2)


def quota_table(taken: Counter[tuple[int, str]], species: Species, setup: Setup) -> Grid:
    """Show how many age structures each length group has, against the protocol's quota."""
    sexes = {"M": "Males", "F": "Females", "U": "Unknown"} if species.quota_by_sex else {"": "Fish"}
    quota, units = species.structure_quota, setup.units

    def cell(group: int, sex: str) -> str:
        if (group, sex) not in taken:
            return "–"
        count = taken[group, sex]
        return f"✔ {count}" if count >= quota else f"{count} of {quota}"

    if quota:
        rows = [
            [values.figure(group / units.stored_per_length), *(cell(group, sex) for sex in sexes)]
            for group in sorted({group for group, _ in taken})
        ]
        note = (
            f"{taken.total():,} taken ({species.structure}). ✔ is full; – is no such fish caught "
            "yet."
        )
    else:
        rows = []
        note = f"The protocol takes no age structures from {species.name.lower()}."
    return Grid(
        f"{species.name} age structures",
        [f"Length ({units.length_symbol})", *sexes.values()],
        rows,
        note,
    )


def series_table(uses: Sequence[SeriesUse], setup: Setup) -> Grid:
    """Show how much of each tag series is used."""
    rows = [
        [
            str(use.series),
            use.series.kind,
            setup.crew_name(use.series.record.crew_id) or "any",
            number(use.used),
            number(sum(len(gap) for gap in use.gaps)),
            number(use.left),
        ]
        for use in uses
    ]
    return Grid("Tags", ["Series", "Kind", "Crew", "Used", "Skipped", "Remaining"], rows, left=3)
