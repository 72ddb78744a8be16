"""The catch at age, from the weight that a fishery landed and samples of its fish."""

import math
from collections import defaultdict

import estimators
from estimators import LandedCatch, LandedFish, Landing
from fieldapp.calculators.inputs import ModelInputs
from fieldapp.calculators.outcome import Headline, Outcome
from fieldapp.calculators.stock_figures import TINY, Amounts, bar_chart
from fieldapp.calculators.tables.rows import needed, read_rows
from fieldapp.errors import InputError
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.rows import Row
from fieldapp.reports.tables.grid import Grid, number
from fieldapp.values import folded, listed

_MOST_UNAGED = 0.05  # as a share of the catch, beyond which the ages are too incomplete to use
_FEWEST_AGED = 10  # in a landing's sample, for its ages to be more than anecdote


def catch_at_age(columns: Columns, inputs: ModelInputs) -> Outcome:
    """Turn each landing's weight into fish by its sample, and add the landings up by age."""
    landings = _read_landings(columns, width=inputs["group_width"])
    catch = estimators.catch_from_landings(list(landings.values()))
    weights = Amounts.of(inputs, are_weights=True)
    landed = sum(landing.weight for landing in landings.values())
    doubts = _doubts(catch, landings)
    title = "Catch at age from the weight landed"
    ages = [str(age) for age in catch.numbers]
    commonest = max(catch.numbers, key=lambda age: catch.numbers[age])
    results = [
        {"age": age, "catch": n, "weight": catch.mean_weights[age]}
        for age, n in catch.numbers.items()
    ]
    return Outcome(
        data={
            "total": {"n": catch.total, "landed": landed, "unaged": catch.unaged},
            "results": results,
        },
        sheets=weights.sheets(results, weight="mean weight"),
        grids=[_table(title, catch, landed, weights)],
        notes=doubts,
        chart=bar_chart(
            title, ages, list(catch.numbers.values()), x_label="Age", y_label="Fish caught"
        ),
        headline=Headline(
            f"{number(catch.total)} fish were landed",
            f"They weighed {weights.say(landed)}. Age {commonest} was the commonest, at "
            f"{catch.numbers[commonest] / catch.total:.0%} of the catch.",
            is_weak=bool(doubts),
        ),
    )


def _read_landings(columns: Columns, *, width: float) -> dict[str, Landing]:
    first_spellings: dict[str, str] = {}
    weights: dict[str, float] = {}

    def read(row: Row) -> tuple[str, LandedFish]:
        name = "the catch"
        if "landing" in columns.index:
            name = first_spellings.setdefault(row.required("landing", folded), row.text("landing"))
        # Only a landing's first fish need give the weight landed.
        landed = row.decimal("landed", TINY) or weights.get(name) or needed(row, "landed")
        if weights.setdefault(name, landed) != landed:
            raise InputError(f"An earlier row has {weights[name]:g} landed for {name}.", "landed")
        length = needed(row, "length", TINY) if "length" in columns.index else 0
        count = row.whole("count", low=1)
        return name, LandedFish(
            weight=needed(row, "weight", TINY),
            age=row.whole("age", 150),
            length_group=math.floor(length / width + TINY),
            count=count or 1,
        )

    samples = defaultdict(list)
    for name, fish in read_rows(columns, read):
        samples[name].append(fish)
    for name, sample in samples.items():
        if (sampled := sum(fish.weight * fish.count for fish in sample)) > weights[name] * 1.001:
            raise InputError(
                f"The sample of {name} weighs {sampled:g}, but only {weights[name]:g} was landed. "
                "Give each fish's weight in the unit of the weight landed."
            )
    return {name: Landing(weights[name], sample) for name, sample in samples.items()}


def _doubts(catch: LandedCatch, landings: dict[str, Landing]) -> list[str]:
    doubts = []
    if catch.unaged > _MOST_UNAGED * catch.total:
        doubts.append(
            f"{catch.unaged / catch.total:.0%} of the catch is in length groups from which no fish "
            "was aged, so some ages are too low. Age more fish, or widen the groups."
        )
    thin = [
        name
        for name, landing in landings.items()
        if sum(fish.count for fish in landing.sample if fish.age is not None) < _FEWEST_AGED
    ]
    if thin:
        doubts.append(f"Fewer than {_FEWEST_AGED} fish were aged from {listed(thin)}.")
    return doubts


def _table(title: str, catch: LandedCatch, landed: float, weights: Amounts) -> Grid:
    def line(name: str, fish: float, mean_weight: float | None) -> tuple[str, ...]:
        return name, number(fish), f"{fish / catch.total:.1%}", weights.digits(mean_weight, 2)

    rows = [line(str(age), n, catch.mean_weights[age]) for age, n in catch.numbers.items()]
    if catch.unaged:
        rows.append(line("Not aged", catch.unaged, None))
    rows.append(line("Total", catch.total, landed / catch.total))
    note = (
        "Each landing's weight is divided by its sample's mean weight, and shared among ages as "
        "the sample is. This method has no interval."
    )
    return Grid(title, ("Age", "Fish caught", "Share", weights.heading("Mean weight")), rows, note)
