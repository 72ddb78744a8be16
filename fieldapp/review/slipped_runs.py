"""The review's findings of slipped tags, and the slip that each one leads to."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from db.records import Fish, Record, TagNote
from fieldapp import values
from fieldapp.entry.netting import slip_words
from fieldapp.protocol.series import Series
from fieldapp.protocol.tag_notes import DOUBT
from fieldapp.rules import slips
from fieldapp.rules.findings import Finding, RecordFinding
from fieldapp.rules.slips import TAGS_IN_DOUBT, TAGS_SLIPPED, Ledger, Slip, SlippedRun
from fieldapp.survey.snapshot import Snapshot

_CARRIED = "slipped runs"


class SlipFinding(NamedTuple):
    record: Record
    finding: Finding
    slip: Slip


def findings(snapshot: Snapshot) -> Iterator[RecordFinding]:
    for found in slip_findings(snapshot):
        yield found.record, found.finding


def slip_of(record: Record, snapshot: Snapshot) -> Slip | None:
    """Return the slip whose finding is listed under this record, if there is one."""
    return next((one.slip for one in slip_findings(snapshot) if one.record.id == record.id), None)


def slip_findings(snapshot: Snapshot) -> list[SlipFinding]:
    """List the runs that recaptures give away, and those that a crew left in doubt."""
    # The window asks again for the slip of a finding, and must not wait for a second search.
    match snapshot.carried.get(_CARRIED):
        case (snapshot.version, list() as found):
            return found
    found = list(_search(snapshot))
    snapshot.carried[_CARRIED] = (snapshot.version, found)
    return found


def _search(snapshot: Snapshot) -> Iterator[SlipFinding]:
    by_series: dict[Series, dict[str, Fish]] = defaultdict(dict)
    for key, captures in snapshot.by_tag.items():
        if series := snapshot.setup.series_of(key):
            for fish in captures:
                by_series[series][fish.id] = fish
    has_doubts = any(note.event == DOUBT for note in snapshot.of(TagNote).values())
    for series in snapshot.setup.series:
        if series not in by_series and not has_doubts:
            continue
        ledger = Ledger(series, by_series[series].values(), snapshot.evidence)
        for run in slips.slipped_runs(ledger):
            first_shown = ledger.given[run.clues[0].number - run.slip.by][0]
            yield SlipFinding(first_shown, Finding(TAGS_SLIPPED, _run_message(run)), run.slip)
        for numbers, note in ledger.notes.doubts:
            untagged = [snapshot.fish[key] for key in note.untagged.split() if key in snapshot.fish]
            own_ledger = Ledger(series, by_series[series].values(), snapshot.evidence)
            slip = slips.slip_in_doubt(own_ledger, numbers, note, untagged)
            yield SlipFinding(note, Finding(TAGS_IN_DOUBT, _doubt_message(slip)), slip)


def _run_message(run: SlippedRun) -> str:
    slip, printed = run.slip, run.slip.ledger.series.printed
    likely = range(slip.likely_starts().start, slip.numbers.stop)
    tags = values.listed([printed(clue.number) for clue in run.clues], most=4)
    neighbour = f"{abs(slip.by)} {'lower' if slip.by > 0 else 'higher'}"
    return (
        f"Up to {slip_words.fish_and_lifts(slip, likely)} may have the wrong tags, as far as "
        f"{printed(likely[-1])}. {slip_words.where_it_began(slip)} Tags {tags} each fit the fish "
        f"recorded {neighbour}, and not their own."
    )


def _doubt_message(slip: Slip) -> str:
    note = slip.doubt
    assert note
    message = (
        f"Tags {note.tag} to {note.last_tag or note.tag} are in doubt, on "
        f"{slip_words.fish_and_lifts(slip, slip.numbers)}."
    )
    if not slip.by:
        return f"{message} Some slipped, and it is not known which. Correct each in Find fish."
    return f"{message} {slip_words.cause(slip.by)} {slip_words.where_it_began(slip)}"
