"""Does a daily table look like a closed lake, where R/C rises in proportion to M?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from estimators.results import CensusDay

_SMALLEST_EXPECTED = 5  # the usual floor for a chi-square cell


@dataclass(frozen=True)
class Closure:
    """P-values of the two tests, or None where the table is too small for one."""

    fit_p: float | None
    drift_p: float | None
    falling: bool  # later days held fewer marked fish than M predicts


def closure(days: Sequence[CensusDay]) -> Closure:
    """Test R against its expectation C M / N, with N = sum(C M) / sum(R).

    The fit is Pearson's chi-square, with neighbouring days pooled until each cell expects five
    recaptures. The drift is the score test for a trend of ln(R / C M) over the days' order. Both
    use the binomial variance, which is a little wide for sampling without replacement.
    """
    used = [(i, d) for i, d in enumerate(days) if d.caught and d.marked_at_large]
    recaptures = sum(d.recaptured for _, d in used)
    if len(used) < 2 or recaptures < 2 * _SMALLEST_EXPECTED:
        return Closure(None, None, False)
    rate = recaptures / sum(d.caught * d.marked_at_large for _, d in used)
    expected = [d.caught * d.marked_at_large * rate for _, d in used]
    # The floor keeps a day on which nearly every fish is marked from having no variance at all.
    variance = [e * max(1 - e / d.caught, 0.05) for e, (_, d) in zip(expected, used, strict=True)]
    residual = [d.recaptured - e for e, (_, d) in zip(expected, used, strict=True)]

    cells = [[0.0, 0.0, 0.0]]
    for cell in zip(expected, residual, variance, strict=True):
        if cells[-1][0] >= _SMALLEST_EXPECTED:
            cells.append([0.0, 0.0, 0.0])
        cells[-1] = [a + b for a, b in zip(cells[-1], cell, strict=True)]
    if cells[-1][0] < _SMALLEST_EXPECTED:
        cells[-2:] = [[a + b for a, b in zip(*cells[-2:], strict=True)]]
    chi_square = sum(r * r / v for _, r, v in cells)
    fit_p = float(special.chdtrc(len(cells) - 1, chi_square)) if len(cells) > 1 else None

    middle = sum(i * e for (i, _), e in zip(used, expected, strict=True)) / recaptures
    score = sum((i - middle) * r for (i, _), r in zip(used, residual, strict=True))
    spread = sum((i - middle) ** 2 * v for (i, _), v in zip(used, variance, strict=True))
    drift_p = math.erfc(abs(score) / math.sqrt(2 * spread)) if len(cells) > 1 else None
    return Closure(fit_p, drift_p, score < 0)
