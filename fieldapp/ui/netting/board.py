"""The screen for an open lift. It passes keys to the recorder, and shows what comes back."""

import contextlib
from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from db.records import Fish, Species
from fieldapp.devices import profiles
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.entry.netting import display, lifts, read_backs
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.errors import InputError
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import FreeText
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import TILES
from fieldapp.ui.entry.entry_line import EntryLine
from fieldapp.ui.entry.keypad import Keypad
from fieldapp.ui.entry.readout import Readout
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.keyboard import Keyboard
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut, stack_if_upright
from fieldapp.ui.netting.catch_panel import CatchPanel
from fieldapp.ui.netting.held import HeldPanel
from fieldapp.ui.netting.own_tiles import OwnTiles, line_after_tap
from fieldapp.ui.netting.readouts import asking_for_read_back, board_text, on_another_day
from fieldapp.ui.netting.tag_buttons import TagButtons
from fieldapp.ui.shell import Shell

_WORDS = {
    "#": "Note",
    "w": "Weight",
    "s": "Sample",
    "k": "Kept",
    "d": "Dead",
    "t": "Tag",
    "x": "No tag",
    "n": "No mark",
    "c": "Has clip",
    "/": "Recap",
    "*": "Count",
    "+": "Male",
    "-": "Female",
}
_KEYS = ("?#wsk", "txncd", "789+<", "456-!", "123/*", "00.==")


def _key_help(setup: Setup) -> str:
    """Return the reminder at the foot of the window, with only the marks that the survey uses."""
    size = "420" if setup.units.is_metric else "165"
    hints = [f"{size}+ male", f"{size}− female"]
    if any(species.tagged for species in setup.species.targets):
        hints += [f"{size}+/4417 recapture", f"{size}+/ clip, no tag"]
    else:
        hints.append(f"{size}+/ recapture")
        if len(setup.settings.clips) > 1:
            hints.append(f"{size}+c2 has the {setup.settings.clips[1]['fin']} clip")
    hints += ["*25 count", "**12 correct 12", "nop species", "F11 all keys"]
    return " · ".join(hints)


class Board(QWidget):
    """The readout, the entry line and the keypad, with the lift's fish or a held one below."""

    left = Signal()
    edit_wanted = Signal()
    finish_wanted = Signal()
    species_wanted = Signal()
    today_wanted = Signal()
    slip_wanted = Signal(object, object)  # a slip, and the number where it began, if known

    def __init__(self, shell: Shell, recorder: Recorder) -> None:
        super().__init__()
        self._shell = shell
        self.recorder = recorder
        self._just_saved: Fish | None = None
        self._sound: str | None = None  # to be played once the action under way has ended
        self._keyboard: Keyboard | None = None
        self._acting = False  # while set, nothing is drawn
        self._lift = Text(size=19, bold=True, wrap=False)
        self._lift_details = Text(size=14, tone="quiet", wrap=False)
        self.readout = Readout()
        self.line = EntryLine(shell.devices, self._place_device_value)
        self.keypad = Keypad(_KEYS, _WORDS)
        self._own_tiles = OwnTiles()
        self.keypad.add_under_tiles(self._own_tiles)
        self.catch = CatchPanel(recorder.open_lift)
        self.held = HeldPanel()
        self._species = Button("", self.species_wanted.emit, focus=False, size=18)
        self._tags = TagButtons(recorder)
        self._lower = QStackedWidget()
        self._day_warning = Text(size=19, bold=True, tone="warning")
        self._today = Button(
            "Today's lift", self.today_wanted.emit, "Alt+T", look="primary", focus=False
        )
        self._stay = Button("Stay in this lift", self._action(recorder.keep), "F12", focus=False)
        self._other_day = panel(row((self._day_warning, 1), self._today, self._stay))
        # Not a DayWatch, which would look at every key. Typing redraws the warning anyway.
        self._day_timer = QTimer(self, singleShot=True)
        self._day_timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._day_timer.timeout.connect(self._watch_day)
        self._lay_out()
        self._connect()
        recorder.on_saved = self._note_saved
        recorder.on_tag_noted = self._note_tag
        recorder.on_damage = shell.suspect_damage
        self.catch.show_catch()
        self._action(recorder.resume)()

    def _lay_out(self) -> None:
        self._species.setFixedSize(150, 52)
        self._lower.addWidget(self.catch)
        self._lower.addWidget(self.held)
        bar = row(
            Button("‹ Nets", self.left.emit, "Ctrl+B", focus=False),
            (column(self._lift, self._lift_details, gap=0), 1),
            Button("Edit lift", self.edit_wanted.emit, "Ctrl+E", focus=False),
            Button("Finish lift", self.finish_wanted.emit, "Ctrl+F", focus=False),
        )
        entry = row(self._species, (self.line, 1), self._tags)
        self._main = column(bar, self._other_day, (self.readout, 4), entry, (self._lower, 6))
        self._other_day.hide()
        self._sides = row((self._main, 68), (self.keypad, 32), gap=8)
        self.setLayout(self._sides)
        self.setFocusProxy(self.line)
        self.setProperty("key_help", _key_help(self.recorder.survey.setup))

    def _connect(self) -> None:
        act, line = self._action, self.line
        line.textChanged.connect(self._update_readout)
        line.entered.connect(act(self._enter))
        line.escaped.connect(act(self._escape))
        line.stepped.connect(self.catch.table.step)
        line.backed_out.connect(act(self._take_back))
        line.deleted.connect(act(self._delete_key))
        self.keypad.typed.connect(self._type)
        self.keypad.tile_tapped.connect(self._choose_tile)
        self._own_tiles.tapped.connect(self._tap_own_field)
        self.keypad.list_wanted.connect(self.species_wanted)
        self.catch.table.chosen.connect(self._update_readout)
        self.catch.edit_wanted.connect(act(self._edit))
        self.catch.delete_wanted.connect(act(self._delete))
        self.catch.sample_wanted.connect(act(self._take_sample))
        self.held.kept.connect(act(self._keep))
        self.held.taken_back.connect(act(self._take_back))
        self.held.discarded.connect(act(self._discard))
        self.held.fixed.connect(self._apply_fix)
        self.held.listen_to(line)
        for tile in range(1, TILES + 1):
            shortcut(self, f"F{tile}", partial(self._choose_tile, tile))
        for at in range(MOST_FIXES):
            shortcut(self, f"Alt+{at + 1}", partial(self._apply_fix, at))
        self._tags.swapped.connect(act(self.recorder.swap_series))
        self._tags.lost.connect(act(self._lose_tag))
        self._tags.read_back_wanted.connect(act(self._begin_read_back))
        shortcut(self, "F9", self._tags.swapped.emit)
        shortcut(self, "Ctrl+K", self._tags.read_back_wanted.emit)
        shortcut(self, "F10", act(self._take_sample))
        shortcut(self, "F12", act(self._keep))
        shortcut(self._today, "Alt+T", self._today.click)
        shortcut(self, "Ctrl+B", self.left.emit)
        shortcut(self, "Ctrl+E", self.edit_wanted.emit)
        shortcut(self, "Ctrl+F", self.finish_wanted.emit)

    @contextlib.contextmanager
    def _one_action(self) -> Iterator[None]:
        """Draw the screen and play a sound just once, after all that the action has saved."""
        hold_before = self.recorder.hold
        self._acting = True
        self._shell.notify()
        try:
            with self._shell.showing_errors():
                yield
        finally:
            self._acting = False
            self.refresh()
            sound, self._sound = self._sound, None
            if self.recorder.hold and self.recorder.hold is not hold_before:
                sound = "warning"
            if sound:
                self._shell.play(sound)

    def _action(self, action: Callable[[], object]) -> Callable[[], None]:
        """Return a function that runs `action` inside `_one_action`, for a key or a button."""

        def run() -> None:
            with self._one_action():
                action()

        return run

    def _note_saved(self, fish: Fish) -> None:
        self._just_saved = fish
        is_recapture = display.is_recapture(fish, self.recorder.survey.setup)
        self._sound = "recapture" if is_recapture else "saved"

    def _note_tag(self, sentence: str) -> None:
        self._shell.notify(sentence)
        self._sound = "saved"

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Not a shortcut, which would also answer to the number pad's 0 with Num Lock off.
        if event.key() != Qt.Key.Key_Insert or event.modifiers():
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self._tags.lost.emit()

    def _lose_tag(self) -> None:
        """Record the next tag as lost or, with a saved fish chosen, the tag that it was to have."""
        recorder, chosen = self.recorder, self.catch.chosen
        if recorder.revising and recorder.revising.correction:
            raise InputError("Finish the correction first, or press Esc.")
        hold = recorder.hold
        if hold and hold.kind == "slip" and (slip := recorder.held_slip()):
            self.slip_wanted.emit(slip, None)  # to write off the next tag would hide the slip
            return
        if chosen and not self.line.text() and not recorder.queue:
            if not chosen.tag_applied:
                raise InputError("The chosen fish was given no tag. Esc leaves it.")
            slip = recorder.read_backs.slip_from(chosen.tag_applied)
            self.slip_wanted.emit(slip, slip.numbers.start)
            return
        strip = recorder.strip_on_show(self.line.text())
        self._note_tag(recorder.read_backs.lose_next(strip))
        if not recorder.revising:
            recorder.resume()  # a held fish is offered the tag after it

    def _begin_read_back(self) -> None:
        if slip := self.recorder.held_slip():
            self.slip_wanted.emit(slip, None)
        elif read_backs.after_prefix(self.line.text()) is None:
            if self.line.text() or self.recorder.revising:
                raise InputError("Enter or clear what is on the line first.")
            self.line.setText(read_backs.PREFIX)

    def _keep(self) -> None:
        hold = self.recorder.hold
        if hold and hold.kind == "slip" and (slip := self.recorder.held_slip()):
            self.slip_wanted.emit(slip, None)
        else:
            self.recorder.keep()

    def carry_on(self, message: str) -> None:
        """Save the lines that were waiting for a slip to be settled."""
        with self._one_action():
            self.recorder.resume()
            self._shell.notify(message, "good")

    def _enter(self) -> None:
        recorder, text = self.recorder, self.line.text().strip()
        if text:
            self.line.clear()
            self._show_keyboard(wanted=False)
            recorder.submit(text)
        elif self.catch.chosen and not recorder.revising:
            self._edit()
        if recorder.hold:
            self._sound = "warning"

    def _escape(self) -> None:
        self.line.clear()
        self._show_keyboard(wanted=False)
        self.catch.table.clearSelection()
        if self.recorder.revising:
            self.recorder.stop_revising()

    def _require_clear_line(self) -> None:
        if self.line.text() and not self.recorder.revising:
            raise InputError("Enter or clear what is on the line first.")

    def require_settled(self) -> None:
        """Raise unless every fish that has been typed is saved."""
        if self.recorder.queue or self.line.text():
            raise InputError("A fish has not been saved yet. Save it or clear it first.")

    def require_only_todays_fish(self) -> None:
        """Refuse to leave for today's lift while anything unsaved may belong in this one."""
        if self.line.text() or self.recorder.revising:
            raise InputError("Enter or clear what is on the line first.")
        if not all(item.questioned_day for item in self.recorder.queue):
            raise InputError("Settle the held fish first. It was typed for this lift.")

    def _take_back(self) -> None:
        """Put the held line back on the entry line, to be corrected."""
        if self.recorder.hold and not self.recorder.revising:
            self._require_clear_line()
            self._put_back(self.recorder.take_back())

    def _discard(self) -> None:
        self._shell.notify(f"Discarded “{self.recorder.queue[0].text}”.")
        if self.recorder.revising:
            self.line.clear()
        self.recorder.discard()

    def _delete_key(self) -> None:
        if self.recorder.hold:
            self._discard()
        elif self.catch.chosen:
            self._delete()

    def _tap_own_field(self, field: RecordField) -> None:
        with self._shell.showing_errors():
            self.line.setText(line_after_tap(self.recorder, self.line.text(), field))
            if isinstance(field.type, FreeText):
                self._show_keyboard(wanted=True)

    def _apply_fix(self, at: int) -> None:
        hold = self.recorder.hold
        if hold and at < len(hold.fixes) and not self.recorder.revising:
            with self._one_action():
                self.recorder.apply(hold.fixes[at])

    def _edit(self) -> None:
        if fish := self.catch.chosen_or_last:
            self._require_clear_line()
            self._put_back(self.recorder.edit(fish))

    def _put_back(self, text: str) -> None:
        self.line.setText(text)
        # The cursor goes before any note, or the next key would be taken for more of the note.
        before_note, _, _ = text.partition("#")
        self.line.setCursorPosition(len(before_note.rstrip()))

    def _delete(self) -> None:
        if not (fish := self.catch.chosen):
            self._shell.notify("Choose the fish to delete in the table first.")
        else:
            if self.recorder.revising:
                self._escape()
            self.recorder.open_lift.delete(fish)
            sketch = self.recorder.open_lift.evidence.sketch(fish)
            self._shell.notify(f"Deleted the {sketch}. Ctrl+Z brings it back.")

    def _take_sample(self) -> None:
        if self.recorder.queue or self.recorder.revising:
            raise InputError(
                "Add s to the line to take a sample from a fish that is not saved yet."
            )
        if fish := self.catch.chosen_or_last:
            self._note_saved(self.recorder.open_lift.take_sample(fish))

    def _place_device_value(self, text: str, value: profiles.DeviceValue) -> tuple[str, int]:
        """Put a length or a tag into the text. While marking, an unknown tag is a new one."""
        evidence, tag = self.recorder.open_lift.evidence, value.tag
        is_known = bool(tag and (evidence.history(tag) or evidence.older_tag(tag)))
        is_marking = self.recorder.open_lift.lift.purpose in (None, "marking")
        units = self.recorder.survey.setup.units
        return profiles.onto_line(text, value, units, applied=is_marking and not is_known)

    def _type(self, key: str) -> None:
        if key == "#":
            self.line.end(False)  # to the end of the line, selecting nothing
            self._show_keyboard(wanted=True)
        if key != "#" or "#" not in self.line.text():
            self.line.insert(key)

    def _show_keyboard(self, *, wanted: bool) -> None:
        if wanted and not self._keyboard:
            self._keyboard = Keyboard("Enter", Qt.Key.Key_Return)
            self._main.addWidget(self._keyboard)
        if self._keyboard:
            self._lower.setVisible(not wanted)
            self._keyboard.setVisible(wanted)

    def _choose_tile(self, tile: int) -> None:
        if species := self.recorder.survey.setup.species.tiles.get(tile):
            self.choose_species(species)

    def choose_species(self, species: Species) -> None:
        with self._one_action():
            self.recorder.choose_species(species)
            if self.recorder.hold and not self.recorder.revising:
                self._shell.notify(
                    f"{species.name} from now on. To change the held fish, press Backspace first."
                )

    def survey_changed(self) -> None:
        self._just_saved = None
        self.catch.show_catch()
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        stack_if_upright(self, self._sides, beside=32, under=54)

    def showEvent(self, event: QShowEvent) -> None:
        hold, recorder = self.recorder.hold, self.recorder
        if hold and hold.kind == "other-day" and not recorder.revising:
            self._action(recorder.resume)()  # the lift's date may just have been corrected
        self.refresh()
        self._watch_day()

    def _watch_day(self) -> None:
        """Bring up the warning of another day by itself, on a board that nobody touches."""
        if self.isVisible():
            self._update_readout()
            wait = self.recorder.lift_day.until_next_change()
            self._day_timer.start(round(wait.total_seconds() * 1000) + 1000)

    def refresh(self) -> None:
        if self._acting or not self.isVisible():
            return
        recorder = self.recorder
        self._show_lift()
        self._species.relabel(recorder.species.name, "species")
        self.keypad.show_species(recorder.survey.setup.species, recorder.species)
        self._own_tiles.show_fields(own_fields(Fish, self.recorder.survey.setup))
        self.catch.show_species(recorder.species)
        self._tags.refresh()
        if hold := recorder.hold:
            self.held.show_hold(hold)
        self._lower.setCurrentWidget(self.held if recorder.hold else self.catch)
        self._update_readout()

    def _show_lift(self) -> None:
        setup, lift = self.recorder.survey.setup, self.recorder.open_lift.lift
        count = sum(fish.number for fish in self.recorder.open_lift.fish)
        self._lift.setText(f"{setup.lift_name(lift)}: {count:,} fish")
        details = [
            lifts.gear_and_purpose(lift),
            lifts.effort(lift, setup),
            setup.crew_name(lift.crew_id),
        ]
        if not lift.effective:
            details.append("not effective")
        if lift.finished:
            details.append("finished")
        self._lift_details.setText(" · ".join(filter(None, details)))

    def _update_readout(self) -> None:
        """Redraw the large display, and the warning of another day. This runs at every key."""
        if self._acting or not self.isVisible():
            return
        just_saved = None if self.catch.chosen else self._just_saved
        fish = just_saved or self.catch.chosen_or_last
        shown = board_text(self.recorder, self.line.text(), fish, just_saved=bool(just_saved))
        hold, lift_day = self.recorder.hold, self.recorder.lift_day
        if self._tags.asking_for and not hold and read_backs.after_prefix(self.line.text()) is None:
            shown = asking_for_read_back(shown, self._tags.asking_for)
        is_asking_the_day = hold is not None and hold.kind == "other-day"
        is_left_over = is_asking_the_day or lift_day.is_left_over
        if is_left_over:
            shown = on_another_day(shown, self.recorder)
            self._day_warning.setText(f"⚠ {lift_day.warning}")
            self._stay.setVisible(is_asking_the_day or not hold)  # F12 is any other hold's key
        self._other_day.setVisible(is_left_over)
        self.readout.show_text(shown)
