"""Does the trophy model answer as Faust's 2011 thesis does? Against each of its tables.

python -m tests.benchmarks.trophy [--no-fit]

It first repeats the fit, and prints it beside the values in resources/trophy.toml. The errors are
then those of the calculator itself, with those values and the thesis's 1,000 runs of 1,000 fish.
"""

import statistics
import sys
from functools import cache

import estimators
from fieldapp.calculators.inputs import InputText, ModelInputs
from fieldapp.calculators.trophy import MODEL
from fieldapp.calculators.trophy_fishery import PRESETS, fishery_from
from fieldapp.calculators.trophy_outcome import declines
from tests.benchmarks import trophy_thesis as thesis

# The angling and spearing F of Tables 5 and 6, as fitted. The product has no use for them.
OBSERVED_RATES = {"average": (0.047, 0.019), "95%": (0.147, 0.051)}
RATES_TRIED = (0, 0.1, 0.2, 0.3, 0.4, 0.5)
DECLINE_TABLES = {
    2: (thesis.TABLE_2, "reaching", (0.5, 0)),
    3: (thesis.TABLE_3, "rsd", (0.5, 0)),
    5: (thesis.TABLE_5, "reaching", None),
    6: (thesis.TABLE_6, "rsd", None),
    7: (thesis.TABLE_7, "reaching", (0.5, 0.5)),
    8: (thesis.TABLE_8, "rsd", (0.5, 0.5)),
}


@cache
def scenario(body, limit, f_angling, f_spearing, runs):
    typed = {"body": body, "limit_in": limit, "runs": runs}
    texts = {name: InputText(str(value), "given") for name, value in typed.items()}
    fishery = fishery_from(ModelInputs(MODEL.inputs, texts), notes=[])
    return estimators.trophy_scenario(fishery, f_angling, f_spearing)


def decline_cells(number, runs=1000):
    """Yield the row and length of each of a table's figures, then the figure, and then ours."""
    table, measure, rates = DECLINE_TABLES[number]
    for row, printed in table.items():
        body, limit, *observed = row
        if observed:
            fishery, level = observed
            angling, spearing = OBSERVED_RATES[level]
            rates = (angling, spearing if fishery == "mixed" else 0)
        ours = declines(scenario(body, limit, *rates, runs), scenario(body, limit, 0, 0, runs))
        for (length, found), figure in zip(ours[measure].items(), printed, strict=True):
            if figure is not None:
                yield (*row, length), figure, found


def threshold(body, limit, length, gear):
    """Give the least F of one gear alone that takes an RSD below its goal."""
    for rate in RATES_TRIED:
        rates = (rate, 0) if gear == "angling" else (0, rate)
        if scenario(body, limit, *rates, 1000).rsd[length].median < thesis.RSD_GOALS[length]:
            return rate
    return thesis.BEYOND


def threshold_cells(table, gears):
    columns = [(length, gear) for length in thesis.RSD_GOALS for gear in gears]
    for row, printed in table.items():
        for column, figure in zip(columns, printed, strict=True):
            if figure is not None:
                yield (*row, *column), figure, threshold(*row, *column)


def report_fit():
    from tests.benchmarks import trophy_fit

    values = trophy_fit.fit()
    print("Fitted now, and as kept")
    print(" ", trophy_fit.spearing_of(values), PRESETS["fitted"])
    for body, preset in PRESETS["bodies"].items():
        for name, kept in preset["fitted"].items():
            print(f"  {body} {name}: {values[body, name]:.3f}, {kept}")
        for limit, kept in preset["fitted_angling"].items():
            curve = trophy_fit.angling_of(body, int(limit), values)
            print(f"  {body} angling, {limit} in: {curve.a50:.2f} and {curve.a95:.2f}, {kept}")
    for level, kept in OBSERVED_RATES.items():
        angling, spearing = trophy_fit.observed_rates("mixed", level, values)
        print(f"  {level} F: {angling:.3f} and {spearing:.3f}, {kept}")


def report_errors():
    def role(number):
        return "held out" if number in thesis.HELD_OUT else "fitted"

    print("Error in points. The mean in brackets leaves out the cells that are printed as 0.")
    for number in DECLINE_TABLES:
        cells = list(decline_cells(number))
        errors = {cell: abs(ours - printed) for cell, printed, ours in cells}
        not_zero = statistics.fmean(errors[cell] for cell, printed, _ in cells if printed)
        worst = max(errors, key=errors.get)
        print(
            f"  Table {number}, {role(number)}: {len(cells)} cells, mean "
            f"{statistics.fmean(errors.values()):.1f} ({not_zero:.1f}), "
            f"greatest {errors[worst]:.1f} at {worst}"
        )
    both = ("angling", "spearing")
    for number, table, gears in ((4, thesis.TABLE_4, both[:1]), (9, thesis.TABLE_9, both)):
        cells = list(threshold_cells(table, gears))
        misses = [(cell, printed, ours) for cell, printed, ours in cells if printed != ours]
        print(f"  Table {number}, {role(number)}: {len(cells) - len(misses)} of {len(cells)} agree")
        for cell, printed, ours in misses:
            print(f"    {cell}: printed {printed}, ours {ours}")
    for body, implied in thesis.UNFISHED.items():
        ours = [spread.median for spread in scenario(body, 40, 0, 0, 1000).reaching.values()]
        print(f"  Unfished, {body}, fitted: {ours}, where Table 5 implies {implied}")


if __name__ == "__main__":
    if "--no-fit" not in sys.argv:
        report_fit()
    report_errors()
