"""The trophy model's scenarios as a headline, tables, a chart and JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from estimators import Spread, TrophyScenario
from fieldapp.calculators.inputs import ModelInputs
from fieldapp.calculators.outcome import Headline, Outcome
from fieldapp.calculators.units import ModelUnits
from fieldapp.reports.plots.chart import Chart, PlotSeries
from fieldapp.reports.tables.grid import Grid, number

RSD_LENGTHS = (38, 42)  # inches
STOCK_LENGTH = 30  # inches
_ENOUGH_FISH = 10  # a decline from fewer moves by more than 10 points with each fish

# For each spearing mortality and then each RSD length, the least angling mortality at which the
# RSD is under its goal. It is None if none of those tried is enough.
_Thresholds = dict[float, dict[int, float | None]]


def outcome_of(
    scenarios: Sequence[TrophyScenario],
    *,
    unfished: TrophyScenario,
    inputs: ModelInputs,
    notes: list[str],
) -> Outcome:
    by_spearing: dict[float, list[TrophyScenario]] = {}
    for scenario in scenarios:
        by_spearing.setdefault(scenario.f_spearing, []).append(scenario)
    goals = {length: inputs[f"rsd_{length}"] for length in RSD_LENGTHS}
    thresholds: _Thresholds = {}
    thresholds_as_json = []
    for spearing, its_scenarios in by_spearing.items():
        by_length = {
            length: _first_below(its_scenarios, length, goal) for length, goal in goals.items()
        }
        thresholds[spearing] = by_length
        named = {f"rsd_{length}": angling for length, angling in by_length.items()}
        thresholds_as_json.append({"f_spearing": spearing, **named})
    results = [asdict(one) | {"decline": declines(one, unfished)} for one in scenarios]
    length = _telling_length(unfished, limit=inputs["limit_in"])
    return Outcome(
        data={"results": results, "thresholds": thresholds_as_json},
        grids=[
            _numbers_table(scenarios, inputs),
            _thresholds_table(thresholds, goals, most_angling=max(inputs["angling"])),
            _declines_table(scenarios, unfished, inputs.units),
        ],
        notes=notes,
        chart=_chart(by_spearing, length, inputs),
        headline=_headline(by_spearing, unfished, length, inputs),
    )


def declines(
    scenario: TrophyScenario, unfished: TrophyScenario
) -> dict[str, dict[float, float | None]]:
    """Give the percentage by which fishing lowers each median, or None if it was 0 already."""

    def decline(before: Spread | None, after: Spread | None) -> float | None:
        if before is None or after is None or not before.median:
            return None
        return 100 * (1 - after.median / before.median)

    return {
        "reaching": {
            at: decline(unfished.reaching[at], to) for at, to in scenario.reaching.items()
        },
        "rsd": {at: decline(unfished.rsd[at], to) for at, to in scenario.rsd.items()},
    }


def _telling_length(unfished: TrophyScenario, *, limit: float) -> float:
    """Choose the trophy length to lead with. It is one that angling can affect, if any is."""
    fish = {length: spread.median for length, spread in unfished.reaching.items()}
    for length, reaching in fish.items():
        if length > limit and reaching >= _ENOUGH_FISH:
            return length
    reached = [length for length in fish if fish[length]] or [min(fish)]
    return next((length for length in reached if length >= limit), reached[-1])


def _headline(
    by_spearing: Mapping[float, Sequence[TrophyScenario]],
    unfished: TrophyScenario,
    length: float,
    inputs: ModelInputs,
) -> Headline:
    """Say what the most angling does, with the least spearing and then with the most."""
    trophy, before = inputs.units.say(length, "in"), unfished.reaching[length].median
    if not before:
        meaning = "Even without fishing, most runs have no fish that long."
        return Headline(f"Hardly any reach {trophy}", meaning, is_weak=True)
    first, last = by_spearing[min(by_spearing)][-1], by_spearing[max(by_spearing)][-1]
    after = first.reaching[length].median
    fishing = f"angling at F {first.f_angling:g}"
    if first.f_spearing:
        fishing += f" and spearing at F {first.f_spearing:g}"
    meaning = (
        f"Of {inputs['fish']:,} recruits, {before:,.0f} get there without fishing, and "
        f"{after:,.0f} with a limit of {inputs.units.say(inputs['limit_in'], 'in')} and {fishing}."
    )
    if last is not first:
        left = last.reaching[length].median
        meaning += f" Spearing at F {last.f_spearing:g} as well leaves {left:,.0f}."
    is_weak = before < _ENOUGH_FISH
    if is_weak:
        meaning += " So few fish make the percentage rough: try more recruits."
    return Headline(f"{1 - after / before:.0%} fewer reach {trophy}", meaning, is_weak=is_weak)


def _first_below(scenarios: Sequence[TrophyScenario], length: int, goal: float) -> float | None:
    """Find the least angling mortality at which the median RSD is under its goal."""
    for scenario in scenarios:
        rsd = scenario.rsd[length]  # None if no fish reached stock length
        if rsd is None or rsd.median < goal:
            return scenario.f_angling
    return None


def _with_range(spread: Spread | None) -> str:
    return f"{spread.median:,.0f} ({spread.lower:,.0f}–{spread.upper:,.0f})" if spread else "–"


def _headings(scenario: TrophyScenario, units: ModelUnits) -> list[str]:
    reaching = [f"Reach {units.say(length, 'in')}" for length in scenario.reaching]
    return ["Spearing F", "Angling F", *reaching, *(f"RSD-{length}" for length in RSD_LENGTHS)]


def _numbers_table(scenarios: Sequence[TrophyScenario], inputs: ModelInputs) -> Grid:
    units = inputs.units
    rows = [
        (
            f"{scenario.f_spearing:g}",
            f"{scenario.f_angling:g}",
            *map(_with_range, scenario.reaching.values()),
            *map(_with_range, scenario.rsd.values()),
        )
        for scenario in scenarios
    ]
    shorter, longer = (units.say(length, "in") for length in RSD_LENGTHS)
    return Grid(
        f"Trophies from {inputs['fish']:,} recruits",
        _headings(scenarios[0], units),
        rows,
        f"Medians of {inputs['runs']:,} runs, with the middle 95%. RSD is the percentage of fish "
        f"reaching {units.say(STOCK_LENGTH, 'in')} that go on to {shorter} or {longer}. F is the "
        "instantaneous rate of fishing mortality.",
        left=0,
    )


def _declines_table(
    scenarios: Sequence[TrophyScenario], unfished: TrophyScenario, units: ModelUnits
) -> Grid:
    rows = []
    for scenario in scenarios:
        lost = declines(scenario, unfished)
        cells = map(number, [*lost["reaching"].values(), *lost["rsd"].values()])
        rows.append((f"{scenario.f_spearing:g}", f"{scenario.f_angling:g}", *cells))
    return Grid(
        "Percentage decline from no fishing",
        _headings(unfished, units),
        rows,
        "Each is the decline in a median, so it is rough where few fish reach the length. A dash "
        "means that there were none to lose.",
        left=0,
    )


def _thresholds_table(
    thresholds: _Thresholds, goals: Mapping[int, float], *, most_angling: float
) -> Grid:
    def cell(angling: float | None) -> str:
        return f"none up to {most_angling:g}" if angling is None else f"{angling:g}"

    headings = ["Spearing F"]
    headings += [f"RSD-{length} under {goal:g}" for length, goal in goals.items()]
    rows = [
        (f"{spearing:g}", *map(cell, by_length.values()))
        for spearing, by_length in thresholds.items()
    ]
    return Grid(
        "The angling F that ends trophy status",
        headings,
        rows,
        "Each is the least angling F tried at which the median RSD is below its goal.",
        left=0,
    )


def _chart(
    by_spearing: Mapping[float, Sequence[TrophyScenario]], length: float, inputs: ModelInputs
) -> Chart:
    curves = [
        PlotSeries(
            label=f"Spearing F {spearing:g}",
            xs=[scenario.f_angling for scenario in scenarios],
            ys=[scenario.reaching[length].median for scenario in scenarios],
        )
        for spearing, scenarios in by_spearing.items()
    ]
    return Chart(
        f"Fish that reach {inputs.units.say(length, 'in')}",
        x_label="Angling mortality, F",
        y_label=f"Fish, of {inputs['fish']:,} recruits",
        series=curves,
    )
