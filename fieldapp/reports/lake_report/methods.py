"""The methods, from this survey's own protocol, dates and effort. Only what was used is told."""

from db.records import Count, Interview
from fieldapp import values
from fieldapp.protocol import calendar
from fieldapp.protocol.species import legal_from
from fieldapp.reports.documents.manuscript import Manuscript
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings, SpeciesFindings
from fieldapp.reports.tables.grid import number
from fieldapp.results.length_note import length_note
from fieldapp.results.netting.effort import in_words
from fieldapp.results.season.second_sample import SOURCES

_FORMS = {
    "ricker": "Chapman's form as Ricker (1975) gives it",
    "chapman": "the form of Chapman (1951)",
    "bailey": "the form of Bailey (1951)",
}
_SECOND_SAMPLES = {
    "creel": "the anglers' fish that clerks examined",
    "run": "the fish of the recapture run",
    "netting": "the fish netted after marking",
}
_PURPOSES = {
    "recapture": "a recapture run",
    "index": "an index of young fish",
    "summer": "a later sample",
}


def write(report: Manuscript, found: Findings) -> None:
    report.heading("Methods")
    setup = found.setup
    area = ""
    if setup.info.acres:
        size = number(setup.info.acres / setup.units.acres_per_area)
        area = f"{setup.info.lake} covers {size} {setup.units.area}s."
    report.paragraph(
        area,
        f"The survey's protocol was “{setup.settings.name}”.",
        "Unless it is said otherwise, figures in brackets are 95% confidence limits, and ± is two "
        "standard errors.",
    )
    for title, section in (
        ("Netting and marking", _netting),
        ("Abundance", _abundance),
        ("Age, growth and mortality", _ages),
        ("Exploitation", _exploitation),
        ("Angler survey", _angling),
    ):
        report.heading(title, 2)
        section(report, found)


def _netting(report: Manuscript, found: Findings) -> None:
    snapshot, setup, catch = found.snapshot, found.setup, found.netting
    if not catch.days:
        return
    lifts = snapshot.lifted
    sites = values.plural(len({lift.site_id for lift in lifts}), "site")
    days = values.plural(len(catch.days), "day")
    efforts = [
        f"{in_words(one.amount, one.unit)} by {one.gear}" for one in catch.effort if one.amount
    ]
    others = [
        f"{values.plural(count, 'lift')} served as {words}"
        for purpose, words in _PURPOSES.items()
        if (count := sum(snapshot.purposes[lift.id] == purpose for lift in lifts))
    ]
    degrees = [lift.water_c for lift in lifts if lift.water_c is not None]
    water = ""
    if degrees:
        ends = dict.fromkeys(setup.units.degrees(one) for one in (min(degrees), max(degrees)))
        water = f"The water was {' to '.join(ends)} {setup.units.temperature}."
    report.paragraph(
        f"Crews fished {sites} on {days}, {sentences.span(catch.days[0], catch.days[-1])}.",
        f"The effort that fished well came to {values.listed(efforts)}." if efforts else "",
        f"Of the lifts, {values.listed(others)}." if others else "",
        water,
        f"Lengths are {setup.units.length_kind} lengths, in "
        f"{'millimetres' if setup.units.is_metric else 'inches'}.",
        length_note(snapshot) if setup.units.length_kind == "fork" else "",
    )
    report.paragraph(*(_marking(one, found) for one in found.species))
    report.paragraph(
        "Catch per effort includes recaptures and empty lifts, and leaves out lifts that did not "
        "fish well. Lengths and sexes count each fish once.",
        "Size structure is given as proportional size distribution (PSD), the percentage of the "
        "fish of stock length that reach a greater length (Gabelhouse 1984)."
        if any(one.sample and one.sample.psd for one in found.species)
        else "",
        "Condition is given as relative weight (Wege and Anderson 1978)."
        if any(one.sample and one.sample.condition.groups for one in found.species)
        else "",
    )


def _marking(one: SpeciesFindings, found: Findings) -> str:
    """Say how a species was marked, from what the crews did and not from what they were to do."""
    setup = found.setup
    catch = found.snapshot.catch_by_species().get(one.species.id, [])
    tagged = sum(fish.tag_applied is not None for fish in catch)
    clipped = sum(fish.number for fish in catch if fish.clip_applied)
    acts = [f"tagged {tagged:,}"] if tagged else []
    if clipped:
        acts.append(f"fin-clipped {clipped:,}")
    if not acts:
        return ""
    acts[0] += f" {one.name}"
    limit = ""
    if one.species.minimum:
        limit = f"; their size limit was {setup.units.show(one.species.minimum)}"
    return f"Crews {' and '.join(acts)}{limit}."


def _abundance(report: Manuscript, found: Findings) -> None:
    def has(source: str) -> bool:
        return found.any_year(
            lambda year: any(one.source == source and one.shown.n for one in year.abundance)
        )

    if has("multiple-census"):
        report.paragraph(
            "The multiple census used the marked share of each day's catch during marking. Its "
            "estimate is the most likely number, taking each day's recaptures as hypergeometric, "
            "with profile-likelihood limits. The estimate of Schumacher and Eschmeyer (1943) is "
            "given too, for comparison with other surveys. Where the catch showed that the nets "
            "reached only part of the population, the lower limit is given as a minimum."
        )
    if has("recapture-run"):
        report.paragraph(
            "The recapture run gave an estimate in the form of Chapman (1951) for each stratum of "
            "sex and length, and these were added up. Strata with fewer than "
            f"{found.setup.settings.stratum_recaptures} recaptures were pooled within each sex."
        )
    if has("single-census"):
        report.paragraph(*_single_census(found))
    has_models = found.any_year(
        lambda year: (
            year.preferred.legal and any(one.status == "prediction" for one in year.abundance)
        )
    )
    if methods := sum(map(has, ("multiple-census", "recapture-run", "single-census"))):
        report.paragraph(
            "Where methods differ, the choice between them follows Hanchin (2011)."
            if methods > 1
            else "",
            "The area models are regressions across other lakes, and only show what a lake of "
            "this size might hold."
            if has_models
            else "",
        )


def _single_census(found: Findings) -> list[str]:
    setup = found.setup
    years = [(one, one.year) for one in found.species if one.year and one.year.caught]
    steps = {step.what for _, year in years for step in year.steps}
    sources = [words for source, words in _SECOND_SAMPLES.items() if SOURCES[source] in steps]
    sample = values.listed(sources)
    if found.second_year:
        sample = f"the fish netted in {found.second_year}"
    growths = [
        f"{values.figure(year.monthly_growth)} {setup.units.length_symbol} for {one.name}"
        for one, year in years
        if year.monthly_growth and legal_from(one.species)
    ]
    return [
        f"The single census used the marked share of {sample}, by Petersen's method in "
        f"{_FORMS[years[0][1].method]}. Its limits are exact Poisson ones, or hypergeometric ones "
        "where many fish were marked.",
        "Unmarked fish that could have grown to legal size since marking were left out, at a "
        f"monthly growth of {values.listed(growths)}."
        if growths
        else "",
        "Its adults are scaled from the legal fish by their ratio in the marking catch.",
    ]


def _ages(report: Manuscript, found: Findings) -> None:
    aged = [(one, one.ages) for one in found.species if one.ages]
    if not aged:
        return
    counts = []
    for one, ages in aged:
        count = sum(age_class.aged for age_class in ages.groups["all"].key.classes)
        structure = f" ({one.species.structure})" if one.species.structure else ""
        counts.append(f"{count:,} {one.name}{structure}")
    settings = found.setup.settings
    width = f"{values.figure(settings.length_group)} {found.setup.units.length_symbol}"
    origin = ", with length zero at age zero added as a point" if settings.growth_origin else ""
    report.paragraph(
        f"Ages were settled for {values.listed(counts)}.",
        "Readers worked without seeing each other's ages, and a third reading settled disputes."
        if any(ages.readers for _, ages in aged)
        else "",
        f"An age-length key with groups of {width} shared the catch out among the ages.",
        f"Growth curves (von Bertalanffy 1938) were fitted to the mean lengths at age{origin}.",
        "The growth index is the mean difference from the state's average lengths (Schneider and "
        "others 2000)."
        if any(ages.groups["all"].growth_index is not None for _, ages in aged)
        else "",
    )
    if any(sentences.mortality(one) for one, _ in aged):
        report.paragraph(
            "Total mortality came from the fall in catch with age. The weighted catch curve of "
            "Maceina and Bettoli (1998) leads, beside the estimate of Chapman and Robson (1960) "
            "and the plain regression of Ricker (1975). The strength of a year class is its "
            "distance from the plain regression (Maceina 2003)."
        )


def _exploitation(report: Manuscript, found: Findings) -> None:
    dollars = found.setup.settings.reward_dollars
    by_tags = found.any_year(lambda year: year.rates["reward_tags"].value is not None)
    by_harvest = found.any_year(
        lambda year: any(
            rate.value is not None for name, rate in year.rates.items() if "harvest_over" in name
        )
    )
    report.paragraph(
        f"Each reward tag was worth ${values.figure(dollars)}." if by_tags and dollars else "",
        "The share of reward tags that anglers took in the year after marking was raised for tags "
        "that were shed."
        if by_tags
        else "",
        "The reporting of other tags was measured against them (Pollock and others 1991)."
        if found.any_year(lambda year: year.rates["reporting"].value is not None)
        else "",
        "Exploitation was estimated from the harvest by dividing it by each estimate of abundance. "
        "The harvest was first raised for the tags that came back outside the angler survey, and "
        "lowered for the fish that had grown to legal size since marking."
        if by_harvest
        else "",
    )


def _angling(report: Manuscript, found: Findings) -> None:
    season, setup = found.angling.season, found.setup
    if not found.has_creel:
        return
    first = min(period.first_day for period in setup.periods)
    last = max(period.last_day for period in setup.periods)
    counts = found.snapshot.of(Count).values()
    days = {one.day for one in counts} | {one.day for one in found.snapshot.of(Interview).values()}
    modes = values.listed([calendar.MODES[mode].lower() for mode in season.modes])
    sections = ", section of the lake" if len(setup.settings.sections) > 1 else ""
    report.paragraph(
        f"The angler survey covered {modes} fishing {sentences.span(first, last)}, in "
        f"{values.plural(len(setup.periods), 'period')}.",
        f"Clerks worked on {values.plural(len(days), 'day')}, and made "
        f"{values.plural(season.interviews, 'interview')} that covered "
        f"{values.plural(season.anglers_interviewed, 'angler')}.",
        f"Effort and catch were estimated for each period, type of day{sections} and mode of "
        "fishing by the multiple-day method (Lockwood and others 1999), and then added up. Catch "
        "rates are ratios of means for finished trips, and means of ratios for unfinished ones.",
    )
