"""The results of the angler survey, and of any census of spearing."""

from functools import partial

from fieldapp.reports.documents.manuscript import Figure, Manuscript, cited
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings, in_sentence
from fieldapp.reports.plots import creel_plots
from fieldapp.reports.tables import creel_estimates, creel_samples, creel_tables
from fieldapp.reports.tables.grid import number

_MONTHS_ACROSS = 5


def write(report: Manuscript, found: Findings) -> None:
    if found.has_creel:
        _estimates(report, found)
        _samples(report, found)
    if speared := sentences.spearing(found):
        table = creel_tables.spearing_table(found.angling.season, found.setup)
        report.paragraph(cited(speared, table))


def _estimates(report: Manuscript, found: Findings) -> None:
    season, setup = found.angling.season, found.setup
    hours = season.total.angler_hours.estimate or 0
    pressure = ""
    if setup.info.acres:
        per_area = number(hours * setup.units.acres_per_area / setup.info.acres, 1)
        pressure = f"That is {per_area} hours per {setup.units.area}."
    report.paragraph(
        cited(sentences.angling(found), creel_estimates.summary_table(season, setup)),
        pressure,
        sentences.most_kept(found),
        "These releases include fish under legal size, unlike those of tagged fish."
        if found.any_year(lambda year: year.rates["release"].value is not None)
        else "",
    )
    if len(season.months) > 1:
        busiest = max(season.months, key=lambda one: season.months[one].angler_hours.estimate or 0)
        tables = [
            creel_estimates.month_table(season, setup, slice(first, first + _MONTHS_ACROSS))
            for first in range(0, len(season.months), _MONTHS_ACROSS)
        ]
        figure = Figure(partial(creel_plots.effort_by_month, season), "Angler hours by month.")
        report.paragraph(cited(f"Estimated effort was greatest in {busiest:%B}.", *tables, figure))
    if len(season.modes) > 1:
        table = creel_estimates.mode_table(season, setup)
        report.paragraph(cited("Each mode of fishing was estimated by itself.", table))


def _samples(report: Manuscript, found: Findings) -> None:
    details, setup = found.angling, found.setup
    sought = [one for one in details.targets if one.species and one.percent_of_hours]
    if sought:
        first = max(sought, key=lambda one: one.percent_of_hours or 0)
        name = in_sentence(setup.species.named(first.species or "").name)
        sentence = (
            f"The species most sought was {name}, with {number(first.percent_of_hours, 1)}% of "
            "the hours."
        )
        table = creel_estimates.target_table(details.season, details.targets, setup)
        report.paragraph(cited(sentence, table))
    if measured := sum(one.measured for one in details.lengths):
        table = creel_samples.length_table(details.lengths, setup)
        report.paragraph(cited(f"Clerks measured {measured:,} of the anglers' fish.", table))
