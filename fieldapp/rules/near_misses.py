"""Which tag did the crew really see, or apply?"""

from collections.abc import Sequence

from db.records import Fish
from db.tag_key import tag_key
from fieldapp.rules.evidence import Evidence
from fieldapp.rules.findings import Fix

_DIGITS = "0123456789"
_LOOKALIKES = str.maketrans("OIL", "011")
_MOST = 3


def slips_of(tag: str) -> dict[str, float]:
    """The keys one slip away, each with a cost that is lower for the likelier slips."""
    tag = "".join(tag.upper().split())[:24]
    costs: list[tuple[str, float]] = []
    for i in range(len(tag) + 1):
        costs += [(tag[:i] + digit + tag[i:], 2.5) for digit in _DIGITS]
    for i in range(len(tag)):
        costs.append((tag[:i] + tag[i + 1 :], 2.5))
        costs += [(tag[:i] + digit + tag[i + 1 :], 2.0) for digit in _DIGITS]
        costs.append((tag[:i] + tag[i + 1 : i + 2] + tag[i] + tag[i + 2 :], 0.5))
        costs.append((tag[:i] + tag[i].translate(_LOOKALIKES) + tag[i + 1 :], 0.0))
        costs.append((tag[:i] + tag[i].replace("0", "O") + tag[i + 1 :], 0.0))
    costs.append((tag.translate(_LOOKALIKES), 0.0))
    cheapest = {tag_key(slip): cost for slip, cost in sorted(costs, key=lambda c: -c[1]) if slip}
    cheapest.pop(tag_key(tag), None)
    return cheapest


def near_misses(fish: Fish, evidence: Evidence) -> tuple[Fix, ...]:
    """Tags one slip from the one seen, on fish that could be this one, likeliest first."""
    assert fish.tag_seen
    slips, today = slips_of(fish.tag_seen), evidence.day(fish)
    setup = evidence.setup
    tolerance = max(setup.units.stored(setup.settings.recapture_tolerance), 1)
    first: dict[str, tuple[str, Fish]] = {}
    gone = set()
    for other in sorted(evidence.with_tags(list(slips)), key=evidence.order):
        for tag in (other.tag_applied, other.tag_seen):
            if tag and other.id != fish.id and evidence.day(other) <= today:
                first.setdefault(tag_key(tag), (tag, other))
                if other.fate != "released" and evidence.day(other) < today:
                    gone.add(tag_key(tag))
    # Where the tag as read agrees on the sex, a fish of the other sex is no better a match.
    sexes_as_read = {other.sex for other in evidence.history(fish.tag_seen, fish.id)}
    ruled_out = {"M": "F", "F": "M"}.get(fish.sex) if fish.sex in sexes_as_read else None
    ranked = []
    for key, (tag, other) in first.items():
        if key not in slips or key in gone or other.species_id != fish.species_id:
            continue
        apart = abs(fish.length - other.length) / tolerance if fish.length and other.length else 1
        if apart > 2 or other.sex == ruled_out:
            continue
        cost = slips[key] + 5 * apart**2
        cost += 0 if fish.sex == other.sex else 1.5 if "U" in (fish.sex, other.sex) else 6
        cost += 2 * (evidence.day(other) == today)  # few fish are caught twice in a day
        ranked.append((cost, tag, other))
    return tuple(
        Fix(f"{tag}: {evidence.sketch(other)}", "tag_seen", tag)
        for _, tag, other in sorted(ranked, key=lambda r: r[:2])[:_MOST]
    )


def tags_due(fish: Fish, before: Sequence[Fish], evidence: Evidence) -> tuple[Fix, ...]:
    """Unused tags that follow a used one: a slip from that recorded, or next in this lift."""
    assert fish.tag_applied
    setup, crew_id = evidence.setup, evidence.lifts[fish.lift_id].crew_id
    costs, latest = slips_of(fish.tag_applied), {}
    for other in before:
        if series := setup.series_of(key := tag_key(other.tag_applied or "")):
            latest[series] = series.key((series.number_of(key) or 0) + 1)
    for key in latest.values():
        costs[key] = costs.get(key, 5) - 4
    due = []
    for key in costs:
        if (series := setup.series_of(key)) and series.serves(crew_id):
            number = series.number_of(key) or 0
            follows = number == series.numbers.start or evidence.markings(
                series.key(number - 1), fish.id
            )
            if follows and key != tag_key(fish.tag_applied) and not evidence.markings(key):
                leaves_gap = bool(evidence.markings(series.key(number + 1), fish.id))
                due.append((costs[key] - 3 * leaves_gap, series.printed(number)))
    return tuple(Fix(f"{tag}: not used", "tag_applied", tag) for _, tag in sorted(due)[:2])
