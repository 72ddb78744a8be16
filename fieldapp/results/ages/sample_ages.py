"""Where each age structure stands, and how well its readers agree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import estimators
from db.records import AgeReading, Fish, Override
from estimators import BiasPoint, Consensus, Precision
from fieldapp.rules.ages import AgedFish, age_in_range, ages_unlike_lengths
from fieldapp.rules.findings import RecordFinding
from fieldapp.rules.samples import sample_key
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded

STATES = ("agreed", "averaged", "given", "unread", "waiting", "disputed", "discarded")


class SampleAge(NamedTuple):
    """One fish's age structure, with its readings and the age that they settle on."""

    fish: Fish
    readings: list[AgeReading]
    consensus: Consensus

    def by(self, reader: str) -> AgeReading | None:
        """Find this reader's reading, if there is one."""
        return next((r for r in self.readings if folded(r.reader) == folded(reader)), None)


@dataclass(frozen=True)
class ReaderPair:
    """How well two readers agree on the samples that both have read."""

    first: str
    second: str
    precision: Precision
    bias: tuple[BiasPoint, ...]


def verdicts(snapshot: Snapshot, fish: Iterable[Fish] | None = None) -> list[SampleAge]:
    """Settle the age of each of these fish that has a sample or an age, in envelope order.

    An age given with the catch stands until two readers have read the sample.
    """
    settings = snapshot.setup.settings
    if fish is None:
        fish = snapshot.fish.values()
    by_fish = defaultdict(list)
    for reading in snapshot.of(AgeReading).values():
        by_fish[reading.fish_id].append(reading)
    samples = []
    for one in fish:
        if not (one.sample or one.age is not None or one.id in by_fish):
            continue
        readings = sorted(by_fish.get(one.id, ()), key=lambda reading: folded(reading.reader))
        consensus = estimators.consensus(
            [reading.age for reading in readings],
            needed=settings.age_readers,
            average_from=settings.average_ages_from,
            within=settings.average_ages_within,
        )
        if one.age is not None and consensus.status == "waiting":
            consensus = Consensus("given", one.age)
        elif not readings:
            consensus = Consensus("unread")
        samples.append(SampleAge(one, readings, consensus))
    return sorted(samples, key=lambda one: (sample_key(one.fish.sample or ""), one.fish.id))


def length_findings(snapshot: Snapshot, samples: Iterable[SampleAge]) -> Iterator[RecordFinding]:
    """Check each settled age against its fish's length. Until it is settled, readers stay blind."""
    aged = [
        AgedFish(length=fish.length, age=consensus.age, fish=fish)
        for fish, _, consensus in samples
        if fish.length and consensus.age is not None
    ]
    return ages_unlike_lengths(aged, snapshot.setup)


def number_doubted(snapshot: Snapshot, samples: Sequence[SampleAge]) -> int:
    """Count the settled ages that are implausible, apart from those accepted with a reason."""
    accepted = {(one.record_id, one.code) for one in snapshot.of(Override).values() if one.reason}
    unlike_length = length_findings(snapshot, samples)
    count = sum((fish.id, finding.code) not in accepted for fish, finding in unlike_length)
    for fish, readings, consensus in samples:
        if finding := age_in_range(consensus.age, snapshot.evidence.species(fish)):
            ids = [fish.id, *(reading.id for reading in readings)]
            if not any((record_id, finding.code) in accepted for record_id in ids):
                count += 1
    return count


def queue(samples: Sequence[SampleAge], reader: str) -> list[SampleAge]:
    """List the samples that one reader can help to settle, with the disputes first."""
    unsettled = [
        sample
        for sample in samples
        if sample.fish.sample
        and sample.consensus.status in ("disputed", "waiting", "unread")
        and not sample.by(reader)
    ]
    return sorted(unsettled, key=lambda sample: sample.consensus.status != "disputed")


def tally(samples: Sequence[SampleAge]) -> dict[str, int]:
    """Count the samples in each of `STATES`."""
    counts = Counter(sample.consensus.status for sample in samples)
    return {state: counts[state] for state in STATES}


def precision(samples: Sequence[SampleAge]) -> Precision:
    """Measure the agreement among all readers."""
    return estimators.precision(
        [reading.age for reading in sample.readings if reading.age is not None]
        for sample in samples
    )


def reader_pairs(samples: Sequence[SampleAge]) -> list[ReaderPair]:
    """Compare each pair of readers, starting with the pair that shares the most samples."""
    first_spellings: dict[str, str] = {}
    ages_by_pair = defaultdict(list)
    for sample in samples:
        ages = []
        for reading in sample.readings:
            if reading.age is not None:
                reader = first_spellings.setdefault(folded(reading.reader), reading.reader)
                ages.append((reader, reading.age))
        for (first, first_age), (second, second_age) in combinations(ages, 2):
            ages_by_pair[first, second].append((first_age, second_age))
    pairs = []
    for first, second in sorted(ages_by_pair, key=lambda pair: (-len(ages_by_pair[pair]), pair)):
        shared = ages_by_pair[first, second]
        pairs.append(
            ReaderPair(
                first=first,
                second=second,
                precision=estimators.precision(shared),
                bias=estimators.age_bias(shared),
            )
        )
    return pairs
