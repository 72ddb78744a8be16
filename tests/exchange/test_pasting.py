"""A copied table keeps text as text and numbers as numbers, in each of its forms."""

import csv
import io
from xml.etree import ElementTree

import pytest

from fieldapp.exchange import pasting
from fieldapp.reports.tables.grid import ShownTable


def table_of(*rows, **more):
    return ShownTable(["Site", "Change"], rows, are_numbers=[False, True], **more)


def plain_forms(table):
    """Read back the text with tabs and the CSV file, as a spreadsheet splits them."""
    text, file = pasting.for_clipboard(table).text, pasting.as_csv(table)
    assert file.startswith(b"\xef\xbb\xbf")
    return [
        list(csv.reader(io.StringIO(text), dialect="excel-tab")),
        list(csv.reader(io.StringIO(file.decode("utf-8-sig")))),
    ]


def page_of(table):
    page = pasting.for_clipboard(table).html
    return ElementTree.fromstring(page.replace('utf-8">', 'utf-8"/>'))


def is_text(cell):
    return cell.get("style") == 'mso-number-format:"\\@"'


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("=1+1", "'=1+1"),
        (" \t=1+1", "'=1+1"),
        ("\x00=1+1", "'=1+1"),
        ("+7001", "'+7001"),
        ("-2+3", "'-2+3"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ('"=1+1"', '"=1+1"'),
        ('"open', '"open'),
        ('6" mesh, torn', '6" mesh, torn'),
        ("one\ttwo\r\n=three", "one two =three"),
        ("Lac Côté †", "Lac Côté †"),
        ("04401", "04401"),
        ("101,102", "101,102"),
    ],
)
def test_text_stays_in_its_cell_and_is_never_a_formula(typed, written):
    table = table_of([typed, "1"])
    assert plain_forms(table) == [[["Site", "Change"], [written, "1"]]] * 2
    cell, _ = page_of(table).iter("td")
    assert cell.text[0] not in "=+-@"
    assert cell.text.lstrip("\u200b") == written.removeprefix("'")


@pytest.mark.parametrize(
    ("shown", "number"),
    [("-0.53", "-0.53"), ("−4", "-4"), ("+2.5", "2.5"), ("-8,149", "-8149"), ("-3.1%", "-3.1%")],
)
def test_a_signed_number_stays_a_number(shown, number):
    table = table_of(["F01", shown])
    assert [form[1][1] for form in plain_forms(table)] == [number, number]
    _, cell = page_of(table).iter("td")
    assert (cell.text, is_text(cell)) == (shown.replace("−", "-"), False)


@pytest.mark.parametrize("tag", ["04401", "989001000474440", "989.001000474440"])
def test_one_tag_that_a_spreadsheet_would_alter_makes_its_column_text(tag):
    table = table_of([tag, "3-14"], ["7001", "5"])
    assert [is_text(cell) for cell in page_of(table).iter("td")] == [True, True, True, False]
    assert pasting.has_codes(table)
    assert not pasting.has_codes(table_of(["7001", "0.5"], ["0", "0"]))


def test_the_title_and_note_go_with_the_table_and_are_text_too():
    table = table_of(["<b>A&B</b>", "5 †"], title="=<i>Lake", note="† is <weak>")
    body = [["Site", "Change"], ["<b>A&B</b>", "5 †"], [], ["† is <weak>"]]
    assert plain_forms(table) == [[["'=<i>Lake"], *body], body]
    page = page_of(table)
    assert ["".join(p.itertext()) for p in page.iter("p")] == ["\u200b=<i>Lake", "† is <weak>"]
    assert [cell.text for cell in page.iter("th")] == ["Site", "Change"]
    assert next(page.iter("td")).text == "<b>A&B</b>"


def test_a_very_long_table_is_whole_but_only_as_plain_text(monkeypatch):
    monkeypatch.setattr(pasting, "MOST_ROWS_AS_HTML", 2)
    assert pasting.for_clipboard(table_of(*[["F01", "1"]] * 2)).html
    assert pasting.for_clipboard(table_of(*[["F01", "1"]] * 3)) == (
        "Site\tChange\n" + "F01\t1\n" * 3,
        None,
    )
