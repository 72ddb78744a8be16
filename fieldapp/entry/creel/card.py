"""The interview card: the whole party in words, just as it will be saved."""

from collections.abc import Sequence
from typing import NamedTuple

from db.records import CreelFish, Interview
from fieldapp import values
from fieldapp.entry.creel import questions, records
from fieldapp.entry.creel.catch_draft import CatchDraft
from fieldapp.entry.creel.interviewing import STEPS, Interviewer
from fieldapp.entry.creel.questions import Question
from fieldapp.protocol.fields.own import own_fields, own_words
from fieldapp.protocol.setup import Setup
from fieldapp.rules.creel import Angler, anglers_in


class Cell(NamedTuple):
    """One value, with the question that a tap on it asks."""

    value: str
    caption: str
    question: Question | None  # None for whether they have finished, which a tap simply turns over


class SpeciesRow(NamedTuple):
    species: Cell
    kept: Cell
    released: Cell
    fish: tuple[Cell, ...]


class AnglerRows(NamedTuple):
    interview_id: str
    name: str  # such as Angler 2, or Party of 3
    is_on_screen: bool  # the others are saved
    state: str  # whether it is saved, in words
    rows: tuple[SpeciesRow, ...]
    remark: str  # a trip that is not the one at the top of the card, own answers, and any note


class Card(NamedTuple):
    trip: tuple[Cell, ...]
    answers: tuple[Cell, ...]  # to the protocol's own questions
    anglers: tuple[AnglerRows, ...]
    others: str  # about the anglers who refused, or are still to come

    def questions(self) -> list[Question]:
        """Return all that can be changed of the trip and of the angler on screen, in order."""
        cells = [*self.trip, *self.answers]
        for angler in self.anglers:
            for row in angler.rows if angler.is_on_screen else ():
                cells += [row.species, row.kept, row.released, *row.fish]
        return [cell.question for cell in cells if cell.question]


def card_of(clerk: Interviewer, draft: Angler) -> Card:
    """Describe the party on screen, with `draft` as the angler whose catch is being taken."""
    setup, trip = clerk.survey.setup, draft.interview
    if clerk.step != "catch":
        return Card(_trip_cells(trip, setup, clerk.step), answers=(), anglers=(), others="")
    party = [draft if one.interview.id == trip.id else one for one in clerk.party()]
    anglers, interviewed = [], 0
    for angler in party:
        rows = _angler_rows(angler, interviewed + 1, on_screen=trip, setup=setup)
        if rows.is_on_screen:
            rows = rows._replace(state="being corrected" if clerk.editing else "not saved yet")
        anglers.append(rows)
        interviewed += anglers_in(angler.interview)
    answers = [
        Cell(questions.own_answer(field, trip) or "–", field.label, Question("own", field.name))
        for field in own_fields(Interview, setup)
    ]
    to_come = trip.party_size - interviewed - clerk.declined
    return Card(
        trip=_trip_cells(trip, setup, clerk.step),
        answers=tuple(answers),
        anglers=tuple(anglers),
        others=_others_words(clerk.declined, to_come if clerk.will_go_on else 0),
    )


def _others_words(declined: int, to_come: int) -> str:
    sentences = []
    if declined:
        sentences.append(f"{values.plural(declined, 'angler')} refused.")
    if to_come > 0:
        sentences.append(f"{values.plural(to_come, 'more angler')} to interview after this one.")
    return " ".join(sentences)


def target_name(trip: Interview, setup: Setup) -> str:
    return setup.species.by_id[trip.target_id].name if trip.target_id else "Anything"


def _trip_cells(trip: Interview, setup: Setup, step: str) -> tuple[Cell, ...]:
    """Return the trip, as far as its questions have been answered."""
    answered = STEPS[: STEPS.index(step)]
    cells = [
        Cell(target_name(trip, setup), "fishing for", Question("target")),
        Cell(str(trip.party_size), "in the party", Question("party")),
    ]
    if "start" in answered:
        caption = "the day before" if trip.overnight and "end" in answered else "started"
        cells.append(Cell(values.clock(trip.start) or "–", caption, Question("start")))
    if "end" in answered:
        cells.append(Cell(values.clock(trip.end) or "–", "until", Question("end")))
        state = "Finished" if trip.complete else "Still fishing"
        cells.append(Cell(state, records.trip_length_words(trip, setup), None))
    return tuple(cells)


def _angler_rows(angler: Angler, place: int, *, on_screen: Interview, setup: Setup) -> AnglerRows:
    trip = angler.interview
    is_on_screen = trip.id == on_screen.id
    remarks = []
    if records.trip_words(trip, setup) != records.trip_words(on_screen, setup):
        remarks.append(records.trip_words(trip, setup))
    if trip.target_id != on_screen.target_id:
        remarks.append(f"fishing for {target_name(trip, setup).lower()}")
    if trip.bait != on_screen.bait:
        remarks.append(f"bait {trip.bait or 'not asked'}")
    if not is_on_screen:
        remarks += own_words(trip, setup)
    if trip.comment:
        remarks.append(f"Note: {trip.comment}")
    return AnglerRows(
        interview_id=trip.id,
        name=f"Party of {trip.party_size}" if trip.whole_party else f"Angler {place}",
        is_on_screen=is_on_screen,
        state="✔ saved",
        rows=_species_rows(angler, setup),
        remark="  ·  ".join(remarks),
    )


def _species_rows(angler: Angler, setup: Setup) -> tuple[SpeciesRow, ...]:
    draft = CatchDraft(angler)
    rows = []
    # A saved angler's rows must not change places when they are opened, under the clerk's finger.
    for species in records.species_caught(angler, setup):
        kept, released = (draft.number(species.id, one) for one in ("harvested", "released"))
        row = SpeciesRow(
            species=Cell(species.name, "", Question("species", species.id)),
            kept=Cell(str(kept), "kept", Question("harvested", species.id)),
            released=Cell(str(released), "released", Question("released", species.id)),
            fish=_fish_cells(draft.fish_of(species.id), setup),
        )
        rows.append(row)
    return tuple(rows)


def _fish_cells(examined: Sequence[CreelFish], setup: Setup) -> tuple[Cell, ...]:
    cells = []
    for fish in examined:
        length = setup.units.show(fish.length) if fish.length is not None else "No length"
        details = ["released" if fish.released else "kept", *records.fish_details(fish, setup)]
        cells.append(Cell(length, ", ".join(details), Question("fish", fish.id)))
    return tuple(cells)
