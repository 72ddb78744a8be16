"""Yield per recruit, across size limits, natural mortality and exploitation."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from itertools import product
from typing import NamedTuple

import estimators
from estimators import EstimatorError, Stock, Yield
from fieldapp.calculators.inputs import Example, Input, Model, ModelInputs, Progress
from fieldapp.calculators.outcome import Headline, Outcome
from fieldapp.calculators.units import MM_IN_AN_INCH, ModelUnits, Unit
from fieldapp.errors import InputError
from fieldapp.reports.plots.chart import Chart, PlotSeries
from fieldapp.reports.tables.grid import Grid, number
from fieldapp.values import figure

_PLOTTED_RATES = [n / 50 for n in range(41)]  # exploitation from 0 to 80%


class _Scenario(NamedTuple):
    """The yield under one size limit, natural mortality and exploitation rate."""

    limit_in: float
    cm: float  # conditional natural mortality
    exploitation: float
    result: Yield
    overfishing_from: float | None  # the exploitation rate at which yield peaks, if it does


def _work(inputs: ModelInputs, progress: Progress) -> Outcome:
    stock, units = _stock(inputs), inputs.units
    scenarios = []
    curves = []
    cases = list(product(inputs["cm"], inputs["limit_in"]))
    for done, (cm, limit_in) in enumerate(cases):
        progress(done / len(cases))
        peak = _overfishing_starts(stock, limit_in, cm, units)
        yield_at = partial(estimators.yield_per_recruit, stock, limit_in * MM_IN_AN_INCH, cm)
        scenarios += [
            _Scenario(limit_in, cm, exploitation=rate, result=yield_at(rate), overfishing_from=peak)
            for rate in inputs["exploitation"]
        ]
        curves.append(
            PlotSeries(
                label=f"{units.say(limit_in, 'in')}, natural mortality {_percent(cm)}",
                xs=[100 * rate for rate in _PLOTTED_RATES],
                ys=[units.shown(yield_at(rate).yield_kg, "kg") for rate in _PLOTTED_RATES],
            )
        )
    title = f"Yield from {stock.recruits:,.0f} recruits"
    doubts = _doubts_about_units(stock, units)
    figures = [_figures(scenario, units) for scenario in scenarios]
    return Outcome(
        data={"results": [_as_json(scenario) for scenario in scenarios]},
        grids=[_table(title, scenarios, units)],
        notes=doubts,
        chart=Chart(
            title,
            x_label="Exploitation (%)",
            y_label=f"Yield ({units.symbol('kg')})",
            series=curves,
        ),
        headline=_headline(scenarios, stock, units)._replace(is_weak=bool(doubts)),
        sheets={"yield": figures},
    )


def _stock(inputs: ModelInputs) -> Stock:
    mature_in = inputs["mature_in"]
    return Stock(
        l_inf=inputs["l_inf"],
        k=inputs["k"],
        t0=inputs["t0"],
        a=inputs["a"],
        b=inputs["b"],
        max_age=inputs["max_age"],
        mature_from=None if mature_in is None else mature_in * MM_IN_AN_INCH,
        recruits=inputs["recruits"],
    )


def _overfishing_starts(
    stock: Stock, limit_in: float, cm: float, units: ModelUnits
) -> float | None:
    """Find where yield peaks. A limit that no fish reaches is refused in the unit that is shown."""
    try:
        return estimators.overfishing_starts(stock, limit_in * MM_IN_AN_INCH, cm)
    except EstimatorError as error:
        if error.column != "limit":
            raise
        longest = f"{units.shown(stock.l_inf / MM_IN_AN_INCH, 'in'):.1f} {units.symbol('in')}"
        message = f"With {units.say(limit_in, 'in')}, {error.cause}. L_inf is {longest}."
        raise InputError(message, "limit_in") from error


def _inches(millimetres: float | None) -> float | None:
    return None if millimetres is None else millimetres / MM_IN_AN_INCH


def _percent(share: float) -> str:
    return f"{figure(100 * share, 1)}%"


def _doubts_about_units(stock: Stock, units: ModelUnits) -> list[str]:
    """Warn of a fish of absurd build, which is what inputs in the wrong units would make."""
    heaviest_g = 10**stock.a * stock.l_inf**stock.b
    # Fulton's condition factor is about 1 for most fish, and 0.15 for an eel.
    condition = 1e5 * heaviest_g / stock.l_inf**3
    if 1 < heaviest_g < 1e6 and stock.l_inf >= 70 and 0.08 < condition < 8:
        return []
    weight = f"{units.shown(heaviest_g / 1000, 'kg'):.3g} {units.symbol('kg')}"
    asked = "inches and pounds" if units.symbol("g") == "lb" else "mm and grams"
    return [f"The largest fish would weigh {weight}. Are the inputs in {asked}?"]


def _headline(scenarios: Sequence[_Scenario], stock: Stock, units: ModelUnits) -> Headline:
    """Compare the size limits, at the first natural mortality and exploitation that were given."""
    first = scenarios[0]
    alike = [
        one for one in scenarios if (one.cm, one.exploitation) == (first.cm, first.exploitation)
    ]
    best, *others = sorted(alike, key=lambda one: -one.result.yield_kg)
    limit = units.say(best.limit_in, "in")
    weight = f"{number(units.shown(best.result.yield_kg, 'kg'), 1)} {units.symbol('kg')}"
    harvest = f"{weight} from {stock.recruits:,.0f} recruits"
    rates = (
        f"exploitation of {_percent(best.exploitation)} and natural mortality of "
        f"{_percent(best.cm)}"
    )
    if not others or not others[0].result.yield_kg:
        meaning = f"That is with {rates}. {_overfishing_words(best)}"
        return Headline(f"A limit of {limit} yields {harvest}", meaning)
    second = others[0]
    gain = best.result.yield_kg / second.result.yield_kg - 1
    more_fish = best.result.number / second.result.number - 1
    return Headline(
        f"A limit of {limit} yields {gain:.{0 if gain >= 0.01 else 1}%} more than "
        f"{units.say(second.limit_in, 'in')}",
        f"It gives {harvest}, and {abs(more_fish):.0%} {'more' if more_fish > 0 else 'fewer'} "
        f"fish are kept, with {rates}. {_overfishing_words(best)}",
    )


def _overfishing_words(scenario: _Scenario) -> str:
    if not (peak := scenario.overfishing_from):
        return "Harder fishing would not lower the yield."
    if scenario.exploitation > peak:
        return f"The stock is overfished: yield would be greatest at {peak:.0%} exploitation."
    return f"Yield would start to fall at {peak:.0%} exploitation."


def _as_json(scenario: _Scenario) -> dict[str, object]:
    result = asdict(scenario.result)
    for name in ("mean_length", "length_at_mean_weight"):
        result[f"{name}_in"] = _inches(result.pop(name))
    return {
        "limit_in": scenario.limit_in,
        "cm": scenario.cm,
        "exploitation": scenario.exploitation,
        **result,
        "overfishing_from": scenario.overfishing_from,
    }


def _figures(one: _Scenario, units: ModelUnits) -> dict[str, float | None]:
    """Give a scenario's row unrounded, by its headings, in the units that are shown."""

    def measured(name: str, value: float | None, unit: Unit) -> dict[str, float | None]:
        shown = None if value is None else units.shown(value, unit)
        return {f"{name} ({units.symbol(unit)})": shown}

    result = one.result
    return {
        **measured("Limit", one.limit_in, "in"),
        "Natural mortality": one.cm,
        "Exploitation": one.exploitation,
        **measured("Yield", result.yield_kg, "kg"),
        "Fish kept": result.number,
        **measured("Weight", result.mean_weight_g, "g"),
        **measured("Length", _inches(result.length_at_mean_weight), "in"),
        **measured("Spawners", result.spawning_kg_per_recruit, "kg"),
        "Overfished at": one.overfishing_from,
    }


def _table(title: str, scenarios: Sequence[_Scenario], units: ModelUnits) -> Grid:
    has_spawners = scenarios[0].result.spawning_kg_per_recruit is not None
    rows = []
    for one in scenarios:
        *_, harvest, fish, weight, length, spawners, peak = _figures(one, units).values()
        rows.append(
            (
                units.digits(one.limit_in, "in"),
                _percent(one.cm),
                _percent(one.exploitation),
                number(harvest, 1),
                number(fish, 1),
                number(weight, 0 if units.symbol("g") == "g" else 2),
                number(length, 1 if units.symbol("in").startswith("in") else 0),
                *([number(spawners, 3)] if has_spawners else []),
                f"{peak:.0%}" if peak else "never",
            )
        )
    headings = list(_figures(scenarios[0], units))
    note = "Weight and Length are of a kept fish of mean weight. Overfishing is past yield's peak."
    if has_spawners:
        note += " Spawners is the spawning biomass per recruit."
    else:
        del headings[-2]
    return Grid(title, headings, rows, note, left=0)


_GOGEBIC = Example(
    name="Lake Gogebic walleyes",
    source="It is Appendix 2 of Michigan's report on Lake Gogebic in 2005, which prints 11% more "
    "yield and 44% more fish.",
    inputs={
        "limit_in": "13 15",
        "exploitation": "0.2",
        "cm": "0.3",
        "l_inf": "604",
        "k": "0.198",
        "t0": "-0.319",
        "a": "-5.14176",
        "b": "3.03606",
        "max_age": "15",
        "recruits": "1000",
    },
)

MODEL = Model(
    name="yield",
    about="Yield per recruit, for each size limit, natural mortality and exploitation.",
    purpose="Which minimum size limit gives the most harvest, and is fishing too hard for it?",
    inputs=(
        Input("limit_in", "Size limits", high=400, kind="numbers", required=True, unit="in"),
        Input("exploitation", "Exploitation", high=1, kind="numbers", required=True, unit="share"),
        Input("cm", "Natural mortality", high=1, kind="numbers", required=True, unit="share"),
        Input("l_inf", "Ultimate length, L∞", low=1, high=1e4, required=True, unit="mm"),
        Input("k", "Growth rate, K", low=0.001, high=10, required=True),
        Input("t0", "Age at zero length, t0", low=-20, high=20, required=True),
        Input("a", "Length-weight intercept", low=-12, high=2, required=True, slope="b"),
        Input("b", "Length-weight slope", low=1, high=5, required=True),
        Input("max_age", "Maximum age", low=1, high=200, required=True),
        Input("mature_in", "Length at maturity", high=400, unit="in"),
        Input("recruits", "Recruits at age 0", low=1, high=1e12, default="1000"),
    ),
    work=_work,
    symbols="Exploitation is the share of legal fish that are kept in a year. Natural mortality is "
    "the share that would die in a year with no fishing. L∞, K and t0 describe the von Bertalanffy "
    "growth curve. The length-weight line is of log10 weight on log10 length.",
    examples=(_GOGEBIC,),
)
