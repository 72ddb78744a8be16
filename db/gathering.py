"""Collecting whole changes from several copies, and choosing those that can be stored."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from db import digest, gaps, schema
from db.gaps import Gap
from db.history import RevisionRow, WholeChange, revisions_in
from db.proof import HistoryCopy, Proof, prove

_RIVAL = "-rival-"  # in the id of a second version of a revision, between its true id and its hash


class Gathering:
    """The whole changes that some copies have and a survey lacks, and the gaps met on the way."""

    def __init__(self, held: Mapping[str, str]) -> None:
        """Start with nothing. `held` has the digest of each change that the survey holds whole."""
        self.held = held
        self.changes: dict[str, WholeChange] = {}
        self.gaps: list[Gap] = []
        self.may_be_partial = False  # even with no gap known, a needed record may be absent
        self.found_in: dict[str, str] = {}  # the name of the copy that each change came from

    def lacks(self, change_id: str, change_digest: str | None) -> bool:
        """Say whether this version of a change is neither held nor gathered already."""
        if change_id in self.changes and self.changes[change_id].digest == change_digest:
            return False
        return change_digest is None or self.held.get(change_id) != change_digest

    def read(self, copy: HistoryCopy) -> Proof:
        """Verify a copy. Nothing of it is gathered until its proof is added."""
        return prove(copy, self.lacks, with_record_ids=True)

    def add(self, proof: Proof, name: str, *, received: bool) -> None:
        """Gather the whole changes and the gaps of the copy called `name`.

        `received` marks the changes as another copy's, which Undo here leaves alone.
        """
        self.gaps += proof.gaps
        for whole in proof.wanted:
            self.add_change(whole._replace(received=True) if received else whole, name)

    def add_change(self, whole: WholeChange, name: str) -> None:
        """Gather one change, joining it to any other version of it that has been gathered."""
        change_id = whole.change.id
        if change_id in self.changes:
            whole = united(self.changes[change_id], whole)
        self.changes[change_id] = whole
        self.found_in.setdefault(change_id, name)

    def storable(self, is_known: Callable[[str], bool]) -> list[WholeChange]:
        """Return the changes that can be stored. One that needs a lost record becomes a gap.

        `is_known` says whether the survey has a history for a record.
        """
        changes = list(self.changes.values())
        if not (self.gaps or self.may_be_partial):
            return changes
        needs = {whole.change.id: _needs(whole.revisions) for whole in changes}
        all_needed = set[str]().union(*needs.values())
        unknown = {record_id for record_id in all_needed if not is_known(record_id)}
        # Holding one change back loses the records that it made, which may hold back others.
        while True:
            supplied = {row.record_id for row in revisions_in(changes) if row.data}
            lost = unknown - supplied
            held_back = [whole for whole in changes if needs[whole.change.id] & lost]
            if not held_back:
                return changes
            changes = [whole for whole in changes if not needs[whole.change.id] & lost]
            self.gaps += [self._gap_for(whole) for whole in held_back]

    def _gap_for(self, whole: WholeChange) -> Gap:
        change = whole.change
        words = gaps.words_for(change.label, change.author)
        found_in = self.found_in[change.id]
        return gaps.of_change(change.id, words, found_in=found_in, digest=whole.digest)


def _needs(revisions: Iterable[RevisionRow]) -> set[str]:
    """Return the records that some revisions refer to or delete."""
    needed = set()
    for row in revisions:
        if row.data is None:
            needed.add(row.record_id)
        elif schema.LINKS[row.kind]:
            values = json.loads(row.data)
            needed.update(values[name] for name in schema.LINKS[row.kind] if name in values)
    return needed


def united(one: WholeChange, other: WholeChange) -> WholeChange:
    """Join two versions of a format 1 change, which were given their digests in different copies.

    Usually one lacks some revisions. Where the two differ over a revision, nothing can prove
    which is right, so both stand, and the record comes up in the review as a conflict. The result
    is the same whatever the order in which versions meet.
    """
    if one.digest == other.digest:
        return one
    versions = defaultdict(set)
    for row in (*one.revisions, *other.revisions):
        true_id, _, _ = row.id.partition(_RIVAL)
        versions[true_id].add(row._replace(id=true_id))
    # Wherever there is a choice the hash decides it, since that is the same on every laptop.
    revisions = []
    for true_id, rivals in sorted(versions.items()):
        first, *rest = sorted(rivals, key=digest.of_revision)
        revisions.append(first)
        revisions += [
            row._replace(id=f"{true_id}{_RIVAL}{digest.of_revision(row):x}") for row in rest
        ]
    change = min(one.change, other.change, key=partial(digest.of_change, revisions_sum=0))
    return WholeChange(change, digest.of_whole(change, revisions), revisions, received=one.received)


def disputed(changes: Sequence[WholeChange]) -> list[WholeChange]:
    """Return the changes over which two copies disagreed."""
    return [one for one in changes if any(_RIVAL in row.id for row in one.revisions)]
