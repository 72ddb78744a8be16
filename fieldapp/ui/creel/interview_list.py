"""The day's interviews, grouped by party, with the latest party at the top."""

from collections.abc import Sequence

from PySide6.QtCore import Qt

from db.records import Interview
from fieldapp.entry.creel import anglers, records
from fieldapp.protocol.calendar import MODES
from fieldapp.rules.creel import Angler
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.creel.own_fields import OwnColumns
from fieldapp.ui.kit.table import Column, TableView

_COLUMNS = (
    Column("Party", 4.6),
    Column("Angler", 2.2),
    Column("Time fished", 4.2),
    Column("Catch", 11),
)
_LEAST_WIDTH = 840  # on a smaller screen it scrolls sideways, since cut cells would say nothing


class InterviewList(TableView[Angler]):
    """Has a row for each interview. Only a party's first row names the party."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._own_columns = OwnColumns(Interview, _COLUMNS, usual_width=700)
        self._targets: dict[int, str | None] = {}  # of each party's first angler, by its number
        self._places: dict[str, tuple[int, int]] = {}  # the party's number and the angler's, by id
        super().__init__(
            "Interviews", _COLUMNS, self._cells, empty="No interviews on this day yet."
        )
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_anglers(self, of_day: Sequence[Angler]) -> None:
        parties = anglers.by_party(of_day)
        self._places = {
            angler.interview.id: (number, place)
            for number, party in enumerate(parties, start=1)
            for place, angler in enumerate(party, start=1)
        }
        self._targets = {at: one[0].interview.target_id for at, one in enumerate(parties, start=1)}
        self._own_columns.fit([angler.interview for angler in of_day], self._survey.setup)
        self.least_width = max(self._own_columns.least_width, _LEAST_WIDTH)
        in_order = [angler for party in reversed(parties) for angler in party]
        self.show_records(in_order, columns=self._own_columns.columns)

    def _cells(self, angler: Angler) -> list[str]:
        trip, setup = angler.interview, self._survey.setup
        number, place = self._places[trip.id]
        target = setup.species.by_id[trip.target_id].code if trip.target_id else "any"
        catch = records.catch_words(angler, setup, with_fish=True)
        party = f"{number}. {MODES[trip.mode]}, {target}"
        if place > 1:
            party = "" if trip.target_id == self._targets[number] else f"for {target}"
        return [
            party,
            f"All {trip.party_size}" if trip.whole_party else f"{place} of {trip.party_size}",
            records.time_fished(trip) + (" ✔" if trip.complete else ""),
            "; ".join(filter(None, [catch, trip.comment])),
            *self._own_columns.cells(trip),
        ]
