"""The lift's fish, newest first, beside their histogram."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from db.records import Fish, Species
from fieldapp.entry.netting import display
from fieldapp.entry.netting.open_lift import OpenLift
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import column, panel, row
from fieldapp.ui.kit.table import Column
from fieldapp.ui.kit.tick_table import TickButtons, TickTable
from fieldapp.ui.netting.histogram import Histogram
from fieldapp.ui.netting.many_fish import ManyFish

_COLUMNS = (
    Column("#", 5.2, number=True, least=34),
    Column("Sp.", 6.5, least=52),
    Column("Length", 7.4, number=True, least=70),
    Column("Sex", 4.8, least=45),
    Column("Marks", 15, least=78),
    Column("Notes", 12, least=60, is_prose=True),
)


class CatchPanel(QWidget):
    """The table's records are positions in the lift's list of fish, so nothing is copied."""

    edit_wanted = Signal()
    delete_wanted = Signal()
    sample_wanted = Signal()

    def __init__(self, open_lift: OpenLift) -> None:
        super().__init__()
        self._open_lift = open_lift
        empty = "No fish yet. If the net is empty, finish the lift."
        self.table: TickTable[int] = TickTable(
            "Fish in this lift", _COLUMNS, self._cells, key=lambda at: at, empty=empty
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.opened.connect(self.edit_wanted)
        self.histogram = Histogram()
        self._buttons = (
            Button("Edit", self.edit_wanted.emit, "↓ Enter", focus=False),
            Button("Delete", self.delete_wanted.emit, "↓ Del", focus=False),
            Button("Sample", self.sample_wanted.emit, "F10", focus=False),
        )
        self.many = ManyFish(self.table, open_lift)
        self._for_one = panel(row(*((b, 1) for b in self._buttons), gap=3))
        self._for_many = TickButtons(self.table, self.many.correct_ticked)
        self.table.ticks_changed.connect(self._show_buttons)
        side = column((self.histogram, 1), self._for_one, self._for_many, gap=3)
        self.setLayout(row((self.table, 12), (side, 5)))
        self._show_buttons()

    def _show_buttons(self) -> None:
        has_ticks = bool(self.table.ticks)
        self.histogram.setVisible(not has_ticks)
        self._for_one.setVisible(not has_ticks)
        self._for_many.setVisible(has_ticks)

    def _cells(self, at: int) -> list[str]:
        fish, setup = self._open_lift.fish[at], self._open_lift.survey.setup
        *cells, marks, notes = display.cells(fish, setup)
        if fish.id in self._open_lift.overrides:
            notes = f"⚠ saved anyway {notes}"
        if fish.tag_applied and self._open_lift.supplies.is_in_doubt(fish.tag_applied):
            marks, notes = f"{marks} ?", f"⚠ tag in doubt {notes}"
        return [str(at + 1), *cells, marks, notes]

    @property
    def chosen(self) -> Fish | None:
        at = self.table.record
        return None if at is None else self._open_lift.fish[at]

    @property
    def chosen_or_last(self) -> Fish | None:
        return self.chosen or next(reversed(self._open_lift.fish), None)

    def show_catch(self) -> None:
        newest_first = range(len(self._open_lift.fish))[::-1]
        self.table.untick()  # the ticks are positions, which any change can shift
        self.table.show_records(newest_first)
        self.table.scrollToTop()
        for button in self._buttons:
            button.setEnabled(bool(self._open_lift.fish))

    def show_species(self, species: Species) -> None:
        self.histogram.show_lengths(self._open_lift.fish, species, self._open_lift.survey.setup)
