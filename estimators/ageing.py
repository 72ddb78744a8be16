"""From readers' ages to the age of a whole catch."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from scipy import special

from estimators.results import EstimatorError


@dataclass(frozen=True)
class Consensus:
    """`status` is agreed, averaged, waiting, disputed or discarded. The first two have an age."""

    status: str
    age: int | None = None


@dataclass(frozen=True)
class Precision:
    """`agreement` is the share of samples on which all readers agree. `mean_cv` is Chang's."""

    samples: int
    agreement: float | None
    mean_cv: float | None


@dataclass(frozen=True)
class BiasPoint:
    """The second reader's mean, with 95% limits, for the samples that the first gave one age."""

    age: int
    samples: int
    mean: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class AgeClass:
    age: int
    aged: int
    catch: float
    mean_length: float
    sd: float | None


@dataclass(frozen=True)
class LengthGroup:
    """One row of a key. With no aged fish it is a gap."""

    start: float
    caught: int
    aged: dict[int, int]


@dataclass(frozen=True)
class AgeLengthKey:
    """The classes' catches and `unassigned` add up to the fish caught."""

    groups: tuple[LengthGroup, ...]
    classes: tuple[AgeClass, ...]
    unassigned: int


def consensus(
    readings: Sequence[int | None], *, needed: int = 2, average_from: int = 10, within: float = 0.1
) -> Consensus:
    """Two readers agree, or a third sides with one. None is a reading of “unreadable”.

    Three that differ are averaged if all are `average_from` or more, and `within` that share of
    their mean.
    """
    ages = [age for age in readings if age is not None]
    votes = [*Counter(ages).most_common(2), (0, 0), (0, 0)]
    if votes[0][1] >= needed and votes[0][1] > votes[1][1]:
        return Consensus("agreed", votes[0][0])
    if len(readings) < needed:
        return Consensus("waiting")
    if len(readings) <= max(needed, 2) and ages:
        return Consensus("disputed")
    if len(ages) >= 2 and min(ages) >= average_from:
        mean = statistics.fmean(ages)
        if max(abs(age - mean) for age in ages) <= within * mean + 1e-9:
            return Consensus("averaged", math.floor(mean + 0.5))
    return Consensus("discarded")


def precision(samples: Iterable[Sequence[int]]) -> Precision:
    """Over the samples with two or more readings (Campana, Annand and McMillan 1995)."""
    read = [ages for ages in samples if len(ages) >= 2]
    if not read:
        return Precision(0, None, None)
    cvs = [statistics.stdev(ages) / (statistics.fmean(ages) or 1) for ages in read]
    return Precision(len(read), cvs.count(0) / len(read), statistics.fmean(cvs))


def age_bias(pairs: Iterable[tuple[int, int]]) -> tuple[BiasPoint, ...]:
    by_age = defaultdict(list)
    for first, second in pairs:
        by_age[first].append(second)
    points = []
    for age, others in sorted(by_age.items()):
        n, mean = len(others), statistics.fmean(others)
        if n == 1:
            points.append(BiasPoint(age, n, mean, None, None))
            continue
        reach = float(special.stdtrit(n - 1, 0.975)) * statistics.stdev(others) / math.sqrt(n)
        points.append(BiasPoint(age, n, mean, max(mean - reach, 0), mean + reach))
    return tuple(points)


def age_length_key(
    aged: Iterable[tuple[float, int]],
    caught: Iterable[float] | Mapping[float, int],
    width: float = 1,
) -> AgeLengthKey:
    """`aged` is lengths with ages. `caught` is every length, aged or not, or a count of each.

    An aged fish stands for caught / aged of its length group, in the catch at age and in the mean
    length and SD (DeVries and Frie 1996). A group with no aged fish is left unassigned.
    """
    if not 0 < width < math.inf:
        raise EstimatorError(f"the length group is {width:g} wide; it must be above zero")

    def group(length: float) -> int:
        if not 0 < length < math.inf:
            raise EstimatorError(f"a length is {length:g}; it must be above zero", column="length")
        return math.floor(length / width + 1e-9)

    numbers, read = Counter[int](), defaultdict(list)
    for length, count in Counter(caught).items():
        numbers[group(length)] += count
    for length, age in aged:
        read[group(length)].append((length, age))
    standing = defaultdict(list)
    for at, some in read.items():
        for length, age in some if numbers[at] else ():
            standing[age].append((length, numbers[at] / len(some)))
    return AgeLengthKey(
        tuple(
            LengthGroup(at * width, count, dict(sorted(Counter(a for _, a in read[at]).items())))
            for at, count in sorted(numbers.items())
        ),
        tuple(_age_class(age, some) for age, some in sorted(standing.items())),
        sum(count for at, count in numbers.items() if not read[at]),
    )


def _age_class(age: int, fish: Sequence[tuple[float, float]]) -> AgeClass:
    catch = math.fsum(weight for _, weight in fish)
    mean = math.fsum(length * weight for length, weight in fish) / catch
    squares = math.fsum(weight * (length - mean) ** 2 for length, weight in fish)
    sd = math.sqrt(squares / (catch - 1)) if len(fish) > 1 and catch > 1 else None
    return AgeClass(age, len(fish), catch, mean, sd)


def growth_index(
    classes: Iterable[AgeClass], standard: Mapping[int, float], least: int = 5
) -> float | None:
    """The mean difference from standard lengths, over the ages with `least` aged fish or more."""
    differences = [
        c.mean_length - standard[c.age] for c in classes if c.aged >= least and c.age in standard
    ]
    return statistics.fmean(differences) if differences else None


def yearly_growth_below(classes: Sequence[AgeClass], limit: float, least: int = 5) -> float | None:
    """The growth in mean length over the year in which fish reach a size limit."""
    means = {c.age: c.mean_length for c in classes if c.aged >= least}
    crossing = (a for a in sorted(means) if means[a] < limit <= means.get(a + 1, 0))
    age = next(crossing, None)
    return None if age is None else means[age + 1] - means[age]
