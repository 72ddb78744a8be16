"""A survey's size structure and catch per effort. Gears are never pooled."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import estimators
from db.records import Fish, Lift, Species
from estimators import Notice, Quantity
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units
from fieldapp.results.comparing import conditions
from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.comparing.values import Entry, Index, Standard, Subject, Value, with_limits
from fieldapp.results.netting import effort
from fieldapp.results.sizes import cautions
from fieldapp.results.sizes.catch_rates import FEWEST_LIFTS, catch_rates
from fieldapp.results.sizes.samples import POOLED, Sample, samples_of
from fieldapp.results.sizes.sizes import size_indices
from fieldapp.results.sizes.standards import SizeClasses, size_classes
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded, plural

NETTING = "catch-per-"  # the start of a subject's key
_PURPOSES = {"recapture": ", recapture run", "summer": ", after marking", "index": ", index lifts"}
_SIZES = Subject(
    topic="sizes",
    key="sizes",
    title="size structure",
    lacking="no fish measured",
    note="A PSD is the percentage of fish of stock length that reach a greater one. The limits "
    "take the lift as the unit.",
)


def standard_of(species: Species, snapshot: Snapshot) -> Standard:
    units = snapshot.setup.units
    samples = _measured_samples(snapshot, species)
    main = _kind(samples[0]) if samples else None
    return Standard(species, units, size_classes(species, units), sample=main)


def _kind(sample: Sample) -> tuple[str, str | None]:
    return folded(sample.gear or ""), sample.purpose


def _measured_samples(snapshot: Snapshot, species: Species) -> list[Sample]:
    samples = [one for one in samples_of(snapshot, species) if one.label != POOLED]
    return [one for one in samples if any(fish.length for fish in one.each_once)]


def like_sample(species: Species, snapshot: Snapshot, standard: Standard) -> Sample | None:
    """Choose the sample that is most like the first survey's, or else the largest."""
    gear, purpose = standard.sample or (None, None)

    def likeness(sample: Sample) -> tuple[bool, bool]:
        return _kind(sample) == (gear, purpose), _kind(sample)[0] == gear

    return max(_measured_samples(snapshot, species), key=likeness, default=None)


def _classes(species: Species, setup: Setup, standard: Standard) -> tuple[SizeClasses, Units]:
    """Give the first survey's size classes with their units, or else this survey's own.

    The published inches and millimetres are not the same lengths, so one set must serve for both.
    """
    if standard.classes.boundaries and setup.units.length_kind == standard.units.length_kind:
        return standard.classes, standard.units
    return size_classes(species, setup.units), setup.units


def _of_classes(lengths: Sequence[int], units: Units) -> Condition:
    words = " and ".join(map(units.digits, lengths))
    return Condition("size-classes", f"classes from {words} {units.length}")


def size_structure(
    sample: Sample, species: Species, snapshot: Snapshot, standard: Standard
) -> Iterator[Entry]:
    units = standard.units
    measured = [fish for fish in sample.each_once if fish.length]
    shared = [
        conditions.of_length_kind(snapshot.setup),
        *conditions.of_catch(sample.catch, snapshot.lifts),
    ]
    method = f"the catch by {sample.gear}{_PURPOSES.get(sample.purpose or '', '')}"
    classes, their_units = _classes(species, snapshot.setup, standard)
    # Keyed by place, so that one at other lengths goes in the same column and is marked there.
    for place, psd in enumerate(size_indices(measured, classes, their_units)[:2], start=1):
        share = psd.share
        weakness = None
        if psd.is_weak:
            weakness = "too few fish" if share.whole < cautions.FEWEST_FISH else "imprecise"
        value = Value(share.percent, share.lower, share.upper, method=method, weakness=weakness)
        lengths = [classes.stored(their_units)[0], their_units.stored(psd.length)]
        yield Entry(
            _SIZES,
            Index(f"psd-{place}", psd.index, psd.index, "", 0),
            value.under(*shared, _of_classes(lengths, units)),
        )
    symbol = units.length_symbol
    yield Entry(
        _SIZES,
        Index("mean-length", f"Mean length ({symbol})", "mean length", symbol, units.places),
        _mean_length(measured, method).scaled(1 / units.stored_per_length).under(*shared),
    )


def _mean_length(measured: Sequence[Fish], method: str) -> Value:
    """Give the mean stored length, allowing for the likeness of fish that were caught together."""
    numbers, totals = effort.catch_by_lift(measured), Counter[str]()
    for fish in measured:
        totals[fish.lift_id] += (fish.length or 0) * fish.number
    means = [totals[lift_id] / number for lift_id, number in numbers.items()]
    return with_limits(
        estimators.mean_of(means, weights=list(numbers.values())),
        method=method,
        sampled=len(means),
        weakness="too few fish" if numbers.total() < cautions.FEWEST_FISH else None,
    )


def warnings(sample: Sample, species: Species, setup: Setup) -> list[Notice]:
    """Give a sample's cautions, but for that of its season, which the comparison checks itself."""
    found = cautions.cautions(sample, species, setup.units)
    return [one for one in found if one.code != "spawning-sample"]


def catch_per_effort(species: Species, snapshot: Snapshot, standard: Standard) -> Iterator[Entry]:
    """Give a rate for each gear and purpose. One that caught none of the species gives zero."""
    caught = {(one.gear, one.purpose): one for one in samples_of(snapshot, species)}
    lifts_by_kind = defaultdict[tuple[str, str], list[Lift]](list)
    for lift in snapshot.lifted:
        if effort.effort_of(lift, snapshot.setup):
            lifts_by_kind[lift.gear, snapshot.purposes[lift.id]].append(lift)
    for (gear, purpose), lifts in lifts_by_kind.items():
        empty = Sample(gear, gear, purpose, lifts, catch=[], each_once=[])
        sample = caught.get((gear, purpose), empty)._replace(lifts=lifts)
        yield from _rates(sample, species, snapshot.setup, standard)


def _rates(sample: Sample, species: Species, setup: Setup, standard: Standard) -> Iterator[Entry]:
    gear, units = sample.gear or "", standard.units
    unit, to_units = effort.unit_of(gear, setup), 1.0
    shared = [conditions.of_time_of_year(sample.lifts)]
    method = f"mean of {plural(len(sample.lifts), 'lift')}"
    if setup.effort_of(gear) == "distance":
        method = f"catch ÷ distance of {plural(len(sample.lifts), 'run')}"
        unit = "km" if units.is_metric else "mile"
        to_units = units.km_per_distance / setup.units.km_per_distance
    elif setup.effort_of(gear) == "nights":
        shared.append(conditions.of_nights([lift.nights or 0 for lift in sample.lifts]))
    name = f"{gear}{_PURPOSES.get(sample.purpose or '', '')}"
    subject = Subject(
        topic="catch-rates",
        key=f"{NETTING}{unit}-{folded(gear)}-{sample.purpose}",
        title=f"catch per {unit} ({name})",
        lacking="no such lifts with a known effort",
        note="Recaptures are counted. Nets that are set to mark fish go where the fish are, so "
        "their catch is a poor index of abundance."
        if sample.purpose == "marking"
        else "Recaptures are counted.",
    )
    classes, their_units = _classes(species, setup, standard)
    stock = classes.stored(their_units)[:1]
    why_weak = "too few lifts" if len(sample.lifts) < FEWEST_LIFTS else "imprecise"
    for group in catch_rates(sample, SizeClasses(), stock, setup):
        if group.kind not in ("all", "from"):
            continue
        rate = group.rate
        value = with_limits(
            Quantity(rate.mean, None if rate.se is None else rate.se**2),
            method=method,
            sampled=len(sample.lifts),
            weakness=why_weak if group.is_weak else None,
        )
        if not group.caught:  # a run of zeros has no spread, but that does not make it exact
            value = Value(0, method=method, weakness="none caught")
        value = value.scaled(to_units).under(*shared)
        words = f"catch by {name}"
        if group.kind == "all":
            yield Entry(subject, Index("all", f"Fish per {unit}", words, f"per {unit}", 2), value)
        else:
            label, words = f"Of stock length per {unit}", f"{words} of fish of stock length"
            yield Entry(
                subject,
                Index("stock", label, words, f"per {unit}", 2),
                value.under(conditions.of_length_kind(setup), _of_classes(stock, units)),
            )
