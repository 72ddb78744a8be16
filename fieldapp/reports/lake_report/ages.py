"""The results of ageing: growth, mortality and recruitment."""

from functools import partial

from fieldapp import values
from fieldapp.reports.documents.manuscript import Cited, Figure, Manuscript, cited
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings, in_sentence
from fieldapp.reports.plots import age_plots
from fieldapp.reports.tables import age_tables, growth_tables, mortality_tables
from fieldapp.reports.tables.age_0_table import age_0_table
from fieldapp.reports.tables.age_cells import GROUPS
from fieldapp.reports.tables.grid import number
from fieldapp.results.ages.ages import Ages

_LEAST_YEAR_CLASSES = 4


def growth(report: Manuscript, found: Findings) -> None:
    for one in found.species:
        if not (ages := one.ages):
            continue
        classes = ages.groups["all"].key.classes
        span = " to ".join(dict.fromkeys(str(end.age) for end in (classes[0], classes[-1])))
        figure = Figure(
            partial(age_plots.growth, ages),
            f"Mean length at age of {one.name}, with any growth curves that could be fitted.",
        )
        agreement = ages.precision.agreement
        report.paragraph(
            cited(
                f"The {one.name} that were aged were {span} years old.",
                age_tables.classes_table(ages),
                figure,
            ),
            sentences.growth(one, found.setup),
            _full_grown(ages, found.setup.units.places),
            f"Readers agreed exactly on {agreement:.0%} of {ages.precision.samples:,} structures."
            if agreement is not None
            else "",
            cited(
                "Lengths at earlier ages were back-calculated from the annuli.",
                age_tables.annuli_table(ages),
            )
            if ages.back_calculation.means
            else None,
        )


def _full_grown(ages: Ages, places: int) -> Cited | None:
    lengths = []
    for sex, group in ages.groups.items():
        if group.growth.l_inf is not None:
            weak = f" ({sentences.WEAK})" if group.curve.is_weak else ""
            length = f"{number(group.growth.l_inf, places)} {ages.length_symbol}"
            lengths.append(f"{length} for {GROUPS[sex].lower()}{weak}")
    if not lengths:
        return None
    sentence = f"The growth curves level off at {values.listed(lengths)}."
    return cited(sentence, growth_tables.growth_table(ages))


def mortality(report: Manuscript, found: Findings) -> None:
    for one in found.species:
        if not (one.ages and (sentence := sentences.mortality(one))):
            continue
        of_all = one.ages.groups["all"].mortality
        figure = Figure(
            partial(age_plots.catch_curve, one.ages, "all"),
            f"Catch at age of {one.name}. The line's slope is the mortality rate, Z.",
        )
        choice = mortality_tables.choice_sentence(of_all.choice)
        report.paragraph(
            cited(sentence, mortality_tables.mortality_table(one.ages, says_why=False), figure),
            f"That is from the weighted line, whose Z is {number(of_all.leading.z, 2)}.",
            choice.replace("as you chose them", "as the author chose them"),
        )


def recruitment(report: Manuscript, found: Findings) -> None:
    for one in found.species:
        ages = one.ages
        if not ages:
            continue
        # A lone old fish always stands far above the line, and shows nothing about its year.
        least = found.setup.settings.least_aged
        known = [ages.year - row.age for row in ages.groups["all"].key.classes if row.aged >= least]
        strengths = {year: ages.year_classes[year] for year in known if year in ages.year_classes}
        if len(strengths) < _LEAST_YEAR_CLASSES:
            continue
        weakest, *_, strongest = sorted(strengths, key=strengths.__getitem__)
        figure = Figure(
            partial(age_plots.year_classes, ages),
            f"Year classes of {one.name}, as distances from the catch curve. "
            "The oldest rest on few fish.",
        )
        series = [f"“{test.name}”" for test in ages.correlations if (test.p_bonferroni or 1) < 0.05]
        tested = [test for test in ages.correlations if test.r is not None]
        verdict = f"Their strength went with {values.listed(series)}."
        if not series:
            verdict = "No series that was tested went with their strength beyond chance."
        report.paragraph(
            cited(
                f"Of the year classes of {one.name} with {least} or more fish aged, {strongest} "
                f"stood highest against the catch curve, and {weakest} lowest.",
                figure,
            ),
            cited(verdict, age_tables.correlations_table(ages)) if tested else None,
        )
    if indices := found.netting.age_0:
        rates = [
            f"{number(one.per_unit, 1)} {in_sentence(one.name)} per {one.unit} by {one.gear}"
            for one in indices
        ]
        sentence = f"The index of age-0 fish was {values.listed(rates)}."
        report.paragraph(cited(sentence, age_0_table(indices)))
