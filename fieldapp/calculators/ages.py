"""Growth, keys, catch curves and back-calculation from a table, with no survey."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path

import estimators
from estimators import CatchCurve
from fieldapp import values
from fieldapp.calculators.outcome import Outcome
from fieldapp.calculators.tables.groups import chosen_groups
from fieldapp.calculators.tables.needs import Needs, WantedTable
from fieldapp.calculators.tables.opening import open_table
from fieldapp.calculators.tables.rows import needed, read_fish, read_rows
from fieldapp.errors import InputError, refusing
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.headings import Layout
from fieldapp.exchange.reading.options import Options
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.reading.table import BLANKS
from fieldapp.protocol import settings
from fieldapp.protocol.ages import OLDEST, age_of
from fieldapp.reports.tables import age_tables as tables
from fieldapp.reports.tables import growth_tables, mortality_tables
from fieldapp.results.ages import ages, curve_ages, histories, mortality
from fieldapp.results.ages.growth import fit_curve
from fieldapp.results.ages.histories import MeasuredFish

# Patterns for the other headings that a column may have.
_AGE_AND_LENGTH = {
    "age": "age(cap|atcapture|yrs?|years)",
    "length": "(mean)?(tl|len|length|totallength)(cap|atcapture)?(in|mm|cm)?|inches|mm",
}
_SPECIES = {"species": "spp?|species(code|name)"}
_HINTS = {
    "age": r"\bage|annul|\byears\b",
    "length": r"len|size|\b([tfs]l|mm|cm|in)\b",
    "catch": r"catch|caught|count|freq|\b(n|no|num|number|fish|total)\b",
    "radius": r"rad|edge|margin",
}
_FISH = Needs(
    Layout(("age", "length", "species"), _AGE_AND_LENGTH | _SPECIES),
    required=("age", "length"),
    names=("species",),
    hints=_HINTS,
    is_of_fish=True,
)
_CATCH = Needs(
    Layout(("age", "catch"), {"catch": "n|ct|count|number|freq|frequency|caught|catchatage"}),
    required=("age", "catch"),
    hints=_HINTS,
    key="age",
)
_MOST_ANNULI = 40
_RADII = [f"rad{n}" for n in range(1, _MOST_ANNULI + 1)]  # each measured from the origin
_INCREMENTS = [f"inc{n}" for n in range(1, _MOST_ANNULI + 1)]  # from the annulus before
_ANNULI = Needs(
    Layout(
        ("fish", "population", "age", "length", "radius", *_RADII, *_INCREMENTS),
        _AGE_AND_LENGTH
        | {"fish": "id|fishid|sample", "population": "lake", "radius": "radcap|edge"},
    ),
    required=("age", "length", "radius"),
    names=("fish", "population"),
    hints=_HINTS,
    parted_by="population",
    is_of_fish=True,
)


def growth(path: Path, options: Options, species: str | None, origin: bool) -> Outcome:
    """Fit a von Bertalanffy curve to a table of ages and lengths."""
    columns, notes = open_table(WantedTable(path, _FISH, species), options)

    def read(row: Row) -> tuple[float, float] | None:
        age: float | None
        if row.text("age").endswith("+"):  # as an age reader writes it, like 4+
            age = row.value("age", age_of)
        else:
            age = row.decimal("age", 0, OLDEST)
        length = row.decimal("length", 0, 1e6)
        if length == 0 and age:
            raise InputError("A length must be above zero.", "length")
        if age is None or length is None:
            return None
        return age, length

    points = read_fish(columns, read)
    _note_skipped(columns, used=len(points), lacking="age or no length")
    # A row of age 0 and length 0 is no fish. It asks for the origin, as the option does.
    fish = [(age, length) for age, length in points if length]
    curve = fit_curve(
        [age for age, _ in fish],
        [length for _, length in fish],
        origin=origin or len(fish) < len(points),
    )
    grid = growth_tables.fits_table("Von Bertalanffy growth (with 95% limits)", {path.stem: curve})
    if not grid.rows:  # an empty table is not printed, and nor is its note
        notes.append(grid.note)
    limits = asdict(curve.limits) if curve.limits else None
    return Outcome(asdict(curve.fit) | {"limits": limits}, [grid], notes)


def catch_curve(
    path: Path,
    options: Options,
    chosen: Sequence[int] | None,
    skip: Sequence[int],
    *,
    method: str = "regression",
    plus_from: int | None = None,
) -> Outcome:
    """Estimate total mortality from a table of catch at age, over the chosen ages."""
    columns, notes = open_table(WantedTable(path, _CATCH), options)
    # An age may come once in each of the groups that the user has chosen to take together.
    groups = chosen_groups(columns)
    ages_read = set()

    def read(row: Row) -> tuple[int, float]:
        age = row.whole("age", OLDEST)
        if age is None or (groups[row.number], age) in ages_read:
            raise InputError("Each row needs an age of its own.", "age")
        ages_read.add((groups[row.number], age))
        return age, row.decimal("catch", 0) or 0

    catches: dict[int, float] = {}
    for age, catch in read_rows(columns, read):
        catches[age] = catches.get(age, 0) + catch
    if plus_from is not None:
        # Pooled ages are on no line. Chapman-Robson still counts their fish.
        skip = [*skip, *(age for age in catches if age >= plus_from)]
    curves = {
        name: mortality.method_named(name, plus_from)(catches, chosen, skip)
        for name in mortality_tables.METHODS
    }
    curve = curves[method]
    tried = curve_ages.try_ages(catches, curve.ages, partial(_fit_over, method, catches))
    warning = curve_ages.choice_warning(curve.z, tried)
    if not chosen:
        notes.append("With no --ages, the line runs from the age of the greatest catch.")
    if warning:
        notes.append(warning)
    notes += _curve_cautions(curve)
    name = mortality_tables.METHODS[method]
    others = [
        f"{mortality_tables.METHODS[other]}: Z {one.z:.3f}."
        for other, one in curves.items()
        if one.z and other != method
    ]
    grids = [
        mortality_tables.curves_table(f"Catch curve: {name}", {path.stem: curve}, " ".join(others)),
        mortality_tables.tried_table("Z by the ages chosen", tried, used=curve.ages),
    ]
    more = {"method": method, "ages_tried": list(map(asdict, tried)), "ages_warning": warning}
    return Outcome(asdict(curve) | more | {"too_weak": mortality.is_weak(curve)}, grids, notes)


def _curve_cautions(curve: CatchCurve) -> list[str]:
    cautions = []
    if mortality.is_weak(curve):
        cautions.append("This Z is too weak to use: its limits are too far apart.")
    for younger, older in pairwise(curve.ages):
        if older > 2 * max(younger, 2):
            cautions.append(
                f"Age {older} is far beyond the age before it, {younger}, and sets the slope. If "
                f"it is a slip, leave it out with --skip {older}."
            )
    return cautions


def _fit_over(method: str, catches: Mapping[int, float], ages: Sequence[int]) -> CatchCurve:
    """Fit some ages, with any older fish pooled if the method needs them."""
    has_older = bool(ages) and any(catch for age, catch in catches.items() if age > ages[-1])
    return mortality.method_named(method, ages[-1] + 1 if has_older else None)(catches, ages)


def age_key(
    path: Path, options: Options, species: str | None, width: float, chosen: Sequence[int] | None
) -> Outcome:
    """Make an age-length key and its catch curve from a table of fish, some of them aged."""
    columns, notes = open_table(WantedTable(path, _FISH, species), options)

    def read(row: Row) -> tuple[float, int | None] | None:
        length = row.decimal("length", 1e-6, 1e6)
        if length is None:
            return None
        return length, row.value("age", age_of)

    fish = read_fish(columns, read)
    _note_skipped(columns, used=len(fish), lacking="length")
    aged = [(length, age) for length, age in fish if age is not None]
    with refusing():
        key = estimators.age_length_key(aged, [length for length, _ in fish], width)
    most_gap = settings.bundled(settings.DEFAULT_PROTOCOL)["most_key_gap"]
    curve = mortality.curve_of(key, chosen, most_gap)
    gaps = ages.gaps_of(key, unit="")
    grids = [
        tables.key_table("Age-length key", key, unit="", gaps=gaps),
        mortality_tables.curves_table("Catch curve", {path.stem: curve}),
    ]
    notes += _curve_cautions(curve)
    return Outcome(asdict(key) | {"gaps": gaps, "catch_curve": asdict(curve)}, grids, notes)


def back_calculate(path: Path, options: Options, rules: histories.BackCalculationRules) -> Outcome:
    """Give each population's growth histories from a table of annuli, and their body types."""
    columns, notes = open_table(WantedTable(path, _ANNULI), options)
    by_population = {
        name: histories.histories(fish, rules)
        for name, fish in _read_annuli(columns, default_population=path.stem).items()
    }
    grids = []
    for name, history in by_population.items():
        grids.append(tables.histories_table(f"{name}: back-calculated length", history))
        if not history.means:  # an empty table is not printed, and nor is its note
            notes.append(f"{name}: {history.sentence}")
    types = []
    if len(by_population) > 1:
        try:
            types = histories.body_types(by_population)
        except estimators.EstimatorError as error:
            notes.append(f"No grouping: {error}.")
    data: dict[str, object] = {
        "populations": [
            {"population": name, **asdict(history)} for name, history in by_population.items()
        ],
        "body_types": [asdict(body_type) for body_type in types],
        "rules": rules._asdict(),
    }
    return Outcome(data, [*grids, tables.body_types_table(types)], notes)


def _read_annuli(columns: Columns, default_population: str) -> dict[str, list[MeasuredFish]]:
    """Read each fish that has annuli, by population."""
    has_radii = any(name in columns.index for name in _RADII)
    has_increments = any(name in columns.index for name in _INCREMENTS)
    if has_radii == has_increments:
        raise InputError(
            f"{columns.table.name} needs either rad1, rad2 and so on, measured from the origin, or "
            "inc1, inc2 and so on, measured from the annulus before."
        )
    names = _RADII if has_radii else _INCREMENTS

    def read(row: Row) -> tuple[str, MeasuredFish] | None:
        age = row.whole("age", _MOST_ANNULI)
        if not age or row.text(names[0]) in BLANKS:
            return None
        measurements = [needed(row, name) for name in names[:age]]
        fish = MeasuredFish(
            name=row.text("fish") or f"row {row.number}",
            length=needed(row, "length"),
            radius=needed(row, "radius"),
            annuli=measurements if has_radii else list(accumulate(measurements)),
        )
        return row.value("population", str) or default_population, fish

    rows = read_fish(columns, read)
    _note_skipped(columns, used=len(rows), lacking="annuli")
    by_population = defaultdict(list)
    for population, fish in rows:
        by_population[population].append(fish)
    return by_population


def _note_skipped(columns: Columns, *, used: int, lacking: str) -> None:
    if skipped := sum(1 for _ in columns) - used:
        columns.assume(f"passed over {values.plural(skipped, 'row')} with no {lacking}.")
