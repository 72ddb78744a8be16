"""An open survey: the one way in for the window and the command line."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Self, Unpack

from db import files, queries
from db.errors import OvertakenError, ReplacedError, StillReferencedError, StorageError
from db.history import Change, Progress
from db.records import Edit, Lift, OlderTag, Record, TagNote
from db.store import Store
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol import setup
from fieldapp.protocol.setup import Setup
from fieldapp.rules.evidence import Evidence
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.place import Place

_UNDO_DEPTH = 500
# Notes in a copy that was handed over. The second goes once a laptop has taken on a crew in it.
HANDED_TO = "handed to crew"
UNCLAIMED = "handover unclaimed"


class Survey:
    """A survey file that is open for changes, with this laptop's undo and its place in it.

    The setup and the lifts are kept in memory. Fish are looked up as they are needed.
    """

    def __init__(self, path: Path, laptop: Laptop) -> None:
        self.store = Store.open(path)
        self.laptop = laptop
        # Each is called with the edits of every change, or with none if anything may have changed.
        self.listeners: list[Callable[[Sequence[Edit]], None]] = []
        # What was found wrong with the file and mended, for whoever shows it to take away.
        self.alarms: list[str] = []
        self._undo: list[Change] = []
        self._redo: list[Change] = []
        self._was_gone = False  # the file was missing at the last write, and the user was told
        try:
            if self.store.needs_repair:
                self._mend()
            self._read()
            self._read_undo()
        except BaseException:
            self.close()
            raise

    def _read(self) -> None:
        self.setup = Setup(self.store.all)
        # Older tags come with a new survey or by a merge, after which this is read again.
        self._older_prefixes = cache(partial(queries.older_tag_prefixes, self.store))
        self.lifts = {lift.id: lift for lift in self.store.all(Lift)}
        self._had_kept_records = self.store.keeps_deleted_records()
        self._handed_to = self.store.note(HANDED_TO)
        self._is_unclaimed = self.store.note(UNCLAIMED) is not None

    def _read_undo(self) -> None:
        """Rebuild the undo and redo stacks from the history, so that they survive a restart."""
        self._undo = []
        self._redo = []
        for change in self.store.own_changes(self.laptop.author.laptop, _UNDO_DEPTH):
            self._stack(change)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.store.close()

    @property
    def path(self) -> Path:
        return self.store.path

    @property
    def evidence(self) -> Evidence:
        """What the checks may ask about this survey. Tags are looked up in the file as needed."""
        with_tags = partial(queries.fish_with_tags, self.store)
        return Evidence(
            self.setup,
            self.lifts,
            with_tags,
            partial(self.store.get, OlderTag),
            self._older_prefixes,
            partial(self.store.all, TagNote),
        )

    @property
    def place(self) -> Place:
        """Where this laptop was in the survey.

        A copy that has just been handed over opens as its own crew, whatever the laptop remembers.
        """
        place = self.laptop.place(self.setup.info.origin)
        if self._is_unclaimed:
            place.pop("crew", None)
            place.pop("lift", None)
        return place

    def remember(self, **changes: Unpack[Place]) -> None:
        """Change some keys of this laptop's place in the survey."""
        self.laptop.remember_place(self.setup.info.origin, **changes)
        if "crew" in changes and self._is_unclaimed:
            self._is_unclaimed = False
            self.store.drop_note(UNCLAIMED)

    @property
    def is_disturbed(self) -> bool:
        """Whether the file has been taken away or overwritten since it was opened."""
        try:
            return self.store.disturbance() is not None
        except StorageError:
            return True

    def guard(self) -> None:
        """Notice if the file has been taken away or overwritten, and rescue what it held."""
        trouble = self.store.disturbance()
        if trouble is None:
            self._was_gone = False
            return
        name = self.path.name
        rescued = self.rescue()
        if trouble == "gone" and not self._was_gone:
            # It may only have been moved, so it is not written afresh until someone insists.
            self._was_gone = True
            raise ReplacedError(
                f"{name} has been moved or deleted. Everything saved so far is safe in {rescued}. "
                "Put the file back, or try again to write it afresh."
            )
        with files.plain_errors("write", self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        aside = self.replace_with(rescued, "as replaced")
        self._was_gone = False
        if aside:
            self.alarms.append(
                f"Another file was put over {name} while it was open, perhaps by a sync client. "
                f"Your work has been put back. The other file is kept as {aside.name}."
            )
        else:
            self.alarms.append(f"{name} was gone, and has been written afresh with your work.")
        self._alarm_gaps()
        self.reload()

    def rescue(self, folder: Path | None = None) -> Path:
        """Write all that the file held before it was disturbed, as a backup or in `folder`."""
        from db import rescue

        author = self.laptop.author
        if folder:
            return rescue.rescue_to(self.store, author, folder)
        return rescue.rescue_to_backups(self.store, author, self.laptop.folder / "rescued")

    def repair(self) -> None:
        """Rebuild a damaged file in its own place, from its history and its backups."""
        self._mend()
        self.reload()

    def _mend(self) -> None:
        from db import rescue
        from fieldapp.survey import damage

        with rescue.scratch_folder(self.path) as scratch:
            rebuilt = rescue.rebuilt(self.path, scratch, self.laptop.author, is_damaged=True)
            aside = self.replace_with(rebuilt.path, "before repair")
        lines = damage.repair_lines(self.path.name, rebuilt, aside)
        self.alarms.append(" ".join(["Damage was found.", *lines]))
        self._alarm_gaps()

    def _alarm_gaps(self) -> None:
        """Add to the latest alarm, if some work could not be recovered."""
        if self.store.gaps():
            self.alarms[-1] += " Some work is still missing: End of day's review names it."

    def replace_with(self, source: Path, words: str) -> Path | None:
        """Put a rebuilt file in this one's place. `words` go in the name of the one kept aside."""
        aside = self.store.replace_with(source, words)
        self._read_undo()
        return aside

    @property
    def crew_id(self) -> str | None:
        """The crew that this laptop records for: as chosen, as handed over, or the only one."""
        chosen = str(self.place.get("crew", self._handed_to))
        crews = self.setup.crews
        if chosen in crews:
            return chosen
        return next(iter(crews)) if len(crews) == 1 else None

    def commit(
        self,
        label: str,
        put: Iterable[Record] = (),
        delete: Iterable[Record] = (),
        progress: Progress = lambda _: None,
    ) -> None:
        """Write one undoable change, wholly or not at all."""
        # An import can bring a great many records, so each edit is made by position.
        edits = [Edit(type(record), record.id, None) for record in delete]
        edits += [Edit(type(record), record.id, record) for record in put]
        self.apply(label, edits, progress)

    def apply(self, label: str, edits: Sequence[Edit], progress: Progress = lambda _: None) -> None:
        """Write one undoable change from its edits. With no edits, nothing is written."""
        if not edits:
            return
        self.guard()
        try:
            change = self.store.write(label, self.laptop.author, edits, progress)
        except StillReferencedError as error:
            if any(edit.record is None for edit in edits):
                cause = "other records still use it"
            else:
                cause = "a record that it needs has been deleted"
            raise InputError(f"Cannot {label}: {cause}.") from error
        self._applied(change, edits)

    def reload(self) -> None:
        """Read the survey again after a merge or a repair, when anything may have changed."""
        place = self.laptop.place(self.setup.info.origin)
        self._read()
        # Joining a separately created survey can change the origin.
        self.laptop.remember_place(self.setup.info.origin, **place)
        self.announce(())

    def announce(self, edits: Sequence[Edit]) -> None:
        """Tell every listener of a change."""
        for listener in list(self.listeners):  # a copy, since one may remove itself
            listener(edits)

    @property
    def next_undo(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def next_redo(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self, progress: Progress = lambda _: None) -> str:
        """Take back this laptop's last change, and return words for what was undone."""
        return self._revert("undo", progress)

    def redo(self, progress: Progress = lambda _: None) -> str:
        """Make again the change that was last undone, and return words for it."""
        return self._revert("redo", progress)

    def size_of_next(self, action: str) -> int:
        """Return how many records the next `undo` or `redo` would change."""
        stack = self._undo if action == "undo" else self._redo
        return self.store.size_of(stack[-1]) if stack else 0

    def _revert(self, action: str, progress: Progress) -> str:
        self.guard()
        stack = self._undo if action == "undo" else self._redo
        if not stack:
            raise InputError(f"There is nothing to {action}.")
        try:
            change, reversal = self.store.revert(stack[-1], action, self.laptop.author, progress)
        except OvertakenError:
            stack.pop()  # it can never be reverted, and would block the changes before it
            raise
        except StillReferencedError as error:
            label = stack.pop().label
            raise InputError(f"Cannot {action} “{label}”: {error} It is passed over.") from error
        self._applied(change, reversal.edits)
        if reversal.shared:
            records = values.plural(reversal.shared, "record")
            return f"{change.label}, but for {records} that another laptop added too"
        return change.label

    def _stack(self, change: Change) -> None:
        """Bring the undo and redo stacks up to date with one change by this laptop."""
        if change.action == "do":
            self._undo.append(change)
            self._redo.clear()
            del self._undo[:-_UNDO_DEPTH]
        elif change.action == "undo":
            _drop_reverted(self._undo, change)
            self._redo.append(change)
        elif change.action == "redo":
            _drop_reverted(self._redo, change)
            self._undo.append(change)

    def _applied(self, change: Change, edits: Sequence[Edit]) -> None:
        """Bring what is kept in memory up to date with a change that has been written."""
        self._stack(change)
        if self._had_kept_records:
            # A deleted record is kept for as long as another refers to it, and this change may have
            # taken away the last reference.
            self._read()
        if any(edit.kind in setup.KINDS for edit in edits):
            self.setup = Setup(self.store.all)
        for edit in edits:
            if isinstance(edit.record, Lift):
                self.lifts[edit.id] = edit.record
            elif edit.kind is Lift:
                self.lifts.pop(edit.id, None)
        self.announce(edits)


def _drop_reverted(stack: list[Change], reversal: Change) -> None:
    """Take off the change that was reverted, with any above it, which were passed over."""
    ids = [change.id for change in stack]
    if reversal.reverts in ids:
        del stack[ids.index(reversal.reverts) :]
    else:
        stack.clear()  # it is older than anything on the stack
