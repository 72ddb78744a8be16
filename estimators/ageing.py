"""From several readers' ages for a sample to one age, and how well the readers agree.

References:
    Campana, S. E., M. C. Annand, and J. I. McMillan. 1995. Graphical and statistical methods for
        determining the consistency of age determinations. Transactions of the American Fisheries
        Society 124:131-138.
    Chang, W. Y. B. 1982. A statistical method for evaluating the reproducibility of age
        determination. Canadian Journal of Fisheries and Aquatic Sciences 39:1208-1210.
    Faust, M. D. 2011. Effect of harvest mortality on muskellunge size structure in Wisconsin's
        ceded territory. Master's thesis, University of Wisconsin, Stevens Point.
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report).
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from estimators.numerics import t_95


@dataclass(frozen=True)
class Consensus:
    """What the readings of one sample come to.

    Attributes:
        status: "agreed" or "averaged" if there is an age. Otherwise it is "waiting" for enough
            readings, "disputed" until one more reader decides, or "discarded".
        age: The final age, or None.
    """

    status: str
    age: int | None = None


@dataclass(frozen=True)
class Precision:
    """How well the readers agree. With no samples, the two figures are None.

    Attributes:
        samples: The number of samples with two or more readings.
        agreement: The share of them on which all readers agree.
        mean_cv: Chang's mean coefficient of variation, as a share and not a percentage.
    """

    samples: int
    agreement: float | None
    mean_cv: float | None


@dataclass(frozen=True)
class BiasPoint:
    """One point of an age-bias plot.

    Attributes:
        age: An age that the first reader gave.
        samples: The number of samples that the first reader gave that age.
        mean: The second reader's mean age for those samples.
        lower: The lower 95% limit of that mean, or None for a single sample.
        upper: Its upper 95% limit, or None for a single sample.
    """

    age: int
    samples: int
    mean: float
    lower: float | None
    upper: float | None


def consensus(
    readings: Sequence[int | None], *, needed: int = 2, average_from: int = 10, within: float = 0.1
) -> Consensus:
    """Settle a sample's age from its readings. A reading of None means "unreadable".

    Formula:
        The first of these rules that applies gives the status.

        1. "agreed": `needed` readers give one age, and no other age has as many.
        2. "waiting": there are fewer than `needed` readings.
        3. "disputed": there are only `needed` readings (or two), and at least one is an age.
        4. "averaged": there are two or more ages, all are `average_from` or more, and each is
           `within` that share of their mean. The age is the mean, with a half rounded up.
        5. "discarded".

    Source:
        The Gogebic report's rule, in which two readers agree, or a third sides with one of them.

    Departures:
        The report averages only "occasionally", when ages of 10 or more are within 10% of each
        other. Here such ages are always averaged, and the 10% is measured from their mean.

    Example:
        >>> consensus([5, 6]).status
        'disputed'
        >>> consensus([5, 6, 6])
        Consensus(status='agreed', age=6)
        >>> consensus([10, 11, 12])
        Consensus(status='averaged', age=11)

    Checked against:
        Nine sets of readings that cover every rule (test_the_consensus_rule).
    """
    ages = [age for age in readings if age is not None]
    votes = Counter(ages)
    if votes:
        leading_age = max(votes, key=lambda age: votes[age])
        most_votes = votes.pop(leading_age)
        if most_votes >= needed and most_votes not in votes.values():
            return Consensus("agreed", leading_age)
    if len(readings) < needed:
        return Consensus("waiting")
    if len(readings) <= max(needed, 2) and ages:
        return Consensus("disputed")
    if len(ages) >= 2 and min(ages) >= average_from:
        mean = statistics.fmean(ages)
        # The 1e-9 keeps rounding from shutting out an age that is exactly at the edge.
        if max(abs(age - mean) for age in ages) <= within * mean + 1e-9:
            return Consensus("averaged", math.floor(mean + 0.5))
    return Consensus("discarded")


def precision(samples: Iterable[Sequence[int]]) -> Precision:
    """Measure how well readers agree, from each sample's readings.

    Samples with fewer than two readings are left out.

    Formula:
        agreement = the samples whose readings are all the same / the samples
        mean CV = the mean, over the samples, of SD(readings) / mean(readings)

        The standard deviation of k readings has k - 1 as its divisor.

    Source:
        The CV of Chang (1982), as described by Campana, Annand and McMillan (1995).

    Departures:
        Both figures are shares and not percentages. A sample that everyone reads as age 0 has a
        CV of 0, where the formula would divide by zero.

    Example:
        One sample has a CV of 0, and the other of 1.414 / 5 = 0.283. The third is left out.

        >>> readers = precision([[4, 4], [4, 6], [9]])
        >>> readers.samples, readers.agreement, round(readers.mean_cv, 3)
        (2, 0.5, 0.141)

    Checked against:
        That arithmetic (test_agreement_and_changs_cv).
    """
    reread = [ages for ages in samples if len(ages) >= 2]
    if not reread:
        return Precision(samples=0, agreement=None, mean_cv=None)
    # Most readings agree, and statistics.stdev is slow.
    cvs = [
        statistics.stdev(ages) / statistics.fmean(ages) if len(set(ages)) > 1 else 0.0
        for ages in reread
    ]
    return Precision(
        samples=len(reread), agreement=cvs.count(0) / len(reread), mean_cv=statistics.fmean(cvs)
    )


def age_bias(pairs: Iterable[tuple[int, int]]) -> tuple[BiasPoint, ...]:
    """Return the points of an age-bias plot, from two readers' ages for each sample.

    Where a point's limits leave out its own age, the two readers differ by more than chance.

    Formula:
        Take the n samples that the first reader gave one age. The second reader's ages for them
        have a standard deviation s, and Student's t has n - 1 degrees of freedom.

            limits = mean ± t s / sqrt(n)

    Source:
        The age-bias plot of Campana, Annand and McMillan (1995), as Faust (2011) describes it.

    Departures:
        The lower limit is cut off at zero.

    Example:
        The mean is 4.5, s / sqrt(n) is 0.2887, and t is 3.182.

        >>> (point,) = age_bias([(4, 4), (4, 4), (4, 5), (4, 5)])
        >>> point.age, point.mean, round(point.lower, 2), round(point.upper, 2)
        (4, 4.5, 3.58, 5.42)

    Checked against:
        Scipy's t interval for a mean (test_age_bias_limits_match_scipy).
    """
    second_by_first = defaultdict(list)
    for first, second in pairs:
        second_by_first[first].append(second)
    points = []
    for age, second_ages in sorted(second_by_first.items()):
        n = len(second_ages)
        mean = statistics.fmean(second_ages)
        lower = upper = None
        if n > 1:
            margin = t_95(n - 1) * statistics.stdev(second_ages) / math.sqrt(n)
            lower = max(mean - margin, 0)
            upper = mean + margin
        points.append(BiasPoint(age=age, samples=n, mean=mean, lower=lower, upper=upper))
    return tuple(points)
