"""A preview in the words that a recorder reads."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from db.records import Fish, Lift, Record
from fieldapp import values
from fieldapp.entry.netting import display
from fieldapp.protocol.setup import OWN_CLIP
from fieldapp.review.bulk.preview import Preview
from fieldapp.review.bulk.proposal import Rewrite
from fieldapp.review.review import where
from fieldapp.rules.findings import RecordFinding
from fieldapp.survey.snapshot import Snapshot


class Paragraph(NamedTuple):
    text: str
    tone: str


def paragraphs(shown: Preview) -> list[Paragraph]:
    """Say what a correction brings, what else follows from it, and what it clears."""
    said = []
    for group in _by_code(shown.brought):
        record, first = group[0]
        sign = "✖" if first.severity == "error" else "⚠"
        example = f"{_place(record, shown.after)}: {first.message}"
        text = f"{sign} Brings {len(group):,} × {first.title}. {example}"
        if first.severity == "error":
            text += " If you save this, it stays open in Review as an error."
        said.append(Paragraph(text, first.severity))
    said += [Paragraph(note, "note") for note in shown.proposal.notes]
    if shown.cleared:
        counts = [f"{len(group):,} × {group[0][1].title}" for group in _by_code(shown.cleared)]
        said.append(Paragraph(f"✔ Clears {values.listed(counts, most=8)}.", "good"))
    if shown.proposal.rewrites and not shown.brought:
        said.append(Paragraph("✔ Brings no new warning.", "good"))
    return said


def _place(record: Record, snapshot: Snapshot) -> str:
    place = where(record, snapshot)
    return place[:1].upper() + place[1:]


def _by_code(findings: Sequence[RecordFinding]) -> list[list[RecordFinding]]:
    groups = defaultdict(list)
    for record, finding in findings:
        groups[finding.code].append((record, finding))
    return list(groups.values())


def row(rewrite: Rewrite, shown: Preview) -> list[str]:
    """Return which record it is, and the parts of it that differ, before and after."""
    old, new = rewrite
    was = _parts(old, shown.before)
    name = _name(old, shown)
    if new is None:
        return [name, ", ".join(filter(None, was[1:])), "deleted"]
    differing = [
        pair for pair in zip(was, _parts(new, shown.after), strict=True) if pair[0] != pair[1]
    ]
    return [
        name,
        ", ".join(before for before, _ in differing if before) or "–",
        ", ".join(after for _, after in differing if after) or "–",
    ]


def _name(record: Fish | Lift, shown: Preview) -> str:
    name = where(record, shown.before)
    if isinstance(record, Lift):
        return name
    # The fish come in order of lifts, so the ends tell whether they are all of one.
    ends = (shown.proposal.rewrites[0].old, shown.proposal.rewrites[-1].old)
    if all(isinstance(end, Fish) and end.lift_id == record.lift_id for end in ends):
        name = name.rpartition(", ")[2].capitalize()
    return f"{name}: {display.size(record, shown.before.setup)}"


def _parts(record: Fish | Lift, snapshot: Snapshot) -> list[str]:
    if isinstance(record, Lift):
        return [
            str(record.day or ""),
            f"set {values.day_name(record.set_day)}" if record.set_day else "",
            "" if record.nights is None else values.plural(record.nights, "night"),
        ]
    species, size, sex, _, notes = display.cells(record, snapshot.setup)
    tags = record._replace(clip_seen=None, clip_applied=None)
    seen, made = (_clip(clip) for clip in (record.clip_seen, record.clip_applied))
    marks = [display.marks(tags, snapshot.setup), f"↩ {seen}" if seen else "", made]
    return [snapshot.evidence.where(record), species, size, sex.strip("–"), *marks, notes]


def _clip(clip: str | None) -> str:
    if clip is None:
        return ""
    return "clip" if clip == OWN_CLIP else f"clip {clip}"
