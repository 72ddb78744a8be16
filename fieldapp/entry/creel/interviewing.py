"""An interview as it is taken: the party's trip in three answers, then each angler's catch.

The draft is written to the laptop after every answer, so that a crash loses none of it.
"""

import datetime as dt
from typing import Any

from db import own_values
from db.records import Interview, Species, new_id
from fieldapp import clock
from fieldapp.entry.creel import (
    anglers,
    interview_draft,
    line,
    questions,
    records,
    scheduling,
    trip_changes,
)
from fieldapp.entry.creel.carried import carried_values
from fieldapp.entry.creel.catch_draft import CatchDraft
from fieldapp.entry.creel.days import CreelDay
from fieldapp.entry.creel.interview_draft import InterviewDraft, TypedLine
from fieldapp.entry.creel.questions import Question
from fieldapp.entry.creel.trip_changes import Reach, TripChange
from fieldapp.entry.creel.trip_questions import TripQuestions
from fieldapp.entry.line import split_species
from fieldapp.errors import InputError
from fieldapp.rules.creel import Angler, AnglerFinding, anglers_in, check_angler, trip_findings
from fieldapp.rules.findings import Fix
from fieldapp.survey.open_survey import Survey

STEPS = ("party", "start", "end", "catch")  # the questions, in the order in which they are asked
ANYTHING = "*"  # typed in place of a target species


class Interviewer:
    """Asks the questions of an interview in turn, and builds each angler from the answers."""

    def __init__(self, survey: Survey, day: dt.date, days: CreelDay | None = None) -> None:
        """With `days`, a party met near midnight is dated by the time of its interview."""
        self.survey = survey
        self._days = days
        self.trip_questions = TripQuestions(survey, days)
        # These two are the queue's. They are written with the draft, so a crash cannot part them.
        self.waiting: list[TypedLine] = []
        self.unsaved_id = ""  # the last angler whom the clerk tried to save
        self.last_saved = ""  # what the last save did, in a sentence
        self.step = "party"
        self.editing = False  # a saved angler is being corrected
        self._species_id: str | None = None  # of the catch being taken; None is the target
        self.declined = 0  # how many of this party would not be interviewed
        self.tapped: Question | None = None  # what the clerk has chosen on the card, to change it
        self._to_ask: list[str] = []  # the protocol's own fields, which come before the catch
        # Correcting an old party must not hand its mode and target on to the next new one.
        self._before_opening: Interview | None = None
        self._trip_changes: list[TripChange] = []
        self._earlier: list[CatchDraft] = []  # the catch before each change, for Backspace
        self._resume: Interview | None = None  # the next angler, while an earlier one is corrected
        self._opened = ""  # the saved angler being corrected, in text, as they then stood
        targets = survey.setup.species.targets
        sections = survey.setup.settings.sections
        trip = Interview(
            id=new_id(),
            party="",
            day=day,
            section=sections[0] if sections else "",
            mode=scheduling.modes_of(survey.setup.period_of(day))[0],
            target_id=targets[0].id if targets else None,
        )
        self.catch = CatchDraft(Angler(trip))
        self._restore()
        self.set_day(day)

    @property
    def draft(self) -> Angler:
        return self.catch.angler

    @property
    def question(self) -> Question | None:
        """What the next line answers, if that is neither the trip's next question nor the catch."""
        if self.tapped or self.step != "catch":
            return self.tapped
        # The protocol may have lost a field since the angler was begun.
        names = [name for name in self._to_ask if questions.own_field(name, self.survey.setup)]
        return Question("own", names[0]) if names else None

    @property
    def takes_catch(self) -> bool:
        """Whether a line is one of catch, so that an empty one saves the angler."""
        return self.step == "catch" and not self.question

    @property
    def will_go_on(self) -> bool:
        """Whether the rest of the party will be asked for, once this angler is saved."""
        return not self.editing or self._resume is not None

    @property
    def trip(self) -> Interview:
        return self.draft.interview

    @property
    def species(self) -> Species:
        """The species that a line of catch is about, unless the line names another."""
        return self.survey.setup.species.chosen_or_first(self._species_id or self.trip.target_id)

    @property
    def _has_catch(self) -> bool:
        return bool(self.draft.catch or self.draft.fish)

    @property
    def under_way(self) -> bool:
        """Whether something has been typed that is in no saved record."""
        if self._has_catch:
            return True
        if self.step == "party":
            return False
        # A later angler's trip was saved with the first of the party.
        is_trip_saved = self.step == "catch" and not self.editing and self.place_in_party > 1
        if not is_trip_saved:
            return True
        companion = anglers.companion_of(self._party()[-1], self.survey.setup)
        return self.trip.own != companion.own or bool(self._trip_changes)

    @property
    def has_unsaved_catch(self) -> bool:
        """Whether leaving this angler would lose a catch, or a correction."""
        if self.editing:
            return anglers.as_text(self.draft) != self._opened
        return self._has_catch

    @property
    def place_in_party(self) -> int:
        """This angler's number in the party, from 1."""
        return anglers.place_in_party(self.survey, self.trip)

    def _party(self) -> list[Interview]:
        return anglers.party_of(self.survey, self.trip)

    def _companions(self) -> list[Interview]:
        """Return the party's other saved interviews, as saving this angler will leave them."""
        settings = self.survey.setup.settings
        party = trip_changes.party_as_changed(
            self._party(), self.trip, self._trip_changes, settings
        )
        return [one for one in party if one.id != self.trip.id]

    def party(self) -> list[Angler]:
        """Return the party so far, with the angler on screen, as saving them will leave it."""
        trips = {one.id: one for one in self._companions()}
        party = []
        for angler in records.anglers_on(self.survey, self.trip.day):
            if angler.interview.id == self.trip.id:
                party.append(self.draft)
            elif trip := trips.get(angler.interview.id):
                party.append(angler._replace(interview=trip))
        return party if self.draft in party else [*party, self.draft]

    def _stored(self) -> Angler | None:
        return anglers.stored(self.survey, self.trip.id)

    def set_day(self, day: dt.date) -> None:
        """Set the day of the next party. A party that is under way keeps its own."""
        self._day = day
        if self.step != "party" and self.trip_questions.left_overnight and not self.under_way:
            self.end_party()  # the rest of yesterday's party were never interviewed
        if self.step == "party":
            modes = scheduling.modes_of(self.survey.setup.period_of(day))
            sections = self.survey.setup.settings.sections or [""]
            trip = self.trip
            self.change_trip(
                day=day,
                mode=trip.mode if trip.mode in modes else modes[0],
                section=trip.section if trip.section in sections else sections[0],
            )

    def change_trip(self, reach: Reach = "following", **fields: Any) -> None:
        """Change some fields of the trip. A new date goes at once to the party's saved anglers.

        Other changes go to the anglers within `reach` when this one is saved.
        """
        old, setup = self.trip, self.survey.setup
        given = own_values.with_values(old, fields)
        new = trip_changes.with_fields(old, given._asdict(), setup.settings)
        if self.step == "catch":
            changes = trip_changes.noted(self._trip_changes, old, new, reach)
            self._require_possible_trips(new, changes)
            self._trip_changes = changes
            self._to_ask = [name for name in self._to_ask if name not in fields]
        if new.day != old.day and self.step == "catch":  # a party is of one day
            redated = [one._replace(day=new.day) for one in self._party()]
            self.survey.commit("change a party's date", redated)
            self._opened = anglers.as_text(self._stored())
        self._set(self.catch._replace(angler=self.draft._replace(interview=new)))

    def _require_possible_trips(self, trip: Interview, changes: list[TripChange]) -> None:
        """Refuse a change that would spoil a saved trip, since only this angler's is checked."""
        setup, party = self.survey.setup, self._party()
        changed = trip_changes.party_as_changed(party, trip, changes, setup.settings)
        for place, (old, new) in enumerate(zip(party, changed, strict=True), start=1):
            is_retimed = new.id != trip.id and (new.start, new.end) != (old.start, old.end)
            for finding in trip_findings(new, setup) if is_retimed else ():
                if finding.severity == "error":
                    raise InputError(f"That would reach angler {place} too. {finding.message}")

    def choose_species(self, species: Species) -> None:
        """Choose the species of what follows or, before the catch is being taken, the target."""
        question = self.tapped
        if question and question.topic == "species":
            self.change_catch(self.catch.with_species_changed(question.subject, species.id))
            self._species_id = species.id
        elif self.step != "catch" or question == Question("target"):
            self.choose_target(species)
        else:
            self._species_id = species.id
        self.tapped = None

    def choose_target(self, species: Species | None) -> None:
        if self._has_catch:
            self._species_id = self.species.id  # or the next line would follow the new target
        self.change_trip(target_id=species.id if species else None)
        self.tapped = None

    def change_catch(self, catch: CatchDraft) -> None:
        if catch != self.catch:
            self._earlier.append(self.catch)
        self._set(catch)

    def answer(self, text: str, *, typed_at: dt.datetime | None = None) -> str | None:
        """Take a line as the answer to the present question.

        This returns `saved` if an angler has reached the disk, `tagged` if the line gave a tagged
        fish, and otherwise None.
        """
        if question := self.question:
            self._take_answer(question, text, typed_at or clock.now())
            return None
        if text == ANYTHING:
            self.choose_target(None)
            return None
        if self.step != "catch":
            # An f means “finished now”, and is not the start of a species.
            if text.lower() != "f" and split_species(text)[0]:
                self.choose_species(self.survey.setup.species.typed(text))
            else:
                self._take_trip(text, typed_at or clock.now())
            return None
        if not text:
            return None if self.findings() else self._save(kept=[])
        species, catch = self.with_line(text)
        self._species_id = species.id
        added_fish = catch.angler.fish[len(self.draft.fish) :]
        self.change_catch(catch)
        return "tagged" if any(fish.tag_seen for fish in added_fish) else None

    def _take_answer(self, question: Question, text: str, typed_at: dt.datetime) -> None:
        """Take the answer to an own question, or to a tap on the card. None leaves it as it is."""
        setup = self.survey.setup
        if not text:
            pass
        elif question.topic in ("party", "start", "end"):
            # What is tapped at the top of the card is meant for everyone on it.
            self.change_trip("party", **self._trip_answer(question.topic, text, typed_at))
        elif question.topic == "own":
            field = questions.own_field(question.subject, setup)
            assert field
            value: Any = questions.read_own(field, text, setup)
            self.change_trip(**{field.name: value})
        elif question.topic == "target":
            self.choose_target(None if text == ANYTHING else setup.species.typed(text))
        else:
            self.change_catch(self.catch.as_answered(question, text, self.survey.evidence))
        self._to_ask = [name for name in self._to_ask if name != question.subject]
        self.tapped = None
        self.remember()

    def _take_trip(self, text: str, typed_at: dt.datetime) -> None:
        """Take the answer to one of the three questions about the trip, and ask the next."""
        change = self._trip_answer(self.step, text, typed_at)
        if self.step == "party":
            self.trip_questions.meet_party(self._day, typed_at)
            change["party"] = new_id()[:10]
            change["whole_party"] = self.survey.setup.settings.catch_by == "party"
            # A clerk who has gone back to this question keeps any values that were given already.
            change |= carried_values(self.survey, Interview, self.trip.day)
            change |= own_values.of(self.trip)
        elif self.step == "end":
            change.setdefault("complete", False)
        self.change_trip(**change)
        self.step = STEPS[STEPS.index(self.step) + 1]
        self._to_ask = questions.to_ask(self.trip, self.survey.setup)
        self.remember()

    def _trip_answer(self, topic: str, text: str, typed_at: dt.datetime) -> dict[str, Any]:
        now = typed_at if self.step == "end" else None
        return self.trip_questions.read(topic, text, day=self.trip.day, now=now)

    def with_line(self, text: str) -> tuple[Species, CatchDraft]:
        """Return a line's species, and the catch as the line would leave it. Nothing changes."""
        setup = self.survey.setup
        name, rest = split_species(text)
        species = setup.species.typed(name) if name else self.species
        typed = line.parse(rest, setup)
        return species, self.catch.with_line(species.id, typed, self.survey.evidence)

    def back(self) -> None:
        """Take back the last change to the catch or, with no catch, go back a question."""
        catch, question = self.catch, self.question
        if self.tapped:
            self.tapped = None
        elif self._earlier:
            earlier = self._earlier.pop()
            trip = self.trip._replace(comment=earlier.angler.interview.comment)
            catch = earlier._replace(angler=earlier.angler._replace(interview=trip))
        elif self._has_catch:  # it was saved before, or typed before a restart
            catch = catch.without_last(self.species.id)
        elif not self.editing and self.step != "party":
            asked = questions.asked_before(question and question.subject, self.survey.setup)
            if asked and self.step == "catch":
                self._to_ask.insert(0, asked)
            elif self.place_in_party == 1:
                self.step = STEPS[STEPS.index(self.step) - 1]
                self._trip_changes = []
        self._set(catch)

    def findings(self) -> list[AnglerFinding]:
        """Return the angler's findings or, for a correction, only those that it brings about."""
        if self.step != "catch":
            return []
        place = self.place_in_party
        evidence = self.survey.evidence
        seen = set()
        if stored := self._stored():
            before = check_angler(stored, place, evidence)
            seen = {(finding.code, finding.message) for _, finding in before}
        # A party's new date is stored at once, so its finding would pass for an old one.
        unkept = records.unkept_date_findings(self.survey, self.trip.id, self.trip.day)
        return [
            (record, finding)
            for record, finding in check_angler(self.draft, place, evidence)
            if (finding.code, finding.message) not in seen or finding in unkept
        ]

    def apply(self, record_id: str, fix: Fix) -> None:
        """Correct the trip, or one of the draft's examined fish, as a finding suggests."""
        change: dict[str, Any] = {fix.field: fix.value}
        if record_id == self.trip.id:
            self.change_trip(**change)
            return
        fish = next(one for one in self.draft.fish if one.id == record_id)
        if fix.field == "species_id":
            self.change_catch(self.catch.with_fish_moved(fish, str(fix.value)))
        else:
            self.change_catch(self.catch.with_fish_changed(fish._replace(**change)))

    def keep(self) -> str | None:
        """Save the angler in spite of any findings, and return what `answer` would."""
        return self._save(kept=self.findings()) if self.step == "catch" else None

    def _save(self, *, kept: list[AnglerFinding]) -> str:
        stored = self._stored()
        if self.editing and anglers.as_text(stored) != self._opened:
            self.end_party()
            raise InputError(
                "That interview was changed, by a merge or in the review, while it was open "
                "here. Open it again."
            )
        anglers.save(self.survey, self.draft, old=stored, kept=kept, companions=self._companions())
        if self._days and not stored:
            self._days.note_save(self.trip.day)
        who = "The party" if self.trip.whole_party else f"Angler {self.place_in_party}"
        was_editing = self.editing
        self._next_angler()
        self.last_saved = f"{who if self.step == 'catch' or was_editing else 'The party'} is saved."
        return "saved"

    def _next_angler(self) -> None:
        """Go on to the party's next angler or, if there is none, to the next party."""
        setup = self.survey.setup
        interviewed = sum(map(anglers_in, self._party()))
        if not self.will_go_on or interviewed + self.declined >= self.trip.party_size:
            self.end_party()
        elif self._resume:
            # The angler who was next comes after the corrected one, like any that follow.
            party = trip_changes.party_as_changed(
                [self.trip, self._resume], self.trip, self._trip_changes, setup.settings
            )
            self._begin(Angler(party[-1]._replace(day=self.trip.day)))
        else:
            trip = trip_changes.for_the_next(self.trip, self._trip_changes, setup.settings)
            self._begin(Angler(anglers.companion_of(trip, setup)))

    def _begin(self, angler: Angler, *, editing: bool = False) -> None:
        """Put another angler on screen, with nothing left over from the last."""
        self.editing = editing
        self.unsaved_id = ""
        self._opened = anglers.as_text(angler) if editing else ""
        self._species_id = self.tapped = self._resume = None
        self._trip_changes, self._earlier = [], []
        self._to_ask = [] if editing else questions.to_ask(angler.interview, self.survey.setup)
        self._set(CatchDraft(angler))

    def decline(self, party_size: int = 1) -> dt.date:
        """Count the angler or whole party who would not be interviewed, and return the day.

        `party_size` is for a party that refuses before its first question has been answered.
        """
        if self.editing or self._has_catch:
            raise InputError("Save or clear this angler first.")
        # A party left from yesterday cannot be the one that is refusing now.
        of_party = self.step != "party" and not self.trip_questions.left_overnight
        day = self.trip.day if of_party else self._day
        refusing = anglers_in(self.trip) if of_party else party_size
        records.decline(self.survey, day, self.trip.section, self.trip.mode, anglers=refusing)
        if of_party:
            self.declined += refusing
            if self.step == "catch":
                self._next_angler()
            elif self.declined >= self.trip.party_size:
                self.end_party()
            self.remember()
        return day

    def end_party(self) -> None:
        """Go on to the next party, which starts with this one's mode, section, target and bait."""
        self.step = "party"
        self.declined = 0
        self.trip_questions.begun = None
        last, self._before_opening = self._before_opening or self.trip, None
        trip = Interview(
            id=new_id(),
            party="",
            day=self._day,
            section=last.section,
            mode=last.mode,
            target_id=last.target_id,
            bait=last.bait,
        )
        self._begin(Angler(trip))

    def open(self, angler: Angler, *, another: bool = False) -> None:
        """Correct a saved angler, or add another to their party."""
        if self.under_way:
            raise InputError("Finish the interview that is under way first, or leave it with Esc.")
        if another and angler.interview.whole_party:
            raise InputError("That interview holds the whole party's catch. Edit it instead.")
        self._before_opening = self._before_opening or self.trip
        self.step = "catch"
        self.trip_questions.begun = None
        self.declined = 0
        if another:
            self._begin(Angler(anglers.companion_of(angler.interview, self.survey.setup)))
        else:
            self._begin(angler, editing=True)

    def open_companion(self, interview_id: str) -> None:
        """Correct another angler of the party on screen, and then go on where the clerk was."""
        if self.has_unsaved_catch or self._trip_changes:
            raise InputError("Save the angler on screen first, with Enter.")
        if companion := anglers.stored(self.survey, interview_id):
            resume = self._resume if self.editing else self.trip
            self._begin(companion, editing=True)
            self._resume = resume
            self.remember()

    def leave(self) -> None:
        """Leave the party or, if an earlier angler was opened from the card, only that angler."""
        if self._resume:
            self._begin(Angler(self._resume))
        else:
            self.end_party()

    def _set(self, catch: CatchDraft) -> None:
        self.catch = catch
        self.remember()

    def remember(self) -> None:
        """Write the draft, and any lines that wait behind it, to the laptop's settings."""
        draft = InterviewDraft(
            angler=self.draft,
            step=self.step,
            editing=self.editing,
            declined=self.declined,
            opened=self._opened,
            begun=self.trip_questions.begun,
            unsaved_id=self.unsaved_id,
            waiting=self.waiting,
            typed=self.catch.typed,
            trip_changes=self._trip_changes,
            to_ask=self._to_ask,
            resume=self._resume,
        )
        interview_draft.remember(self.survey, draft)

    def _restore(self) -> None:
        """Carry on from the draft in the laptop's settings, if there is one."""
        draft = interview_draft.restore(self.survey)
        if draft is None:
            return
        self.catch = CatchDraft(draft.angler, draft.typed)
        self._trip_changes = draft.trip_changes
        self._to_ask = draft.to_ask
        self._resume = draft.resume
        self.step = draft.step
        self.editing = draft.editing
        self.declined = draft.declined
        self._opened = draft.opened
        self.trip_questions.begun = draft.begun
        self.unsaved_id = draft.unsaved_id
        self.waiting = draft.waiting
        self._day = self.trip.day
        if not self.editing and self.survey.store.revisions_of(self.trip.id):
            self._next_angler()  # the crash came just after the commit
