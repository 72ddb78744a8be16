"""What to offer the clerk for the findings of the angler on screen."""

from collections.abc import Sequence

from db import own_values
from db.records import Interview
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.setup import Setup
from fieldapp.rules.creel import AnglerFinding
from fieldapp.rules.findings import Fix


def fixes(findings: Sequence[AnglerFinding]) -> list[tuple[str, Fix]]:
    """Return each suggested correction once, with the id of the record that it is for."""
    suggested: list[tuple[str, Fix]] = []
    for record, finding in findings:
        offered = list(dict.fromkeys([*suggested, *((record.id, fix) for fix in finding.fixes)]))
        # To offer only some of a field's choices would favour those.
        if len(offered) <= MOST_FIXES or not own_values.is_own(finding.field or ""):
            suggested = offered
    return suggested


def own_field_to_ask(
    trip: Interview, findings: Sequence[AnglerFinding], setup: Setup
) -> str | None:
    """Return the protocol's own field that is in doubt, if any is."""
    names = [field.name for field in own_fields(Interview, setup)]
    doubtful = [finding.field for record, finding in findings if record == trip]
    return next((name for name in names if name in doubtful), None)
