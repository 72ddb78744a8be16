"""Standing stock by one of four methods, or the catch at age, each from a small table."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from typing import NamedTuple

import estimators
from estimators import Interval, Line, SweptStratum
from fieldapp.calculators import biomass_examples, landings
from fieldapp.calculators.inputs import Input, Model, ModelInputs, Progress
from fieldapp.calculators.outcome import Headline, Outcome
from fieldapp.calculators.stock_figures import TINY, Amounts, bar_chart
from fieldapp.calculators.tables.needs import Needs, WantedTable
from fieldapp.calculators.tables.rows import needed, read_rows
from fieldapp.errors import InputError, refusing
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.headings import Layout
from fieldapp.exchange.reading.rows import Row
from fieldapp.reports.plots.chart import Chart, PlotSeries
from fieldapp.reports.tables.grid import Grid, number, percent
from fieldapp.values import folded


def _totals(
    title: str, parts: Mapping[str, Interval], whole: Interval, amounts: Amounts, *, note: str
) -> Outcome:
    """Present an estimate for each stratum or district, and one for them all."""

    def limits(estimate: Interval) -> str:
        if estimate.lower is None:
            return "–"
        return f"{amounts.digits(estimate.lower)} to {amounts.digits(estimate.upper)}"

    rows = [
        (name, amounts.digits(estimate.n), limits(estimate))
        for name, estimate in (*parts.items(), ("Total", whole))
    ]
    heights = [amounts.shown(estimate.n or 0) for estimate in parts.values()]
    heading = amounts.heading("Estimate")
    meaning = "It has no limits, so its precision is unknown."
    if whole.lower is not None:
        meaning = f"Its 95% limits are {limits(whole)}."
    if not amounts.symbol:
        meaning += " It is in the table's own unit."
    results = [{"name": name, **asdict(estimate)} for name, estimate in parts.items()]
    return Outcome(
        data={"total": asdict(whole), "results": results},
        sheets=amounts.sheets(results, n="estimate", lower="lower", upper="upper"),
        grids=[Grid(title, ("", heading, "95% limits"), rows, note)],
        chart=bar_chart(title, list(parts), heights, x_label="", y_label=heading),
        headline=Headline(
            f"A stock of {amounts.say(whole.n)}", meaning, is_weak=whole.lower == 0 != whole.n
        ),
    )


def _area_swept(columns: Columns, inputs: ModelInputs) -> Outcome:
    """Raise the density in a trawl's tows to the area of each stratum."""
    first_spellings: dict[str, str] = {}
    areas: dict[str, float] = {}

    def read(row: Row) -> tuple[str, float]:
        name = first_spellings.setdefault(row.required("stratum", folded), row.text("stratum"))
        # Only a stratum's first tow need give its area.
        area = row.decimal("area", TINY) or areas.get(name) or needed(row, "area")
        if areas.setdefault(name, area) != area:
            raise InputError(f"An earlier row gives {name} an area of {areas[name]:g}.", "area")
        return name, needed(row, "catch") / needed(row, "swept", TINY)

    densities = defaultdict(list)
    for name, density in read_rows(columns, read):
        densities[name].append(density)
    strata = {name: SweptStratum(areas[name], densities[name]) for name in densities}
    return _totals(
        "Biomass by area swept",
        parts={name: estimators.area_swept([stratum]) for name, stratum in strata.items()},
        whole=estimators.area_swept(list(strata.values())),
        amounts=Amounts.of(inputs),
        note="It is a minimum, since a trawl misses fish. Limits need two tows in every stratum.",
    )


class _Ground(NamedTuple):
    """One row of a standing-crop table: an area, and the catch per effort there."""

    district: str
    area: float
    cpe: float
    density: float | None  # where it is known, as it is from stocking


def _read_ground(row: Row, survival: float | None) -> _Ground:
    area = needed(row, "area", TINY)
    cpe = needed(row, "cpe")
    density = row.decimal("density", 0)
    if density is None and (stocked := row.decimal("stocked", 0)) is not None:
        if survival is None:
            raise InputError("Stocked fish need an annual survival, among the inputs.", "stocked")
        density = stocked * survival ** needed(row, "years", high=100) / area
    return _Ground(district=row.text("district") or "Lake", area=area, cpe=cpe, density=density)


def _standing_crop(columns: Columns, inputs: ModelInputs) -> Outcome:
    """Turn catch per effort into density by a line, typed in or fitted, and raise it by area."""
    grounds = read_rows(columns, lambda row: _read_ground(row, inputs["survival"]))
    cpes = [ground.cpe for ground in grounds if ground.density is not None]
    densities = [ground.density for ground in grounds if ground.density is not None]
    intercept, slope = inputs["intercept"], inputs["slope"]
    line: Line | tuple[float, float]
    if slope is not None and intercept is not None:
        line = (intercept, slope)
        note = "A line that is typed in gives no limits."
    elif slope is None and intercept is None and len(densities) >= 3:
        line = estimators.straight_line(cpes, densities)
        intercept, slope = line.intercept, line.slope
        note = (
            f"Fitted to {line.n} rows; R² {line.r_squared:.2f}. Limits are from the line's error "
            "alone."
        )
    else:
        raise InputError(
            "Give an intercept and a slope, or three rows with a density, or stocked and years."
        )
    districts = defaultdict(list)
    for ground in grounds:
        districts[ground.district].append((ground.area, ground.cpe))
    outcome = _totals(
        "Standing crop from catch per effort",
        parts={name: estimators.standing_crop(places, line) for name, places in districts.items()},
        whole=estimators.standing_crop(list(chain.from_iterable(districts.values())), line),
        amounts=Amounts.of(inputs),
        note=f"In the table's units, density = {intercept:,.4f} + {slope:,.4f} × catch per effort. "
        f"{note}",
    )
    return outcome._replace(data=outcome.data | {"intercept": intercept, "slope": slope})


def _read_exploitation(row: Row) -> float | None:
    """Read a row's exploitation rate, or work it out from any two of F, Z and M.

    A row with none, or with Z alone, has no rate.
    """
    exploitation = row.decimal("exploitation", -100, 100)
    f = row.decimal("f", -100, 100)
    z = row.decimal("z", -100, 100)
    m = row.decimal("m", -100, 100)
    if exploitation is not None or (f is None and m is None):
        return exploitation
    if m is not None and m < 0:
        raise InputError("A negative natural mortality is impossible.", "m")
    if f is not None and m is not None:
        if z is None:
            z = f + m
        elif abs(f + m - z) > 0.015:  # three numbers, each rounded to two places
            raise InputError(f"F and M add up to {f + m:g}, not to Z.", "z")
    elif z is not None and m is not None:
        f = z - m
    if f is None or z is None:
        raise InputError("Give the exploitation, or two of f, z and m.", "z")
    with refusing():
        return estimators.exploitation_rate(f, z)


def _catch_over_rate(columns: Columns, inputs: ModelInputs) -> Outcome:
    """Divide each age's catch by its exploitation rate, and reach other ages by survival."""
    fished: dict[int, tuple[float, float]] = {}  # the catch and the exploitation rate
    survivals: dict[int, float] = {}
    weights: dict[int, float | None] = {}

    def read(row: Row) -> int:
        age = row.whole("age", 150)
        if age is None or age in weights:
            raise InputError("Each row needs an age of its own.", "age")
        weights[age] = row.decimal("weight", 0)
        z = row.decimal("z", TINY, 100)
        if (rate := _read_exploitation(row)) is not None:
            fished[age] = (needed(row, "catch"), rate)
        if survival := row.decimal("survival", TINY, 1):
            survivals[age] = survival
        elif z:
            survivals[age] = math.exp(-z)
        return age

    ages = sorted(read_rows(columns, read))
    numbers = estimators.numbers_at_age(fished, survivals, ages)
    rates = {age: rate for age, (_, rate) in fished.items()}
    biomass = {}
    for age, n in numbers.items():
        if (weight := weights[age]) is not None:
            biomass[age] = n * weight
    total_number = sum(numbers.values())
    total_biomass = sum(biomass.values()) if len(biomass) == len(numbers) else None

    title = "Numbers at age from catch ÷ exploitation rate"
    amounts = Amounts.of(inputs, are_weights=True)
    rows = [
        (str(age), percent(rates.get(age)), number(n), amounts.digits(biomass.get(age)))
        for age, n in numbers.items()
    ]
    rows.append(("Total", "", number(total_number), amounts.digits(total_biomass)))
    grid = Grid(
        title,
        ("Age", "Exploitation", "Number of fish", amounts.heading("Biomass")),
        rows,
        "An age with no rate is projected by survival. This method has no interval.",
    )
    results = [
        {"age": age, "exploitation": rates.get(age), "n": n, "biomass": biomass.get(age)}
        for age, n in numbers.items()
    ]
    names = [str(age) for age in numbers]
    chart = bar_chart(title, names, list(numbers.values()), x_label="Age", y_label="Number of fish")
    stock = f"{number(total_number)} fish"
    if total_biomass is not None:
        stock += f", weighing {amounts.say(total_biomass)}"
    meaning = f"That is the stock of ages {ages[0]} to {ages[-1]} at the start of the year."
    if projected := sum(n for age, n in numbers.items() if age not in fished):
        share = projected / total_number
        meaning += f" Of those fish, {share:.0%} are projected by survival from other ages."
    return Outcome(
        data={"total": {"n": total_number, "biomass": total_biomass}, "results": results},
        grids=[grid],
        chart=chart,
        headline=Headline(stock, meaning),
        sheets=amounts.sheets(results, biomass="biomass"),
    )


class _Year(NamedTuple):
    """One row of a Paloheimo table."""

    name: str
    effort: float
    z: float | None
    catch: float | None


class _YearEstimate(NamedTuple):
    """What the line makes of one year. These fields are its JSON."""

    year: str
    f: float
    exploitation: float
    n: float | None


class _Coefficient(NamedTuple):
    """The line's intercept or slope, with 95% limits. These fields are its JSON."""

    estimate: float
    lower: float
    upper: float

    def __str__(self) -> str:
        return f"{self.estimate:.3g} ({self.lower:.3g} to {self.upper:.3g})"


def _read_year(row: Row) -> _Year:
    z = row.decimal("z", -100, 100)
    if z is None and row.decimal("next_cpe", TINY):
        z = math.log(needed(row, "cpe", TINY) / needed(row, "next_cpe"))
    return _Year(
        name=row.text("year") or f"Row {row.number}",
        effort=needed(row, "effort"),
        z=z,
        catch=row.decimal("catch", 0),
    )


def _estimate_year(year: _Year, *, m: float, q: float) -> _YearEstimate:
    f = q * year.effort
    exploitation = estimators.exploitation_rate(f, f + m) if year.effort else 0
    n = year.catch / exploitation if exploitation and year.catch is not None else None
    return _YearEstimate(year=year.name, f=f, exploitation=exploitation, n=n)


def _paloheimo(columns: Columns, _: ModelInputs) -> Outcome:
    """Fit Z = M + q × effort, which parts natural mortality from each year's fishing mortality."""
    years = read_rows(columns, _read_year)
    efforts = [year.effort for year in years if year.z is not None]
    mortalities = [year.z for year in years if year.z is not None]
    line = estimators.paloheimo(efforts, mortalities)

    def with_limits(value: float, se: float) -> _Coefficient:
        return _Coefficient(value, lower=max(value - line.t * se, 0), upper=value + line.t * se)

    m = with_limits(max(line.intercept, 0), line.intercept_se)
    q = with_limits(line.slope, line.slope_se)
    estimates = [_estimate_year(year, m=m.estimate, q=q.estimate) for year in years]

    title = "Total mortality against effort"
    grid = Grid(
        title,
        ("Year", "Fishing mortality, F", "Exploitation", "Population"),
        [
            (one.year, number(one.f, 3), percent(one.exploitation), number(one.n))
            for one in estimates
        ],
        "Natural mortality (M) and catchability (q), with 95% limits cut off at zero: "
        f"M {m}; q {q}. R² {line.r_squared:.2f}. Populations have no interval.",
    )
    ends = [0, max(year.effort for year in years)]
    series = [
        PlotSeries("Observed", efforts, mortalities, look="points"),
        PlotSeries("Fitted", ends, [line.at(effort) for effort in ends]),
    ]
    return Outcome(
        data={
            "m": m._asdict(),
            "q": q._asdict(),
            "r_squared": line.r_squared,
            "results": [estimate._asdict() for estimate in estimates],
        },
        grids=[grid],
        notes=["The slope could be chance (p over 0.05)."] if line.p > 0.05 else [],
        chart=Chart(title, x_label="Effort", y_label="Total mortality, Z", series=series),
        headline=_paloheimo_headline(estimates, m)._replace(is_weak=line.p > 0.05),
    )


def _paloheimo_headline(estimates: Sequence[_YearEstimate], m: _Coefficient) -> Headline:
    natural = f"With no fishing, {-math.expm1(-m.estimate):.0%} would die in a year"
    limits = f"95% limits {-math.expm1(-m.lower):.0%} to {-math.expm1(-m.upper):.0%}"
    last = next((one for one in reversed(estimates) if one.n is not None), None)
    if last is None:
        return Headline(natural, f"That has {limits}. Give each year's catch to get populations.")
    return Headline(
        f"{number(last.n)} fish in {last.year}",
        f"The fishery took {last.exploitation:.0%} of them. {natural} ({limits}).",
    )


class _Method(NamedTuple):
    """One way to estimate standing stock, with its table's columns as words apart."""

    work: Callable[[Columns, ModelInputs], Outcome]
    label: str
    rows: str  # what its table's rows are
    required: str
    optional: str = ""
    key: str = ""  # the field of which each row has a value of its own

    @property
    def help(self) -> str:
        words = f"{self.rows} The columns are {', '.join(self.required.split())}"
        if self.optional:
            words += f"; and as needed {', '.join(self.optional.split())}"
        return f"{words}."


METHODS = {
    "area-swept": _Method(
        _area_swept,
        "Area swept by a trawl",
        "Each row is a tow, with the area of its stratum and the area that it swept.",
        required="stratum area catch swept",
    ),
    "standing-crop": _Method(
        _standing_crop,
        "Stock from catch per effort",
        "Each row is an area with its catch per effort (cpe). Give the line from that to density, "
        "or else it is fitted to the rows that have a density, or fish stocked some years ago.",
        required="area cpe",
        optional="district density stocked years",
    ),
    "exploitation": _Method(
        _catch_over_rate,
        "Catch ÷ exploitation rate",
        "Each row is an age. Give its exploitation as a share, or two of its fishing (f), total "
        "(z) and natural (m) mortalities.",
        required="age catch",
        optional="exploitation f z m survival weight",
        key="age",
    ),
    "paloheimo": _Method(
        _paloheimo,
        "Mortality against effort",
        "Each row is a year, with its total mortality (z), or one year class's catch per effort "
        "in that year and the next. This is Paloheimo's method.",
        required="effort",
        optional="year z cpe next_cpe catch",
        key="year",
    ),
    "catch-at-age": _Method(
        landings.catch_at_age,
        "Catch at age from landings",
        "Each row is a sampled fish, or a count of like fish, from a landing such as one gear's "
        "catch in half a year. A landing's first row gives the whole weight landed.",
        required="landed weight age",
        optional="landing length count",
    ),
}


def _tables(inputs: ModelInputs) -> dict[str, WantedTable]:
    method = METHODS[inputs["method"]]
    layout = Layout(
        f"{method.required} {method.optional}".split(),
        {"cpe": "cpue", "exploitation": "u", "landed": "(pounds|lbs?|kg|weight)landed"},
    )
    needs = Needs(
        layout,
        required=method.required.split(),
        names=("stratum", "district", "landing"),
        hints={"catch": "catch|caught|weight|kg|lb", "stratum": "strat|zone|depth"},
        key=method.key,
        can_pool=method.key != "age",
    )
    return {"file": WantedTable(inputs["file"], needs)}


def _work(inputs: ModelInputs, _: Progress) -> Outcome:
    method = METHODS[inputs["method"]]
    columns, notes = inputs.tables["file"]
    if inputs["table_unit"] == "unstated":
        inputs.drop("table_unit")
    if inputs["method"] != "catch-at-age":
        inputs.drop("group_width")
    outcome = method.work(columns, inputs)
    return outcome._replace(notes=[*outcome.notes, *notes])


_FOR_CROP = ("standing-crop",)

MODEL = Model(
    name="biomass",
    about="\n\n".join(
        [
            "Standing stock, or the catch at age, from a table. The methods are:",
            *(f"{name}: {method.help}" for name, method in METHODS.items()),
        ]
    ),
    purpose="How many fish, and what weight of them, does a trawl survey or a fishery point to?",
    inputs=(
        Input(
            "method",
            "Method",
            kind="choice",
            choices=tuple(METHODS),
            choice_labels={name: method.label for name, method in METHODS.items()},
            required=True,
        ),
        Input("file", "Table", kind="file", required=True),
        Input(
            "table_unit",
            "Unit of the table's weights or amounts",
            default="unstated",
            kind="choice",
            choices=("unstated", "lb", "kg", "fish"),
            choice_labels={
                "unstated": "Not stated",
                "lb": "Pounds",
                "kg": "Kilograms",
                "fish": "Fish",
            },
        ),
        Input("survival", "Stocked fish's survival", high=1, unit="share", methods=_FOR_CROP),
        Input("intercept", "Density line's intercept", low=-1e12, methods=_FOR_CROP),
        Input("slope", "Density line's slope", low=-1e12, methods=_FOR_CROP),
        Input(
            "group_width",
            "Length groups' width, in the table's unit",
            low=0.01,
            default="1",
            methods=("catch-at-age",),
        ),
    ),
    work=_work,
    tables=_tables,
    method_help={name: method.help for name, method in METHODS.items()},
    examples=biomass_examples.EXAMPLES,
)
