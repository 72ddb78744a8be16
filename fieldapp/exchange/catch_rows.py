"""Reading one row of the `catch` table into a lift and a fish."""

from db.records import Fish, Lift, Species
from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.exchange import cells
from fieldapp.exchange.columns import Columns, Layout, Row
from fieldapp.exchange.dates import date_reader
from fieldapp.exchange.intake import Intake
from fieldapp.netting import fields
from fieldapp.netting.line import MOST_COUNTED
from fieldapp.protocol.units import INCHES
from fieldapp.setup.edit import require_position

LIFT_FIELDS = (
    *("date", "crew", "site", "gear", "nights", "effective", "latitude", "longitude", "lift"),
    *("set_date", "minutes", "water_f", "water_c", "lift_comment"),
)
_FISH_FIELDS = (
    *("species", "length", "length_in", "length_mm", "sex", "count", "tag_seen", "clip_seen"),
    *("tag_applied", "clip_applied", "fate", "comment", "weight_lb", "weight_g", "sample"),
)
LAYOUT = Layout(
    (*LIFT_FIELDS, *_FISH_FIELDS),
    {
        "comments": "comment",
        "notes": "comment",
        "remarks": "comment",
        "lat": "latitude",
        "lon": "longitude",
    },
    weighty=cells.MARK_OR_LENGTH + r"|dead|mort|^net\b",
)


def _fate(text: str) -> str:
    if text.lower() not in fields.FATES:
        raise Refusal(f"“{text}” is not a fate. Write {values.listed(fields.FATES, 'or')}.")
    return text.lower()


class CatchReader:
    def __init__(self, columns: Columns, intake: Intake) -> None:
        columns.require("date", "species")
        self._intake, self._settings = intake, intake.setup.settings
        self._date = date_reader(columns, ("date", "set_date"), intake.notes)
        self._lengths = cells.Lengths(columns, intake)
        self._gears = [*self._settings.net_gears, *self._settings.run_gears]
        intake.note_default(columns, "site", "Unknown")
        intake.note_default(columns, "gear", self._gears[0])

    def _gear(self, text: str) -> str:
        for gear in self._gears:
            if values.folded(gear).removesuffix("net") == values.folded(text).removesuffix("net"):
                return gear
        self._gears.append(text)
        self._intake.notes.append(
            f"“{text}” is not one of the protocol's gears. It counts as a net."
        )
        return text

    def lift(self, row: Row) -> Lift:
        """The row's lift, with names in place of its crew and site ids, and None where unsaid."""
        fahrenheit, celsius = row.decimal("water_f", 23, 113), row.decimal("water_c", -5, 45)
        lift = Lift(
            "",
            row.text("crew"),
            row.text("site") or "Unknown",
            row.value("gear", self._gear) or self._gears[0],
            row.required("date", self._date),
            set_day=row.value("set_date", self._date),
            nights=row.whole("nights", 365),
            minutes=row.decimal("minutes", 0.01, 10_000),
            effective=row.value("effective", values.yes_no) is not False,
            finished=True,
            latitude=row.decimal("latitude", -90, 90),
            longitude=row.decimal("longitude", -180, 180),
            water_c=celsius if fahrenheit is None else INCHES.to_celsius(fahrenheit),
            label=row.text("lift"),
            comment=row.text("lift_comment"),
        )
        require_position(lift.latitude, lift.longitude)
        for name, text in (("site", lift.site_id), ("crew", lift.crew_id)):
            if text and not values.folded(text):
                raise Refusal(f"“{text}” is not a name.", name)
        return lift

    def fish(self, row: Row) -> tuple[Fish, Species] | None:
        """The row's fish, not yet placed in a lift. None is a row with no fish."""
        species = row.value("species", self._intake.find_species)
        length = self._lengths.of(row, species)
        count = row.whole("count", MOST_COUNTED)
        grams, pounds = (
            row.decimal("weight_g", 0.01, 500_000),
            row.decimal("weight_lb", 0.0001, 1100),
        )
        fish = Fish(
            "",
            "",
            species.id if species else "",
            0,
            length,
            row.value("sex", cells.sex) or "U",
            count or 1,
            row.value("tag_seen", fields.tag),
            row.value("clip_seen", fields.clip),
            row.value("tag_applied", fields.tag),
            row.value("clip_applied", fields.clip),
            row.value("fate", _fate) or "released",
            grams or (pounds and round(pounds * INCHES.grams_per_weight, 2)),
            row.value("sample", str),
            row.text("comment"),
        )
        if species is None or count == 0:
            if fish._replace(species_id="", comment="") == Fish("", "", "") and not count:
                return None
            if species:
                raise Refusal("The count is 0, but the row describes a fish.", "count")
            raise Refusal("The row describes a fish but names no species.", "species")
        fields.require_one_tag_a_fish(fish)
        return fish, species
