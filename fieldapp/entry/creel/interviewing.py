"""An interview as it is taken: the party's trip in three answers, then each angler's catch.

The draft is written to the laptop after every answer, so that a crash loses none of it.
"""

import datetime as dt
from typing import Any

from db import own_values
from db.records import CreelFish, Interview, InterviewCatch, Species, derived_id, new_id
from fieldapp import clock, values
from fieldapp.entry.creel import anglers, interview_draft, line, records, scheduling
from fieldapp.entry.creel.carried import carried_values
from fieldapp.entry.creel.days import CreelDay
from fieldapp.entry.creel.interview_draft import InterviewDraft, TypedLine
from fieldapp.entry.hold import MOST_FIXES
from fieldapp.entry.line import split_species
from fieldapp.errors import InputError
from fieldapp.protocol import calendar
from fieldapp.protocol.fields.creel import MOST_IN_PARTY
from fieldapp.protocol.fields.own import carried_from, own_fields
from fieldapp.protocol.setup import Setup
from fieldapp.rules.creel import Angler, AnglerFinding, anglers_in, check_angler
from fieldapp.rules.findings import Fix
from fieldapp.survey.open_survey import Survey

STEPS = ("party", "start", "end", "catch")  # the questions, in the order in which they are asked


class Interviewer:
    """Asks the questions of an interview in turn, and builds each angler from the answers."""

    def __init__(self, survey: Survey, day: dt.date, days: CreelDay | None = None) -> None:
        """With `days`, a party met near midnight is dated by the time of its interview."""
        self.survey = survey
        self._days = days
        self._begun: dt.datetime | None = None  # when this party was met, unless it is from paper
        self.held = False  # the angler has findings, and waits for F12 or a correction
        # These two are the queue's. They are written with the draft, so a crash cannot part them.
        self.waiting: list[TypedLine] = []
        self.unsaved_id = ""  # the last angler whom the clerk tried to save
        self.step = "party"
        self.editing = False  # a saved angler is being corrected
        self._species_id: str | None = None  # of the catch being taken; None is the target
        self._declined = 0  # how many of this party would not be interviewed
        self._opened = ""  # the saved angler being corrected, as they then stood: see `_as_text`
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
        self.draft = Angler(trip)
        self._restore()
        self.set_day(day)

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
        companion = _companion_of(self._party()[-1], self.survey.setup)
        return self.trip.own != companion.interview.own

    @property
    def has_unsaved_catch(self) -> bool:
        """Whether leaving this angler would lose a catch, or a correction."""
        if self.editing:
            return _as_text(self.draft) != self._opened
        return self._has_catch

    @property
    def just_begun(self) -> bool:
        """Whether this party is being interviewed now, though midnight may have passed."""
        return clock.is_recent(self._begun)

    @property
    def left_overnight(self) -> bool:
        """Whether this party was met on an earlier day, and has been left on screen since."""
        if self._begun is None or self.just_begun:
            return False
        return self._begun.date() != clock.today()

    @property
    def place_in_party(self) -> int:
        """This angler's number in the party, from 1."""
        return anglers.place_in_party(self.survey, self.trip)

    def _party(self) -> list[Interview]:
        return anglers.party_of(self.survey, self.trip)

    def _stored(self) -> Angler | None:
        return anglers.stored(self.survey, self.trip.id)

    def set_day(self, day: dt.date) -> None:
        """Set the day of the next party. A party that is under way keeps its own."""
        self._day = day
        if self.step != "party" and self.left_overnight and not self.under_way:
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

    def change_trip(self, **fields: Any) -> None:
        """Change some fields of the trip. A new date goes at once to the party's saved anglers."""
        old = self.trip
        new = own_values.with_values(old, fields)
        has_new_times = (new.start, new.end) != (old.start, old.end)
        # New times decide whether it began the day before, unless the same change says so.
        follows_times = has_new_times and new.overnight == old.overnight
        if follows_times and new.start is not None and new.end is not None:
            overnight = calendar.crosses_midnight(new.start, new.end, self.survey.setup.settings)
            new = new._replace(overnight=overnight)
        if new.day != old.day and self.step == "catch":  # a party is of one day
            redated = [one._replace(day=new.day) for one in self._party()]
            self.survey.commit("change a party's date", redated)
            self._opened = _as_text(self._stored())
        self._set(self.draft._replace(interview=new))

    def choose_species(self, species: Species) -> None:
        """Choose the species of the catch or, before the catch is being taken, the target."""
        if self.step == "catch":
            self._species_id = species.id
        else:
            self.change_trip(target_id=species.id)

    def answer(self, text: str, *, typed_at: dt.datetime | None = None) -> str | None:
        """Take a line as the answer to the present question.

        This returns `saved` if an angler has reached the disk, `tagged` if the line gave a tagged
        fish, and otherwise None.
        """
        if text.lower() == "f":  # it means “finished now”, and is not the start of a species
            name, rest = "", text
        else:
            name, rest = split_species(text)
        if self.step != "catch":
            if name:
                self.choose_species(self.survey.setup.species.typed(text))
            else:
                self._take_trip(text, typed_at or clock.now())
            return None
        if not text:
            self.held = bool(self.findings())
            return None if self.held else self._save(kept=[])
        species = self.survey.setup.species.typed(name) if name else self.species
        draft = self.with_line(species, rest)
        self._species_id = species.id
        added_fish = draft.fish[len(self.draft.fish) :]
        self._set(draft)
        return "tagged" if any(fish.tag_seen for fish in added_fish) else None

    def _take_trip(self, text: str, typed_at: dt.datetime) -> None:
        """Take the answer to one of the three questions about the trip, and ask the next."""
        change: dict[str, Any]
        if self.step == "party":
            if not text:
                raise InputError("Type how many anglers are in the party.")
            change = {"party_size": values.whole(text, 1, MOST_IN_PARTY), "party": new_id()[:10]}
            is_live = self._days and self._days.follows_clock and typed_at.date() == self._day
            self._begun = typed_at if is_live else None
            # A clerk who has gone back to this question keeps any values that were given already.
            change |= carried_values(self.survey, Interview, self.trip.day)
            change |= own_values.of(self.trip)
        elif self.step == "start":
            change = {"start": values.time(text)}
        else:
            time = text.rstrip("+fF ")  # a + or an f after the time says that they have finished
            day, end = self._typed_end(time) if time else self._end_now(typed_at)
            change = {"day": day, "end": end, "complete": time != text}
        self.step = STEPS[STEPS.index(self.step) + 1]
        self.change_trip(**change)

    @property
    def can_end_now(self) -> bool:
        """Whether the time now can be the time of this interview."""
        simulated = bool(self.survey.setup.info.simulated)
        return simulated or self.just_begun or self.trip.day == clock.today()

    def _end_now(self, now: dt.datetime) -> tuple[dt.date, int]:
        """Return the day and the minute of an interview whose time was left to the clock."""
        if not self.can_end_now:
            raise InputError("This is not today, so type the time of the interview.")
        day = now.date() if self.just_begun else self.trip.day
        return day, clock.minutes_of(now)

    def _typed_end(self, text: str) -> tuple[dt.date, int]:
        """Return the day and the minute of an interview whose time was typed."""
        minutes = values.time(text)
        if self._days and self._begun:
            return self._days.date_typed_time(minutes, self._begun), minutes
        return self.trip.day, minutes

    def with_line(self, species: Species, text: str) -> Angler:
        """Return the draft as a line of catch would leave it. The draft itself is not changed."""
        typed = line.parse(text, self.survey.setup)
        trip = self.trip._replace(comment=typed.comment or self.trip.comment)

        old = next((one for one in self.draft.catch if one.species_id == species.id), None)
        if old is None:
            old = InterviewCatch(derived_id("catch", trip.id, species.id), trip.id, species.id)
        new = old._replace(
            harvested=typed.harvested(old.harvested), released=typed.released(old.released)
        )
        # The species just typed goes last, so that it is the one that `back` takes off.
        others = [one for one in self.draft.catch if one is not old]
        catch = [one for one in (*others, new) if one.harvested or one.released]

        fish = self.draft.fish
        if typed.fish:
            blank = CreelFish(
                id=new_id(),
                interview_id=trip.id,
                spearing_id=None,
                species_id=species.id,
                entered=max((one.entered for one in fish), default=0) + 1,
            )
            fish = [*fish, records.examined_fish(blank, typed.fish, self.survey.evidence)]
        return Angler(trip, catch, fish)

    def back(self) -> None:
        """Take off the last fish, else the last catch, else go back a question."""
        draft = self.draft
        if draft.fish:
            draft = draft._replace(fish=draft.fish[:-1])
        elif draft.catch:
            draft = draft._replace(catch=draft.catch[:-1])
        elif not self.editing and self.step != "party" and self.place_in_party == 1:
            self.step = STEPS[STEPS.index(self.step) - 1]
        self._set(draft)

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

    def fixes(self) -> list[tuple[str, Fix]]:
        """Return each suggested correction once, with the id of the record that it is for."""
        suggested: list[tuple[str, Fix]] = []
        for record, finding in self.findings():
            offered = list(
                dict.fromkeys([*suggested, *((record.id, fix) for fix in finding.fixes)])
            )
            # To offer only some of a field's choices would favour those.
            if len(offered) <= MOST_FIXES or not own_values.is_own(finding.field or ""):
                suggested = offered
        return suggested

    def own_field_to_ask(self) -> str | None:
        """Return the protocol's own field that most needs the clerk, unless the trip needs more."""
        fields = [field.name for field in own_fields(Interview, self.survey.setup)]
        doubtful = [finding.field for record, finding in self.findings() if record == self.trip]
        for name in fields:
            if name in doubtful:
                return name
        if not fields or any(doubtful):
            return None
        return next((name for name in fields if name not in own_values.of(self.trip)), fields[0])

    def apply(self, record_id: str, fix: Fix) -> None:
        """Correct the trip, or one of the draft's examined fish, as a finding suggests."""
        change: dict[str, Any] = {fix.field: fix.value}
        if record_id == self.trip.id:
            self.change_trip(**change)
            return
        fish = [one._replace(**change) if one.id == record_id else one for one in self.draft.fish]
        self._set(self.draft._replace(fish=fish))

    def keep(self) -> str | None:
        """Save the angler in spite of any findings, and return what `answer` would."""
        return self._save(kept=self.findings()) if self.step == "catch" else None

    def _save(self, *, kept: list[AnglerFinding]) -> str:
        stored = self._stored()
        if self.editing and _as_text(stored) != self._opened:
            self.end_party()
            raise InputError(
                "That interview was changed, by a merge or in the review, while it was open "
                "here. Open it again."
            )
        anglers.save(self.survey, self.draft, old=stored, kept=kept)
        if self._days and not stored:
            self._days.note_save(self.trip.day)
        self._next_angler()
        return "saved"

    def _next_angler(self) -> None:
        """Go on to the party's next angler or, if there is none, to the next party."""
        interviewed = sum(map(anglers_in, self._party()))
        if self.editing or interviewed + self._declined >= self.trip.party_size:
            self.end_party()
        else:
            self._species_id = None
            self._set(_companion_of(self.trip, self.survey.setup))

    def decline(self) -> dt.date:
        """Count one angler who would not be interviewed, and return the day of the refusal."""
        if self.editing or self._has_catch:
            raise InputError("Save or clear this angler first.")
        # A party left from yesterday cannot be the one that is refusing now.
        of_party = self.step == "catch" and not self.left_overnight
        day = self.trip.day if of_party else self._day
        records.decline(self.survey, day, self.trip.section, self.trip.mode)
        if of_party:
            self._declined += 1
            self._next_angler()
        return day

    def end_party(self) -> None:
        """Go on to the next party, which starts with this one's mode, section, target and bait."""
        self.step = "party"
        self.editing = False
        self._species_id = None
        self._declined = 0
        self._begun = None
        last = self.trip
        trip = Interview(
            id=new_id(),
            party="",
            day=self._day,
            section=last.section,
            mode=last.mode,
            target_id=last.target_id,
            bait=last.bait,
        )
        self._set(Angler(trip))

    def open(self, angler: Angler, *, another: bool = False) -> None:
        """Correct a saved angler, or add another to their party."""
        if self.under_way:
            raise InputError("Finish the interview that is under way first, or leave it with Esc.")
        if another and angler.interview.whole_party:
            raise InputError("That interview holds the whole party's catch. Edit it instead.")
        self.step = "catch"
        self.editing = not another
        self._species_id = None
        self._opened = _as_text(angler)
        self._begun = None
        self.unsaved_id = ""
        self._set(_companion_of(angler.interview, self.survey.setup) if another else angler)

    def _set(self, draft: Angler) -> None:
        self.draft = draft
        self.held = False
        self.remember()

    def remember(self) -> None:
        """Write the draft, and any lines that wait behind it, to the laptop's settings."""
        draft = InterviewDraft(
            angler=self.draft,
            step=self.step,
            editing=self.editing,
            declined=self._declined,
            opened=self._opened,
            begun=self._begun,
            unsaved_id=self.unsaved_id,
            waiting=self.waiting,
        )
        interview_draft.remember(self.survey, draft)

    def _restore(self) -> None:
        """Carry on from the draft in the laptop's settings, if there is one."""
        draft = interview_draft.restore(self.survey)
        if draft is None:
            return
        self.draft = draft.angler
        self.step = draft.step
        self.editing = draft.editing
        self._declined = draft.declined
        self._opened = draft.opened
        self._begun = draft.begun
        self.unsaved_id = draft.unsaved_id
        self.waiting = draft.waiting
        self._day = self.trip.day
        if not self.editing and self.survey.store.revisions_of(self.trip.id):
            self._next_angler()  # the crash came just after the commit


def _companion_of(trip: Interview, setup: Setup) -> Angler:
    """Return a new angler of the same party, who shares its trip and has no catch yet.

    The protocol's own fields may be about the person, so only those that are carried over are kept.
    """
    companion = trip._replace(id=new_id(), comment="", label="", own=None, whole_party=False)
    return Angler(own_values.with_values(companion, carried_from(trip, companion, setup)))


def _as_text(angler: Angler | None) -> str:
    """Return all that is recorded of an angler, to tell later whether any of it has changed.

    A draft stores this. The first release wrote it before an interview had its last three fields
    and a fish its last one, so those are left out while they are empty.
    """
    text = repr(angler)
    for empty in (", whole_party=False, hours=None)", ", own=None)", ", released=False)"):
        text = text.replace(empty, ")")
    return text
