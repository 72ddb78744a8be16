"""The buttons beside the entry line: the next tag, its loss, and its read-back."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fieldapp.entry.netting import read_backs
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import row

_HEIGHT = 52
_WIDTH = 250


class TagButtons(QWidget):
    """While a read-back is due, it takes the place of the next tag's number."""

    swapped = Signal()
    lost = Signal()
    read_back_wanted = Signal()

    def __init__(self, recorder: Recorder) -> None:
        super().__init__()
        self._recorder = recorder
        self.asking_for = ""  # the kind of tag that is to be read back, if one is
        self._read_back = Button("", self.read_back_wanted.emit, look="alert", focus=False)
        self._series = Button("", self.swapped.emit, focus=False, size=18)
        lost = Button("Tag lost", self.lost.emit, "Ins", focus=False, size=15)
        self.setLayout(
            row((self._read_back.stretchy(), 7), (self._series.stretchy(), 5), lost, gap=3)
        )
        lost.setFixedSize(74, _HEIGHT)
        self.setFixedSize(_WIDTH, _HEIGHT)
        self._read_back.hide()

    def refresh(self) -> None:
        recorder = self._recorder
        is_tagging = any(species.tagged for species in recorder.survey.setup.species.targets)
        self.setVisible(is_tagging)
        due = recorder.read_backs.due if is_tagging else None
        self.asking_for = read_backs.name_of(due) if due else ""
        hold = recorder.hold
        may_have_slipped = hold is not None and (
            hold.kind == "slip" or recorder.read_backs.typed_out_of_turn(hold) is not None
        )
        if may_have_slipped:
            self._read_back.relabel("Find a slip", "Ctrl+K")
        else:
            self._read_back.relabel("Read back", "Ctrl+K")
        is_asking = bool(due) or may_have_slipped
        self._read_back.setVisible(is_asking)
        strip = recorder.open_lift.supplies.small_strip(recorder.reward)
        if not strip or strip.next is None:
            self._series.relabel("No tags", "add a series in Setup")
        elif is_asking:
            self._series.relabel("Swap", "F9")
        else:
            next_tag = strip.series.printed(strip.next)
            self._series.relabel(f"Next tag {next_tag}", f"{strip.series.kind} · F9 swaps")
