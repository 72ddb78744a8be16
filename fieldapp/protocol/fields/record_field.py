"""What is declared about one field of a record."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fieldapp.protocol.fields.value_types import ValueType
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units


class RecordField(NamedTuple):
    """One field of a record, or one column of a table that no record stores as it stands.

    `heading` is the column's name in a table, without its unit. Left out, it is the field's name.
    `other_headings` is a regular expression of the headings that import takes for the same column,
    written in lower case with no spaces or punctuation, and again without the unit.
    `meaning` is the column's line in the data dictionary, where `{unit}` stands for its unit,
    and `{Kind}` for Total or Fork.
    """

    name: str  # the record's attribute
    label: str  # in a form, which adds the unit
    type: ValueType
    heading: str = ""
    other_headings: str = ""
    meaning: str = ""
    word: str = ""  # what the history calls it, where its name would not do
    required: bool = False  # a form refuses to save without it
    example: str = ""  # shown faintly in a form's empty box
    span: int = 1  # how many of a form's columns it fills
    in_form: bool = True
    in_table: bool = True
    on_paper: bool = True  # it has a place on the blank field sheets
    # Whether a protocol has a use for it. If not, paper leaves it out, and so does a form unless
    # the record has a value for it.
    is_used: Callable[[Setup], bool] = lambda _: True
    # These four are for a protocol's own fields.
    is_carried: bool = False  # a new record starts with the last one's value
    is_personal: bool = False  # its answers stay out of reports and exports
    species_ids: frozenset[str] = frozenset()  # the only species that have it
    key: str = ""  # the letter that gives it on the entry line

    @property
    def stem(self) -> str:
        """The column's heading, without any unit."""
        return self.heading or self.name

    def heading_in(self, unit: str) -> str:
        """Return the heading of the column that holds this field in one unit, like length_mm."""
        return f"{self.stem}_{unit}" if unit else self.stem

    def exported_heading(self, units: Units) -> str:
        return self.type.heading_prefix(units) + self.heading_in(self.type.unit(units))

    @property
    def headings(self) -> list[str]:
        """Every heading of its own: one for each unit that a file may give it in."""
        return [self.heading_in(unit) for unit in self.type.file_units]


def table_columns(*groups: Iterable[RecordField], first: str = "") -> list[RecordField]:
    """Return the fields that go in a table, with the headings named in `first` in that order.

    A released table keeps the order of its columns, so a field that is added later goes at the end.
    """
    order = first.split()
    fields = [field for group in groups for field in group if field.in_table]
    in_order = [next(field for field in fields if field.stem == stem) for stem in order]
    return in_order + [field for field in fields if field not in in_order]


def named(fields: Iterable[RecordField], name: str) -> RecordField:
    return next(field for field in fields if field.name == name)
