"""What the pages of the checklist ask of the Creel workspace."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from fieldapp.entry.creel.checklist import SectionCount

DUE_KEY = "Alt+N"


class UnsavedEntry(NamedTuple):
    tab: str
    key: str  # the key of that tab
    words: str  # like “an interview”


@runtime_checkable
class ShiftHost(Protocol):
    def unsaved_entries(self) -> Sequence[UnsavedEntry]:
        """Return each entry that is half done or held, in whichever tab."""

    def go_to_count(self, line: SectionCount, *, is_nobody_out: bool = False) -> None:
        """Open Counts, ready for one count of the checklist."""

    def shift_was_ended(self) -> None:
        """Follow the ending of a shift, which is no write to the survey."""
