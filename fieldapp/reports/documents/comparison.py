"""A comparison of surveys, as a report of its own or as a section of the season's."""

from collections.abc import Sequence
from functools import partial

from fieldapp import clock
from fieldapp.reports.documents.manuscript import Figure, Manuscript, cited, for_readers
from fieldapp.reports.plots import comparison_plots
from fieldapp.reports.tables import comparison_leads
from fieldapp.reports.tables import comparison_tables as tables
from fieldapp.results.comparing.comparison import Comparison, SurveyWarning
from fieldapp.results.comparing.side_by_side import Table
from fieldapp.values import long_date, plural

_HOW = (
    "Each survey was worked out by itself, under its own protocol, and gives the figure that its "
    "own results prefer. Nothing was pooled. Two figures are said to differ only if both are "
    "sound, both were got in the same way, and the 95% limits of their difference exclude zero. "
    "Those limits allow for sampling alone, and among many comparisons about one in twenty will "
    "differ by chance."
)


def comparison_report(comparison: Comparison, author: str = "") -> Manuscript:
    surveys = comparison.surveys
    title = f"{comparison.first} and {plural(len(surveys) - 1, 'other survey')}"
    if comparison.is_one_lake:
        title = f"{surveys[0].lake}, {surveys[0].year} to {surveys[-1].year}"
    manuscript = Manuscript(f"{title}: a comparison", author=author, date=long_date(clock.today()))
    manuscript.heading("The surveys")
    _add_sections(manuscript, comparison, level=1, is_alone=True)
    return manuscript


def add_comparison(manuscript: Manuscript, comparison: Comparison, level: int = 1) -> None:
    """Add a section to the first survey's own report, whose warnings it does not repeat."""
    manuscript.heading("Comparison with other surveys", level)
    _add_sections(manuscript, comparison, level=level + 1, is_alone=False)


def _add_sections(
    manuscript: Manuscript, comparison: Comparison, *, level: int, is_alone: bool
) -> None:
    others = len(comparison.surveys) - 1
    if others:
        sentence = f"{comparison.first} is compared with {plural(others, 'other survey')}."
        manuscript.paragraph(cited(sentence, tables.surveys_table(comparison)), _HOW)
        for notice in comparison.notices:
            manuscript.paragraph(notice.message, style="notice")
    else:
        manuscript.paragraph("No other survey could be used.")
    for sentence in tables.left_out_for_readers(comparison):
        manuscript.paragraph(sentence, style="bullet")
    if not others:
        return

    parts = [(one.name, one.name, one.tables, one.warnings) for one in comparison.species]
    parts.append(("Angler effort", "", comparison.effort, comparison.warnings))
    uncompared = []
    said: set[SurveyWarning] = set()  # several species often have the same warning
    has_plots = True
    for heading, species, its_tables, warnings in parts:
        shown = [table for table in its_tables if table.surveys_with_figures > 1]
        carried = [one for one in warnings if is_alone or one.survey != comparison.first]
        carried = [one for one in carried if one not in said]
        if shown:
            manuscript.heading(heading, level)
            _add_figures(manuscript, comparison, shown, species, has_plots=has_plots)
            has_plots = is_alone  # within another report, only the first species is plotted
            if lone := [table.subject.title for table in its_tables if table not in shown]:
                manuscript.paragraph(f"Only one survey has figures for {tables.all_of(lone)}.")
            _add_list(manuscript, "These are not comparable:", tables.mismatch_sentences(shown))
        else:
            uncompared.append(heading.lower())
        if shown or not species:  # those of no species may be about a whole survey's records
            _add_list(manuscript, "The surveys' own results carry these warnings:", _brief(carried))
            said.update(carried)
    if uncompared:
        manuscript.paragraph(f"No two surveys have figures for {tables.all_of(uncompared)}.")


def _add_figures(
    manuscript: Manuscript,
    comparison: Comparison,
    shown: Sequence[Table],
    species: str,
    *,
    has_plots: bool,
) -> None:
    """Add every table, and a plot of the first of each topic."""
    plotted = set()
    for table in shown:
        lead = comparison_leads.lead(comparison, table)
        figures = []
        if has_plots and table.subject.topic not in plotted:
            plotted.add(table.subject.topic)
            key = tables.key_to_marks(comparison_plots.plotted(table))
            caption = " ".join([f"{tables.title(table, species)}, by survey.", *key])
            figures = [
                Figure(partial(comparison_plots.figures, comparison, table, species), caption)
            ]
        exhibits = cited(f"{lead.figure}.", tables.grid_of_known(table, species), *figures)
        manuscript.paragraph(exhibits, lead.meaning)


def _brief(warnings: Sequence[SurveyWarning]) -> list[str]:
    for_reader = [SurveyWarning(w.survey, w.code, for_readers(w.message)) for w in warnings]
    # The first sentence says what is wrong. The rest is advice, which the figures already follow.
    return tables.warning_sentences(
        SurveyWarning(one.survey, one.code, one.message.partition(". ")[0].removesuffix(".") + ".")
        for one in for_reader
        if one.message
    )


def _add_list(manuscript: Manuscript, opening: str, sentences: Sequence[str]) -> None:
    if sentences:
        manuscript.paragraph(opening)
    for sentence in sentences:
        manuscript.paragraph(sentence, style="bullet")
