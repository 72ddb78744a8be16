"""A survey's estimates: the multiple census of its marking lifts, and its recapture run."""

import dataclasses
import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import estimators
from db import records
from db.records import Species
from estimators import DailyTable, Headline, MultipleCensus, Notice
from fieldapp.protocol.settings import Settings
from fieldapp.results.netting import daily, data_warnings
from fieldapp.results.netting.captures import captures_of
from fieldapp.survey.snapshot import Snapshot, has_recapture_run, read
from fieldapp.values import plural

if TYPE_CHECKING:
    from fieldapp.results.netting.recapture_run import SurveyRun

_NEVER_USED = (
    records.AgeReading,
    records.Contact,
    records.InterviewCatch,
    records.Count,
    records.Decline,
)
# These tell a recapture run which marked fish were taken before it began.
_USED_BY_RUNS = (records.TagReturn, records.Interview, records.CreelFish)


class Estimate(NamedTuple):
    """One group of a species: its multiple census and daily table, and any recapture run."""

    species: Species
    group: str  # legal, adult or all
    census: MultipleCensus
    table: DailyTable
    run: "SurveyRun | None" = None

    @property
    def leading_run(self) -> "SurveyRun | None":
        """The run, if it is usable, or has a figure where the nets have no usable one."""
        if self.run is None or self.run.headline.n is None:
            return None
        if self.run.headline.verdict != "usable" and self.census.headline.verdict == "usable":
            return None
        return self.run

    @property
    def headline(self) -> Headline:
        """The figure that people are led with."""
        return (self.leading_run or self.census).headline

    @property
    def warnings(self) -> Sequence[Notice]:
        """The warnings that belong to the headline."""
        return (self.leading_run or self.census).warnings


def read_for_estimates(path: Path) -> Snapshot:
    """Read a survey without the records of its creel and season that no estimate needs."""
    if not has_recapture_run(path):
        snapshot = read(path, leave_out=(*_NEVER_USED, *_USED_BY_RUNS))
        if not snapshot.lifts_for("recapture"):  # one may have been saved in between
            return snapshot
    return read(path, leave_out=_NEVER_USED)


def estimates(
    snapshot: Snapshot,
    species: Sequence[Species] | None = None,
    through: dt.date | None = None,
    df: str | None = None,
) -> list[Estimate]:
    """Estimate each group of these species, or else of the targets, from lifts up to a date.

    `df` overrides the protocol's rule for the degrees of freedom.
    """
    setup = snapshot.setup
    if species is None:
        species = setup.species.targets
    last_day = min(through or dt.date.max, snapshot.marking_ends or dt.date.max)
    days = snapshot.days_for("marking", through)
    run_days = snapshot.days_for("recapture", through)
    captures = captures_of(snapshot)
    summer = _summer_warnings(snapshot, last_day, through)
    incomplete = data_warnings.incomplete(snapshot, last_day)
    results = []
    for one in species:
        tables = daily.daily_tables(snapshot, one, captures[one.id], days)
        runs = _runs(snapshot, one, run_days)
        unrecorded_tags = tables["all"].unrecorded_tags
        missing = data_warnings.missing_markings(unrecorded_tags, snapshot)
        recaptures = sum(day.recaptured for day in tables["all"].days)
        of_records = data_warnings.other_length_kind(snapshot, one, last_day)
        if days:
            # A clip that is given on the last day cannot come back in the daily table.
            day_before = days[-1] - dt.timedelta(days=1)
            of_records += data_warnings.clips_outside_marking(snapshot, one, day_before)
        for group, table in tables.items():
            census = census_of(table, setup.settings, df).warned(
                before=(*missing, *incomplete, *of_records),
                after=(*summer, *data_warnings.unmarked_sizes(one, group, setup)),
            )
            if missing and data_warnings.are_many(unrecorded_tags, recaptures):
                census = dataclasses.replace(census, headline=census.headline.as_minimum())
            results.append(
                Estimate(species=one, group=group, census=census, table=table, run=runs.get(group))
            )
    return results


def as_json(estimate: Estimate) -> dict[str, object]:
    """Give an entry of `fieldapp estimate`, whose headline is the one that people are shown."""
    return {
        "species": estimate.species.code,
        "group": estimate.group,
        **dataclasses.asdict(estimate.census),
        "headline": dataclasses.asdict(estimate.headline),
        "headline_from": "recapture-run" if estimate.leading_run else "multiple-census",
        "census_headline": dataclasses.asdict(estimate.census.headline),
        "recapture_run": dataclasses.asdict(estimate.run) if estimate.run else None,
    }


def _runs(snapshot: Snapshot, species: Species, days: Sequence[dt.date]) -> "dict[str, SurveyRun]":
    if not days:
        return {}
    # A survey with no run does not wait for this to load.
    from fieldapp.results.netting import recapture_run

    return recapture_run.runs(snapshot, species, days)


def census_of(table: DailyTable, settings: Settings, df: str | None = None) -> MultipleCensus:
    """Estimate from a daily table, with the thresholds of the survey's protocol."""
    return estimators.netting_census(
        table,
        df=df or settings.df,
        min_recaptures=settings.min_recaptures,
        reliable_cv=settings.reliable_cv,
        closure_p=settings.closure_p,
    )


def _summer_warnings(
    snapshot: Snapshot, last_day: dt.date, through: dt.date | None
) -> list[Notice]:
    """Warn if netting days after the end of marking were left out of the daily table."""
    later = len(snapshot.days_for("summer", through))
    message = (
        f"Marking ended on {last_day}, so {plural(later, 'later day')} of netting went to the "
        "single census instead. If that is wrong, check the lifts' dates, or set the day in "
        "Season, under Assumptions."
    )
    return [Notice("summer-netting", message)] if later else []
