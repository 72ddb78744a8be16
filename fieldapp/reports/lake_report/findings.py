"""All the results that the report is written from, worked out once."""

from collections.abc import Callable
from dataclasses import dataclass

from db.records import Species
from fieldapp.protocol.setup import Setup
from fieldapp.results import creel
from fieldapp.results.ages import ages
from fieldapp.results.netting import summary
from fieldapp.results.season import results
from fieldapp.results.sizes.sizes import SampleSizes, Sizes, sizes
from fieldapp.review import review
from fieldapp.survey.snapshot import Progress, Snapshot


@dataclass(frozen=True)
class SpeciesFindings:
    """One species' results. Each part is None if the survey has nothing for it."""

    species: Species
    catch: summary.SpeciesCatch | None
    sizes: Sizes | None
    year: results.SeasonResults | None
    ages: ages.Ages | None

    @property
    def name(self) -> str:
        """The name as it stands within a sentence."""
        return in_sentence(self.species.name)

    @property
    def sample(self) -> SampleSizes | None:
        """The largest sample of one gear and purpose that has lengths."""
        samples = self.sizes.samples if self.sizes else []
        return next((one for one in samples if one.measured), None)

    @property
    def has_many_samples(self) -> bool:
        """Whether it was caught by several gears, or for several purposes."""
        samples = self.sizes.samples if self.sizes else []
        return sum(one.purpose is not None for one in samples) > 1


@dataclass(frozen=True)
class Findings:
    snapshot: Snapshot
    netting: summary.Summary
    species: list[SpeciesFindings]  # the targets, and any other that was aged
    angling: creel.CreelDetails
    unsettled: int  # the errors and warnings that the review still lists
    second_year: int | None  # whose netting is the second sample, if any's is

    @property
    def setup(self) -> Setup:
        return self.snapshot.setup

    @property
    def has_creel(self) -> bool:
        return bool(self.angling.season.total.angler_hours.estimate)

    def any_year(self, holds: Callable[[results.SeasonResults], object]) -> bool:
        return any(holds(one.year) for one in self.species if one.year)


def in_sentence(name: str) -> str:
    """Drop a name's first capital, unless it is a proper noun's or an abbreviation's."""
    is_proper = name.startswith(("Atlantic", "Chinook", "Arctic", "American", "Eurasian", "Iowa"))
    return name if is_proper or name[1:2].isupper() else name[:1].lower() + name[1:]


def gather(snapshot: Snapshot, choices: results.SeasonChoices, progress: Progress) -> Findings:
    netting = summary.summarise(snapshot)
    catches = {one.species: one for one in netting.species}
    years = {one.species: one for one in results.season(snapshot, choices=choices)}
    listed = ages.aged_species(snapshot)
    found = []
    for done, species in enumerate(listed):
        progress(done / len(listed))
        catch, aged = catches.get(species.code), ages.ages(snapshot, species)
        found.append(
            SpeciesFindings(
                species=species,
                catch=catch,
                sizes=sizes(snapshot, species) if catch and catch.measured else None,
                year=years.get(species.code) if catch else None,
                ages=aged if aged.groups["all"].key.classes else None,
            )
        )
    items = review.review(snapshot, progress)
    return Findings(
        snapshot=snapshot,
        netting=netting,
        species=found,
        angling=creel.in_detail(snapshot),
        unsettled=sum(item.state in ("error", "warning") for item in items),
        second_year=choices.next_year.setup.info.year if choices.next_year else None,
    )
