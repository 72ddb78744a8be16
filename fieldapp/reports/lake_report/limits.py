"""What limits the results, and what the survey cannot tell at all."""

from collections import defaultdict
from collections.abc import Iterator

from fieldapp import values
from fieldapp.reports.documents.manuscript import Manuscript, for_readers
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings, SpeciesFindings
from fieldapp.reports.tables.age_cells import doubted_sentence
from fieldapp.results.season import agreement


def write(report: Manuscript, found: Findings, empty_sections: list[str]) -> None:
    report.heading("What limits these results")
    cautions = list(_cautions(found))
    for caution in cautions:
        report.paragraph(caution, style="bullet")
    if not cautions:
        report.paragraph("The survey's checks found nothing to warn of.")
    lacking = []
    if empty_sections:
        subjects = values.listed([title.lower() for title in empty_sections], "or", most=20)
        lacking.append(f"The survey has too little data for a section on {subjects}.")
    for one in found.species:
        missing = [title.lower() for title in _missing(one, found) if title not in empty_sections]
        if not one.catch and found.netting.days:
            lacking.append(f"No {one.name} were caught.")
        elif missing:
            lacking.append(f"For {one.name} it gives no {values.listed(missing, 'or')}.")
    if lacking:
        report.heading("What is left out", 2)
        report.paragraph(*lacking)


def _missing(one: SpeciesFindings, found: Findings) -> list[str]:
    has = {
        "Abundance": one.year and (one.year.preferred.legal or one.year.preferred.adult),
        "Growth": one.ages,
        "Mortality": sentences.mortality(one),
        "Exploitation": sentences.exploitation(one, found.setup),
    }
    return [title for title, figure in has.items() if not figure]


def _cautions(found: Findings) -> Iterator[str]:
    if found.unsettled:
        checks = values.plural(found.unsettled, "error or warning", "errors or warnings")
        yield f"The records still had {checks} unsettled when this report was written."
    # A warning that several species share is told once.
    species_by_message = defaultdict(list)
    for one in found.species:
        for message in dict.fromkeys(map(_without_advice, _of_species(one))):
            if message:
                species_by_message[message].append(one.name)
    for message, names in species_by_message.items():
        subject = values.listed(names)
        yield f"{subject[:1].upper()}{subject[1:]}: {message}"
    if found.has_creel:
        for warning in found.angling.season.warnings:
            if message := _without_advice(warning.message):
                yield f"Angler survey: {message}"


def _without_advice(message: str) -> str:
    """Drop what a warning tells the program's user to do. Its first sentence always stays."""
    finding, stop, advice = message.partition(". ")
    return f"{finding}{stop}{for_readers(advice)}".strip()


def _of_species(one: SpeciesFindings) -> Iterator[str]:
    if year := one.year:
        for warning in year.warnings:
            if warning.code == agreement.CODE:
                yield "Some of the methods disagree, as the results say where each is given."
            else:
                yield warning.message
        if year.rates["reward_tags"].value is not None and year.tag_loss_source == "default":
            yield "Too few marked fish were examined to measure tag loss, so it is assumed."
        choice = year.preferred.legal
        if choice and choice.source == "multiple-census":
            yield "The abundance is from the marking nets alone, which usually miss some fish."
    if one.sample:
        yield from (warning.message for warning in one.sample.warnings)
    if one.ages:
        yield one.ages.groups["all"].mortality.ages_warning or ""
        yield doubted_sentence(one.ages.doubted)
