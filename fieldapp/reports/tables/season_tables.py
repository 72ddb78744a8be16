"""The season's results as tables, the same on screen, on paper and on the command line."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables import run_tables
from fieldapp.reports.tables.grid import Grid, bracketed, number, percent
from fieldapp.reports.tables.season_leads import density, fish_with_limits
from fieldapp.results.netting import wording

if TYPE_CHECKING:
    from estimators import DoubleTagLoss
    from fieldapp.entry.returns.elsewhere import TagSearch
    from fieldapp.results.season.measure import Measure
    from fieldapp.results.season.population import Abundance
    from fieldapp.results.season.results import SeasonResults

WEAK = "†"  # follows a figure that is too weak to use
_LEAST_CAUGHT = 10  # tagged fish, for a share released to mean much
METHODS = {
    "ricker": "Chapman, as Ricker gives it",
    "chapman": "Chapman, less 1",
    "bailey": "Bailey",
}
_FORMULAS = {
    "ricker": "(M + 1)(C + 1) / (R + 1)",
    "chapman": "(M + 1)(C + 1) / (R + 1) − 1",
    "bailey": "M (C + 1) / (R + 1)",
}
_STATUS = wording.STATUS | {"in-doubt": "In doubt", "prediction": "Prediction", "unestimated": ""}
_SOURCES = {
    "recapture-run": "Recapture run",
    "multiple-census": "Multiple census",
    "single-census": "Single census",
}
_EXPLOITATION = {
    "reward_tags": "From reward tags",
    "harvest_over_run": "Harvest ÷ recapture run",  # only in a survey that has one
    "harvest_over_multiple": "Harvest ÷ multiple census",
    "harvest_over_single": "Harvest ÷ single census",
    "spearing": "Adults taken by spearing",
}
_TAGS = {
    "tag_loss": "Long-term tag loss",
    "reporting": "Non-reward tags reported",
    "release": "Tagged fish released",
}
# Each has its label and its decimal places.
_AMOUNTS = {
    "adjusted_harvest": ("Adjusted harvest", 0),
    "expected_returns": ("Expected tag returns", 0),
    "hours_per_acre": ("Angler hours per {area}", 1),
    "harvest_per_acre": ("Fish kept per {area}", 2),
}


def _sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def _method_name(source: str) -> str:
    return _SOURCES.get(source, f"{source} area model")


def _cv(estimate: "Abundance") -> str:
    """Show the CV, unless there is no number for it to describe, or that is only a minimum."""
    return number(None if estimate.verdict == "minimum-only" else estimate.shown.cv, 2)


def _status(estimate: "Abundance") -> str:
    if estimate.headline and estimate.headline.n is not None:
        return wording.VERDICTS[estimate.headline.verdict]
    if estimate.status == "reliable":
        return "Too high: growth" if estimate.caution else wording.VERDICTS["usable"]
    parts = [part for part in (_STATUS[estimate.status], estimate.lacks) if part]
    return _sentence_case(": ".join(parts))


def _basis(measure: "Measure") -> str:
    """Say what a measure is based on, or else what it lacks."""
    return _sentence_case(measure.lacks) if measure.lacks else measure.basis


def _rate(measure: "Measure") -> str:
    return _marked(percent(measure.value, measure.lower, measure.upper), measure.caution)


def _marked(figure: str, caution: str | None) -> str:
    return f"{figure} {WEAK}" if caution else figure


def _in_order(results: "SeasonResults") -> list[tuple["Abundance", bool]]:
    """List each group's estimates with the preferred one first, saying of each whether it is."""
    listed = []
    for group in ("legal", "adult"):
        choice = results.preferred.of_group(group)
        of_group = [
            (one, choice is not None and one.source == choice.source)
            for one in results.abundance
            if one.group == group
        ]
        listed += sorted(of_group, key=lambda pair: not pair[1])
    return listed


def abundance_table(results: "SeasonResults", setup: Setup) -> Grid:
    rows = [
        (
            estimate.group.capitalize(),
            _method_name(estimate.source) + (", preferred" if is_preferred else ""),
            _status(estimate),
            fish_with_limits(estimate),
            _cv(estimate),
            density(estimate, setup),
        )
        for estimate, is_preferred in _in_order(results)
    ]
    protocol = [
        f"{number(one.n)}{bracketed(one.lower, one.upper, number)} {one.group} fish"
        for one in results.abundance
        if one.source == "multiple-census" and one.n
    ]
    species = setup.species.named(results.species)
    adults = "legal fish, and smaller ones that could be sexed"
    if species.adult_from:
        adults = wording.group_meaning(species, "adult", setup.units)
    note = f"Adults are {adults}. CV is the standard error over the estimate."
    if results.recapture_run:
        note = (
            "The recapture run is summed over sex and length. A single census that counts its "
            f"fish pools them, and is in doubt if stratifying matters. {note}"
        )
    elif protocol:
        note += f" The protocol's Schumacher-Eschmeyer figure is {' and '.join(protocol)}."
    headings = (
        "Group",
        "Method",
        "Status",
        "Fish (95% limits)",
        "CV",
        f"Fish per {setup.units.area}",
    )
    return Grid(f"{results.name}: abundance", headings, rows, note, left=3)


def run_table(results: "SeasonResults", group: str) -> Grid:
    """Show one group's recapture run, or no rows if there was none."""
    title = f"{results.name}, {group}: the recapture run"
    if group not in results.recapture_run:
        return Grid(title, headings=(), rows=())
    return run_tables.explained_strata_table(results.recapture_run[group], title)


def steps_table(results: "SeasonResults", setup: Setup) -> Grid:
    """Show the sums that lead to M, C and R, and the formula that makes N of them."""
    rows = []
    for step in results.steps:
        label = f"{step.total} = {step.what}" if step.total else step.what
        rows.append((label, f"{step.fish:,}".replace("-", "−")))
    legal = results.estimate("legal", "single-census")
    rows.append((f"N = {_FORMULAS[results.method]}", number(legal.n)))
    rows.append(("Adults per legal fish at marking", number(results.adult_ratio, 3)))
    notes = []
    if results.marking_ends:
        notes.append(f"Marking ended on {results.marking_ends}.")
    if results.monthly_growth is None:
        notes.append("Monthly growth is not known, so no fish was taken to have grown.")
    else:
        growth = f"{values.figure(results.monthly_growth)} {setup.units.length_symbol}"
        source = "from the ages" if results.growth_source == "ages" else "as typed"
        notes.append(f"Growth is {growth} a month ({source}).")
    return Grid(
        f"{results.name}: how the single census is worked out",
        ("Step", "Fish"),
        rows,
        " ".join(notes),
    )


def classes_table(results: "SeasonResults") -> Grid:
    rows = [
        (
            _sentence_case(census.estimate.group),
            _status(census.estimate),
            number(census.marked),
            number(census.caught),
            number(census.recaptured),
            fish_with_limits(census.estimate),
        )
        for census in (*results.by_sex, *results.by_length)
    ]
    return Grid(
        f"{results.name}: single census of legal fish, by sex and length",
        ("Sex or length", "Status", "Marked", "Examined", "Recaptured", "Fish (95% limits)"),
        rows,
        "An examined fish is classed by its sex as seen then, and its length less growth.",
        left=2,
    )


def _double_tag_row(pairs: "DoubleTagLoss") -> tuple[str, str, str]:
    label = "Loss of one tag of a pair"
    if pairs.loss is None:
        return label, "–", "No double-tagged fish has been caught again"
    basis = f"{pairs.one:,} of {pairs.one + pairs.both:,} had one left. No rate here uses it"
    return label, percent(pairs.loss.rate, pairs.loss.lower, pairs.loss.upper), basis


def _rate_row(label: str, measure: "Measure") -> tuple[str, str, str]:
    basis = _basis(measure)
    if measure.caution:
        basis = f"{_sentence_case(measure.caution)}. {basis}"
    return label, _rate(measure), basis


def exploitation_table(results: "SeasonResults", setup: Setup) -> Grid:
    choice = results.preferred.exploitation
    rows: list[tuple[str, str, str]] = []
    for key, label in _EXPLOITATION.items():
        if choice and key == choice.source:
            rows.insert(0, _rate_row(f"{label}, preferred", results.rates[key]))
        elif key in results.rates:
            rows.append(_rate_row(label, results.rates[key]))
    rows.append(_rate_row("Deaths from all causes", results.total_mortality))
    for key, label in _TAGS.items():
        rows.append(_rate_row(label, results.rates[key]))
        if key == "tag_loss" and results.double_tag_loss:
            rows.append(_double_tag_row(results.double_tag_loss))
    for key, (label, places) in _AMOUNTS.items():
        measure = results.rates[key]
        scale = setup.units.acres_per_area if key.endswith("per_acre") else 1
        amount = number(None if measure.value is None else scale * measure.value, places)
        if measure.se:
            amount += f" ± {number(2 * scale * measure.se, places)}"
        label = label.format(area=setup.units.area)
        rows.append((label, _marked(amount, measure.caution), _basis(measure)))
    note = (
        "95% limits are in brackets, and ± is two standard errors. The reward-tag rate assumes "
        "that every reward tag is reported."
    )
    return Grid(
        f"{results.name}: annual exploitation",
        ("Measure", "Estimate", "Based on, or what is missing"),
        rows,
        note + weak_note(rows),
        left=3,
    )


def weak_note(rows: Sequence[Sequence[str]]) -> str:
    """Explain the mark of a weak figure, after a table's note, if any cell has it."""
    is_used = any(WEAK in cell for row in rows for cell in row)
    return f" {WEAK} Too weak to use." if is_used else ""


def parts_table(results: "SeasonResults", setup: Setup) -> Grid:
    """Show the exploitation and the share released of each length group, and then of each sex."""
    unit = setup.units.length_symbol
    groups = [(f"{one.group} {unit}", one) for one in results.exploitation_with_plus_group]
    groups += [(one.group.capitalize(), one) for one in results.exploitation_by_sex]
    rows = [
        (
            label,
            number(one.tags_out),
            number(one.harvested),
            _marked(percent(one.rate, one.lower, one.upper), one.caution),
            f"{one.released:,} of {one.caught:,}",
            _marked(percent(one.release_rate), "few" if 0 < one.caught < _LEAST_CAUGHT else None),
        )
        for label, one in groups
    ]
    note = "Exploitation is from reward tags, and releases are from tags of every kind."
    return Grid(
        f"{results.name}: exploitation and release, by length at tagging and by sex",
        ("Length or sex", "Reward tags", "Kept", "Exploitation (95% limits)", "Released", "Share"),
        rows,
        note + weak_note(rows) if groups else f"{_basis(results.rates['reward_tags'])}.",
    )


def months_table(results: "SeasonResults", *, has_clerk: bool = True) -> Grid:
    total = sum(month.harvested + month.released for month in results.returns_by_month)
    rows = [
        (
            f"{dt.date.fromisoformat(month.month + '-01'):%B %Y}",
            number(month.harvested),
            number(month.clerk_only) if has_clerk else "",
            number(month.released),
            percent((month.harvested + month.released) / total),
        )
        for month in results.returns_by_month
    ]
    return Grid(
        f"{results.name}: tagged fish caught, by month",
        ("Month", "Harvested", "Seen only by the clerk", "Released", "Share of the year"),
        rows,
        "A fish that was both seen by the clerk and returned counts once." if has_clerk else "",
    )


def _distance(km: float | None, setup: Setup) -> str:
    return number(None if km is None else km / setup.units.km_per_distance, 1)


def distances_table(results: "SeasonResults", setup: Setup) -> Grid:
    moves = {
        "In a net, during marking": results.netting_movement,
        "By an angler": results.angling_movement,
    }
    rows = [
        (
            label,
            number(one.recaptures),
            *(_distance(km, setup) for km in (one.median_km, one.mean_km, one.max_km)),
        )
        for label, one in moves.items()
        if one.recaptures
    ]
    return Grid(
        f"{results.name}: {setup.units.distance} from the net where a fish was tagged",
        ("Caught again", "Recaptures", "Median", "Mean", "Greatest"),
        rows,
        "Distances are in a straight line, between places whose positions are known.",
    )


def movement_table(results: "SeasonResults", setup: Setup) -> Grid:
    unit = setup.units.distance
    return Grid(
        f"{results.name}: where tagged fish were caught",
        ("Place", "Tag returns", "Median days at large", f"Median {unit}", f"Mean {unit}"),
        [
            (
                place.location,
                number(place.returns),
                number(place.median_days),
                _distance(place.median_km, setup),
                _distance(place.mean_km, setup),
            )
            for place in results.movement
        ],
        "Distances are from the tagging net, where the place is a site with a position.",
    )


def details(results: "SeasonResults", setup: Setup) -> list[Grid]:
    """List one species' tables in the order of the season report."""
    return [
        run_table(results, setup.settings.goal_group),
        steps_table(results, setup),
        exploitation_table(results, setup),
        classes_table(results),
        parts_table(results, setup),
        months_table(results),
        distances_table(results, setup),
        movement_table(results, setup),
    ]


def sightings_table(tag: str, search: "TagSearch") -> Grid:
    """List every time that one tag was seen, in any of the surveys searched."""
    surveys = values.plural(search.searched, "survey")
    note = f"Searched {surveys}." if search.sightings else f"Tag {tag} is in none of {surveys}."
    rows = [
        (one.survey, str(one.date), one.site, one.fish, one.event, Path(one.file).name)
        for one in search.sightings
    ]
    return Grid(
        f"Tag {tag}",
        ("Survey", "Date", "Site", "Fish", "Event", "File"),
        rows,
        " ".join([note, *(f"Not read: {cause}" for cause in search.unread)]),
        left=6,
    )
