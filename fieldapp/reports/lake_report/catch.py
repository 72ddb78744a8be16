"""The results of netting: effort, catch, sizes and sexes."""

from dataclasses import replace
from functools import partial

from fieldapp import values
from fieldapp.reports.documents.manuscript import Cited, Figure, Manuscript, cited
from fieldapp.reports.lake_report import sentences
from fieldapp.reports.lake_report.findings import Findings, SpeciesFindings
from fieldapp.reports.plots import netting_plots, site_map, size_plots
from fieldapp.reports.tables import netting_tables, size_tables
from fieldapp.reports.tables.grid import Grid, number
from fieldapp.results.netting.effort import in_words

_MOST_SPECIES_ACROSS = 10


def effort(report: Manuscript, found: Findings) -> None:
    catch = found.netting
    if not catch.days:
        return
    rows = [
        (
            one.gear.capitalize(),
            number(one.lifts),
            number(one.effective),
            in_words(one.amount, one.unit) if one.amount else "–",
        )
        for one in catch.effort
    ]
    table = Grid(
        "Effort by gear",
        ("Gear", "Lifts or runs", "Fished well", "Effort"),
        rows,
        "Effort is of those that fished well and have it recorded.",
    )
    lifts = sum(one.lifts for one in catch.effort)
    effective = sum(one.effective for one in catch.effort)
    in_all = values.plural(lifts, "lift or run", "lifts or runs")
    sentence = f"Catch per effort rests on {effective:,} of {in_all}."
    where: Cited | None = None
    snapshot = found.snapshot
    if catch.species and any(snapshot.position(lift.id) for lift in snapshot.lifted):
        species = found.setup.species.named(catch.species[0].species)
        plot = partial(site_map.site_map, snapshot, species, None)
        caption = f"The sites, with circles that show each one's catch of {species.name.lower()}."
        where = cited(
            "The sites that have a position are mapped.", Figure(plot, caption, height=4.4)
        )
    report.paragraph(cited(sentence, table), where)


def species(report: Manuscript, found: Findings) -> None:
    if found.netting.fish:
        table = netting_tables.species_table(found.netting)
        pooling = ""
        if any(one.has_many_samples for one in found.species):
            pooling = "That table pools every season and purpose, and its lengths pool the gears."
        report.paragraph(
            cited(sentences.netting(found), table), pooling, sentences.commonest(found)
        )


def size_structure(report: Manuscript, found: Findings) -> None:
    catch, setup = found.netting, found.setup
    measured = [one for one in catch.species if one.measured]
    if not measured:
        return
    tables = []
    for first in range(0, len(measured), _MOST_SPECIES_ACROSS):
        some = replace(catch, species=measured[first : first + _MOST_SPECIES_ACROSS])
        table = netting_tables.length_table(some)
        # In this table a dash is no fish, and a row of them belongs to its run of lengths.
        rows = [["" if cell == "–" else cell for cell in row] for row in table.rows]
        tables.append(table._replace(rows=rows, note=f"{table.note}."))
    fish = sum(one.measured for one in measured)
    report.paragraph(cited(f"Leaving out recaptures, crews measured {fish:,} fish.", *tables))
    for one in found.species:
        if one.sizes and one.sample:
            plot = partial(netting_plots.length_frequency, found.snapshot, one.species, None)
            figure = Figure(plot, f"Lengths of {one.name} at their first capture.")
            if one.has_many_samples:
                plot = partial(size_plots.length_frequency, one.sizes, one.sample)
                figure = Figure(plot, f"Lengths of {one.name} in the {one.sample.sample} sample.")
            report.paragraph(cited(sentences.lengths(one, setup), figure), *_indices(one))


def _indices(one: SpeciesFindings) -> list[Cited]:
    sizes, sample = one.sizes, one.sample
    assert sizes and sample
    said = []
    if sample.psd:
        index = sample.psd[0]
        value = number(index.share.percent) + sentences.limits(index.share.lower, index.share.upper)
        weak = f", which is {sentences.WEAK}" if index.is_weak else ""
        sentence = f"In the {sample.sample} sample, {index.index} was {value}{weak}."
        said.append(cited(sentence, size_tables.psd_table(sizes, sample)))
    if sample.condition.groups:
        overall = sample.condition.groups[0]
        weight = overall.weight
        value = number(weight.mean) + sentences.limits(weight.lower, weight.upper)
        weak = f", which is {sentences.WEAK}" if overall.is_weak else ""
        sentence = f"The mean relative weight of {weight.fish:,} fish was {value}{weak}."
        said.append(cited(sentence, size_tables.condition_table(sizes, sample)))
    if sample.catch_rates:
        overall_rate = sample.catch_rates[0]
        weak = f", which is {sentences.WEAK}" if overall_rate.is_weak else ""
        rate = f"{number(overall_rate.rate.mean, 1)} per {sample.effort_unit}"
        sentence = f"That sample's catch was {rate}{weak}."
        said.append(cited(sentence, size_tables.catch_rate_table(sizes, sample)))
    return said


def sexes(report: Manuscript, found: Findings) -> None:
    for one in found.species:
        if not (one.sizes and one.sample and one.sample.sexes):
            continue
        overall = one.sample.sexes[0]
        counts = [values.plural(overall.males, "male"), values.plural(overall.females, "female")]
        sentence = f"The {one.sample.sample} sample of {one.name} had {' and '.join(counts)}"
        if overall.males and overall.males_per_female and not overall.is_weak:
            sentence += f", or {number(overall.males_per_female, 1)} males to each female"
        report.paragraph(cited(f"{sentence}.", size_tables.sex_table(one.sizes, one.sample)))
