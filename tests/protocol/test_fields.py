"""Each field is declared once, and tables, sheets and the history follow from that."""

import pytest

from db.records import Shift, Species
from fieldapp.errors import InputError
from fieldapp.exchange import dictionary
from fieldapp.exchange.tables.field_columns import layout_of
from fieldapp.exchange.tables.kinds import KINDS
from fieldapp.protocol.fields.catalog import FIELDS
from fieldapp.protocol.fields.measures import Length, WaterTemperature, Weight
from fieldapp.protocol.fields.netting import FATE
from fieldapp.protocol.fields.record_field import RecordField, table_columns
from fieldapp.protocol.fields.spelling import AS_TYPED
from fieldapp.protocol.species import LENGTH_FIELDS
from fieldapp.protocol.units import UNITS
from fieldapp.review import revisions
from fieldapp.survey.snapshot import read
from tests.support import record

BOOKKEEPING = {"id", "entered", "return_id", "own", "untagged"}


@pytest.mark.parametrize("kind", [kind for kind in FIELDS if kind is not Shift])
def test_each_field_of_a_record_is_declared_once(kind):
    declared = sorted(field.name for field in FIELDS[kind])
    assert declared == sorted(set(kind._fields) - BOOKKEEPING), "see fieldapp/protocol/fields"


@pytest.mark.parametrize("name", KINDS)
def test_every_exported_heading_imports_as_itself(name):
    for field in KINDS[name].columns:
        for units in UNITS.values():
            heading = field.exported_heading(units)
            assert KINDS[name].layout.field_of(heading) == heading


def test_the_dictionary_explains_each_catch_column_in_both_units(path):
    explained = {
        column: meaning
        for table, column, meaning in dictionary.rows(read(path))
        if table == "catch"
    }
    for field in KINDS["catch"].columns:
        assert all(field.exported_heading(units) in explained for units in UNITS.values())
    assert explained["weight_lb"] == "Weight in pounds"


def test_a_new_measure_is_known_by_each_unit_and_goes_after_the_released_columns():
    girth = RecordField("girth", "Girth", Length(), other_headings="girth|circumference")
    layout = layout_of([girth])
    headings = ["Girth (in)", "circumference, millimetres", "GIRTH_CM", "girth"]
    assert list(map(layout.field_of, headings)) == ["girth_in", "girth_mm", "girth_cm", None]
    tail = RecordField("tail", "Tail", Length())
    assert table_columns([girth, tail], first="tail") == [tail, girth]


@pytest.mark.parametrize(
    ("value_type", "text", "unit", "stored"),
    [
        (Length(), "15.0", "in", 38100),  # an inch is 25.4 mm
        (Length(), "38.1", "cm", 38100),
        (Weight(), "2", "lb", 907.18),  # a pound is 453.59237 g
        (Weight(), "0", "g", None),
        (WaterTemperature(), "41", "f", 5),
        (FATE, "Mort.", "", "dead"),
    ],
)
def test_a_value_is_stored_in_the_files_one_unit(value_type, text, unit, stored):
    assert value_type.read(text, AS_TYPED, unit) == pytest.approx(stored)


def test_a_word_that_is_not_a_choice_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"“lost” is not a fate\. Write released, dead or kept\."):
        FATE.read("lost", AS_TYPED, "")


def test_the_history_gives_weights_and_temperatures_in_the_surveys_units(survey):
    open_lift = record(survey, 13, "165+w2").open_lift
    fish, lift = open_lift.fish[0], open_lift.lift
    survey.commit("edit", [fish._replace(weight_g=1360.78), lift._replace(water_c=5.0)])
    assert revisions.history_of(survey, fish.id)[0].what == "weight 2 lb → 3 lb"
    assert revisions.history_of(survey, lift.id)[0].what == "water temperature none → 41 °F"


def test_a_protocol_file_converts_exactly_the_declared_lengths_of_a_species():
    declared = {field.name for field in FIELDS[Species] if isinstance(field.type, Length)}
    assert declared == set(LENGTH_FIELDS)
