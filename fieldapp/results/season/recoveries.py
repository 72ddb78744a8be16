"""What became of the tagged fish: anglers' returns and the clerk's sightings, each catch once."""

import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from db.records import Interview, Override, Site, TagReturn
from db.tag_key import tag_key
from fieldapp.results.season.marked import Marks, TaggedFish
from fieldapp.results.season.second_sample import YEAR
from fieldapp.rules.lifts import distance_km
from fieldapp.rules.returns import Resighting
from fieldapp.survey.snapshot import Snapshot
from fieldapp.values import folded


class Recovery(NamedTuple):
    """One catch of a tagged fish by an angler, however many people reported it."""

    fish: TaggedFish
    day: dt.date
    harvested: bool
    reward: bool
    tag_return: TagReturn | None  # None if only the clerk saw it


class Recoveries(NamedTuple):
    """A year's catches of tagged fish, and the number of tag returns that could not be used."""

    catches: list[Recovery]  # oldest first
    unused_returns: int


@dataclass(frozen=True)
class MonthReturns:
    """The tagged fish that anglers caught in one month."""

    month: str  # like 2024-06
    harvested: int
    released: int
    clerk_only: int  # of those harvested


@dataclass(frozen=True)
class ReturnLocation:
    """The tag returns that name one place."""

    location: str
    returns: int
    median_days: float  # at large
    mean_km: float | None  # from the tagging net, where the place is a site with a position
    median_km: float | None


def recoveries(snapshot: Snapshot, marks: Marks, reports: Sequence[Resighting]) -> Recoveries:
    """Find the catches of legal tagged fish in the year after netting."""
    returns = snapshot.of(TagReturn)
    at_large = set(marks.at_large)
    # Anglers misname fish, so a person may accept a return that gives another species.
    accepted = {
        override.record_id
        for override in snapshot.of(Override).values()
        if override.code == "recapture-species" and override.reason
    }
    by_fish: defaultdict[TaggedFish, list[Resighting]] = defaultdict(list)
    unused = 0
    for report in reports:
        fish = marks.by_tag.get(tag_key(report.tag))
        tag_return = returns.get(report.id)
        named_species = tag_return.species_id if tag_return else None
        species_fits = named_species in (None, marks.species.id) or report.id in accepted
        is_in_year = marks.marking_ends < report.day <= marks.marking_ends + YEAR
        if fish and fish in at_large and species_fits and is_in_year:
            by_fish[fish].append(report)
        elif tag_return and (fish or named_species == marks.species.id):
            unused += 1
    catches = []
    for fish, its_reports in by_fish.items():
        catches += _catches_of(
            fish, its_reports, returns, reward=snapshot.setup.is_reward(fish.tag)
        )
    catches.sort(key=lambda catch: (catch.day, catch.fish.tag))
    return Recoveries(catches, unused)


def _catches_of(
    fish: TaggedFish,
    reports: Sequence[Resighting],
    returns: Mapping[str, TagReturn],
    *,
    reward: bool,
) -> list[Recovery]:
    """Reduce one fish's reports to at most one release a day, and then at most one harvest."""
    harvests = [report for report in reports if report.harvested]
    if any(report.source == "spearing" for report in reports):
        harvests = []  # a speared fish is no angler's harvest, even if its tag was sent in
    # The clerk wrote the date down on the day, so it is trusted over the angler's.
    harvest = min(harvests, key=lambda report: (report.source != "clerk", report.day), default=None)
    releases = {
        report.day: report
        for report in reports
        if not report.harvested and (harvest is None or report.day < harvest.day)
    }
    catches = [
        Recovery(fish, day, harvested=False, reward=reward, tag_return=returns[report.id])
        for day, report in releases.items()
    ]
    if harvest:
        tag_return = next((returns[report.id] for report in harvests if report.id in returns), None)
        catches.append(
            Recovery(fish, harvest.day, harvested=True, reward=reward, tag_return=tag_return)
        )
    return catches


def unsurveyed(catches: Sequence[Recovery], snapshot: Snapshot) -> int:
    """Count the fish harvested outside every creel period in which the clerk interviewed."""
    period_of = snapshot.setup.period_of
    days_worked = {interview.day for interview in snapshot.of(Interview).values()}
    periods_worked = {period_of(day) for day in days_worked} - {None}
    return sum(catch.harvested and period_of(catch.day) not in periods_worked for catch in catches)


def by_month(catches: Sequence[Recovery]) -> list[MonthReturns]:
    """Count every month from the first catch to the last, including those with none."""
    if not catches:
        return []
    months = []
    month = catches[0].day.replace(day=1)
    while month <= catches[-1].day:
        of_month = [catch for catch in catches if catch.day.replace(day=1) == month]
        harvested = sum(catch.harvested for catch in of_month)
        months.append(
            MonthReturns(
                month=f"{month:%Y-%m}",
                harvested=harvested,
                released=len(of_month) - harvested,
                clerk_only=sum(catch.tag_return is None for catch in of_month),
            )
        )
        month = (month + dt.timedelta(days=31)).replace(day=1)
    return months


def movement(catches: Sequence[Recovery], snapshot: Snapshot) -> list[ReturnLocation]:
    """Group the tag returns by the place that the angler named, the commonest place first."""
    sites = {folded(site.name): site for site in snapshot.setup.sites.values()}
    first_spellings: dict[str, str] = {}
    by_location = defaultdict(list)
    for catch in catches:
        if catch.tag_return and (location := catch.tag_return.location):
            first_spellings.setdefault(folded(location), location)
            by_location[folded(location)].append(catch)
    locations = []
    for key, there in by_location.items():
        days_at_large = [
            (catch.day - snapshot.evidence.day(catch.fish.first_capture)).days for catch in there
        ]
        distances = _km_to(sites.get(key), there, snapshot)
        locations.append(
            ReturnLocation(
                location=first_spellings[key],
                returns=len(there),
                median_days=statistics.median(days_at_large),
                mean_km=statistics.mean(distances) if distances else None,
                median_km=statistics.median(distances) if distances else None,
            )
        )
    return sorted(locations, key=lambda place: (-place.returns, place.location))


def distances_km(catches: Sequence[Recovery], snapshot: Snapshot) -> list[float]:
    """List how far each returned fish was caught from its tagging net, wherever that is known."""
    sites = {folded(site.name): site for site in snapshot.setup.sites.values()}
    distances = []
    for catch in catches:
        if catch.tag_return and (location := catch.tag_return.location):
            distances += _km_to(sites.get(folded(location)), [catch], snapshot)
    return distances


def _km_to(site: Site | None, catches: Sequence[Recovery], snapshot: Snapshot) -> list[float]:
    """List the distances to a site from the nets where these fish were tagged, if known."""
    if site is None or site.latitude is None or site.longitude is None:
        return []
    starts = [snapshot.position(catch.fish.first_capture.lift_id) for catch in catches]
    return [distance_km(start, (site.latitude, site.longitude)) for start in starts if start]
