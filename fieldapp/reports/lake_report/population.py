"""The results of marking: abundance, exploitation and movement."""

from functools import partial

from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.reports.documents.manuscript import Cited, Figure, Manuscript, cited, for_readers
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings
from fieldapp.reports.plots import season_plots
from fieldapp.reports.tables import season_tables as tables
from fieldapp.reports.tables.grid import Grid, number
from fieldapp.results.netting.summary import Movement
from fieldapp.results.season import agreement
from fieldapp.results.season.preference import RATE_NAMES, RATE_OF_SOURCE
from fieldapp.results.season.results import SeasonResults


def _with_figures_in(grid: Grid, column: int) -> Grid:
    return grid._replace(rows=[row for row in grid.rows if row[column] != "–"])


def _disagreements(year: SeasonResults, *, of_exploitation: bool) -> list[str]:
    """Give what each warning found, without its advice, which the text has given already."""
    return [
        for_readers(warning.message.partition(" Prefer ")[0])
        for warning in year.warnings
        if warning.code == agreement.CODE
        and agreement.is_of_exploitation(warning) == of_exploitation
    ]


def abundance(report: Manuscript, found: Findings) -> None:
    setup = found.setup
    for one in found.species:
        year = one.year
        choice = year and (year.preferred.legal or year.preferred.adult)
        if not (year and choice):
            continue
        first, *others = filter(
            None, [sentences.abundance(one, group, setup) for group in ("legal", "adult")]
        )
        table = _with_figures_in(tables.abundance_table(year, setup), column=3)
        exhibits: list[Grid | Figure] = [table]
        if len(table.rows) > 2:
            caption = f"The number of {one.name} by each method, with 95% limits."
            exhibits.append(Figure(partial(season_plots.abundance, year), caption))
        censuses = {e.source for e in year.abundance if e.source in RATE_OF_SOURCE and e.shown.n}
        comparison = _disagreements(year, of_exploitation=False)
        if len(censuses) > 1:
            comparison = comparison or ["The censuses do not clearly disagree."]
            comparison.append(f"The {choice.source.replace('-', ' ')} is preferred. {choice.why}")
        if any(estimate.status == "prediction" for estimate in year.abundance):
            others.append("The area models are not estimates of this lake, and may be far off.")
        report.paragraph(cited(first, *exhibits), *others, *comparison)
        report.paragraph(*_workings(year, setup))


def _workings(year: SeasonResults, setup: Setup) -> list[Cited]:
    said = []
    for group, run in year.recapture_run.items():
        if group != "all" and run.headline.n:
            sentence = (
                f"The run caught {run.caught:,} {group} fish, of which {run.recaptured:,} were "
                f"among the {run.marked:,} marked."
            )
            said.append(cited(sentence, tables.run_table(year, group)))
    if year.estimate("legal", "single-census").shown.n:
        sentence = (
            f"For the single census, {year.marked:,} legal fish were marked and {year.caught:,} "
            f"were examined later, of which {year.recaptured:,} had a mark."
        )
        said.append(cited(sentence, tables.steps_table(year, setup)))
        classes = _with_figures_in(tables.classes_table(year), column=5)
        if len(classes.rows) > 1:
            sentence = "The classes that had enough recaptures were also estimated by themselves."
            note = f"{classes.note} The classes need not add up to the whole."
            said.append(cited(sentence, classes._replace(note=note)))
    return said


def exploitation(report: Manuscript, found: Findings) -> None:
    setup = found.setup
    for one in found.species:
        year = one.year
        if not year:
            continue
        table = _with_figures_in(tables.exploitation_table(year, setup), column=1)
        table = table._replace(headings=("Measure", "Estimate", "Based on"))
        spearing = year.rates["spearing"]
        speared = ""
        if spearing.value is not None:
            weak = f", which is {sentences.WEAK}" if spearing.caution else ""
            speared = f"Spearing took {sentences.share(spearing)} of the adult {one.name}{weak}."
        if not (choice := year.preferred.exploitation):
            report.paragraph(speared)
            continue
        rates = [name for name in RATE_NAMES if name in year.rates]
        has_others = sum(year.rates[name].value is not None for name in rates) > 1
        disagreements = _disagreements(year, of_exploitation=True)
        if has_others and year.rates["reward_tags"].value is None:
            # Only reward tags are tested against the other rates, so no agreement can be claimed.
            disagreements.append("The rates share one harvest, and differ as their censuses do.")
        elif has_others and not disagreements:
            disagreements = ["The reward tags do not clearly disagree with the other rates."]
        report.paragraph(
            cited(sentences.exploitation(one, setup), table),
            choice.why if has_others else "",
            *disagreements,
            speared,
        )
        if year.exploitation_by_length:
            _tag_returns(report, year, one.name, setup)


def _tag_returns(report: Manuscript, year: SeasonResults, name: str, setup: Setup) -> None:
    kept = sum(month.harvested for month in year.returns_by_month)
    released = sum(month.released for month in year.returns_by_month)
    has_clerk = any(month.clerk_only for month in year.returns_by_month)
    by_length: list[Grid | Figure] = [tables.parts_table(year, setup)]
    if len(year.exploitation_with_plus_group) > 2:
        plot = partial(season_plots.exploitation_by_length, year, setup.units.length_symbol)
        by_length.append(Figure(plot, f"Exploitation of {name} by length, from reward tags."))
    report.paragraph(
        cited(
            f"Anglers are known to have kept {kept:,} tagged {name} and released {released:,}.",
            tables.months_table(year, has_clerk=has_clerk),
        ),
        _expected_returns(year.rates["expected_returns"].value, kept),
        cited("The reward tags also give a rate for each length and sex.", *by_length),
    )


def _expected_returns(expected: float | None, kept: int) -> str:
    if not expected:
        return ""
    words = f"By the tags that the clerk saw, the harvest held about {number(expected)}"
    if expected > kept:
        return f"{words}; the shortfall is chance, or tags that went unreported."
    return f"{words}, so there is no sign that tags went unreported."


def _moved(movement: Movement, setup: Setup) -> str:
    median, most = (
        number((km or 0) / setup.units.km_per_distance, 1)
        for km in (movement.median_km, movement.max_km)
    )
    return f"a median of {median} {setup.units.distance} and at most {most}"


def _places(year: SeasonResults, name: str, setup: Setup) -> Cited:
    table = tables.movement_table(year, setup)
    if not year.angling_movement.recaptures:
        table = table._replace(note="")
    places = values.plural(len(year.movement), "place")
    return cited(f"Anglers named {places} where they caught tagged {name}.", table)


def movement(report: Manuscript, found: Findings) -> None:
    setup = found.setup
    for one in found.species:
        year = one.year
        if not year:
            continue
        said: list[str | Cited] = []
        for where, moved in (
            ("in the nets", year.netting_movement),
            ("by anglers", year.angling_movement),
        ):
            if moved.recaptures:
                said.append(
                    f"In {moved.recaptures:,} of their recaptures {where}, tagged {one.name} "
                    f"were {_moved(moved, setup)} from where they were first caught."
                )
        if year.movement:
            said.append(_places(year, one.name, setup))
        report.paragraph(*said)
