"""A species' size and catch indices. The fields of these classes are the JSON of `sizes`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from db.records import Fish, Species
from estimators import CatchShare, Notice
from fieldapp.errors import InputError
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.protocol.units import Units
from fieldapp.results.netting.effort import efforts_by_gear, unit_of
from fieldapp.results.sizes.catch_rates import GroupRate, catch_rates
from fieldapp.results.sizes.cautions import cautions, is_weak
from fieldapp.results.sizes.condition import Condition, condition
from fieldapp.results.sizes.samples import Sample, at_least, number_of, samples_of, share_of
from fieldapp.results.sizes.standards import SizeClasses, size_classes
from fieldapp.survey.snapshot import Snapshot


@dataclass(frozen=True)
class SizeIndex:
    """Of the fish of stock length, the percentage that reach a greater one."""

    index: str  # like PSD-Q
    length: float
    share: CatchShare
    is_weak: bool


@dataclass(frozen=True)
class SexRatio:
    """The sexes of the fish from one length up, or of all fish."""

    from_length: float | None
    males: int
    females: int
    unknown_sex: int
    males_per_female: float | None
    male_share: CatchShare | None  # the males, of these fish whose sex is known
    share_of_males: CatchShare | None  # these males, of all the measured males
    is_weak: bool  # of the ratio, and of `male_share`


@dataclass(frozen=True)
class SampleSizes:
    """The indices from the lifts of one gear and purpose, or from every lift."""

    sample: str
    gear: str | None  # None if several are pooled
    purpose: str | None  # likewise
    effective_lifts: int
    effort_unit: str | None
    caught: int  # with recaptures
    fish: int  # without them
    measured: int
    mean_length: float | None
    length_groups: dict[float, int]
    psd: list[SizeIndex]
    condition: Condition
    catch_rates: list[GroupRate]
    sexes: list[SexRatio]
    warnings: list[Notice]


@dataclass(frozen=True)
class Sizes:
    """One species' indices, from each sample. Lengths are in the survey's unit."""

    species: str
    name: str
    length_symbol: str
    group_width: float
    classes: SizeClasses
    samples: list[SampleSizes]  # the largest first, and any that pools the others last


def measured_species(snapshot: Snapshot) -> list[Species]:
    """List the species of which any fish was measured, with the targets first."""
    caught = snapshot.catch_by_species()
    listed = snapshot.setup.species.by_id.values()
    return [one for one in listed if any(fish.length for fish in caught.get(one.id, ()))]


def require_possible(over: int | None, species: Species, units: Units) -> None:
    """Refuse a length of interest that no such fish reaches, as when it is in the wrong unit."""
    if over and species.possible_to and over > species.possible_to:
        raise InputError(
            f"No {species.name.lower()} is {units.show(over)} long. Give the length in "
            f"{'millimetres' if units.is_metric else 'inches'}.",
            "over",
        )


def sizes(snapshot: Snapshot, species: Species, over: int | None = None) -> Sizes:
    """Work out a species' indices. `over` is a stored length of interest, beside the size limit."""
    setup = snapshot.setup
    classes = size_classes(species, setup.units)
    of_note = [*classes.stored(setup.units)[:2], legal_from(species), over]
    lengths = sorted({length for length in of_note if length})
    return Sizes(
        species=species.code,
        name=species.name,
        length_symbol=setup.units.length_symbol,
        group_width=setup.settings.length_group,
        classes=classes,
        samples=[
            _sample_sizes(sample, species, classes, lengths, setup)
            for sample in samples_of(snapshot, species)
        ],
    )


def _sample_sizes(
    sample: Sample, species: Species, classes: SizeClasses, lengths: Sequence[int], setup: Setup
) -> SampleSizes:
    units = setup.units
    groups = Counter[float]()
    for fish in sample.each_once:
        if fish.length:
            start, _ = setup.length_group(fish.length)
            groups[start / units.stored_per_length] += fish.number
    return SampleSizes(
        sample=sample.label,
        gear=sample.gear,
        purpose=sample.purpose,
        effective_lifts=sum(map(len, efforts_by_gear(sample.lifts, setup).values())),
        effort_unit=unit_of(sample.gear, setup) if sample.gear else None,
        caught=number_of(sample.catch),
        fish=number_of(sample.each_once),
        measured=groups.total(),
        mean_length=mean_length(sample.each_once, units),
        length_groups=dict(sorted(groups.items())),
        psd=size_indices(sample.each_once, classes, units),
        condition=condition(sample, species, classes, units),
        catch_rates=catch_rates(sample, classes, lengths, setup),
        sexes=_sex_ratios(sample.each_once, lengths, units),
        warnings=list(cautions(sample, species, units)),
    )


def mean_length(catch: Sequence[Fish], units: Units) -> float | None:
    measured = number_of(fish for fish in catch if fish.length)
    total = sum(fish.length * fish.number for fish in catch if fish.length)
    return total / measured / units.stored_per_length if measured else None


def size_indices(catch: Sequence[Fish], classes: SizeClasses, units: Units) -> list[SizeIndex]:
    """Give the PSD at each boundary above stock length, or none if no fish is of stock length."""
    if not classes.boundaries:
        return []
    stock, *longer = classes.boundaries
    stock_fish = list(filter(at_least(units.stored(stock.length)), catch))
    indices = []
    for boundary in longer:
        if share := share_of(stock_fish, at_least(units.stored(boundary.length))):
            indices.append(SizeIndex(boundary.index, boundary.length, share, is_weak(share)))
    return indices


def share_of_males(catch: Sequence[Fish], length: int) -> CatchShare | None:
    """Give the percentage of the measured males that reach a length."""
    return share_of((fish for fish in catch if fish.sex == "M" and fish.length), at_least(length))


def _sex_ratios(catch: Sequence[Fish], lengths: Sequence[int], units: Units) -> list[SexRatio]:
    if all(fish.sex == "U" for fish in catch):
        return []
    ratios = []
    for length in (None, *lengths):
        group = list(filter(at_least(length), catch)) if length else catch
        by_sex = Counter[str]()
        for fish in group:
            by_sex[fish.sex] += fish.number
        sexed = [fish for fish in group if fish.sex != "U"]
        male_share = share_of(sexed, lambda fish: fish.sex == "M")
        ratios.append(
            SexRatio(
                from_length=length / units.stored_per_length if length else None,
                males=by_sex["M"],
                females=by_sex["F"],
                unknown_sex=by_sex["U"],
                males_per_female=by_sex["M"] / by_sex["F"] if by_sex["F"] else None,
                male_share=male_share,
                share_of_males=share_of_males(catch, length) if length else None,
                is_weak=male_share is None or is_weak(male_share),
            )
        )
    return ratios
