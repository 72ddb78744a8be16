"""The trophy model over a grid of angling and spearing mortality."""

from functools import partial
from itertools import product

import estimators
from fieldapp.calculators.inputs import Example, Input, Model, ModelInputs, Progress
from fieldapp.calculators.outcome import Outcome
from fieldapp.calculators.trophy_fishery import (
    FITTED_TO_THESIS,
    PRESETS,
    fishery_from,
    wanted_tables,
)
from fieldapp.calculators.trophy_outcome import RSD_LENGTHS, STOCK_LENGTH, outcome_of

_NO_FISHING = (0.0, 0.0)


def _work(inputs: ModelInputs, progress: Progress) -> Outcome:
    notes: list[str] = []
    fishery = fishery_from(inputs, notes)
    asked = list(product(sorted(inputs["spearing"]), sorted(inputs["angling"])))
    cases = list(dict.fromkeys([_NO_FISHING, *asked]))  # declines are measured from the first

    def report(cases_done: int, share_of_case: float) -> None:
        progress((cases_done + share_of_case) / len(cases))

    scenarios = {
        (spearing, angling): estimators.trophy_scenario(
            fishery,
            f_angling=angling,
            f_spearing=spearing,
            seed=inputs["seed"],
            stock=STOCK_LENGTH,
            rsd=RSD_LENGTHS,
            progress=partial(report, done),
        )
        for done, (spearing, angling) in enumerate(cases)
    }
    sources = {inputs.sources[name] for name in inputs.values}
    if FITTED_TO_THESIS in sources:
        notes.append("Some inputs are fitted or assumed, as marked.")
    elif "assumed" in sources:
        notes.append("Some inputs are assumptions, as marked.")
    shown = [scenarios[case] for case in asked]
    return outcome_of(shown, unfished=scenarios[_NO_FISHING], inputs=inputs, notes=notes)


def _mortalities(gear: str) -> Input:
    label = f"{gear.capitalize()} mortalities, F"
    default = "0 0.1 0.2 0.3 0.4 0.5"
    return Input(gear, label, high=3, default=default, kind="numbers", published=True)


def _selectivities(gear: str) -> list[Input]:
    """Declare the lengths that a gear takes, and the ages that may be given in their place."""
    title = gear.capitalize()
    by_length, by_age = [], []
    for share in (50, 95):
        name = f"{gear}_l{share}"
        default = str(PRESETS["fitted"].get(name, ""))
        label = f"{title}: {share}% at"
        by_length.append(Input(name, label, high=120, default=default, assumed=True, unit="in"))
        by_age.append(Input(f"{gear}_a{share}", f"{title}: {share}% at age", high=100))
    return [*by_length, *by_age]


def _example(body: str, limit: int, printed: str) -> Example:
    return Example(
        name=f"{body.capitalize()} muskellunge",
        source=f"Table 2 of Faust's 2011 thesis has {printed}.",
        # A fifth of the thesis's runs gives nearly the same medians, and opens sooner.
        inputs={"body": body, "limit_in": str(limit), "runs": "200"},
    )


MODEL = Model(
    name="trophy",
    about="Trophy numbers and RSD under angling and spearing mortality, by simulation.",
    purpose="How many fewer fish grow to trophy length as angling and spearing take more?",
    examples=(
        _example("medium", limit=40, printed="64.5% fewer"),
        _example("large", limit=40, printed="56.4% fewer"),
        _example("small", limit=28, printed="80.0% fewer"),
    ),
    inputs=(
        Input(
            "body",
            "Body type",
            default="medium",
            kind="choice",
            choices=("small", "medium", "large", "own"),
            choice_labels={
                "small": "Small-bodied",
                "medium": "Medium-bodied",
                "large": "Large-bodied",
                "own": "Your own growth",
            },
        ),
        Input("limit_in", "Minimum length", high=120, default="40", unit="in"),
        _mortalities("angling"),
        _mortalities("spearing"),
        Input("l_inf", "Ultimate length, L∞", low=1, high=120, unit="in"),
        Input("k", "Growth rate, median K", low=0.001, high=5),
        Input("t0", "Age at no length, t0", low=-20, high=20),
        Input("log_k_sd", "Spread of ln K, SD", high=2),
        Input("l_inf_slope", "Slope of L∞ on ln K", low=-200, high=200, unit="in"),
        Input("l_inf_sd", "Scatter of L∞, SD", high=50, unit="in"),
        Input("t0_slope", "Slope of t0 on ln K", low=-20, high=20),
        Input("t0_sd", "Scatter of t0, SD", high=10),
        Input("fits", "Or a table: l_inf, k, t0", kind="file"),
        Input(
            "temperature",
            "Mean temperature",
            low=0.1,
            high=40,
            default="5",
            assumed=True,
            unit="°C",
        ),
        Input(
            "temperature_sd",
            "Its spread, SD",
            high=10,
            default="0.8",
            assumed=True,
            unit="°C apart",
        ),
        Input("m", "Or natural mortality, M", high=5),
        *_selectivities("spearing"),
        *_selectivities("angling"),
        Input("spearing_table", "Spearing: length, catch, abundance", kind="file"),
        Input("angling_table", "Angling: length, catch, abundance", kind="file"),
        Input(
            "selectivity_by",
            "Gears select by",
            default="age",
            kind="choice",
            choices=("age", "length"),
            published=True,
        ),
        Input("rsd_38", "Goal for RSD-38", high=100, default="30", published=True),
        Input("rsd_42", "Goal for RSD-42", high=100, default="17", published=True),
        Input(
            "fish", "Recruits", low=1, high=100_000, default="1000", kind="whole", published=True
        ),
        Input("runs", "Runs", low=1, high=100_000, default="1000", kind="whole", published=True),
        Input(
            "max_age", "Maximum age", low=1, high=100, default="30", kind="whole", published=True
        ),
        Input("seed", "Random seed", high=10**9, default="0", kind="whole"),
    ),
    work=_work,
    tables=wanted_tables,
    symbols="“Published” is printed in Faust's 2011 thesis. “Fitted to the thesis” was chosen to "
    "match its Tables 2, 5 and 8, and is no measurement. L∞, K and t0 describe the von Bertalanffy "
    "growth curve, and the slopes and standard deviations (SD) say how it varies between fish. "
    "“50% at” is where half of the fish are vulnerable to the gear.",
)
