"""The trophy model's fishery, from typed values, the user's tables and the body types."""

import math
import tomllib
from dataclasses import asdict, fields

import estimators
from estimators import AgeSelectivity, Growth, GrowthSpread, Selectivity, TrophyFishery
from fieldapp import RESOURCES
from fieldapp.calculators.inputs import ModelInputs
from fieldapp.calculators.tables.needs import Needs, WantedTable
from fieldapp.calculators.tables.rows import needed, read_rows
from fieldapp.errors import InputError
from fieldapp.exchange.reading.headings import Layout
from fieldapp.exchange.reading.rows import Row

PRESETS = tomllib.loads((RESOURCES / "trophy.toml").read_text("utf-8"))
FITTED_TO_THESIS = "fitted to the thesis"  # plain "fitted" is to a table of the user's
_RARELY_REACHED_AGE = 20  # the thesis found no older fish
_FITS = Needs(
    Layout(("l_inf", "k", "t0"), {"l_inf": "linfin|linfinity"}),
    required=("l_inf", "k", "t0"),
    hints={"l_inf": "inf|asym", "k": r"\bk\b|brody", "t0": r"\bt ?(0|o|zero)\b"},
)
_BY_LENGTH = Needs(
    Layout(("length_in", "catch", "abundance"), {"length_in": "length(in|inches)?|inches"}),
    required=("length_in", "catch", "abundance"),
    hints={"length_in": "len|inch", "catch": "catch|caught|harvest", "abundance": "abund|pop"},
    key="length_in",
)
_TABLES = {"fits": _FITS, "angling_table": _BY_LENGTH, "spearing_table": _BY_LENGTH}


def wanted_tables(inputs: ModelInputs) -> dict[str, WantedTable]:
    return {
        name: WantedTable(inputs[name], needs) for name, needs in _TABLES.items() if inputs[name]
    }


def fishery_from(inputs: ModelInputs, notes: list[str]) -> TrophyFishery:
    """Describe the fishery from the inputs, adding to the notes whatever the reader should know."""
    growth = _growth(inputs, notes)
    limit, say = inputs["limit_in"], inputs.units.say
    # Hardly any simulated fish has an L∞ more than four standard deviations above the mean.
    longest = growth.l_inf + 4 * (abs(growth.l_inf_slope) * growth.log_k_sd + growth.l_inf_sd)
    if limit >= longest:
        message = (
            f"No fish would reach a limit of {say(limit, 'in')}: L∞ is {say(growth.l_inf, 'in')}."
        )
        raise InputError(message, "limit_in")
    if limit > growth.l_inf:
        notes.append("The limit is above the mean L∞, so angling reaches only the largest growers.")
    if inputs["m"] is None:
        m = estimators.pauly_mortality(
            l_inf_cm=growth.l_inf * 2.54, k=growth.k, celsius=inputs["temperature"]
        )
        notes.append(f"Natural mortality is {m:.3f}, by Pauly's equation.")
    else:
        inputs.drop("temperature", "temperature_sd")
    spearing = _selectivity(inputs, "spearing", growth, notes)
    angling = _selectivity(inputs, "angling", growth, notes)
    if _is_a_body_type(inputs) and inputs["selectivity_by"] == "age":
        _mark_spearing_as_fitted(inputs)
        angling = angling or _thesis_angling(inputs, growth, notes)
    if angling is None:
        notes.append("Anglers are assumed to take every legal fish alike.")
    return TrophyFishery(
        growth=growth,
        limit=limit,
        spearing=spearing or Selectivity(l50=0),  # or every size
        angling=angling,
        temperature=inputs["temperature"] or 0,
        temperature_sd=inputs["temperature_sd"] or 0,
        m=inputs["m"],
        fish=inputs["fish"],
        runs=inputs["runs"],
        max_age=inputs["max_age"],
    )


def _is_a_body_type(inputs: ModelInputs) -> bool:
    """Say whether the median fish grows as in one of the thesis's populations."""
    if not (body := PRESETS["bodies"].get(inputs["body"])):
        return False
    return (inputs["l_inf"], inputs["k"]) == (body["published"]["l_inf"], body["fitted"]["k"])


def _growth(inputs: ModelInputs, notes: list[str]) -> GrowthSpread:
    """Take growth from a table of fits or from a body type, wherever it was not typed."""
    if inputs["fits"]:
        columns, assumptions = inputs.tables["fits"]
        fits = read_rows(columns, _read_fit)
        notes += assumptions
        for name, value in asdict(estimators.growth_spread(fits)).items():
            inputs.offer(name, value, "fitted")
        inputs.drop("body")
    elif inputs["body"] != "own":
        body = PRESETS["bodies"][inputs["body"]]
        by_source = {
            "thesis": body["published"],
            FITTED_TO_THESIS: body["fitted"],
            "assumed": PRESETS["assumed"],
        }
        for source, preset in by_source.items():
            for name, value in preset.items():
                inputs.offer(name, float(value), source)
        if not _is_a_body_type(inputs):
            notes.append("The growth that you did not give is that of muskellunge.")
        elif inputs.sources["body"] != "example":
            notes.append("Growth is that of the muskellunge in Faust's 2011 thesis.")
    if not (inputs["l_inf"] and inputs["k"]):
        raise InputError(
            "Give L∞ and K, a table of fits, or one of the muskellunge body types.", "l_inf"
        )
    # Each of its fields is an input of the same name.
    return GrowthSpread(**{field.name: inputs[field.name] or 0 for field in fields(GrowthSpread)})


def _read_fit(row: Row) -> Growth:
    return Growth(
        status="fitted",
        l_inf=needed(row, "l_inf", low=1, high=120),
        k=needed(row, "k", low=0.001, high=5),
        t0=needed(row, "t0", low=-20, high=20),
    )


def _selectivity(
    inputs: ModelInputs, gear: str, growth: GrowthSpread, notes: list[str]
) -> Selectivity | AgeSelectivity | None:
    """Take the ages that angling or spearing catches from the inputs, or else from its lengths."""
    a50, a95 = f"{gear}_a50", f"{gear}_a95"
    if inputs[a50] is not None:
        lengths = (f"{gear}_l50", f"{gear}_l95", f"{gear}_table")
        if any(inputs.sources.get(name) == "given" for name in lengths):
            raise InputError(f"Give the ages that {gear} takes, or its lengths, but not both.", a50)
        inputs.drop(*lengths)
        return AgeSelectivity(inputs[a50], inputs[a95])
    if inputs[a95] is not None:
        raise InputError(f"Give the {gear} age at 50% too.", a50)
    by_length = _selectivity_by_length(inputs, gear, notes)
    if by_length is None or inputs["selectivity_by"] == "length":
        return by_length
    by_age = estimators.selectivity_by_age(by_length, growth)
    if by_age is None:
        notes.append(f"The mean fish stays too small for {gear}, so that goes by length, not age.")
        return by_length
    _list_ages(inputs, gear, by_age, source="from its lengths")
    return by_age


def _list_ages(inputs: ModelInputs, gear: str, curve: AgeSelectivity, *, source: str) -> None:
    """Have a curve's ages listed among the inputs that were used."""
    inputs.offer(f"{gear}_a50", round(curve.a50, 2), source)
    if curve.a95 is not None:
        inputs.offer(f"{gear}_a95", round(curve.a95, 2), source)


def _mark_spearing_as_fitted(inputs: ModelInputs) -> None:
    """The default lengths were fitted for the body types. For other fish they are assumptions."""
    for name, value in PRESETS["fitted"].items():
        if inputs[name] == value and inputs.sources[name] == "assumed":
            inputs.offer(name, value, FITTED_TO_THESIS)


def _thesis_angling(
    inputs: ModelInputs, growth: GrowthSpread, notes: list[str]
) -> AgeSelectivity | None:
    """Take the body type's angling curve for this limit, or else borrow that of the next below."""
    limit = inputs["limit_in"]
    if limit > growth.l_inf:
        return None
    fitted = PRESETS["bodies"][inputs["body"]]["fitted_angling"]
    curves = {float(its_limit): ages for its_limit, ages in fitted.items()}
    nearest = max((one for one in curves if one <= limit), default=min(curves))
    a50, a95 = curves[nearest]
    if limit < nearest:
        # Fish become legal sooner under a lower limit, and the curve moves forward with them.
        sooner = _age_at(nearest, growth) - _age_at(limit, growth)
        a50, a95 = a50 - sooner, a95 - sooner
    if limit != nearest:
        borrowed = inputs.units.say(nearest, "in")
        notes.append(
            f"The thesis has no such limit, so angling is assumed from that of {borrowed}."
        )
    if a50 > _RARELY_REACHED_AGE:
        notes.append(
            f"As in the thesis, anglers take few fish under age {_RARELY_REACHED_AGE} with this "
            "limit, which may well understate their effect."
        )
    curve = AgeSelectivity(a50, a95)
    _list_ages(inputs, "angling", curve, source=FITTED_TO_THESIS if limit == nearest else "assumed")
    return curve


def _age_at(length: float, growth: GrowthSpread) -> float:
    """Give the age at which the median fish reaches a length below its L∞."""
    return growth.t0 - math.log(1 - length / growth.l_inf) / growth.k


def _selectivity_by_length(inputs: ModelInputs, gear: str, notes: list[str]) -> Selectivity | None:
    """Take the sizes that angling or spearing catches from the inputs, or fit them to a table."""
    l50, l95 = f"{gear}_l50", f"{gear}_l95"
    if table := inputs.tables.get(f"{gear}_table"):
        columns, assumptions = table
        lengths, catches, abundances = zip(*read_rows(columns, _read_length_group), strict=True)
        notes += assumptions
        fitted = estimators.fit_selectivity(lengths, catches, abundances)
        inputs.offer(l50, fitted.l50, "fitted")
        inputs.offer(l95, fitted.l95, "fitted")
    if inputs.sources.get(l50) == "given" and inputs.sources.get(l95) == "assumed":
        inputs.drop(l95)  # it was assumed to go with another 50% length
    elif inputs.sources.get(l50) == "assumed" and inputs[l95] <= inputs[l50]:
        # The assumed curve slides down to meet the one length that was given.
        rise = PRESETS["fitted"][l95] - PRESETS["fitted"][l50]
        inputs.offer(l50, inputs[l95] - rise, "assumed")
    if inputs[l50] is not None:
        return Selectivity(inputs[l50], inputs[l95])
    if inputs[l95] is not None:
        raise InputError(f"Give the {gear} length at 50% too.", l50)
    return None


def _read_length_group(row: Row) -> tuple[float, float, float]:
    return (
        needed(row, "length_in", low=1, high=120),
        needed(row, "catch"),
        needed(row, "abundance", low=1e-6),
    )
