"""Cells that several kinds of table share."""

from db.records import Fish, Species
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns, Row
from fieldapp.exchange.intake import Intake
from fieldapp.protocol.units import INCHES, METRIC
from fieldapp.rules.lengths import length_in_range

LENGTHS = ("length", "length_in", "length_mm")
MARK_OR_LENGTH = r"tag|clip|recap|(?<!re)mark|length|^[tf]l\b|^inches$|^mm$"
_SEXES = {"m": "M", "male": "M", "f": "F", "female": "F", "u": "U", "unknown": "U"}


def sex(text: str) -> str:
    if text.lower() not in _SEXES:
        raise Refusal(f"“{text}” is not a sex. Write M, F or U.")
    return _SEXES[text.lower()]


class Lengths:
    """With two columns, the survey's own unit is taken first."""

    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._setup, own = intake.setup, intake.setup.units
        units = sorted(
            zip(LENGTHS, (own, INCHES, METRIC), strict=True), key=lambda pair: pair[1] is not own
        )
        self._columns = [(name, unit) for name, unit in units if columns.has(name)]
        if columns.has("length"):
            intake.notes.append(f"{columns.table.name}: length was read in {own.length}.")

    def of(self, row: Row, species: Species | None) -> int | None:
        for name, units in self._columns:
            if (written := row.decimal(name)) is not None:
                fish = Fish("", "", "", length=units.stored(written))
                finding = species and length_in_range(fish, species, self._setup)
                if finding and finding.severity == "error":
                    raise Refusal(finding.message, name)
                return fish.length
        return None
