"""The season's results as a workbook, unrounded."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from estimators import CatchCurve
from fieldapp.exchange.creel_sheets import creel_sheets
from fieldapp.exchange.result_sheets import Row, about_survey, by_sheet, run_rows
from fieldapp.exchange.size_sheets import size_sheets
from fieldapp.exchange.workbook import workbook_bytes
from fieldapp.protocol.ages import age_words
from fieldapp.protocol.units import METRIC
from fieldapp.results.ages import ages
from fieldapp.results.netting import wording
from fieldapp.results.season import results
from fieldapp.results.season.population import Abundance, ClassCensus
from fieldapp.saving import write_files
from fieldapp.survey.snapshot import Snapshot


def write_season(
    snapshot: Snapshot, path: Path, choices: results.SeasonChoices | None = None
) -> None:
    """Write a sheet for each part of the results that any species has, and one about the survey."""
    years = results.season(snapshot, choices=choices)
    aged = [ages.ages(snapshot, species) for species in ages.aged_species(snapshot)]
    runs = []
    for year in years:
        runs += [(year.species, run_rows(*of_group)) for of_group in year.recapture_run.items()]
    sheets = by_sheet(runs)
    sheets |= by_sheet((one.species, _season_rows(one)) for one in years)
    sheets |= by_sheet((one.species, _age_rows(one)) for one in aged)
    sheets |= size_sheets(snapshot)
    sheets |= creel_sheets(snapshot)
    sheets["about"] = about_survey(snapshot)
    write_files({path: workbook_bytes(sheets)})


def _season_rows(year: results.SeasonResults) -> dict[str, list[Row]]:
    """Give one species' abundance and exploitation, by the name of the sheet."""
    groups = [*year.exploitation_by_length, *year.exploitation_by_sex]
    assumptions: Row = {
        "marking_ends": year.marking_ends,
        "method": year.method,
        "monthly_growth": year.monthly_growth,
        "growth_source": year.growth_source,
        "tag_loss_source": year.tag_loss_source,
    }
    return {
        "abundance": [_abundance_row(estimate) for estimate in year.abundance],
        "exploitation": [{"figure": name, **asdict(rate)} for name, rate in year.rates.items()],
        "double tags": _double_tag_rows(year),
        "steps": [asdict(step) for step in year.steps],
        "classes": [_class_row(census) for census in (*year.by_sex, *year.by_length)],
        "reward tags": [asdict(group) for group in groups],
        "plus group": [asdict(group) for group in year.exploitation_with_plus_group],
        "preferred": [
            {"figure": name, **choice} for name, choice in asdict(year.preferred).items() if choice
        ],
        "distances": [
            {"caught again": "in a net", **asdict(year.netting_movement)},
            {"caught again": "by an angler", **asdict(year.angling_movement)},
        ],
        "months": [asdict(month) for month in year.returns_by_month],
        "movement": [asdict(place) for place in year.movement],
        "assumptions": [assumptions],
        "warnings": [asdict(warning) for warning in year.warnings],
    }


def _double_tag_rows(year: results.SeasonResults) -> list[Row]:
    pairs = year.double_tag_loss
    if not (pairs and pairs.loss):
        return []
    counts: Row = {"kept both": pairs.both, "kept one": pairs.one}
    return [counts | asdict(pairs.loss) | {"note": "The loss of one tag. No rate uses it."}]


def _abundance_row(estimate: Abundance) -> Row:
    """Put the status in words, and spread a headline's fields over columns of their own."""
    row = asdict(estimate)
    del row["headline"]
    row["per_hectare"] = estimate.per_acre and estimate.per_acre * METRIC.acres_per_area
    if estimate.headline:
        row["status"] = wording.VERDICTS[estimate.headline.verdict]
        row |= {f"headline {name}": value for name, value in asdict(estimate.headline).items()}
    else:
        row["status"] = wording.STATUS.get(estimate.status, estimate.status)
    return row


def _class_row(census: ClassCensus) -> Row:
    counts = {"marked": census.marked, "caught": census.caught, "recaptured": census.recaptured}
    return _abundance_row(census.estimate) | counts


def _age_rows(aged: ages.Ages) -> dict[str, list[Row]]:
    """Give one species' ages, growth and mortality, by the name of the sheet."""

    doubt: Row = {"implausible_ages": aged.doubted} if aged.doubted else {}

    def by_sex(rows_of: Callable[[ages.SexGroup], list[Row]]) -> list[Row]:
        rows: list[Row] = []
        for sex, group in aged.groups.items():
            rows += [{"sex": sex, **row, **doubt} for row in rows_of(group)]
        return rows

    histories = aged.back_calculation
    return {
        "at age": by_sex(lambda group: [asdict(age_class) for age_class in group.key.classes]),
        "key": by_sex(_key_rows),
        "growth": by_sex(_growth_rows),
        "catch curves": by_sex(_catch_curve_rows),
        "mortality": by_sex(_mortality_rows),
        "ages tried": by_sex(lambda group: [asdict(one) for one in group.mortality.ages_tried]),
        "plus groups": by_sex(lambda group: [asdict(group.plus_group)] if group.plus_group else []),
        "year classes": [
            {"year": year, "residual": residual} for year, residual in aged.year_classes.items()
        ],
        "correlations": [asdict(correlation) for correlation in aged.correlations],
        "back-calculated": [asdict(mean) for mean in histories.means],
        "individual fits": [
            {"sample": name, **asdict(fit)} for name, fit in histories.fits.items()
        ],
        "length-weight": [asdict(aged.length_weight)] if aged.length_weight else [],
        "readers": [{**aged.samples, **asdict(aged.precision)}],
    }


def _key_rows(group: ages.SexGroup) -> list[Row]:
    """Give a row for each age in each length group. A group with no ages still has one row."""
    rows: list[Row] = []
    for length_group in group.key.groups:
        shared = {"length from": length_group.start, "caught": length_group.caught}
        if length_group.aged:
            rows += [{**shared, "age": age, "aged": n} for age, n in length_group.aged.items()]
        else:
            rows.append({**shared, "age": None, "aged": 0})
    return rows


def _growth_rows(group: ages.SexGroup) -> list[Row]:
    row = asdict(group.growth) | {"growth_index": group.growth_index}
    if group.growth_limits:
        row |= asdict(group.growth_limits)
    return [row | {"too_weak": group.curve.is_weak}]


def _catch_curve_rows(group: ages.SexGroup) -> list[Row]:
    note = "Its limits are too narrow, since they ignore the key. Use the sheet of mortality."
    return [_curve_row(group.catch_curve) | {"too_weak": group.mortality.is_weak, "note": note}]


def _mortality_rows(group: ages.SexGroup) -> list[Row]:
    mortality = group.mortality
    return [
        {
            "method": method,
            "leads": method == mortality.method,
            "too_weak": method in mortality.weak_methods,
            **_curve_row(curve),
        }
        for method, curve in mortality.estimates.items()
        if mortality.catches
    ]


def _curve_row(curve: CatchCurve) -> Row:
    row = asdict(curve)
    row["ages"] = age_words(curve.ages)
    del row["residuals"]  # those of all fish are the sheet of year classes
    return row
