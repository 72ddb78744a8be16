"""A rate or an amount of the season, with what it rests on."""

from dataclasses import dataclass

from estimators import Share

_CLOSE_ENOUGH = 0.05  # a rate that is known to within 5 points is usable, whatever its CV


@dataclass(frozen=True)
class Measure:
    """A rate or an amount with the counts that it is based on, or else what it lacks."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    se: float | None = None
    basis: str = ""
    lacks: str | None = None
    caution: str | None = None  # why it is too weak to use, if it is


def measure_of(share: Share, basis: str, caution: str | None = None) -> Measure:
    return Measure(
        share.rate,
        lower=share.lower,
        upper=share.upper,
        se=share.se,
        basis=basis,
        caution=caution,
    )


def imprecision(share: Share, most_cv: float) -> str | None:
    """Give a caution for a rate whose limits are too far apart, or that has none."""
    if share.lower is None or share.upper is None:
        return "its error is unknown"
    margin = (share.upper - share.lower) / 2
    return "imprecise" if margin > max(_CLOSE_ENOUGH, 1.96 * most_cv * share.rate) else None
