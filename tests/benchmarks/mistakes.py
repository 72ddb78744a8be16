"""How many of a crew's usual mistakes does the review catch? On simulated surveys.

python -m tests.benchmarks.mistakes
"""

import random
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from db.records import Fish, Species
from db.store import Store
from fieldapp import demo
from fieldapp.review import review
from fieldapp.survey import snapshot
from tests.benchmarks import slipped_runs

SEEDS, EACH = range(5), 40
TENTH = 254


def misread(tag, chance, *, swap):
    while True:
        at = chance.randrange(len(tag) - swap)
        piece = tag[at + 1] + tag[at] if swap else chance.choice("0123456789")
        if (wrong := tag[:at] + piece + tag[at + 1 + swap :]) != tag:
            return wrong


def plant(records, chance):
    """Returns the spoilt records, and each spoilt fish's kind of mistake and true self."""
    fish = [record for record in records if isinstance(record, Fish) and record.length]
    targets = [r.id for r in records if isinstance(r, Species) and r.role == "target"]
    applied = [one.tag_applied for one in fish if one.tag_applied]
    kinds = {
        "Seen tag, digits swapped": (
            lambda f: f.tag_seen,
            lambda f: {"tag_seen": misread(f.tag_seen, chance, swap=True)},
        ),
        "Seen tag, one digit wrong": (
            lambda f: f.tag_seen,
            lambda f: {"tag_seen": misread(f.tag_seen, chance, swap=False)},
        ),
        "Applied tag, digits swapped": (
            lambda f: f.tag_applied,
            lambda f: {"tag_applied": misread(f.tag_applied, chance, swap=True)},
        ),
        "Tag reused": (
            lambda f: f.tag_applied,
            lambda f: {"tag_applied": chance.choice([t for t in applied if t != f.tag_applied])},
        ),
        "Decimal slipped": (
            lambda f: True,
            lambda f: {
                "length": chance.choice([f.length * 10, round(f.length / 10 / TENTH) * TENTH])
            },
        ),
        "Wrong species": (
            lambda f: f.species_id in targets,
            lambda f: {"species_id": chance.choice([t for t in targets if t != f.species_id])},
        ),
        "Wrong sex": (lambda f: f.sex != "U", lambda f: {"sex": "F" if f.sex == "M" else "M"}),
    }
    planted, spoilt, touched = {}, {}, set()
    for kind, (can, spoil) in kinds.items():
        pool = [one for one in fish if can(one)]
        # Half of the wrong species and sexes go on recaptures, where there is most to catch.
        again = [one for one in pool if one.tag_seen]
        while sum(k == kind for k, _ in planted.values()) < EACH:
            one = chance.choice(
                again if kind.startswith("Wrong") and chance.random() < 0.5 else pool
            )
            identity = one.tag_seen or one.tag_applied or one.id
            if identity not in touched:
                touched.add(identity)
                planted[one.id], spoilt[one.id] = (kind, one), one._replace(**spoil(one))
    return [spoilt.get(record.id, record) for record in records], planted


def contradicts(wrong, true, others, species):
    """Judged from the records alone, by the protocol's text, without the checks under test."""
    limit, tag = species.minimum or 0, wrong.tag_seen or wrong.tag_applied
    if not species.plausible_from <= wrong.length <= species.plausible_to:
        return True
    if wrong.tag_applied != true.tag_applied or (wrong.tag_applied and wrong.length < limit):
        return True  # a tag used twice or out of turn, or on a short fish
    if wrong.sex != "U" and not species.sexable:
        return True
    if not tag:
        return species.tagged and wrong.length >= limit and wrong.fate == "released"
    same_tag = [one for one in others[tag] if one.id != wrong.id]
    if wrong.tag_seen and not any(
        one.tag_applied and one.entered < wrong.entered for one in same_tag
    ):
        return True
    return any(
        one.species_id != wrong.species_id
        or {one.sex, wrong.sex} == {"M", "F"}
        or abs(one.length - wrong.length) > 5 * TENTH
        for one in same_tag
    )


def findings(records, path):
    Store.create(path, demo.AUTHOR, records)
    data, found = snapshot.read(path), defaultdict(list)
    for item in review.review(data):
        if isinstance(item.record, Fish):
            found[item.record.id].append(item.finding)
    return data, found


def trial(seed, folder, counts):
    clean = demo.Simulation(seed, days=15).records
    data, false = findings(clean, folder / f"clean-{seed}.fishdb")
    counts["clean"].update(fish=len(data.fish), flagged=len(false))
    records, planted = plant(clean, random.Random(seed))
    data, found = findings(records, folder / f"spoilt-{seed}.fishdb")
    others = defaultdict(list)
    for one in data.fish.values():
        others[one.tag_seen or one.tag_applied].append(one)
    for fish_id, (kind, true) in planted.items():
        wrong = data.fish[fish_id]
        # A mistake at marking shows on the recapture, whose finding names the marking.
        later = [one.id for one in others[wrong.tag_applied or "-"] if one.tag_seen]
        caught = any(found.get(key) for key in (fish_id, *later))
        detectable = contradicts(wrong, true, others, data.setup.species.by_id[wrong.species_id])
        field = next(
            (f for f in ("tag_seen", "tag_applied") if getattr(wrong, f) != getattr(true, f)), None
        )
        offered = [
            fix.value for f in found.get(fish_id, ()) for fix in f.fixes if fix.field == field
        ]
        for row in (kind, "All"):
            counts[row].update(
                planted=1, caught=caught, detectable=detectable, both=caught and detectable
            )
            if field and caught:
                counts[row].update(tags=1, first=offered[:1] == [getattr(true, field)])
    involved = [data.fish[key] for key in planted] + [true for _, true in planted.values()]
    tags = {tag for one in involved for tag in (one.tag_seen, one.tag_applied) if tag}
    bystanders = [data.fish[key] for key in found.keys() - planted.keys()]
    partners = sum(one.tag_seen in tags or one.tag_applied in tags for one in bystanders)
    counts["clean"].update(
        partners=partners, others=len(bystanders) - partners, unspoilt=len(data.fish) - len(planted)
    )


def main():
    counts = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as folder:
        for seed in SEEDS:
            trial(seed, Path(folder), counts)
    clean, total = counts.pop("clean"), counts.pop("All")
    print(
        "| Mistake | Planted | Caught | Contradict something | Of those, caught | First "
        "suggested tag right |"
    )
    print("|---|---|---|---|---|---|")
    for kind, c in (*counts.items(), ("All", total)):
        first = f"{c['first'] / c['tags']:.0%}" if c["tags"] else ""
        print(
            f"| {kind} | {c['planted']:,} | {c['caught'] / c['planted']:.0%} | "
            f"{c['detectable']:,} | {c['both'] / c['detectable']:.1%} | {first} |"
        )
    print(
        f"\nWith no mistakes planted, {clean['flagged']} of {clean['fish']:,} fish drew a finding."
    )
    print(
        f"With them, of {clean['unspoilt']:,} unspoilt fish, {clean['partners']} drew one for "
        f"sharing a tag with a spoilt record, and {clean['others']} for another reason."
    )
    slipped_runs.report(with_other_mistakes=lambda records, chance: plant(records, chance)[0])


if __name__ == "__main__":
    main()
