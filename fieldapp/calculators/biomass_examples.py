"""A worked example of each biomass method. Their tables are in resources/examples."""

from fieldapp import RESOURCES
from fieldapp.calculators.inputs import Example


def _inputs(method: str, unit: str, **others: str) -> dict[str, str]:
    file = RESOURCES / "examples" / f"{method}.csv"
    return {"method": method, "file": str(file), "table_unit": unit, **others}


EXAMPLES = (
    Example(
        "Lake Michigan whitefish",
        "It is district MM3 in 1971, from Michigan's 1974 report on Great Lakes biomass, which "
        "prints 26,923,535 fish and 8,994,070 lb.",
        _inputs("exploitation", "lb"),
    ),
    Example(
        "Lake Michigan lake trout",
        "It is six year classes in 1972, from Michigan's 1974 report on Great Lakes biomass, which "
        "prints 2,245,086 fish after three small slips of its own.",
        _inputs("standing-crop", "fish", intercept="1.2798", slope="49.4355"),
    ),
    Example(
        "a made-up whitefish fishery",
        "The figures are made up, since the 1974 report gives this method but not its samples.",
        _inputs("catch-at-age", "lb"),
    ),
    Example(
        "a made-up trawl survey",
        "The figures are made up. Areas are in acres, and each tow sweeps 1.2 of them.",
        _inputs("area-swept", "lb"),
    ),
    Example(
        "a made-up gill-net fishery",
        "The figures are made up. Effort is in thousands of feet of net.",
        _inputs("paloheimo", "fish"),
    ),
)
