"""The spring's catch of a species, and the age-length keys that share it out among ages."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence

import estimators
from db.records import Fish, Species
from estimators import AgeLengthKey, LengthGroup
from fieldapp.protocol.setup import Setup
from fieldapp.results.ages import sample_ages
from fieldapp.results.ages.sample_ages import SampleAge
from fieldapp.results.netting.summary import first_captures
from fieldapp.survey.snapshot import Snapshot

SEXES = ("all", "M", "F")


def spring_catch(snapshot: Snapshot, species: Species) -> list[Fish]:
    """Return the fish of the marking, and of any recapture run that soon followed it."""
    last_day = snapshot.marking_ends
    catch = snapshot.catch_by_species(last_day).get(species.id, [])
    if last_day is None:
        return catch
    soon = last_day + dt.timedelta(days=snapshot.setup.settings.summer_gap_days)
    in_run = snapshot.catch_for("recapture", species.id, soon)
    return catch + [fish for fish in in_run if snapshot.evidence.day(fish) > last_day]


def key_of(
    samples: Sequence[SampleAge], caught: Sequence[Fish], *, sex: str, setup: Setup
) -> AgeLengthKey:
    """Make the key of one sex, or of `all` fish. `caught` must hold each fish once."""
    scale = setup.units.stored_per_length
    lengths = Counter[float]()
    for fish in caught:
        if fish.length and sex in ("all", fish.sex):
            lengths[fish.length / scale] += fish.number
    aged: list[tuple[float, int]] = []
    for sample in samples:
        fish, age = sample.fish, sample.consensus.age
        if fish.length and age is not None and sex in ("all", fish.sex):
            aged += [(fish.length / scale, age)] * fish.number
    return estimators.age_length_key(aged, lengths, setup.settings.length_group)


def key_of_all_fish(snapshot: Snapshot, species: Species) -> AgeLengthKey:
    """Make the key of both sexes together."""
    catch = spring_catch(snapshot, species)
    samples = sample_ages.verdicts(snapshot, catch)
    return key_of(samples, first_captures(catch, snapshot), sex="all", setup=snapshot.setup)


def keys_by_sex(
    samples: Sequence[SampleAge], caught: Sequence[Fish], setup: Setup
) -> dict[str, AgeLengthKey]:
    """Make the key of each of `SEXES`."""
    return {sex: key_of(samples, caught, sex=sex, setup=setup) for sex in SEXES}


def groups_by_sex(keys: Mapping[str, AgeLengthKey]) -> list[LengthGroup]:
    """Split each length group of all fish into its males, its females and the rest.

    At one length males are older than females, and a quota for each sex ages as many of the scarce
    sex as of the common one. One key for both would then give the catch the wrong ages. A group
    stays whole if one sex had none aged. Unsexed fish with none aged take the whole group's ages.
    """
    by_start = [{group.start: group for group in keys[sex].groups} for sex in ("M", "F")]
    groups = []
    for whole in keys["all"].groups:
        sexed = [of_sex[whole.start] for of_sex in by_start if whole.start in of_sex]
        if not all(part.aged for part in sexed):
            groups.append(whole)
            continue
        groups += sexed
        if unsexed := whole.caught - sum(part.caught for part in sexed):
            aged = Counter(whole.aged)
            for part in sexed:
                aged -= Counter(part.aged)
            groups.append(LengthGroup(whole.start, unsexed, dict(aged) or whole.aged))
    return groups
