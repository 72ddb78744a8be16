"""The creel season's results as the JSON of `fieldapp creel`."""

from estimators import Quantity
from fieldapp.results.creel.details import CreelDetails
from fieldapp.results.creel.lengths import Lengths
from fieldapp.results.creel.strata import BySpecies, Stratum, Totals


def as_json(details: CreelDetails) -> dict[str, object]:
    results = details.season
    return {
        "total": _totals(results.total),
        "complete": results.total.complete,
        "periods": [
            {"name": period.name, "start": period.first_day, "end": period.last_day}
            | _totals(totals)
            for period, totals in results.periods.items()
        ],
        "months": [
            {"month": f"{month:%Y-%m}"} | _totals(totals)
            for month, totals in results.months.items()
        ],
        "modes": [{"mode": mode} | _totals(totals) for mode, totals in results.modes.items()],
        "targets": [_with_errors(target._asdict()) for target in details.targets],
        "lengths": [_lengths(lengths) for lengths in details.lengths],
        "questions": [question._asdict() for question in details.questions],
        "strata": [_stratum(stratum) for stratum in results.strata],
        "interviews": results.interviews,
        "refusals": results.refusals,
        "spearing": [speared._asdict() for speared in results.spearing],
        "warnings": [{"code": one.code, "message": one.message} for one in results.warnings],
    }


def _stratum(stratum: Stratum) -> dict[str, object]:
    return {
        "period": stratum.key.period.name,
        "day_type": stratum.key.day_type,
        "section": stratum.key.section,
        "mode": stratum.key.mode,
        "days": len(stratum.days),
        "days_counted": stratum.days_counted,
        "interviews": stratum.interviews,
        "status": "unestimated" if stratum.lacks else "estimated",
        "lacks": stratum.lacks or None,
        "trip_length_from": stratum.trip_length_from,
        **_totals(stratum.totals),
    }


def _totals(totals: Totals) -> dict[str, object]:
    return {
        "angler_hours": _quantity(totals.angler_hours),
        "angler_trips": _quantity(totals.angler_trips),
        "harvested": _by_species(totals.catch["harvested"]),
        "released": _by_species(totals.catch["released"]),
        "harvest_rate": _by_species(totals.rates["harvested"]),
        "release_rate": _by_species(totals.rates["released"]),
        "caught": _by_species(totals.catch["caught"]),
        "catch_rate": _by_species(totals.rates["caught"]),
        "all_species": {
            "harvested": _quantity(totals.all_catch["harvested"]),
            "released": _quantity(totals.all_catch["released"]),
            "caught": _quantity(totals.all_catch["caught"]),
            "harvest_rate": _quantity(totals.all_rates["harvested"]),
            "release_rate": _quantity(totals.all_rates["released"]),
            "catch_rate": _quantity(totals.all_rates["caught"]),
        },
        "complete": totals.complete,
    }


def _lengths(lengths: Lengths) -> dict[str, object]:
    groups = [{"from": start, "fish": fish} for start, fish in lengths.groups.items()]
    return _with_errors(lengths._asdict()) | {"groups": groups}


def _with_errors(fields: dict[str, object]) -> dict[str, object]:
    return {
        name: _quantity(value) if isinstance(value, Quantity) else value
        for name, value in fields.items()
    }


def _by_species(quantities: BySpecies) -> dict[str, object]:
    return {code: _quantity(quantity) for code, quantity in quantities.items()}


def _quantity(quantity: Quantity) -> dict[str, float | None]:
    return {"estimate": quantity.estimate, "se": quantity.se}
