"""What a laptop remembers about one survey: where it was, and what is typed but not saved.

These shapes are stored in `laptop.json`, and in files of unsaved entries. Files that earlier
versions wrote must still open, so add keys, but do not rename or reshape one.

A day is text like 2024-04-13. A moment is as `clock.to_text` writes it, and is empty for none.
"""

from typing import Any, NotRequired, TypedDict

# The values of a `waiting.QueuedLine`, in order. The first are a fish's id, the text and a
# species' id. An earlier version's line is shorter.
StoredFishLine = list[Any]


class StoredSpearingLine(TypedDict):
    """A line that was typed on the spearing page."""

    id: str  # the id that its fish will have
    text: str  # the line as it was typed
    species_id: str | None  # None after a species name that is not settled
    night: str  # the day on which its night began


class StoredInterviewLine(TypedDict):
    """A line of an interview that waits behind a held angler or line."""

    text: str  # the line as it was typed; empty for a bare Enter
    day: str  # the working day when it was typed
    at: str  # the moment at which it was typed


class StoredInterview(TypedDict):
    """The interview that is on screen."""

    step: str  # the question being asked: party, start, end or catch
    editing: bool  # whether a saved angler is being corrected
    declined: int  # how many of this party would not be interviewed
    opened: str  # the repr of the saved angler being corrected, as it was when opened
    records: list[Any]  # the interview, then its catch and its fish, each by `codec.to_plain`
    begun: NotRequired[str]  # the moment at which the party was met; empty if it is from paper
    unsaved_id: NotRequired[str]  # the last angler whom the clerk tried to save
    waiting: NotRequired[list[StoredInterviewLine]]  # the lines that have not been entered yet
    typed: NotRequired[list[list[str]]]  # the species and column of each number that was typed
    trip_changes: NotRequired[list[list[Any]]]  # the values of each `TripChange`
    to_ask: NotRequired[list[str]]  # the protocol's own fields that are still to be asked
    resume: NotRequired[list[Any]]  # the next angler's trip, while an earlier one is corrected


class StoredCreelDay(TypedDict):
    """The day that the creel clerk is working on."""

    chosen: str  # the day chosen in place of the calendar's; empty for none
    lapses: str  # the moment at which that choice ends; empty if it lasts until the next
    used_at: str  # the moment at which this was written
    saved_day: str  # the day of the last creel record that was saved; empty for none
    saved_at: str  # the moment at which that record was saved


class Place(TypedDict, total=False):
    """Where a laptop was in a survey. Any key may be missing."""

    workspace: str  # the name of the workspace that was on screen
    crew: str | None  # the id of the crew that this laptop records for

    # Netting
    lift: str  # the id of the lift on the board; empty once it has been put away
    species: str | None  # the id of the species that the next fish will have
    reward: bool  # whether the next tag comes from a reward series
    typed: str  # what was left on the entry line without Enter
    waiting: dict[str, list[StoredFishLine]]  # the held and waiting lines, by their lift's id
    day: str  # the day that the last new lift was given
    day_used_at: str  # the moment at which work was last done under that day
    day_was_typed: bool  # whether a person typed that day, rather than took it from the clock
    day_was_run: bool  # whether that lift was a run, rather than a net
    day_chosen_on: str  # the date on which `day` was chosen; only an earlier version wrote it

    # Creel
    lake_position: list[float]  # the latitude and longitude last typed for a season's daylight
    creel_day: StoredCreelDay  # the clerk's working day
    count: dict[str, str]  # an unsaved count: its id, day, begun and section, and each box's text
    shift_ended: dict[str, str]  # the day of the last shift that was ended, and the moment: day, at
    interview: StoredInterview  # the interview on screen, and the lines that wait behind it
    interview_typed: str  # what was left on the interview's entry line without Enter
    speared: list[StoredSpearingLine]  # the held and waiting spearing lines, in order
    speared_typed: StoredSpearingLine | None  # what was left on the spearing line without Enter
    speared_species: str | None  # the id of the species that the next speared fish will have
    speared_counts_saved: list[str]  # the ids of the latest saved lines that were a night's count

    # Season
    # What was typed for each input, by model and species. It is in the units of the model's flags.
    models: dict[str, dict[str, str]]


def has_begun_interview(place: Place) -> bool:
    """Say whether the interview on screen has got past its first question."""
    interview = place.get("interview")
    if not interview:
        return False
    return interview.get("step", "party") != "party"
