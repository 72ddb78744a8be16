"""Estimates in plain words, the same in the window and on the command line."""

from typing import TYPE_CHECKING

from db.records import Species
from fieldapp.protocol.species import legal_from
from fieldapp.protocol.units import Units

if TYPE_CHECKING:
    from estimators import Interval, MultipleCensus

PROVISIONAL = (
    "Provisional, and likely a minimum: spring nets miss the fish that are not on the spawning "
    "grounds."
)
# Warnings that put the number itself in doubt.
GRAVE = ("missing-marking-records", "closure", "recaptures-exceed-marks", "exact-fit")
STATUS = {
    "reliable": "Reliable",
    "imprecise": "Imprecise",
    "too-few-recaptures": "Too few recaptures",
}


def fish_count(n: float | None) -> str:
    return "–" if n is None else f"{n:,.0f}"


def limits(result: "Interval | MultipleCensus") -> str:
    if result.lower is None:
        return "–" if result.n is None else "no interval"
    return (
        f"{result.lower:,.0f} to "
        f"{'unbounded' if result.upper is None else fish_count(result.upper)}"
    )


def with_limits(result: "Interval") -> str:
    return "–" if result.n is None else f"{fish_count(result.n)} ({limits(result)})"


def group_meaning(species: Species, group: str, units: Units) -> str:
    size = f"{units.show(legal_from(species))} and over" if legal_from(species) else "any measured"
    return {"legal": size, "adult": f"{size}, or sexed", "all": "every size"}[group]


def in_doubt(census: "MultipleCensus") -> bool:
    return census.n is not None and any(warning.code in GRAVE for warning in census.warnings)


def status_word(census: "MultipleCensus") -> str:
    return "In doubt" if in_doubt(census) else STATUS[census.status]


def status_sentence(census: "MultipleCensus", reliable_cv: float) -> str:
    if census.n is None:
        return "No estimate yet. Keep marking."
    basis = f"It rests on {census.recaptures:,} recaptures"
    if census.cv is None:
        return f"{basis}, all from one day. Net another day."
    if census.status == "reliable":
        return f"{basis}, and its CV of {census.cv:.2f} is within the {reliable_cv:.2f} allowed."
    return f"{basis}, and its CV of {census.cv:.2f} is over the {reliable_cv:.2f} allowed."
