"""Capture histories of the legal fish, for the R package FSA and for Program MARK."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple

from db.records import Fish, Species
from fieldapp.results.netting import individuals
from fieldapp.results.netting.groups import Group
from fieldapp.survey.snapshot import Snapshot


class CaptureHistory(NamedTuple):
    first: Fish
    caught: list[int]  # 1 or 0 for each survey day
    removed: bool

    @property
    def tag(self) -> str:
        return self.first.tag_applied or self.first.tag_seen or ""


def occasions(snapshot: Snapshot) -> list[dt.date]:
    """Return the days of the daily table. Lifts of any other purpose are left out."""
    return snapshot.days_for("marking")


def histories(snapshot: Snapshot, species: Species) -> list[CaptureHistory]:
    """Return the histories of tagged fish, and of unmarked ones that died at first capture.

    A fish that came with the clip alone cannot be joined to its past, and would pass for a new fish
    if it were given a history. It is left out, with its later captures.
    """
    evidence, purposes = snapshot.evidence, snapshot.purposes
    legal_fish = Group("legal", species, snapshot.setup)
    days = occasions(snapshot)
    catch = snapshot.catch_by_species(days[-1]).get(species.id, []) if days else []
    each_fish = individuals.tag_histories(catch, snapshot)
    each_fish += [
        [fish] for fish in catch if fish.fate != "released" and not individuals.has_tag(fish)
    ]
    found: list[CaptureHistory] = []
    for captures in each_fish:
        in_marking = [fish for fish in captures if purposes[fish.lift_id] == "marking"]
        marking = individuals.marking_of(captures, legal_fish, snapshot)
        came_marked = marking is not None and marking.how != "marked"
        if came_marked or not in_marking or not legal_fish.holds(in_marking[0]):
            continue
        caught_on = {evidence.day(capture) for capture in in_marking}
        history = CaptureHistory(
            first=in_marking[0],
            caught=[int(day in caught_on) for day in days],
            # A fish that died in another kind of lift is a loss at its last capture in the table.
            removed=captures[-1].fate != "released",
        )
        found.extend(history for _ in range(history.first.number))
    return sorted(found, key=lambda history: evidence.order(history.first))


def fsa_rows(found: list[CaptureHistory], snapshot: Snapshot) -> Iterator[list[object]]:
    """Yield FSA's *individual* format. FSA's capHistSum takes no notice of `removed`."""
    units = snapshot.setup.units
    yield [
        "tag",
        "sex",
        f"{'fork_' if units.is_fork else ''}length_{units.length}",
        "removed",
        *(f"d{day:%Y%m%d}" for day in occasions(snapshot)),
    ]
    for history in found:
        length = float(units.exact(history.first.length))
        yield [history.tag, history.first.sex, length, history.removed, *history.caught]


def mark_text(found: list[CaptureHistory], snapshot: Snapshot) -> str:
    """Return MARK's encounter histories, with one group. A frequency of -1 is a loss on capture."""
    days = occasions(snapshot)
    lines = [f"/* {len(days)} occasions: {' '.join(map(str, days))} */"]
    for history in found:
        label = re.sub(r"[^A-Za-z0-9.\-]", "_", history.tag) or "untagged"
        lines.append(
            f"/* {label} */ {''.join(map(str, history.caught))} {-1 if history.removed else 1};"
        )
    return "\r\n".join([*lines, ""])
