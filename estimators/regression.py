"""A straight line by least squares, which several methods rest on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators.results import EstimatorError


@dataclass(frozen=True)
class Line:
    """`p` is two-sided, for a slope of zero."""

    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    residual_sd: float
    r_squared: float
    p: float
    n: int
    mean_x: float

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def se_at(self, x: float) -> float:
        """Of the line's own height, not of a new point."""
        return math.hypot(self.residual_sd / math.sqrt(self.n), self.slope_se * (x - self.mean_x))

    @property
    def t(self) -> float:
        """The standard errors to a 95% limit."""
        return float(special.stdtrit(self.n - 2, 0.975))


def straight_line(xs: Sequence[float], ys: Sequence[float]) -> Line:
    if len(xs) != len(ys) or len(xs) < 3 or len(set(xs)) < 2:
        raise EstimatorError("a line needs three points, at two or more different values")
    x, y = np.array(xs, dtype=np.float64), np.array(ys, dtype=np.float64)
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise EstimatorError("a line cannot pass through a missing or infinite value")
    n, dx, dy = len(x), x - x.mean(), (y - y.mean() if np.ptp(y) else 0 * y)
    slope = float(dx @ dy / (dx @ dx))
    left, spread = float(np.sum((dy - slope * dx) ** 2)), float(dy @ dy)
    sd = math.sqrt(left / (n - 2))
    slope_se = sd / math.sqrt(dx @ dx)
    return Line(
        float(y.mean() - slope * x.mean()),
        slope,
        math.hypot(sd / math.sqrt(n), slope_se * x.mean()),
        slope_se,
        sd,
        max(1 - left / spread, 0) if spread else 0,
        2 * float(special.stdtr(n - 2, -abs(slope) / slope_se)) if slope_se else float(not slope),
        n,
        float(x.mean()),
    )
