"""The read-backs that are asked for on finishing a lift."""

from collections.abc import Callable

from fieldapp.entry.netting.read_backs import ReadBacks, Reading, name_of
from fieldapp.errors import InputError
from fieldapp.ui.kit.fields import Field, TextField
from fieldapp.ui.kit.form import Values
from fieldapp.ui.netting.slip_page import SlipPage
from fieldapp.ui.workspace import Workspace

_NO_FISH = "This is not the entry line, so no fish was saved."


class LastReadBacks:
    """A field for each strip that the lift has used. One that is left empty is not checked."""

    def __init__(self, owner: Workspace, read_backs: ReadBacks | None) -> None:
        self._owner, self._read_backs = owner, read_backs
        strips = read_backs.due_at_finish() if read_backs else []
        self._series_ids = {f"tag_{at}": one.series.record.id for at, one in enumerate(strips)}
        self.fields: list[Field] = [
            TextField(name, f"Next {name_of(strip)} ends in", example="its last three digits")
            for name, strip in zip(self._series_ids, strips, strict=True)
        ]

    def take(self, given: Values, on_settled: Callable[[str], object]) -> None:
        """Take the read-backs out of a form's answers. One that disagrees opens its slip."""
        read_backs = self._read_backs
        if read_backs is None:
            return
        readings: list[Reading] = []
        for name, series_id in self._series_ids.items():
            if digits := given.pop(name):
                try:
                    readings.append(read_backs.read(digits, read_backs.strip_of_series(series_id)))
                except InputError as error:
                    raise InputError(f"{error} {_NO_FISH}", name) from error
        for reading in readings:
            if reading.by:
                SlipPage(self._owner, read_backs.slip(reading), read_backs.day, on_settled)
                raise InputError(f"{reading.disagreement} Read it again, or Enter finds the slip.")
        for reading in readings:
            read_backs.save(reading)
