"""Dividing a species' catch into samples that can each be taken as a whole.

Each gear catches its own sizes, and each season shows different fish, so neither is mixed unasked.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from db.records import Fish, Lift, Species
from estimators import CatchShare, catch_share
from fieldapp.results.netting.individuals import keys_of
from fieldapp.results.netting.summary import first_captures
from fieldapp.survey.snapshot import Snapshot

POOLED = "all lifts together"
_PURPOSE_WORDS = {"recapture": "recapture run", "summer": "after marking"}


class Sample(NamedTuple):
    """One species' fish from the lifts of one gear and purpose, or from every lift."""

    label: str
    gear: str | None  # None if several are pooled
    purpose: str | None  # likewise
    lifts: list[Lift]  # with those that caught none
    catch: list[Fish]
    each_once: list[Fish]  # without the recaptures


def samples_of(snapshot: Snapshot, species: Species) -> list[Sample]:
    """Give a sample for each gear and purpose that caught the species, with the largest first.

    If there were lifts of more than one such kind, a last sample pools them all.
    """
    lifts_by_kind = defaultdict[tuple[str, str], list[Lift]](list)
    for lift in snapshot.lifted:
        lifts_by_kind[lift.gear, snapshot.purposes[lift.id]].append(lift)
    purposes_by_gear = Counter(gear for gear, _ in lifts_by_kind)
    whole_catch = snapshot.catch_by_species().get(species.id, [])
    samples = []
    for (gear, purpose), lifts in lifts_by_kind.items():
        lift_ids = {lift.id for lift in lifts}
        catch = [fish for fish in whole_catch if fish.lift_id in lift_ids]
        if not catch:
            continue
        label = gear
        if purposes_by_gear[gear] > 1:
            label += f", {_PURPOSE_WORDS.get(purpose, purpose)}"
        if purpose == "marking" or len(lifts_by_kind) == 1:
            each_once = first_captures(catch, snapshot)
        else:
            each_once = _new_to_later_sample(catch, purpose, snapshot)
        samples.append(Sample(label, gear, purpose, lifts, catch, each_once))
    samples.sort(key=lambda sample: (-number_of(sample.catch), sample.label))
    if samples and len(lifts_by_kind) > 1:
        samples.append(
            Sample(
                label=POOLED,
                gear=samples[0].gear if len(purposes_by_gear) == 1 else None,
                purpose=None,
                lifts=snapshot.lifted,
                catch=whole_catch,
                each_once=first_captures(whole_catch, snapshot),
            )
        )
    return samples


def _new_to_later_sample(catch: Sequence[Fish], purpose: str, snapshot: Snapshot) -> list[Fish]:
    """Leave out only the fish that this sample itself had caught before.

    To leave out all that were marked in spring would take away adults, and leave the young.
    """
    seen: set[str] = set()
    new = []
    for fish in catch:
        keys = keys_of(fish)
        has_runs_clip = purpose == "recapture" and snapshot.setup.is_run_clip(fish.clip_seen)
        if seen.isdisjoint(keys) and not has_runs_clip:
            new.append(fish)
        seen.update(keys)
    return new


def number_of(catch: Iterable[Fish]) -> int:
    return sum(fish.number for fish in catch)


def at_least(least: int) -> Callable[[Fish], bool]:
    """Return a test of whether a fish was measured, and found to be this long."""
    return lambda fish: fish.length is not None and fish.length >= least


def share_of(catch: Iterable[Fish], is_part: Callable[[Fish], bool]) -> CatchShare | None:
    """Give the percentage of these fish that pass a test, or None if there are no fish."""
    parts, wholes = Counter[str](), Counter[str]()
    for fish in catch:
        wholes[fish.lift_id] += fish.number
        if is_part(fish):
            parts[fish.lift_id] += fish.number
    if not wholes.total():
        return None
    return catch_share([parts[lift_id] for lift_id in wholes], list(wholes.values()))
