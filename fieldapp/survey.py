"""An open survey: the one way in for the window and the command line."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Self

from db.errors import OvertakenError, StillReferencedError
from db.history import Change, Progress
from db.records import Edit, Lift, Record
from db.store import Store
from fieldapp.errors import Refusal
from fieldapp.laptop import Laptop
from fieldapp.protocol import setup
from fieldapp.protocol.setup import Setup

_UNDO_DEPTH = 500
HANDED_TO = "handed to crew"


class Survey:
    """Keeps the setup and the lifts at hand; fish are looked up as they are needed."""

    def __init__(self, path: Path, laptop: Laptop) -> None:
        self.store = Store.open(path)
        self.laptop = laptop
        self.listeners: list[Callable[[Sequence[Edit]], None]] = []
        self._undo: list[Change] = []
        self._redo: list[Change] = []
        try:
            self._read()
            # Undo is read back from the history, so it survives a restart.
            for change in self.store.recent_changes(laptop.author.laptop, _UNDO_DEPTH):
                self._stack(change)
        except BaseException:
            self.close()
            raise

    def _read(self) -> None:
        self.setup = Setup(self.store.all)
        self.lifts = {lift.id: lift for lift in self.store.all(Lift)}
        self._had_kept_records = self.store.keeps_deleted_records()
        self._handed_to = self.store.note(HANDED_TO)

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
    def place(self) -> dict[str, Any]:
        return self.laptop.place(self.setup.info.origin)

    def remember(self, **place: object) -> None:
        self.laptop.remember_place(self.setup.info.origin, **place)

    @property
    def crew_id(self) -> str | None:
        """The crew that this laptop records for: as chosen, as handed over, or the only one."""
        chosen, crews = str(self.place.get("crew", self._handed_to)), self.setup.crews
        return chosen if chosen in crews else next(iter(crews)) if len(crews) == 1 else None

    def commit(
        self,
        label: str,
        put: Iterable[Record] = (),
        delete: Iterable[Record] = (),
        progress: Progress = lambda _: None,
    ) -> None:
        """Write one undoable change, wholly or not at all."""
        edits = [Edit(type(r), r.id, None) for r in delete] + [Edit(type(r), r.id, r) for r in put]
        self.apply(label, edits, progress)

    def apply(self, label: str, edits: Sequence[Edit], progress: Progress = lambda _: None) -> None:
        if not edits:
            return
        try:
            change = self.store.write(label, self.laptop.author, edits, progress)
        except StillReferencedError as error:
            gone = any(edit.record is None for edit in edits)
            cause = (
                "other records still use it" if gone else "a record that it needs has been deleted"
            )
            raise Refusal(f"Cannot {label}: {cause}.") from error
        self._applied(change, edits)

    def reload(self) -> None:
        """After a merge, when anything may have changed."""
        place = self.place
        self._read()
        self.remember(**place)  # joining a separately created survey can change the origin
        self.announce(())

    def announce(self, edits: Sequence[Edit]) -> None:
        for listener in list(self.listeners):
            listener(edits)

    @property
    def next_undo(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def next_redo(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> str:
        return self._revert(self._undo, "undo")

    def redo(self) -> str:
        return self._revert(self._redo, "redo")

    def _revert(self, stack: list[Change], action: str) -> str:
        if not stack:
            raise Refusal(f"There is nothing to {action}.")
        try:
            change, edits = self.store.revert(stack[-1], action, self.laptop.author)
        except OvertakenError:
            stack.pop()
            raise
        except StillReferencedError as error:
            raise Refusal(
                f"Cannot {action} “{stack.pop().label}”: {error} It is passed over."
            ) from error
        self._applied(change, edits)
        return change.label

    def _stack(self, change: Change) -> None:
        if change.action == "do":
            self._undo.append(change)
            self._redo.clear()
            del self._undo[:-_UNDO_DEPTH]
        elif change.action in ("undo", "redo"):
            undone = change.action == "undo"
            source, target = (self._undo, self._redo) if undone else (self._redo, self._undo)
            ids = [earlier.id for earlier in source]
            del source[ids.index(change.reverts) if change.reverts in ids else 0 :]
            target.append(change)

    def _applied(self, change: Change, edits: Sequence[Edit]) -> None:
        self._stack(change)
        if self._had_kept_records:  # one shown only while in use may have gone with its last user
            self._read()
        if any(edit.kind in setup.KINDS for edit in edits):
            self.setup = Setup(self.store.all)
        for edit in edits:
            if isinstance(edit.record, Lift):
                self.lifts[edit.id] = edit.record
            elif edit.kind is Lift:
                self.lifts.pop(edit.id, None)
        self.announce(edits)
