"""What a person has said of where a slip began, and the change that would follow."""

import datetime as dt

from db.records import Fish
from fieldapp.entry.netting import display, renumbering, slip_words
from fieldapp.entry.netting.renumbering import Renumbering, TagUse
from fieldapp.errors import InputError
from fieldapp.rules.slips import Slip


class SlipChoice:
    """The fish of a slip, newest first. Until one is chosen, nobody knows where it began."""

    def __init__(self, slip: Slip, today: dt.date) -> None:
        self._whole, self._today = slip, today
        self._use(slip)

    def _use(self, slip: Slip) -> None:
        self.slip = slip
        self.rows = renumbering.uses(slip)[::-1]
        self._likely = slip.likely_starts()
        self.possible = self._likely  # narrowed by what the crew remembers
        self.start: int | None = None
        self._recaptures = slip_words.recapture_notes(slip)

    @property
    def can_split(self) -> bool:
        return self._whole.is_read_back and abs(self._whole.by) > 1

    def swap_split(self) -> None:
        """Change between settling the whole slip, and only one tag of it."""
        is_whole = self.slip is self._whole
        self._use(renumbering.one_at_a_time(self._whole) if is_whole else self._whole)

    def row_of(self, number: int) -> int | None:
        return next((at for at, use in enumerate(self.rows) if use.number == number), None)

    def row_ending_in(self, digits: str) -> int | None:
        """Return the newest row whose recorded tag ends in these digits."""
        printed = self.slip.ledger.series.printed
        found = (at for at, use in enumerate(self.rows) if printed(use.number).endswith(digits))
        return next(found, None)

    def not_before(self, number: int) -> None:
        """Take the crew's word that every fish before this one has its recorded tag."""
        first = min(number, self.slip.starts[-1])
        self.possible = range(first, max(self.possible.stop, first + 1))

    def not_after(self, number: int) -> None:
        """Take the crew's word that the slip had begun by this fish."""
        last = min(number, self.slip.starts[-1])
        self.possible = range(min(self.possible.start, last), last + 1)

    def change(self) -> Renumbering:
        if self.start is None:
            return renumbering.leave_in_doubt(self.slip, self.possible, self._today)
        return renumbering.renumber(self.slip, self.start, self._today)

    @property
    def is_unsure(self) -> bool:
        return self.start is None and (len(self.possible) > 1 or not self.slip.is_end_known)

    @property
    def caution(self) -> str:
        """A warning for a chosen start that recaptures speak against, or else nothing."""
        if self.start is None or self.start in self._likely:
            return ""
        return "⚠ A recapture speaks against this."

    def cells(self, use: TagUse) -> list[str]:
        """Return a row: its lift, fish, recorded tag, tag after the change, and any recapture."""
        evidence, printed = self.slip.ledger.evidence, self.slip.ledger.series.printed
        if use.record is None:
            return ["", "After the last fish", "", "", ""]
        lift, what = "", "Lost or spoilt"
        if isinstance(use.record, Fish):
            lift = evidence.where(use.record)
            code = evidence.species(use.record).code
            what = f"{code} {display.headline(use.record, evidence.setup)}"
        note = self._recaptures.get(use.number, "")
        return [lift, what, printed(use.number), self._becomes(use.number), note]

    def _becomes(self, number: int) -> str:
        starts = self.possible if self.start is None else range(self.start, self.start + 1)
        if number < starts[0]:
            return "stays"
        if number < starts[-1] or not self.slip.is_end_known:
            return "? in doubt"
        true = renumbering.true_number(self.slip, starts[-1], number)
        return "→ no tag" if true is None else f"→ {self.slip.ledger.series.printed(true)}"

    def question(self) -> str:
        """Ask for the one fact that settles the slip."""
        if self.slip.by > 0:
            return "Which fish was the first after the loss?"
        return "Which was the first that took no tag?"

    def require_row(self) -> int:
        if self.start is None:
            raise InputError("Choose a fish in the list first.")
        return self.start
