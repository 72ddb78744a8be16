"""Reading one row of the `catch` table into a lift and a fish."""

from db.records import Fish, Lift, Species
from fieldapp import values
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns, Layout, Row
from fieldapp.exchange.dates import date_reader
from fieldapp.exchange.intake import Intake
from fieldapp.netting import fields
from fieldapp.netting.line import MOST_COUNTED
from fieldapp.protocol.units import INCHES, METRIC
from fieldapp.rules.lengths import length_in_range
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
    weighty=r"tag|clip|recap|(?<!re)mark|length|^[tf]l\b|^inches$|^mm$|dead|mort|^net\b",
)

_SEXES = {"m": "M", "male": "M", "f": "F", "female": "F", "u": "U", "unknown": "U"}


def _sex(text: str) -> str:
    if text.lower() not in _SEXES:
        raise Refusal(f"“{text}” is not a sex. Write M, F or U.")
    return _SEXES[text.lower()]


def _fate(text: str) -> str:
    if text.lower() not in fields.FATES:
        raise Refusal(f"“{text}” is not a fate. Write {values.listed(fields.FATES, 'or')}.")
    return text.lower()


class CatchReader:
    def __init__(self, columns: Columns, intake: Intake) -> None:
        columns.require("date", "species")
        self._intake, self._settings = intake, intake.setup.settings
        self._date = date_reader(columns, "date", intake.notes)
        self._set_date = date_reader(columns, "set_date", intake.notes)
        lengths = {"length_in": INCHES, "length_mm": METRIC, "length": intake.setup.units}
        # With two columns, the survey's own unit is taken first.
        ordered = sorted(lengths.items(), key=lambda item: item[1] is not intake.setup.units)
        self._lengths = [(name, units) for name, units in ordered if columns.has(name)]
        self._gears = [*self._settings.net_gears, *self._settings.run_gears]
        self._name = columns.table.name
        defaults = {"site": "Unknown", "gear": self._gears[0]}
        for name, default in defaults.items():
            if not columns.has(name):
                intake.notes.append(f"{self._name} has no {name} column, so it is “{default}”.")
        if columns.has("length"):
            intake.notes.append(f"{self._name}: length was read in {intake.setup.units.length}.")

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
            set_day=row.value("set_date", self._set_date),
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
        length, column = None, None
        for name, units in self._lengths:
            if (written := row.decimal(name)) is not None:
                length, column = units.stored(written), name
                break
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
            row.value("sex", _sex) or "U",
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
        finding = length_in_range(fish, species, self._intake.setup)
        if finding and finding.severity == "error":
            raise Refusal(finding.message, column)
        return fish, species
