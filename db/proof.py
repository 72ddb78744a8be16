"""Sorting a history into the changes that prove whole, and gaps."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Protocol

from db import digest, gaps, schema, unsealed
from db.gaps import Gap
from db.history import TWIN, Change, RevisionRow, WholeChange, record_after
from db.records import Record, Setting, SurveyInfo

_ID = re.compile(f"[0-9a-f]{{32}}({TWIN})?")
_SETUP_KINDS = (schema.survey.name, schema.setting.name)
_RowsByChange = dict[str, list[RevisionRow]]


class HistoryCopy(Protocol):
    """One copy of a survey's history, in a file or in the archive."""

    @property
    def name(self) -> str: ...

    @property
    def malformed(self) -> bool: ...

    def changes(self) -> Iterable[tuple[Any, ...]]:
        """Yield rows of STORED_CHANGE_COLUMNS, oldest first."""

    def revisions(self) -> Iterable[tuple[Any, ...]]:
        """Yield rows with the fields of a RevisionRow."""

    def shown(self) -> unsealed.Shown | None:
        """Return the records as the tables show them, where those are a second witness."""


@dataclass
class Proof:
    """What verifying one copy of a history has shown."""

    digests: dict[str, str] = field(default_factory=dict)  # of the whole changes, by id
    wanted: list[WholeChange] = field(default_factory=list)  # those that the caller asked for
    gaps: list[Gap] = field(default_factory=list)
    change_ids: set[str] = field(default_factory=set)  # whole or not
    unsealed: set[str] = field(default_factory=set)  # the ids of changes stored with no digest
    record_ids: set[str] = field(default_factory=set)  # if the caller asked for them
    # The revisions that were left out, by their record's id.
    left_out: dict[str, list[RevisionRow]] = field(default_factory=dict)
    setup: list[RevisionRow] = field(default_factory=list)  # they say which survey this is

    def _setup_records(self) -> Iterator[Record | None]:
        histories = defaultdict(list)
        for row in self.setup:
            histories[schema.KINDS[row.kind], row.record_id].append(row.node)
        for (kind, record_id), nodes in histories.items():
            yield record_after(kind, record_id, nodes)

    def survey_info(self) -> SurveyInfo | None:
        """Return the survey's lake and year, or None if that part of the history is not whole."""
        for record in self._setup_records():
            if isinstance(record, SurveyInfo):
                return record
        return None

    def length_unit(self) -> str | None:
        return self._setting("unit")

    def length_kind(self) -> str:
        """Return whether lengths are total or fork. Format 1 did not say, and had no fork."""
        return self._setting("length_kind") or "total"

    def _setting(self, name: str) -> str | None:
        for record in self._setup_records():
            if isinstance(record, Setting) and record.name == name:
                return str(json.loads(record.value))
        return None


def prove(
    copy: HistoryCopy,
    wants: Callable[[str, str], bool] = lambda _id, _digest: False,
    *,
    with_record_ids: bool = False,
) -> Proof:
    """Verify every change. `wants` is given an id and a digest, and says whether to return it."""
    proof = Proof()
    changes: dict[str, WholeChange] = {}
    for *fields, stored_digest, received in copy.changes():
        change = Change(*fields)
        # There is a change for each typed fish, so this is built by position, which is faster.
        changes[change.id] = WholeChange(change, stored_digest, [], bool(received))
        proof.change_ids.add(change.id)
        if stored_digest is None:
            proof.unsealed.add(change.id)

    # A large history is not held in memory, but for the changes that the caller will take.
    revisions_to_fill = {
        change_id: whole.revisions
        for change_id, whole in changes.items()
        if wants(change_id, whole.digest)
    }
    hash_sums: defaultdict[str, int] = defaultdict(int)
    for row in copy.revisions():
        change_id, kind, record_id = row[:3]  # most rows never need to become a RevisionRow
        hash_sums[change_id] += digest.of_revision(row)
        if with_record_ids:
            proof.record_ids.add(record_id)
        if change_id in revisions_to_fill:
            revisions_to_fill[change_id].append(RevisionRow._make(row))
        if kind in _SETUP_KINDS:
            proof.setup.append(RevisionRow._make(row))
    for change_id, whole in changes.items():
        if whole.digest == digest.of_change(whole.change, hash_sums.get(change_id, 0)):
            proof.digests[change_id] = whole.digest

    has_unproved = proof.digests.keys() != changes.keys()
    has_orphans = bool(hash_sums.keys() - changes.keys())
    if has_unproved or has_orphans:
        _sort_unproved(copy, changes, proof)
    proof.wanted = [
        whole
        for change_id, whole in changes.items()
        if change_id in proof.digests and wants(change_id, whole.digest)
    ]
    proof.setup = [
        row
        for row in proof.setup
        if row.change_id in proof.digests and row.record_id not in proof.left_out
    ]
    return proof


def _sort_unproved(copy: HistoryCopy, changes: dict[str, WholeChange], proof: Proof) -> None:
    """Seal what can be trusted of the changes that have no digest, and list all else as gaps.

    To seal a change is to give it a digest. `changes` and `proof` are both brought up to date.
    """
    trusted, untrusted = _divide_revisions(copy, changes, proof)
    orphans = {change_id: rows for change_id, rows in untrusted.items() if change_id not in changes}
    for change_id, whole in changes.items():
        if change_id in proof.digests:
            continue
        change = whole.change
        revisions = trusted.get(change_id, [])
        words = gaps.words_for(change.label, change.author)
        # This comes first, since the id of a change that is not well formed may not even be text.
        can_seal = change_id in proof.unsealed and unsealed.is_well_formed(change)
        is_partial = can_seal and (
            change_id in untrusted or unsealed.lacks_revisions(change, revisions, changes)
        )
        is_all_lost = is_partial and not revisions
        if can_seal and not is_all_lost:
            new_digest = digest.of_whole(change, revisions)
            changes[change_id] = whole._replace(digest=new_digest, revisions=revisions)
            proof.digests[change_id] = new_digest
            if is_partial:
                gap = Gap(
                    change_id,
                    lacks=gaps.PART,
                    digest=new_digest,
                    words=f"part of {words}",
                    found_in=copy.name,
                )
                proof.gaps.append(gap)
        elif _is_true_id(change_id, orphans):
            gap = gaps.of_change(change_id, words, found_in=copy.name, digest=str(whole.digest))
            proof.gaps.append(gap)
    for rows in orphans.values():
        # A damaged page can yield rows that were never saved, and no copy could fill their gap.
        if real := [row for row in rows if _ID.fullmatch(str(row.id))]:
            proof.gaps.append(_orphans_gap(real, copy.name))


def _divide_revisions(
    copy: HistoryCopy, changes: dict[str, WholeChange], proof: Proof
) -> tuple[_RowsByChange, _RowsByChange]:
    """Divide the revisions of the unproved changes into the trusted and the untrusted.

    The untrusted are also noted in the proof, as left out.
    """
    if proof.unsealed:
        # Judging a revision against the tables takes all of its record's history.
        rows = [RevisionRow._make(row) for row in copy.revisions()]
        doubtful = unsealed.doubtful(rows, copy.shown(), malformed=copy.malformed)
    else:
        # Column 0 is the change's id. Nearly every row is passed over, so none is named first.
        rows = [RevisionRow._make(row) for row in copy.revisions() if row[0] not in proof.digests]
        doubtful = set()
    trusted: _RowsByChange = defaultdict(list)
    untrusted: _RowsByChange = defaultdict(list)
    for index, row in enumerate(rows):
        if row.change_id in proof.digests:
            continue
        is_unsealed = row.change_id in proof.unsealed
        can_seal = is_unsealed and unsealed.is_well_formed(changes[row.change_id].change)
        if can_seal and index not in doubtful:
            trusted[row.change_id].append(row)
        else:
            untrusted[row.change_id].append(row)
            proof.left_out.setdefault(row.record_id, []).append(row)
    return trusted, untrusted


def _is_true_id(change_id: object, orphans_change_ids: Iterable[object]) -> bool:
    """Say whether a change's id is itself sound. If not, its revisions name the gap instead."""
    if not (isinstance(change_id, str) and _ID.fullmatch(change_id)):
        return False
    # Random ids never differ in one digit alone, unless one is a damaged copy of the other.
    for other in orphans_change_ids:
        if isinstance(other, str) and len(other) == len(change_id):
            differences = sum(ours != theirs for ours, theirs in zip(change_id, other, strict=True))
            if differences == 1:
                return False
    return True


def _orphans_gap(rows: list[RevisionRow], name: str) -> Gap:
    """Make the gap for some revisions whose change is not there."""
    [(kind, count)] = Counter(row.kind for row in rows).most_common(1)
    noun = kind.replace("_", " ") if kind in schema.KINDS else "unreadable"
    words = f"a change to {count:,} {noun} {'record' if count == 1 else 'records'}"
    return Gap(str(rows[0].id), lacks=gaps.REVISION, digest="", words=words, found_in=name)
