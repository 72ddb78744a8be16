"""Setting, lifting, finishing and deleting nets and runs."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from db import own_values, queries
from db.own_values import with_values
from db.records import Crew, Lift, Record, Site, TagNote, new_id
from fieldapp import clock
from fieldapp.entry.netting import days, nights
from fieldapp.entry.netting.note_days import notes_redated
from fieldapp.errors import InputError
from fieldapp.protocol.fields.own import (
    carried_from,
    own_fields,
)
from fieldapp.protocol.setup import Setup
from fieldapp.rules.findings import Finding
from fieldapp.rules.fish import override
from fieldapp.rules.lifts import check_lift, entered_after_midnight
from fieldapp.rules.purposes import check_purpose, purpose_facts
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup.edit import find_or_make, require_position
from fieldapp.values import figure, plural


class LiftPlan(NamedTuple):
    """A checked lift, with any crew or site that it brings into being."""

    lift: Lift
    new: list[Record]  # a new crew, and a site that is new or has just been given a position
    findings: list[Finding]
    unseen: list[Finding]  # those that nobody has kept yet


def blank(survey: Survey, gear: str) -> Lift:
    """Return a new lift of this laptop's crew, with no site or date yet."""
    entered = max((lift.entered for lift in survey.lifts.values()), default=0) + 1
    lift = Lift(
        id=new_id(),
        crew_id=survey.crew_id,
        site_id="",
        gear=gear,
        day=None,
        entered=entered,
        purpose=survey.setup.settings.gear_purposes.get(gear),
    )
    return _with_carried_values(survey, lift)


def _with_carried_values(survey: Survey, lift: Lift) -> Lift:
    """Fill a lift's empty carried fields from its crew's latest lift."""
    if not own_fields(Lift, survey.setup):
        return lift
    lifted = [
        other for other in survey.lifts.values() if other.day and other.crew_id == lift.crew_id
    ]
    last = max(lifted, key=lambda other: (other.day, other.entered), default=None)
    return with_values(lift, {**carried_from(last, lift, survey.setup), **own_values.of(lift)})


def working_day(survey: Survey) -> dt.date:
    """Return the date that a net is offered when it is set or lifted now."""
    return days.offered_day(survey, for_run=False)


def is_fresh(survey: Survey, lift: Lift) -> bool:
    """Say whether this is a net being set or lifted, or a run being begun, and not an edit."""
    old = survey.lifts.get(lift.id)
    return old is None or (old.day is None and lift.day is not None)


def dated_now(survey: Survey, lift: Lift) -> Lift:
    """Return a fresh lift with the date, and the nights, that it is offered at this moment."""
    if net := survey.lifts.get(lift.id):
        lifted = next_lift_of(survey, net)
        return lift._replace(day=lifted.day, nights=lifted.nights)
    day = days.offered_day(survey, for_run=not survey.setup.is_net(lift.gear))
    return lift._replace(day=day) if lift.day else lift._replace(set_day=day)


def as_lifted(net: Lift, day: dt.date) -> Lift:
    """Return a set net as lifted on a day, with its nights counted."""
    nights_set = (day - net.set_day).days if net.set_day else 1
    return net._replace(day=day, nights=max(nights_set, 0))


def next_lift_of(survey: Survey, net: Lift) -> Lift:
    """Return a set net as it would be lifted now, by this laptop's crew."""
    day = working_day(survey)
    if net.set_day and day <= net.set_day and day != clock.today():
        day = net.set_day + dt.timedelta(1)  # sheets being typed up have reached the next day
    lift = as_lifted(net, day)._replace(crew_id=survey.crew_id or net.crew_id)
    return _with_carried_values(survey, lift)


def usual_gear(survey: Survey, gears: Sequence[str]) -> str:
    """Return whichever of these gears was used last, or the first if none has been."""
    used = [lift for lift in survey.lifts.values() if lift.gear in gears]
    return max(used, key=lambda lift: lift.entered).gear if used else gears[0]


def left_open(survey: Survey) -> Lift | None:
    """Return the lift that this laptop had on screen.

    If the laptop has never shown one of this survey, any unfinished lift of its crew will do.
    """
    lifts = [lift for lift in in_working_order(survey) if lift.day]
    place = survey.place
    if "lift" in place:
        return next((lift for lift in lifts if lift.id == place["lift"]), None)
    of_crew = (lift for lift in lifts if survey.crew_id in (None, lift.crew_id))
    return next((lift for lift in of_crew if not lift.finished), None)


def plan(survey: Survey, lift: Lift, site_name: str, crew_name: str) -> LiftPlan:
    """Check a lift, and find or make its site and its crew. Nothing is written."""
    setup = survey.setup
    require_position(lift.latitude, lift.longitude)
    if lift.day and lift.set_day and lift.day < lift.set_day:
        raise InputError(
            f"The net was set on {lift.set_day}, so it cannot be lifted earlier.", "day"
        )
    site = find_or_make(Site, site_name, setup.sites)
    crew = find_or_make(Crew, crew_name, setup.crews) if crew_name.strip() else None
    lift = lift._replace(site_id=site.id, crew_id=crew.id if crew else None)
    findings = check_lift(lift, survey.lifts.values(), setup)
    others = [other for other in survey.lifts.values() if other.id != lift.id]
    findings += check_purpose(lift, purpose_facts(others, setup))
    findings += nights.stored_findings(survey.store, lift, setup)

    new: list[Record] = []
    if crew and crew.id not in setup.crews:
        new.append(crew)
    # A site takes its position from its first lift that has a believable one.
    is_position_doubtful = any(finding.code == "lift-position" for finding in findings)
    if site.latitude is None and not is_position_doubtful:
        site = site._replace(latitude=lift.latitude, longitude=lift.longitude)
    if site != setup.sites.get(site.id):
        new.append(site)

    overrides = queries.overrides_of(survey.store, [lift.id]) if lift.id in survey.lifts else []
    kept = {(one.code, one.message) for one in overrides}
    unseen = [finding for finding in findings if (finding.code, finding.message) not in kept]
    return LiftPlan(lift=lift, new=new, findings=findings, unseen=unseen)


def save(survey: Survey, checked: LiftPlan) -> None:
    """Write the lift. Any warnings that it has are recorded as overrides."""
    lift = checked.lift
    old = survey.lifts.get(lift.id)
    fresh = is_fresh(survey, lift)
    codes = {finding.code for finding in checked.findings}
    stale = [one for one in queries.overrides_of(survey.store, [lift.id]) if one.code not in codes]
    overrides = [override(lift.id, finding) for finding in checked.unseen]
    if old is None:
        # The form offered the evening's date, so the morning's is the recorder's own choice.
        chosen = entered_after_midnight(lift, clock.now(), survey.setup)
        overrides += [override(lift.id, finding) for finding in chosen]
    resets = _resets_redated(survey, old, lift) if old else []
    notes = _notes_redated(survey, old, lift) if old else []
    survey.commit(
        _label(survey, checked), [lift, *resets, *notes, *checked.new, *overrides], delete=stale
    )
    if fresh:
        survey.remember(crew=lift.crew_id)
        days.remember_day(survey, lift)
    elif old and old.day != lift.day and not lift.finished:
        days.carry_on(survey, old, corrected=lift)  # or the next lift would repeat the slip


def _label(survey: Survey, checked: LiftPlan) -> str:
    """Name the saving of a lift, for the history and for Undo."""
    lift = checked.lift
    new_site = next((record for record in checked.new if isinstance(record, Site)), None)
    site = new_site or survey.setup.sites[lift.site_id]
    if not is_fresh(survey, lift):
        return f"edit the lift at {site.name}"
    return f"lift {site.name}" if lift.day else f"set a net at {site.name}"


def _resets_redated(survey: Survey, old: Lift, lift: Lift) -> list[Lift]:
    """Move a net that went back in at this lift to the lift's new date, so its nights are right."""
    if old.day is None or old.day == lift.day:
        return []
    return [
        net._replace(set_day=lift.day)
        for net in survey.lifts.values()
        if net.day is None
        and (net.site_id, net.gear, net.set_day) == (old.site_id, old.gear, old.day)
    ]


def _notes_redated(survey: Survey, old: Lift, lift: Lift) -> list[TagNote]:
    """Move the lost tags and read-backs of this lift to its new date."""
    if old.day is None or lift.day is None or old.day == lift.day:
        return []
    return notes_redated(
        survey.store.all(TagNote),
        to=lift.day,
        moving_ids={lift.id},
        lifts_of_day=[other for other in survey.lifts.values() if other.day == old.day],
        fish_of=partial(queries.fish_of_lift, survey.store),
        setup=survey.setup,
    )


def finish(survey: Survey, lift: Lift, *, reset: bool) -> None:
    """Close a lift and, if the net goes back in, record it as set again that day."""
    records = [lift._replace(finished=True)]
    if reset and can_reset(survey, lift):
        net = blank(survey, lift.gear)._replace(
            crew_id=lift.crew_id,
            site_id=lift.site_id,
            set_day=lift.day,
            latitude=lift.latitude,
            longitude=lift.longitude,
            purpose=lift.purpose,
            own=None,  # what is carried over is filled in when the net is lifted
        )
        records.append(net)
    if records != [survey.lifts[lift.id]]:
        survey.commit(f"finish {survey.setup.lift_name(lift)}", records)
        days.carry_on(survey, lift)


def can_reset(survey: Survey, lift: Lift) -> bool:
    """Say whether this lift can put its net back in the water. Only a net's latest lift can."""
    assert lift.day
    return survey.setup.is_net(lift.gear) and not any(
        (other.site_id, other.gear) == (lift.site_id, lift.gear)
        and (other.day is None or other.day > lift.day)
        for other in survey.lifts.values()
    )


def delete(survey: Survey, lift: Lift) -> None:
    """Delete a lift with its fish, and all the records that belong to either."""
    fish = queries.fish_of_lift(survey.store, lift.id)
    attached = queries.attached_to(survey.store, [lift.id, *(one.id for one in fish)])
    survey.commit(f"delete {survey.setup.lift_name(lift)}", delete=[lift, *fish, *attached])


def in_working_order(survey: Survey) -> list[Lift]:
    """Return every lift and set net, with what this laptop is likeliest to want first.

    This crew's open lifts come first, and then its nets in the water. Other crews' follow in the
    same way, and the finished lifts come last. Lifts are newest first, and nets longest set first.
    """
    crew_id = survey.crew_id

    def rank(lift: Lift) -> tuple[int, int, int]:
        is_ours = crew_id is None or lift.crew_id in (crew_id, None)
        if lift.day is None:
            group = 1 if is_ours else 3
            return group, (lift.set_day or dt.date.min).toordinal(), lift.entered
        if lift.finished:
            group = 4
        elif is_ours:
            group = 0
        else:
            group = 2
        return group, -lift.day.toordinal(), -lift.entered

    return sorted(survey.lifts.values(), key=rank)


def catches(survey: Survey, lift_ids: Sequence[str]) -> dict[str, int]:
    """Return the number of fish in each of these lifts."""
    return dict.fromkeys(lift_ids, 0) | queries.catch_by_lift(survey.store, lift_ids)


def gear_and_purpose(lift: Lift) -> str:
    return f"{lift.gear}, {lift.purpose}" if lift.purpose else lift.gear


def effort(lift: Lift, setup: Setup) -> str:
    """Give a lift's effort in words, as its gear's is measured, or nothing if it is not known."""
    measure, units = setup.effort_of(lift.gear), setup.units
    if measure == "nights":
        return "" if lift.nights is None else plural(lift.nights, "night")
    if measure == "distance" and lift.distance_km:
        return f"{figure(lift.distance_km / units.km_per_distance, 2)} {units.distance}"
    if not lift.minutes:
        return ""
    return f"{figure(lift.minutes / 60, 2)} h" if measure == "hours" else f"{lift.minutes:g} min"
