"""Every check, run over a whole survey."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from db.records import Fish, Lift, Override
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.rules.findings import RANK, Finding
from fieldapp.rules.fish import check_fish
from fieldapp.rules.lifts import check_lift


class Item(NamedTuple):
    record: Fish | Lift
    finding: Finding
    override: Override | None


def review(
    snapshot: Snapshot,
    lifts: Iterable[Lift] | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> list[Item]:
    """The findings of some lifts or all: the open ones, worst first, then those that were kept."""
    kept = {(o.record_id, o.code): o for o in snapshot.overrides.values()}
    at_site = defaultdict(list)
    for lift in snapshot.lifts.values():
        at_site[lift.site_id, lift.day].append(lift)
    chosen = list(snapshot.lifts.values() if lifts is None else lifts)
    items = []
    for done, lift in enumerate(chosen):
        progress(done / len(chosen))
        for finding in check_lift(lift, at_site[lift.site_id, lift.day], snapshot.setup):
            items.append(Item(lift, finding, kept.get((lift.id, finding.code))))
        before: list[Fish] = []
        for fish in snapshot.by_lift[lift.id]:
            for finding in check_fish(fish, before, snapshot.evidence):
                items.append(Item(fish, finding, kept.get((fish.id, finding.code))))
            before.append(fish)
    return sorted(items, key=lambda item: (bool(item.override), RANK[item.finding.code]))
