"""Putting the report's parts in order."""

from collections.abc import Callable, Sequence
from pathlib import Path

from fieldapp import clock, values
from fieldapp.reports.documents.comparison import add_comparison
from fieldapp.reports.documents.manuscript import Heading, Manuscript
from fieldapp.reports.lake_report import (
    ages,
    angling,
    catch,
    limits,
    methods,
    population,
    references,
    sentences,
)
from fieldapp.reports.lake_report.findings import Findings, gather
from fieldapp.results.comparing.comparison import compare
from fieldapp.results.season import agreement
from fieldapp.results.season.results import SeasonChoices
from fieldapp.survey.snapshot import Progress, Snapshot

_RESULTS: dict[str, Callable[[Manuscript, Findings], None]] = {
    "Netting effort": catch.effort,
    "Netted catch by species": catch.species,
    "Size structure": catch.size_structure,
    "Sex ratios": catch.sexes,
    "Abundance": population.abundance,
    "Growth": ages.growth,
    "Mortality": ages.mortality,
    "Recruitment": ages.recruitment,
    "Exploitation": population.exploitation,
    "Movement": population.movement,
    "Angling": angling.write,
}


def lake_report(
    snapshot: Snapshot,
    choices: SeasonChoices,
    *,
    author: str,
    others: Sequence[Path] = (),
    progress: Progress = lambda _: None,
) -> Manuscript:
    """Write the report. `others` are the surveys, or folders of them, to compare this one with."""
    comparison = None
    if others:
        comparison = compare(snapshot, others, lambda share: progress(share / 4), choices=choices)
    found = gather(snapshot, choices, lambda share: progress((1 + share) / 4))
    info = snapshot.setup.info
    report = Manuscript(
        f"Fisheries survey of {info.lake}, {info.year}",
        author=author,
        date=values.long_date(clock.today()),
    )
    report.paragraph(info.simulated, style="notice")
    _summary(report, found)
    methods.write(report, found)

    report.heading("Results")
    empty_sections = []
    for done, (title, section) in enumerate(_RESULTS.items()):
        progress((1 + done / len(_RESULTS)) / 2)
        report.heading(title, 2)
        section(report, found)
        if isinstance(report.blocks[-1], Heading):
            empty_sections.append(title)
    if len(empty_sections) == len(_RESULTS):
        report.drop_empty_heading()
        report.paragraph("There are none yet.")

    if comparison:
        add_comparison(report, comparison)
    limits.write(report, found, empty_sections)
    report.heading("Discussion")
    references.write(report)
    return report


def _summary(report: Manuscript, found: Findings) -> None:
    setup = found.setup
    report.heading("Summary")
    report.paragraph(sentences.netting(found), sentences.commonest(found))
    group = "adult" if setup.settings.goal_group == "adult" else "legal"
    for one in found.species:
        warnings = one.year.warnings if one.year else []
        report.paragraph(
            sentences.lengths(one, setup),
            sentences.abundance(one, group, setup),
            sentences.exploitation(one, setup),
            sentences.mortality_if_usable(one),
            sentences.growth(one, setup),
            "Not all the methods agree, and the results say why these figures are preferred."
            if any(warning.code == agreement.CODE for warning in warnings)
            else "",
        )
    report.paragraph(
        sentences.angling(found), sentences.most_kept(found), sentences.spearing(found)
    )
    if isinstance(report.blocks[-1], Heading):
        report.paragraph("The survey has no catch and no estimate of angling yet.")
