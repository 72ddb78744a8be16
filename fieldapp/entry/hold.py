"""A typed line that is held back until a person decides what to do with it."""

from collections.abc import Sequence
from typing import NamedTuple

from db.records import Fish
from fieldapp.rules.findings import Finding, Fix

MOST_FIXES = 3


class Hold(NamedTuple):
    """Why the first line in the queue has not been saved."""

    kind: str  # warning, error, unreadable, new-species, moved, other-day, slip or unsaved
    messages: list[str]
    fish: Fish | None = None  # what the line would be saved as, if it could be read
    findings: Sequence[Finding] = ()

    @property
    def fixes(self) -> list[Fix]:
        """The first few corrections that the findings suggest, without repeats."""
        suggested: list[Fix] = []
        for finding in self.findings:
            suggested += finding.fixes
        return list(dict.fromkeys(suggested))[:MOST_FIXES]
