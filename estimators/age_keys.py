"""From the fish that were aged to the ages, and lengths at age, of a whole catch.

References:
    Caroffino, D. C., and P. A. Hanchin. 2011. Michigan Department of Natural Resources, Fisheries
        Special Report 59 (the Michigamme report).
    DeVries, D. R., and R. V. Frie. 1996. Determination of age and growth. Pages 483-512 in
        Fisheries Techniques, second edition. American Fisheries Society.
    Hanchin, P. A. 2011. Michigan Department of Natural Resources, Fisheries Special Report 58
        (the Gogebic report).
    Schneider, J. C., P. W. Laarman, and H. Gowing. 2000. Age and growth methods and state
        averages. Chapter 9 in Manual of Fisheries Survey Methods II.
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from estimators.results import EstimatorError


@dataclass(frozen=True)
class AgeClass:
    """The fish of one age in a catch.

    Attributes:
        age: The age in years.
        aged: How many of the fish that were aged had this age.
        catch: How many of all the fish caught are estimated to have it.
        mean_length: Their weighted mean length.
        sd: The weighted standard deviation of their lengths, or None with too few fish.
        effective_aged: How many equally weighted fish would give as precise a mean length.
    """

    age: int
    aged: int
    catch: float
    mean_length: float
    sd: float | None
    effective_aged: float | None = None


@dataclass(frozen=True)
class LengthGroup:
    """One row of an age-length key.

    Attributes:
        start: The shortest length in the group.
        caught: How many fish of the group were caught.
        aged: How many of its aged fish had each age. If this is empty, the key has a gap here.
    """

    start: float
    caught: int
    aged: dict[int, int]


@dataclass(frozen=True)
class AgeLengthKey:
    """A key, and the catch at age that follows from it.

    Attributes:
        groups: The length groups in which fish were caught, shortest first.
        classes: The age classes, youngest first.
        unassigned: The fish in groups with no aged fish. These and the classes' catches add up to
            all the fish caught.
    """

    groups: tuple[LengthGroup, ...]
    classes: tuple[AgeClass, ...]
    unassigned: int


def age_length_key(
    aged: Iterable[tuple[float, int]],
    caught: Iterable[float] | Mapping[float, int],
    width: float = 1,
) -> AgeLengthKey:
    """Share a catch out among ages, by the ages of some of the fish in each length group.

    `aged` has the length and age of each aged fish. `caught` has the length of every fish, aged or
    not, or else a count for each length. The groups start at the multiples of `width`.

    Formula:
        Each aged fish stands for w fish, where w is its length group's fish caught / fish aged.
        The sums are over the aged fish of one age, whose lengths are L.

            catch = sum(w)
            mean length = sum(w L) / sum(w)
            SD = sqrt(sum[w (L - mean length)^2] / (sum(w) - 1))

    Source:
        The age-length key of DeVries and Frie (1996), with weighted mean lengths at age, as the
        Gogebic report uses it.

    Departures:
        A length group with no aged fish is left unassigned, and borrows nothing from its
        neighbours. The report does not print its formula for the SD, so that is this package's
        reading of it.

    Example:
        Two aged fish stand for the ten caught at 14 inches, and one for the three at 15. So age 4
        has 5 + 3 fish, with a mean length of (5 × 14.6 + 3 × 15.4) / 8 = 14.9. No 16-inch fish
        was aged.

        >>> key = age_length_key([(14.2, 3), (14.6, 4), (15.4, 4)], caught={14: 10, 15: 3, 16: 1})
        >>> [(one.age, one.catch, round(one.mean_length, 1)) for one in key.classes]
        [(3, 5.0, 14.2), (4, 8.0, 14.9)]
        >>> key.unassigned
        1

    Checked against:
        The plain count, mean and SD of a catch in which each aged fish is written out as many
        times as it stands for (test_the_key_matches_a_catch_written_out_in_full). The number of
        fish, in random catches (test_the_key_conserves_the_fish).
    """
    if not 0 < width < math.inf:
        raise EstimatorError(f"the length group is {width:g} wide; it must be above zero")

    def group_of(length: float) -> int:
        if not 0 < length < math.inf:
            raise EstimatorError(f"a length is {length:g}; it must be above zero", column="length")
        # The 1e-9 keeps rounding from putting a length on a boundary into the group below.
        return math.floor(length / width + 1e-9)

    caught_by_group = Counter[int]()
    for length, count in Counter(caught).items():
        caught_by_group[group_of(length)] += count
    aged_by_group = defaultdict(list)
    for length, age in aged:
        aged_by_group[group_of(length)].append((length, age))

    weighted_lengths_by_age = defaultdict(list)
    for group, aged_fish in aged_by_group.items():
        if caught_by_group[group]:
            stands_for = caught_by_group[group] / len(aged_fish)
            for length, age in aged_fish:
                weighted_lengths_by_age[age].append((length, stands_for))
    classes = [_age_class(age, fish) for age, fish in sorted(weighted_lengths_by_age.items())]

    groups = []
    for group, count in sorted(caught_by_group.items()):
        ages = Counter(age for _, age in aged_by_group[group])
        groups.append(
            LengthGroup(start=group * width, caught=count, aged=dict(sorted(ages.items())))
        )
    unassigned = sum(group.caught for group in groups if not group.aged)
    return AgeLengthKey(tuple(groups), tuple(classes), unassigned)


def _age_class(age: int, fish: Sequence[tuple[float, float]]) -> AgeClass:
    """Summarize one age from each aged fish's length and the number of fish that it stands for."""
    catch = math.fsum(stands_for for _, stands_for in fish)
    mean = math.fsum(length * stands_for for length, stands_for in fish) / catch
    squares = math.fsum(stands_for * (length - mean) ** 2 for length, stands_for in fish)
    sd = math.sqrt(squares / (catch - 1)) if len(fish) > 1 and catch > 1 else None
    effective = catch**2 / math.fsum(stands_for**2 for _, stands_for in fish)
    return AgeClass(
        age=age, aged=len(fish), catch=catch, mean_length=mean, sd=sd, effective_aged=effective
    )


def plus_group(classes: Sequence[AgeClass], least: int = 5) -> AgeClass | None:
    """Pool the oldest ages, which must come last, until they hold `least` aged fish.

    The result's `age` is the youngest in the group. It is None if the oldest age has enough fish by
    itself, or if the group would take in every age.

    Formula:
        The sums are over the pooled ages, each with its catch C, mean length L and SD s.

            mean length = sum(C L) / sum(C)
            SD = sqrt(sum[(C - 1) s^2 + C (L - mean length)^2] / (sum(C) - 1))

    Source:
        The Gogebic report pools its largest inch groups until they hold enough tagged fish, and the
        Michigamme report trusts a mean length only from five aged fish.

    Departures:
        Neither report pools ages. Doing so by those two rules is this package's own.

    Example:
        These are the oldest walleyes in Tables 8 and 11 of the Gogebic report. Ages 13 and over
        have a mean length of (19 × 22.4 + 10 × 22.1 + 25.6) / 30 = 22.4 inches.

        >>> rows = [(12, 3, 15, 21.6, 1.4), (13, 4, 19, 22.4, 3.0), (14, 2, 10, 22.1, 2.4)]
        >>> plus = plus_group([AgeClass(*row) for row in [*rows, (15, 1, 1, 25.6, None)]])
        >>> plus.age, plus.aged, plus.catch, round(plus.mean_length, 1)
        (13, 7, 30.0, 22.4)

    Checked against:
        A key in which those fish were all given one age (test_a_plus_group_is_as_if_one_age).
    """
    start = len(classes) - 1
    while start > 0 and sum(one.aged for one in classes[start:]) < least:
        start -= 1
    pooled = classes[start:]
    if start < 1 or len(pooled) == 1:
        return None
    catch = math.fsum(one.catch for one in pooled)
    mean = math.fsum(one.catch * one.mean_length for one in pooled) / catch
    squares = math.fsum(
        (one.catch - 1) * (one.sd or 0) ** 2 + one.catch * (one.mean_length - mean) ** 2
        for one in pooled
    )
    return AgeClass(
        age=pooled[0].age,
        aged=sum(one.aged for one in pooled),
        catch=catch,
        mean_length=mean,
        sd=math.sqrt(squares / (catch - 1)) if catch > 1 else None,
    )


def growth_index(
    classes: Iterable[AgeClass], standard: Mapping[int, float], least: int = 5
) -> float | None:
    """Return how much longer fish are, on average, than the `standard` length for their age.

    Only ages with a standard length and at least `least` aged fish count. With none, it is None.

    Formula:
        index = the mean, over those ages, of (mean length - standard length)

    Source:
        The mean growth index of Schneider, Laarman and Gowing (2000), as the Gogebic report
        describes it. Its standard lengths are Michigan's state averages. The minimum of five aged
        fish is that of the Michigamme report's Table 10.

    Departures:
        None is known.

    Example:
        Table 10 of the Michigamme report gives -3.5 inches for walleyes of ages 2 to 10.

        >>> ages = range(2, 11)
        >>> lengths = [7.9, 11.5, 14.3, 15.2, 15.7, 16.5, 16.3, 17.6, 18.4]
        >>> aged = [5, 10, 32, 36, 13, 38, 40, 39, 15]
        >>> state = [10.4, 13.9, 15.8, 17.6, 19.2, 20.6, 21.6, 22.4, 23.1]
        >>> classes = [
        ...     AgeClass(age, aged=n, catch=n, mean_length=length, sd=None)
        ...     for age, n, length in zip(ages, aged, lengths)
        ... ]
        >>> round(growth_index(classes, dict(zip(ages, state))), 1)
        -3.5

    Checked against:
        That figure (test_michigamme_growth_index).
    """
    differences = [
        age_class.mean_length - standard[age_class.age]
        for age_class in classes
        if age_class.aged >= least and age_class.age in standard
    ]
    return statistics.fmean(differences) if differences else None


def yearly_growth_below(classes: Sequence[AgeClass], limit: float, least: int = 5) -> float | None:
    """Return the growth in mean length over the year in which fish reach a size limit.

    Only ages with at least `least` aged fish count. It is None if no two successive ones lie on
    either side of the limit.

    Formula:
        growth = L(a + 1) - L(a), for the youngest age a at which L(a) < limit <= L(a + 1)

        L(a) is the mean length at age a.

    Source:
        The Gogebic report takes the yearly growth of slightly sublegal fish from mean lengths at
        age, to tell which fish grew into legal size during the creel survey.

    Departures:
        The report does not say which ages it uses. The choice of the year that crosses the limit
        is this package's own.

    Example:
        In Table 10 of the Michigamme report, walleyes pass 15 inches between ages 4 and 5, when
        they grow from 14.3 to 15.2 inches.

        >>> classes = [
        ...     AgeClass(age, aged=n, catch=n, mean_length=length, sd=None)
        ...     for age, n, length in [(3, 10, 11.5), (4, 32, 14.3), (5, 36, 15.2)]
        ... ]
        >>> round(yearly_growth_below(classes, limit=15), 1)
        0.9

    Checked against:
        That subtraction, with ages 2 to 11 of the table (test_michigamme_growth_index).
    """
    means = {
        age_class.age: age_class.mean_length for age_class in classes if age_class.aged >= least
    }
    for age in sorted(means):
        if age + 1 in means and means[age] < limit <= means[age + 1]:
            return means[age + 1] - means[age]
    return None
