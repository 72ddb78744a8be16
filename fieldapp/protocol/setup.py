"""Everything about a survey that is settled before the first fish."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from db.records import (
    CreelFish,
    Crew,
    Lift,
    Period,
    Record,
    Setting,
    Site,
    Species,
    SurveyInfo,
    TagSeries,
)
from db.tag_key import tag_key
from fieldapp.protocol import settings
from fieldapp.protocol.fish_tags import with_prefix
from fieldapp.protocol.series import Series, number_after
from fieldapp.protocol.species import SpeciesList, is_adult
from fieldapp.protocol.units import units_of
from fieldapp.values import day_name

# A setup is built from these kinds of record, so a change to any of them calls for a new one.
KINDS = (SurveyInfo, Setting, Species, Crew, Site, TagSeries, Period)
OWN_CLIP = "yes"  # stored in place of a fin code, so that correcting the protocol corrects the fish


class Setup:
    """A survey's protocol, crews, sites, tags and creel periods.

    It is never altered once built, so threads can share it.
    """

    def __init__(self, records_of: Callable[[type[Record]], Iterable[Any]]) -> None:
        self.info: SurveyInfo = next(iter(records_of(SurveyInfo)))
        self.settings = settings.from_records(records_of(Setting))
        self.units = units_of(self.settings.unit, self.settings.length_kind)
        self.species = SpeciesList(records_of(Species))
        self.crews: dict[str, Crew] = _in_order_of_name(records_of(Crew))
        self.sites: dict[str, Site] = _in_order_of_name(records_of(Site))
        self.series = sorted(map(Series, records_of(TagSeries)), key=lambda s: s.record.first)
        self.periods: list[Period] = sorted(records_of(Period), key=lambda p: (p.first_day, p.id))
        rules = self.settings.clips
        self.marking_fins = {self.settings.clip.upper()}
        self.marking_fins |= {rule["fin"].upper() for rule in rules if rule["purpose"] == "marking"}
        self.run_fins = {rule["fin"].upper() for rule in rules if rule["purpose"] == "recapture"}

    @classmethod
    def of(cls, records: Sequence[Record]) -> "Setup":
        """Build a setup from a list of records of any kinds."""
        return cls(lambda kind: [record for record in records if type(record) is kind])

    def period_of(self, day: dt.date) -> Period | None:
        return next((p for p in self.periods if p.first_day <= day <= p.last_day), None)

    def is_marked(self, fish: CreelFish) -> bool:
        """Say whether a fish has this survey's clip, or a tag of one of its series."""
        if self.is_own_clip(fish.clip_seen):
            return True
        return self.series_of(tag_key(fish.tag_seen or "")) is not None

    @property
    def title(self) -> str:
        return f"{self.info.lake} {self.info.year}"

    def series_of(self, key: str) -> Series | None:
        """Return the series that has a tag, given the tag's key."""
        prefix = number = None
        for series in self.series:
            if series.prefix != prefix:  # most have the same one, so the key is read only once
                prefix = series.prefix
                number = number_after(prefix, key)
            if number is not None and number in series.numbers:
                return series
        return None

    def coloured_tags_like(self, tag: str) -> list[str]:
        """Return the printed tags that a bare number, or one like y123 for yellow, could be."""
        tags = []
        for series in self.series:
            if series.record.colour:
                numbers = map(series.number_of, with_prefix(tag, series.record.colour))
                tags += [series.printed(number) for number in numbers if number is not None]
        return tags

    def is_reward(self, key: str) -> bool:
        series = self.series_of(key)
        return bool(series and series.record.reward)

    def printed(self, tag: str) -> str:
        """Return a tag as its series prints it, or as given if it has no series."""
        key = tag_key(tag)
        series = self.series_of(key)
        return series.printed(series.number_of(key) or 0) if series else tag

    def is_own_clip(self, clip: str | None) -> bool:
        """Say whether a clip is one of this survey's marks. It may be several, like LV/AD."""
        if clip is None:
            return False
        return clip == OWN_CLIP or not self.marking_fins.isdisjoint(clip.upper().split("/"))

    def is_run_clip(self, clip: str | None) -> bool:
        """Say whether a clip shows that the recapture run has caught this fish before."""
        return clip is not None and not self.run_fins.isdisjoint(clip.upper().split("/"))

    def clip_for(self, species: Species, length: int | None, sex: str, purpose: str) -> str | None:
        """Return the clip that a fish is given in a lift of this purpose, if it is given one."""
        rules = [rule for rule in self.settings.clips if rule["purpose"] == purpose]
        if purpose == "marking" and not rules:
            return OWN_CLIP
        fish = "adult" if is_adult(species, length, sex) else "juvenile"
        return next((rule["fin"].upper() for rule in rules if rule["fish"] in ("all", fish)), None)

    def is_net(self, gear: str) -> bool:
        """Say whether a gear is set and later lifted, as against making a run."""
        return gear not in self.settings.run_gears

    def effort_of(self, gear: str) -> settings.Effort:
        """Return what a gear's effort is measured in. Hours are stored as minutes."""
        return self.settings.gear_efforts.get(gear) or (
            "nights" if self.is_net(gear) else "minutes"
        )

    def length_group(self, length: int) -> tuple[int, int]:
        """Return where a length's group, such as its inch group, starts and where the next does."""
        width = self.units.stored(self.settings.length_group)
        start = length // width * width
        return start, start + width

    def crew_name(self, crew_id: str | None) -> str:
        return self.crews[crew_id].name if crew_id else ""

    def lift_name(self, lift: Lift) -> str:
        site = self.sites[lift.site_id].name
        return f"{site} on {day_name(lift.day)}" if lift.day else f"the net set at {site}"


def _in_order_of_name(records: Iterable[Any]) -> dict[str, Any]:
    ordered = sorted(records, key=lambda record: (record.name.casefold(), record.id))
    return {record.id: record for record in ordered}
