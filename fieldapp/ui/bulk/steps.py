"""The questions that lead from some chosen fish to a correction."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from db.records import Fish, Lift, Species
from fieldapp import clock, values
from fieldapp.errors import InputError
from fieldapp.protocol import typed_dates
from fieldapp.protocol.fields.choices import Listed
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.spelling import AS_TYPED
from fieldapp.protocol.fields.value_types import Clip
from fieldapp.protocol.setup import OWN_CLIP
from fieldapp.protocol.species import TILES, names_of
from fieldapp.review.bulk import dates, fish, species
from fieldapp.review.bulk.proposal import Correction, counted
from fieldapp.survey.open_survey import Survey

_DATE_TITLE = "Correct a date"


class Answer(NamedTuple):
    key: str  # what to type for it, before Enter
    label: str
    then: Callable[[], "Step | Correction"]
    names: Sequence[str] = ()  # any other words that choose it


class Step(NamedTuple):
    """A question. With `read`, its answer may be typed out as well as chosen."""

    question: str
    answers: Sequence[Answer]
    read: Callable[[str], Correction] | None = None
    across: int = 4  # how many answers share a row
    takes_tiles: bool = False  # F1 to F8 answer it with a species
    title: str = ""  # of the page from here on, where the correction is not of the fish


def _numbered(pairs: Iterable[tuple[str, Callable[[], Step | Correction]]]) -> list[Answer]:
    return [Answer(str(number), label, then) for number, (label, then) in enumerate(pairs, 1)]


class Steps:
    """Each method gives the next question, or the correction once there is no more to ask."""

    def __init__(self, survey: Survey, chosen: Sequence[Fish]) -> None:
        self._survey, self._chosen = survey, chosen

    def first(self) -> Step:
        fields = fish.shared_fields(self._survey.setup)
        answers = _numbered(
            [
                ("Species", self._which_species),
                ("Lift", self._which_lift),
                ("Date", self._which_lifts_to_date),
                ("Delete", self.delete),
                *((field.label, partial(self._which_value, field)) for field in fields),
            ]
        )
        return Step("What is to be corrected? F1 to F8 give a species.", answers, takes_tiles=True)

    def delete(self) -> Correction:
        return partial(fish.delete, self._chosen)

    def _which_species(self) -> Step:
        listed = self._survey.setup.species
        others = sorted((one for one in listed.by_id.values() if not one.tile), key=_by_name)
        answers = [
            Answer(str(number), one.name, partial(self.to_species, one), names_of(one))
            for number, one in [*sorted(listed.tiles.items()), *enumerate(others, TILES + 1)]
        ]
        return Step("Which species are they?", answers, takes_tiles=True)

    def to_species(self, new: Species) -> Step | Correction:
        def correction(*, keep_marks: bool) -> Correction:
            return partial(species.change_species, self._chosen, new, keep_marks=keep_marks)

        marked = [one for one in self._chosen if species.has_undue_marks(one, new)]
        if not marked:
            return correction(keep_marks=True)
        question = (
            f"A tag or clip was proposed for {counted(marked)} that would not get it as "
            f"{new.name.lower()}. Did the crew make those marks?"
        )
        answers = [
            ("No: take them off", partial(correction, keep_marks=False)),
            ("Yes: they are on the fish", partial(correction, keep_marks=True)),
        ]
        return Step(question, _numbered(answers), across=2)

    def _which_lift(self) -> Step:
        setup, lifts = self._survey.setup, self._survey.lifts
        homes = {one.lift_id for one in self._chosen}
        home = lifts.get(self._chosen[-1].lift_id)

        def nearness(lift: Lift) -> tuple[int, bool, int]:
            if not (home and home.day and lift.day):
                return 0, False, -lift.entered
            apart = abs(lift.entered - home.entered)
            return abs((lift.day - home.day).days), lift.crew_id != home.crew_id, apart

        def name(lift: Lift) -> str:
            parts = [setup.lift_name(lift), lift.label, lift.gear, setup.crew_name(lift.crew_id)]
            return ", ".join(filter(None, parts))

        def move_to(lift: Lift) -> Correction:
            return partial(fish.move, self._chosen, lift.id)

        others = [lift for lift in lifts.values() if lift.day and {lift.id} != homes]
        answers = _numbered(
            (name(lift), partial(move_to, lift)) for lift in sorted(others, key=nearness)
        )
        question = "Which lift are they from? If its net is not lifted yet, go back and lift it."
        return Step(question, answers, across=3)

    def _which_lifts_to_date(self) -> Step:
        sets = dates.lift_sets(self._chosen, self._survey)
        if len(sets) == 1:
            return self._which_date(sets[0])
        answers = _numbered((one.name, partial(self._which_date, one)) for one in sets)
        return Step("Which lifts have the wrong date?", answers, across=3, title=_DATE_TITLE)

    def _which_date(self, lifts: dates.LiftSet) -> Step:
        def to_day(day: dt.date) -> Correction:
            return partial(dates.change_date, lifts, day)

        def read(text: str) -> Correction:
            # The wrong date's own year may be what is wrong.
            year_of = typed_dates.in_year(self._survey.setup.info.year)
            return to_day(typed_dates.read(text, year_of).day)

        offered = {
            "The day before": lifts.day - dt.timedelta(1),
            "The day after": lifts.day + dt.timedelta(1),
            "Today": clock.today(),
        }
        answers = _numbered(
            (f"{words}, {values.day_name(day)}", partial(to_day, day))
            for words, day in offered.items()
            if day != lifts.day
        )
        question = f"{lifts.name}. Choose the right date, or type it, like Apr 13."
        return Step(question, answers, read, across=3, title=_DATE_TITLE)

    def _which_value(self, field: RecordField) -> Step:
        setup = self._survey.setup

        def to_value(value: object) -> Correction:
            return partial(fish.set_field, self._chosen, field, value)

        def read(text: str) -> Correction:
            return to_value(field.type.read(text, AS_TYPED, field.type.unit(setup.units)))

        options: dict[object, str] = {}
        if isinstance(field.type, Listed):
            options = dict(field.type.options(setup, None))
        elif isinstance(field.type, Clip):
            fins = [rule["fin"].upper() for rule in setup.settings.clips]
            options = {None: "No clip", OWN_CLIP: "This survey's clip"} | {fin: fin for fin in fins}
        if options:
            pairs = [(label, partial(to_value, value)) for value, label in options.items()]
            return Step(f"{field.label}: what should it be?", _numbered(pairs))
        # Its key is not a number, since a number may be the value.
        empty = Answer("*", "Not recorded", partial(to_value, None))
        return Step(f"{field.label}: type what it should be.", [empty], read)


def _by_name(one: Species) -> str:
    return one.name.casefold()


def matching(step: Step, text: str) -> list[Answer]:
    """Return the answers that some text could mean: by key, by a whole name, or by a part."""
    if by_key := [answer for answer in step.answers if answer.key == text]:
        return by_key
    if step.read or text.isdigit():
        return []
    typed = values.folded(text)
    named = [
        (answer, [values.folded(name) for name in (answer.label, *answer.names)])
        for answer in step.answers
    ]
    for fits in (str.__eq__, str.startswith, str.__contains__):
        found = [answer for answer, names in named if any(fits(name, typed) for name in names)]
        if typed and found:
            return found
    return []


def answered(step: Step, text: str) -> Step | Correction:
    """Return what follows from a typed answer, or refuse one that is not plainly of one meaning."""
    found = matching(step, text)
    if len(found) == 1:
        return found[0].then()
    if not text or found:
        raise InputError("Type an answer's number and press Enter, or tap it.")
    if step.read:
        return step.read(text)
    raise InputError(
        f"“{text}” is not an answer. If it was a fish, it is not saved. Esc goes back."
    )
