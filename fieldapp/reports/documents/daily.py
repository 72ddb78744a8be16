"""The daily report: two pages for the biologist."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from db.records import Species, TagNote
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.reports.documents.document import Document, fill
from fieldapp.reports.plots import netting_plots as plots
from fieldapp.reports.plots.plotting import Plot
from fieldapp.reports.plots.site_map import site_map
from fieldapp.reports.tables import netting_tables as tables
from fieldapp.reports.tables import run_tables
from fieldapp.reports.tables.age_0_table import age_0_table
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.length_note import length_note
from fieldapp.results.netting import abundance, completeness, outlook, stock, summary, wording
from fieldapp.results.netting.abundance import Estimate
from fieldapp.review import review, sign_off, tonight
from fieldapp.survey.snapshot import Progress, Snapshot

# These limits hold the report to two pages.
_MOST_FINDINGS = 4
_MOST_CHARACTERS_OF_A_FINDING = 150
_MOST_SPECIES_ESTIMATED = 4
_MOST_REASONS_FOR_MINIMUM = 2
_MOST_SPECIES_CAUGHT = 10
_MOST_DAYS = 16


class _RunPart(NamedTuple):
    """What the report says of a recapture run. The cautions and strata are of the lead group."""

    totals: Grid
    cautions: list[str]
    strata: Grid


def daily_report(
    snapshot: Snapshot, day: dt.date | None, progress: Progress = lambda _: None
) -> Document:
    """Make the report for a survey day, or for the latest. A list that is cut short says so."""
    setup = snapshot.setup
    if day and day not in snapshot.days:
        message = f"The survey has no lift on {day}."
        if snapshot.days:
            message += f" Its days run from {snapshot.days[0]} to {snapshot.days[-1]}."
        raise InputError(message)
    if not snapshot.days:
        return fill(
            "daily.html", f"{setup.title}: daily report", simulated=setup.info.simulated, state=None
        )
    day = day or snapshot.days[-1]
    items = review.review(snapshot, progress)
    evening = tonight.evening(snapshot, day, items)

    by_species = snapshot.catch_by_species(day)
    targets = sorted(setup.species.targets, key=lambda one: -len(by_species.get(one.id, ())))
    caught = [species for species in targets if species.id in by_species]
    estimates = abundance.estimates(snapshot, caught[:_MOST_SPECIES_ESTIMATED], through=day)
    goal_group = setup.settings.goal_group
    shown = [
        one
        for one in estimates
        if one.group == goal_group or (one.group != "all" and (one.census.n or one.headline.n))
    ]
    # The plots and the outlook are of the goal's group of the target species caught most.
    lead = next((one for one in estimates if one.group == goal_group), None)
    plotted = lead.species if lead else setup.species.by_id.get(next(iter(by_species), ""))
    caught_so_far = summary.summarise(snapshot, day)
    catch = tables.species_table(caught_so_far)
    return fill(
        "daily.html",
        f"{setup.title}: {day:%A}, {day:%B} {day.day}",
        simulated=setup.info.simulated,
        state=sign_off.day_state(snapshot, day),
        day_number=snapshot.days.index(day) + 1,
        today=_days_catch(snapshot, targets, day),
        evening=evening,
        shortfalls=completeness.sentence(evening.shortfalls),
        tally=review.tally(items),
        findings=_findings_table(items, snapshot),
        length_note=length_note(snapshot, day),
        run=_run_part(shown, lead),
        estimates=tables.estimate_table(shown),
        reasons_for_minimum=_reasons_for_minimum(
            [one for one in shown if one is not lead], goal_group
        ),
        lead=lead,
        remarks=_remarks(snapshot, lead, day) if lead else [],
        catch=_shortened(catch, most=_MOST_SPECIES_CAUGHT, rest="rarer species"),
        age_0=age_0_table(caught_so_far.age_0) if caught_so_far.age_0 else None,
        days=_days_table(lead) if lead else None,
        census_plots=_census_plots(snapshot, lead) if lead else {},
        catch_plots=_catch_plots(snapshot, plotted, day) if plotted else {},
    )


def _days_catch(snapshot: Snapshot, targets: Sequence[Species], day: dt.date) -> str:
    """List the day's catch of the target species, like “57 walleye and 13 northern pike”."""
    by_species = snapshot.catch_by_species(day)
    parts = []
    for species in targets:
        catch = by_species.get(species.id, ())
        if count := sum(fish.number for fish in catch if snapshot.evidence.day(fish) == day):
            parts.append(f"{count:,} {species.name.lower()}")
    return values.listed(parts)


def _findings_table(items: Sequence[review.ReviewItem], snapshot: Snapshot) -> Grid:
    unsettled = [
        item for item in items if item.status != "accepted" and item.finding.severity != "prompt"
    ]
    rows = [
        [
            review.where(item.record, snapshot),
            item.state,
            item.finding.message[:_MOST_CHARACTERS_OF_A_FINDING],
        ]
        for item in unsettled[:_MOST_FINDINGS]
    ]
    hidden = len(unsettled) - len(rows)
    note = f"Not shown: {hidden:,} more." if hidden else ""
    return Grid(title="", headings=[], rows=rows, note=note, left=3)


def _run_part(shown: Sequence[Estimate], lead: Estimate | None) -> _RunPart | None:
    if not (lead and lead.run):
        return None
    # The report opens with the state of the data, so that warning is not repeated here.
    cautions = wording.run_cautions(lead.run, but="data-incomplete")
    title = f"{lead.group.capitalize()} {lead.species.name.lower()} in the run, by sex and length"
    return _RunPart(
        totals=run_tables.totals_table(shown),
        cautions=cautions,
        strata=run_tables.explained_strata_table(lead.run, title),
    )


def _reasons_for_minimum(estimates: Sequence[Estimate], group: str) -> list[str]:
    reasons = []
    for one in estimates:
        reason = wording.reason_for_minimum(one.census)
        if reason and one.group == group and not one.leading_run:
            reasons.append(f"{one.species.name}: {reason}")
    return reasons[:_MOST_REASONS_FOR_MINIMUM]


def _remarks(snapshot: Snapshot, lead: Estimate, day: dt.date) -> list[outlook.Remark]:
    remarks = []
    if not lead.run and (sexes := wording.by_sex(lead.census)):
        remarks.append(outlook.Remark("By sex", sexes))
    # The report opens with the state of the data, so that remark is not repeated here.
    remarks += [one for one in outlook.outlook(snapshot, lead.species, day) if one.topic != "Data"]
    if snapshot.setup.series:
        all_fish = chain.from_iterable(snapshot.catch_by_species(day).values())
        uses = stock.series_use(all_fish, snapshot.setup, snapshot.of(TagNote).values())
        remarks.append(outlook.reward_point(uses, snapshot.setup))
    return remarks


def _days_table(lead: Estimate) -> Grid:
    title = f"{lead.group.capitalize()} {lead.species.name.lower()} by day"
    grid = tables.daily_table(lead.census.days, title)
    return _shortened(grid, most=_MOST_DAYS, rest="earlier days", keep_last=True)


def _census_plots(snapshot: Snapshot, lead: Estimate) -> dict[str, Plot]:
    # A run's strata take the place of these plots, which holds the report to two pages.
    if lead.run or not lead.census.n:
        return {}
    return {
        "by_day": partial(plots.estimate_by_day, lead, snapshot),
        "marked_share": partial(plots.marked_share, lead),
    }


def _catch_plots(snapshot: Snapshot, species: Species, day: dt.date) -> dict[str, Plot]:
    return {
        "lengths": partial(plots.length_frequency, snapshot, species, day),
        "by_day": partial(plots.catch_by_day, snapshot, species, day),
        "map": partial(site_map, snapshot, species, day),
    }


def _shortened(grid: Grid, *, most: int, rest: str, keep_last: bool = False) -> Grid:
    """Cut a table to its first or last rows, and say in its note how many `rest` are hidden."""
    hidden = len(grid.rows) - most
    if hidden <= 0:
        return grid
    rows = grid.rows[-most:] if keep_last else grid.rows[:most]
    return grid._replace(rows=rows, note=f"{grid.note} Not shown: {hidden:,} {rest}.")
