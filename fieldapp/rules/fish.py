"""Running every check of one fish, and keeping a fish that fails one."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from db.records import CreelFish, Fish, Override, derived_id
from fieldapp.protocol.fields.catalog import field_named
from fieldapp.protocol.fields.value_types import Tag
from fieldapp.protocol.setup import Setup
from fieldapp.rules import ages, lengths, samples, tagging
from fieldapp.rules.evidence import Evidence, FishFacts
from fieldapp.rules.findings import Finding
from fieldapp.rules.own_fields import own_field_findings
from fieldapp.rules.recaptures import check_recapture

F = TypeVar("F", Fish, CreelFish)
_CHECKS = (*lengths.CHECKS, *tagging.CHECKS, *samples.CHECKS, *ages.CHECKS)


def check_fish(
    fish: Fish, before: Sequence[Fish], evidence: Evidence, sharing_sample: Sequence[Fish] = ()
) -> list[Finding]:
    """Return a fish's findings, worst first.

    `before` is the fish entered ahead of it in its lift, and `sharing_sample` is any others that
    have its sample number.
    """
    # This runs for every fish of an import, and keywords would make it slower.
    facts = FishFacts(evidence.species(fish), evidence.setup, evidence, before, sharing_sample)
    findings = check_recapture(fish, evidence)
    for check in _CHECKS:
        if finding := check(fish, facts):
            findings.append(finding)
    if facts.setup.settings.fields:
        findings += own_field_findings(fish, facts.setup)
    if len(findings) > 1:
        findings.sort(key=lambda finding: finding.rank)
    return findings


def set_aside(fish: F, findings: Iterable[Finding], setup: Setup) -> F:
    """Move each impossible value to the comment, so that the fish itself can be kept.

    Only the field that an error names is touched, and only if a fish can do without it.
    """
    notes = [fish.comment] if fish.comment else []
    optional = {field for field, default in fish._field_defaults.items() if default is None}
    impossible = {finding.field for finding in findings if finding.severity == "error"}
    emptied: dict[str, Any] = {}
    for field in sorted(optional.intersection(impossible)):
        if getattr(fish, field) is not None:
            notes.append(_as_entered(fish, field, setup))
            emptied[field] = None
    return fish._replace(comment="; ".join(notes), **emptied)


def _as_entered(fish: Fish | CreelFish, name: str, setup: Setup) -> str:
    """Word the note that takes the place of an impossible value."""
    field = field_named(type(fish), name, setup)
    assert field
    word = field.word or name.replace("_", " ")
    verb = "read" if isinstance(field.type, Tag) else "entered"
    return f"{word} {verb} as {field.type.shown(getattr(fish, name), setup)}"


def override(record_id: str, finding: Finding, reason: str = "") -> Override:
    """Make the record that says a person kept something in spite of a finding.

    Its id follows from the record and the code, so two laptops that accept one finding agree.
    """
    return Override(
        id=derived_id("override", record_id, finding.code),
        record_id=record_id,
        code=finding.code,
        message=finding.message,
        reason=reason,
    )
