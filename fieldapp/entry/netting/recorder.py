"""The entry line's behaviour: lines in, saved fish out, and nothing dropped on the way.

A line that draws a warning, cannot be read or cannot be written is *held* until a person decides.
Lines typed meanwhile wait behind it in order, so fast typing neither dismisses a warning nor loses
a fish.
"""

import contextlib
from collections.abc import Callable, Sequence

from db.errors import DamagedError, StorageError
from db.records import Edit, Fish, Species, new_id
from db.tag_key import tag_key
from fieldapp.entry import line
from fieldapp.entry.hold import Hold
from fieldapp.entry.netting import read_backs
from fieldapp.entry.netting.left_open import LiftDay
from fieldapp.entry.netting.open_lift import FishCard, OpenLift
from fieldapp.entry.netting.supplies import Strip
from fieldapp.entry.netting.waiting import (
    QueuedLine,
    waiting_in,
)
from fieldapp.errors import InputError
from fieldapp.protocol.species import UnknownSpecies
from fieldapp.rules.findings import Finding, Fix
from fieldapp.rules.slips import Slip
from fieldapp.survey import unsaved
from fieldapp.survey.open_survey import Survey

_MOVED = (
    "This fish was typed in a lift of {day} that has since been deleted. Save it here only if it "
    "belongs in this lift, and is not in the list already."
)
_MAYBE_READ_BACK = (
    "Is {text} a length, or the tag that was to be read back? For the tag, correct it to ..{text}. "
    "For a fish, save it anyway."
)


class Recorder:
    """Takes the lines that are typed in one lift, and saves them in order."""

    def __init__(self, survey: Survey, lift_id: str) -> None:
        self.survey = survey
        self.open_lift = OpenLift(survey, lift_id)
        self.lift_day = LiftDay(self.open_lift)
        self.on_saved: Callable[[Fish], None] = lambda _: None
        self.read_backs = read_backs.ReadBacks(self.open_lift)
        self.on_tag_noted: Callable[[str], None] = lambda _: None  # is given a sentence
        self.on_damage: Callable[[], None] = lambda: None
        place = survey.place
        self._species_id = place.get("species")
        self.reward = place.get("reward", True)  # whether the next tag is from a reward series
        self._species_is_unsettled = False  # the last species name typed is not a known one
        self.hold: Hold | None = None
        # The held line or saved fish that has been put back on the entry line, if any has.
        self.revising: QueuedLine | None = None
        self._adopted_lift_ids: list[str] = []  # deleted lifts whose lines are offered in this one
        self.queue = self._restore_queue()
        # It goes first, so that the lift is up to date before any widget is told of a change.
        survey.listeners.insert(0, self._changed)
        survey.remember(lift=lift_id)

    def _restore_queue(self) -> list[QueuedLine]:
        """Return the lines that were left waiting in this lift, or in one since deleted."""
        survey = self.survey
        lines = waiting_in(survey, self.open_lift.lift_id)
        for deleted in unsaved.deleted_lifts_with_waiting_fish(survey):
            for item in waiting_in(survey, deleted.id):
                lines.append(item._replace(deleted_lift_day=str(deleted.day)))
            self._adopted_lift_ids.append(deleted.id)
        # A crash just after a save leaves a line behind whose fish is in the survey already.
        return [
            item for item in lines if item.correction or not survey.store.revisions_of(item.fish_id)
        ]

    def close(self) -> None:
        self.survey.listeners.remove(self._changed)

    def _changed(self, edits: Sequence[Edit]) -> None:
        self.open_lift.changed(edits)

    @property
    def species(self) -> Species:
        """The species of the line being typed."""
        return self._species_of(self.revising)

    def _species_of(self, item: QueuedLine | None) -> Species:
        species_id = item.species_id if item else None
        return self.survey.setup.species.chosen_or_first(species_id or self._species_id)

    def choose_species(self, species: Species) -> None:
        """Choose for the line being typed and those after it. Lines that wait keep their own."""
        if self.revising:
            self.revising = self.revising._replace(species_id=species.id)
            is_last_typed = not self.revising.correction and len(self.queue) == 1
            if not is_last_typed:
                return
        self._species_id = species.id
        self._species_is_unsettled = False
        self._remember()

    def swap_series(self) -> None:
        """Change between reward and non-reward tags."""
        self.reward = not self.reward
        if self.queue:  # a held read-back may have been of the other series
            self.queue[0] = self.queue[0]._replace(series_id="")
        self.resume()

    def _split(self, text: str) -> tuple[str, str]:
        """Split a line into its species name and the rest. Either may be empty."""
        name, rest = line.split_species(text)
        if name and self.survey.setup.species.get(text):
            return text, ""  # a listed name may have digits or punctuation, like LMB2
        return name, rest

    def _new_line(self, text: str) -> QueuedLine:
        """Make a line for the queue. A species name takes effect at once, even if it must wait."""
        name, _ = self._split(text)
        if name:
            try:
                self.choose_species(self.survey.setup.species.typed(name))
            except InputError:
                self._species_is_unsettled = True
        return QueuedLine(
            fish_id=new_id(),
            text=text,
            species_id=None if self._species_is_unsettled else self.species.id,
            questioned_day=str(self.open_lift.lift.day) if self.lift_day.holds_fish else "",
            may_be_read_back=self.read_backs.may_be_answer(text),
        )

    def _settle_species(self, species: Species) -> None:
        """Give a species to the lines that were typed after its name, while that was in doubt."""
        for at, item in enumerate(self.queue):
            if item.species_id or self._names_a_species(item):
                return
            self.queue[at] = item._replace(species_id=species.id)
        if self._species_is_unsettled:
            self._species_id = species.id
            self._species_is_unsettled = False

    def _names_a_species(self, item: QueuedLine) -> bool:
        name, _ = self._split(item.text)
        return bool(name)

    def _read(self, item: QueuedLine) -> tuple[Species, Fish | None]:
        """Return a line's species and its fish. A line that only changes species has no fish."""
        name, rest = self._split(item.text)
        species = self.survey.setup.species.typed(name) if name else self._species_of(item)
        if item.correction:
            saved = self._fish_corrected_by(item)
            if name and not rest:
                rest = self.open_lift.spelled(saved)  # only the species is being corrected
        elif name and not rest:
            return species, None
        entry = self._parse(rest)
        return species, self.open_lift.draft(item.fish_id, species, entry, self.reward)

    def _fish_corrected_by(self, item: QueuedLine) -> Fish:
        at = self.open_lift.index(item.fish_id)
        if at is None:
            raise InputError("The fish that this line corrects is no longer in the lift.")
        return self.open_lift.fish[at]

    def _parse(self, text: str) -> line.Entry:
        setup = self.survey.setup
        return line.parse(text, setup.units, self._is_issued, line.keys_of(setup))

    def _is_issued(self, tag: str) -> bool:
        return self.survey.setup.series_of(tag_key(tag)) is not None

    def preview(self, text: str) -> FishCard | Species:
        """Return the fish that Enter would save, or else the species that it would choose.

        A line that cannot be read raises an InputError.
        """
        item = self.revising._replace(text=text) if self.revising else QueuedLine("", text)
        species, fish = self._read(item)
        return self.open_lift.card(fish, self.reward) if fish else species

    def submit(self, text: str) -> None:
        """Take a new line, or the new text of the line or fish that is being corrected."""
        revised = self.revising
        self.revising = None
        if revised is None:
            self.queue.append(self._new_line(text))
        elif self.queue:
            self.queue[0] = revised._replace(text=text, may_be_read_back=False)
        else:
            self.queue.append(revised._replace(text=text))
        if revised or not self.hold:
            self.resume()
        else:
            self._remember()

    def resume(self, kept: Sequence[Finding] = ()) -> None:
        """Save waiting lines until one is held.

        `kept` is the findings of the first line that a person has seen, and chosen to keep.
        """
        self.hold = None
        try:
            while self.queue and not self.revising:
                self.hold = self._save_first(kept)
                kept = ()
                if self.hold:
                    break
                self._remember()
        finally:
            # Only an unexpected exception leaves a line neither saved nor held.
            if self.queue and not self.hold and not self.revising:
                self.hold = Hold("unsaved", ["Something went wrong before this fish was saved."])
            self._remember()

    def _save_first(self, kept: Sequence[Finding]) -> Hold | None:
        """Save the first line and take it off the queue, or else return why it is held."""
        item = self.queue[0]
        fish: Fish | None = None
        findings: list[Finding] = []
        try:
            self.survey.guard()  # before the checks, which would be misled by an older copy
            if not item.correction and (rest := read_backs.after_prefix(item.text)) is not None:
                return self._take_tag_line(item, rest)
            species, fish = self._read(item)
            if fish:
                if hold := self._hold_for_wrong_lift(item, fish):
                    return hold
                if item.may_be_read_back:
                    return Hold("warning", [_MAYBE_READ_BACK.format(text=item.text)], fish=fish)
                findings = self.open_lift.unseen(fish)
                if findings and findings != list(kept):
                    messages = [finding.message for finding in findings]
                    worst = findings[0]
                    return Hold(worst.severity, messages, fish=fish, findings=findings)
                fish = self.open_lift.save(fish, findings, tag_was_read=self._gives_tag(item))
        except StorageError as error:
            if isinstance(error, DamagedError):
                self.on_damage()
            return Hold("unsaved", [str(error)], fish=fish, findings=findings)
        except InputError as error:
            if isinstance(error, UnknownSpecies) and self.survey.setup.settings.open_species_list:
                return Hold("new-species", [f"“{error.name}” is not in the species list yet."])
            return Hold("unreadable", [str(error)])
        del self.queue[0]
        if not item.correction:
            self._settle_species(species)
        if fish:
            self.lift_day.note_save()
            self.on_saved(fish)
        return None

    def _gives_tag(self, item: QueuedLine) -> bool:
        """Say whether a new fish's tag was typed or scanned."""
        if item.correction or "t" not in item.text.lower():
            return False
        _, rest = self._split(item.text)
        return self._parse(rest).tag_applied is not None

    def _take_tag_line(self, item: QueuedLine, rest: str) -> Hold | None:
        """Save a lost tag or a read-back. One that disagrees is held, so later fish get no tag."""
        if rest == read_backs.LOST_SIGN:
            strip = self.read_backs.strip_in_use(self.reward)
            said = self.read_backs.lose_next(strip, item.fish_id)
        else:
            reading = self.read_backs.answer(rest, self.reward, item.series_id)
            if reading.by:
                self.queue[0] = item._replace(series_id=reading.strip.series.record.id)
                return Hold("slip", [reading.disagreement])
            said = self.read_backs.save(reading, item.fish_id)
        del self.queue[0]
        self.on_tag_noted(said)
        return None

    def strip_on_show(self, text: str) -> Strip:
        """Return the strip of the held or half-typed fish's tag, or else the one in use."""
        fish = self.hold.fish if self.hold and not self.revising else None
        if not fish and text.strip():
            with contextlib.suppress(InputError):
                shown = self.preview(text)
                fish = shown.fish if isinstance(shown, FishCard) else None
        strip = self.open_lift.supplies.strip_of(fish.tag_applied or "") if fish else None
        return strip or self.read_backs.strip_in_use(self.reward)

    def held_slip(self) -> Slip | None:
        """Return the slip that the held line points to: a read-back, or a tag typed out of turn."""
        hold = self.hold
        if not hold or self.revising or self.queue[0].correction:
            return None
        if hold.kind == "slip":
            rest = read_backs.after_prefix(self.queue[0].text) or ""
            reading = self.read_backs.answer(rest, self.reward, self.queue[0].series_id)
            return self.read_backs.slip(reading) if reading.by else None
        out_of_turn = self.read_backs.typed_out_of_turn(hold)
        return self.read_backs.slip(out_of_turn) if out_of_turn else None

    def _hold_for_wrong_lift(self, item: QueuedLine, fish: Fish) -> Hold | None:
        """Hold a fish that may belong in some other lift than this one."""
        if item.deleted_lift_day:
            return Hold("moved", [_MOVED.format(day=item.deleted_lift_day)], fish=fish)
        if item.questioned_day and item.questioned_day == str(self.open_lift.lift.day):
            advice = "Alt+T takes the fish to today's lift. F12 saves it in this one."
            return Hold("other-day", [f"{self.lift_day.warning} {advice}"], fish=fish)
        return None

    def keep(self) -> None:
        """Do what F12 does: keep the held fish, add its species, or try the write again."""
        if not self.hold or self.hold.kind == "other-day":
            self.stay_in_lift()
            return
        if self.revising:
            return
        if self.hold.kind == "new-species":
            name, _ = self._split(self.queue[0].text)
            species = self.survey.setup.species.invent(name)
            self.survey.commit(f"add species {species.name}", [species])
        self.queue[0] = self.queue[0]._replace(deleted_lift_day="")
        if self.hold.kind == "warning":
            self.queue[0] = self.queue[0]._replace(may_be_read_back=False)
        self.resume(self.hold.findings)

    def stay_in_lift(self) -> None:
        """Take a person's word that the fish being typed belong in this lift, whatever its date."""
        self.lift_day.note_work()
        self.queue = [item._replace(questioned_day="") for item in self.queue]
        if self.revising:
            self.revising = self.revising._replace(questioned_day="")
        elif self.queue:
            self.resume()

    def apply(self, fix: Fix) -> None:
        """Correct the held line as a finding suggests, and try it again."""
        item = self.queue[0]
        name, rest = self._split(item.text)
        if not rest:
            # A correction that is only a species stands for the saved fish, so that is what is
            # fixed. The name is left off the line: one like LMB2 can be read only on its own.
            item = item._replace(species_id=self.survey.setup.species.typed(name).id)
            name, rest = "", self.open_lift.spelled(self._fish_corrected_by(item))
        if fix.field == "species_id":
            item = item._replace(text=rest, species_id=str(fix.value))
        else:
            item = item._replace(text=self.with_value(f"{name} {rest}", fix.field, fix.value))
        self.queue[0] = item
        self.resume()

    def with_value(self, text: str, field: str, value: object) -> str:
        """Return a line of a fish, with one field changed."""
        setup = self.survey.setup
        name, rest = line.split_species(text)
        entry = self._parse(rest).with_value(field, value)
        return f"{name} {line.spell(entry, setup.units, line.keys_of(setup))}".strip()

    def discard(self) -> None:
        """Throw the held line away, and go on with those behind it."""
        self.revising = None
        discarded = self.queue.pop(0)
        if not discarded.species_id:
            self._settle_species(self.species)
        self.resume()

    def take_back(self) -> str:
        """Return the held line's text for correcting. It keeps its place in the queue."""
        self.revising = self.queue[0]
        return self.revising.text

    def edit(self, fish: Fish) -> str:
        """Begin to correct a saved fish, and return its text for the entry line."""
        if self.queue:
            raise InputError("Settle the held fish first.")
        self.revising = QueuedLine(
            fish_id=fish.id,
            text=self.open_lift.spelled(fish),
            species_id=fish.species_id,
            correction=True,
        )
        return self.revising.text

    def stop_revising(self) -> None:
        """Give up a correction. A held line is tried again, and a saved fish stays as it is."""
        self.revising = None
        self.resume()

    def _remember(self) -> None:
        """Write the queue to the laptop's settings, so that a crash loses no line."""
        waiting = dict(self.survey.place.get("waiting", {}))
        waiting[self.open_lift.lift_id] = [list(item) for item in self.queue]
        waiting = {
            lift_id: lines
            for lift_id, lines in waiting.items()
            if lines and lift_id not in self._adopted_lift_ids
        }
        self.survey.remember(species=self._species_id, reward=self.reward, waiting=waiting)
