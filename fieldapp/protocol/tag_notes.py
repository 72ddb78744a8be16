"""What the notes on a series' tags add up to."""

from collections.abc import Iterable

from db.records import TagNote
from db.tag_key import tag_key
from fieldapp.protocol.series import Series

LOST, READ, TYPED, DOUBT = "lost", "read", "typed", "doubt"
MOST_IN_DOUBT = 100_000  # a series of PIT codes can have more numbers than could ever be listed


class SeriesNotes:
    """The notes on one series, by the numbers of its tags."""

    def __init__(self, series: Series, notes: Iterable[TagNote]) -> None:
        self._series = series
        self.lost: list[tuple[int, TagNote]] = []
        self.doubts: list[tuple[range, TagNote]] = []
        self.accounted_for: set[int] = set()  # these are gone, even if no fish has them
        # At each of these numbers, the record was known to be in step with the tags.
        self.checks: dict[int, TagNote] = {}
        for note in notes:
            self.add(note)

    def add(self, note: TagNote) -> None:
        """Take in a note. One on a tag of some other series is ignored."""
        number = self._series.number_of(tag_key(note.tag))
        if number is None:
            return
        if note.event == LOST:
            self.lost.append((number, note))
            self.accounted_for.add(number)
        elif note.event == READ:
            self.checks[number] = note
        elif note.event == TYPED:
            self.checks[number + 1] = note
        elif note.event == DOUBT:
            last = self._series.number_of(tag_key(note.last_tag or note.tag)) or number
            numbers = range(number, max(number, last) + 1)[:MOST_IN_DOUBT]
            self.doubts.append((numbers, note))
            self.accounted_for.update(numbers)

    def checked_to(self, number: int) -> int:
        """Return the earliest tag at which a slip could have begun, if it shows at `number`."""
        return max((at for at in self.checks if at <= number), default=self._series.numbers.start)


def words(note: TagNote) -> str:
    """Describe a note in a few words."""
    if note.event == DOUBT:
        return f"the doubt over tags {note.tag} to {note.last_tag or note.tag}"
    act = {LOST: "loss", READ: "read-back"}.get(note.event, "typing")
    return f"the {act} of tag {note.tag}"
