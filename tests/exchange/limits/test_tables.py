"""Oversized files of rows are refused in plain words, and honest ones still come in."""

import ctypes
import subprocess
import sys
from pathlib import Path

import pytest

from fieldapp.errors import InputError
from fieldapp.exchange.reading.sheets import read_sheets
from tests.exchange.limits import books
from tests.exchange.limits.books import (
    CELLS,
    ODS_TABLE,
    XLSX_TABLE,
    ods_cell,
    ods_gap,
    ods_row,
    xlsx_row,
)

HEAD = b"date,species,length_in\n"
FISH = b"2024-04-13,WAE,16.5\n"
MEMORY = "1,200 MB"
IS_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
NO_CEILING = "Wine accepts a job's memory limit, but does not enforce it"
ODS_DISTANT = ods_row(ods_gap(1), repeated=1_000_000) + ods_row(ods_gap(900), ods_cell("x"))
XLSX_DISTANT = xlsx_row(1_000_000, ["x"], columns=["ZZ"])


def one_long_string_in_many_cells(length):
    row = "<row>" + '<c t="s"><v>0</v></c>' * 20 + "</row>"
    return books.xlsx(row * 5_000, strings=f"<sst><si><t>{'x' * length}</t></si></sst>")


def numbered_rows(heading, row):
    return (heading + "".join(row.format(number) for number in range(20_000))).encode()


# Each file's name, with what makes it and the words that its refusal must have.
OVERSIZED = {
    "distant-cell.ods": (lambda: books.ods(ODS_TABLE + ODS_DISTANT), "AHQ1000003"),
    "ods-by-another-name.csv": (lambda: books.ods(ODS_TABLE + ODS_DISTANT), "15,000,000 cells"),
    "repeated-cells.ods": (
        lambda: books.ods(ods_row(ods_cell("x", 900), repeated=100_000)),
        "15,000,000 cells",
    ),
    "repeated-rows.ods": (
        lambda: books.ods(ods_row(ods_cell("x"), repeated=1_000_000)),
        "400,000 rows",
    ),
    "repeated-columns.ods": (lambda: books.ods(ods_row(ods_cell("x", 16_000))), "1,000 columns"),
    "large-together.ods": (
        lambda: books.ods(*[ods_row(ods_cell("x", 100), repeated=100_000)] * 9),
        "cells in all",
    ),
    "distant-cell.xlsx": (lambda: books.xlsx(XLSX_TABLE + XLSX_DISTANT), "ZZ1000000"),
    "distant-cell-in-odd-part.xlsm": (
        lambda: books.xlsx(
            XLSX_TABLE + xlsx_row(100_000, ["x"], columns=["ZZ"]), part="worksheets/deep/data.xml"
        ),
        MEMORY,
    ),
    "distant-cell.xlsb": (lambda: books.xlsb(CELLS | {(100_000, 900): "x"}), MEMORY),
    "last-cell.xlsb": (lambda: books.xlsb(CELLS | {(1_048_575, 16_383): "x"}), "15,000,000 cells"),
    "distant-cell.xls": (lambda: books.xls(CELLS | {(65_535, 255): "x"}), "IV65536"),
    "shared-string-bomb.xlsx": (lambda: one_long_string_in_many_cells(30_000), MEMORY),
    "much-text.xlsx": (lambda: one_long_string_in_many_cells(1_500), "100,000,000 characters"),
    "giant-cell.xlsx": (
        lambda: books.xlsx(XLSX_TABLE + xlsx_row(3, ["x" * 10**7], columns="C")),
        "cell C3",
    ),
    "many-sheets.xlsx": (lambda: books.xlsx(XLSX_TABLE, sheets=20_000), "1,000"),
    "many-parts.xlsx": (lambda: books.zipped({str(n): "" for n in range(10_001)}), "10,000"),
    "two-million-columns.csv": (lambda: b"a," * 2_000_000 + b"\n" + FISH, "1,000,000 characters"),
    "many-columns.csv": (lambda: b"date,," * 50_000 + b"\n" + FISH, "1,000"),
    "one-row-on-many-lines.csv": (lambda: HEAD + b'"ab\n",' * 400_000, "1,000,000 characters"),
    "giant-cell.csv": (lambda: HEAD + b"x" * 200_000, "131,072 characters"),
    "not-text.csv": (lambda: b"\xe9" * 30_000_000, "1,000,000 characters"),
    "many-rows.csv": (lambda: HEAD + b"a\n" * 20_000_000, "400,000 rows"),
    "many-values.csv": (lambda: ("é€," * 40 + "\n").encode() * 350_000, "7,500,000 filled cells"),
    "many-empty-lines.csv": (lambda: HEAD + b"\n" * 50_000_000, "2,200,000 lines"),
    "short-rows-wide-heading.csv": (
        lambda: b"date," * 900 + b"species\n" + b"a\n" * 400_000,
        "15,000,000 cells",
    ),
    "many-sites.csv": (
        lambda: numbered_rows("site,latitude,longitude\n", "N{},46,-88\n"),
        "2,000 different",
    ),
    "many-series.csv": (lambda: numbered_rows("first,last\n", "1{0}0,1{0}9\n"), "2,000 different"),
    "deep.gpx": (lambda: b"<gpx>" + b"<a>" * 20_000_000, MEMORY),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_file_is_refused_by_name(capped, blank, tmp_path, name):
    make, words = OVERSIZED[name]
    if words == MEMORY and IS_WINE:
        pytest.skip(NO_CEILING)
    (tmp_path / name).write_bytes(make())
    message = capped("import", blank, tmp_path / name, status=2)
    assert name in message
    assert words in message


@pytest.mark.skipif(not Path("/dev/zero").exists(), reason="there is no endless file here")
def test_an_endless_file_is_refused(capped, blank):
    assert "over the limit of 100 MB" in capped("import", blank, "/dev/zero", status=2)


@pytest.mark.parametrize("calculator", ["growth", "multiple-census"])
def test_the_calculators_have_the_same_limits(capped, tmp_path, calculator):
    (tmp_path / "a.ods").write_bytes(books.ods(ODS_TABLE + ODS_DISTANT))
    assert "over the limit" in capped("calc", calculator, tmp_path / "a.ods", status=2)


def test_a_very_long_date_is_a_bad_row(capped, blank, write):
    table = write("date,species\n1" + " " * 130_000 + "x,WAE\n")
    assert "over the limit of 200 characters" in capped("import", blank, table, status=2)


ODS_TO_THE_EDGE = (
    ods_row(*map(ods_cell, books.HEADINGS), ods_gap(16_381))
    + ods_row(*map(ods_cell, books.FISH), ods_gap(16_381))
    + ods_row(ods_gap(16_384), repeated=1_048_574)
)
XLSX_EMPTY_CORNER = '<row r="1048576" s="1" customFormat="1"><c r="XFD1048576" s="1"/></row>'
HONEST = {
    "formatted.ods": lambda: books.ods(ODS_TO_THE_EDGE),
    "formatted.xlsx": lambda: books.xlsx(XLSX_TABLE + XLSX_EMPTY_CORNER, dimension="A1:XFD1048576"),
    "formatted-columns.csv": lambda: (HEAD + FISH).replace(b"\n", b"," * 16_381 + b"\n"),
    "formatted-rows.csv": lambda: HEAD + FISH + b",,\r\n" * 1_048_574,
    "plain.xlsb": lambda: books.xlsb(CELLS),
    "gaps-and-repeats.csv": lambda: (
        HEAD.rstrip() + b",,date" * 490 + b"\n" + FISH.rstrip() + b",,2024-04-13" * 490
    ),
}


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_file_comes_in(capped, blank, tmp_path, name):
    (tmp_path / name).write_bytes(HONEST[name]())
    assert "Added 1 row" in capped("import", blank, tmp_path / name, status=0)


def test_a_table_away_from_the_corner_keeps_its_place(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(books.xlsx(xlsx_row(5, ["date", "net"], columns="CD")))
    assert read_sheets(tmp_path / "a.xlsx")[0].rows == [(5, ["", "", "date", "net"])]


@pytest.fixture
def worker_runs(monkeypatch, tmp_path):
    """Replaces the worker with other Python code, and gives a workbook to read."""
    from fieldapp.exchange.reading import isolated

    def replace(code):
        monkeypatch.setattr(isolated, "_worker_command", lambda: [sys.executable, "-c", code])
        (tmp_path / "a.xlsx").write_bytes(books.xlsx(XLSX_TABLE))
        return tmp_path / "a.xlsx"

    return replace


def test_a_reader_that_hangs_is_stopped(worker_runs, monkeypatch):
    monkeypatch.setattr("fieldapp.exchange.reading.limits.LEAST_SECONDS", 1)
    with pytest.raises(InputError, match=r"a\.xlsx went over the limit of 1 second"):
        read_sheets(worker_runs("import time; time.sleep(600)"))


def test_a_reader_that_crashes_gives_a_refusal(worker_runs):
    with pytest.raises(InputError, match=r"a\.xlsx cannot be read"):
        read_sheets(worker_runs("raise SystemExit(3)"))


def test_cancelling_does_not_wait_for_the_reader(worker_runs):
    def cancel(_share):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        read_sheets(worker_runs("import time; time.sleep(600)"), progress=cancel)


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS does not enforce the ceiling")
@pytest.mark.skipif(IS_WINE, reason=NO_CEILING)
def test_the_system_enforces_the_memory_ceiling():
    code = (
        "from fieldapp.exchange.reading import ceiling\n"
        "ceiling.limit_memory(200 * 2**20)\n"
        "bytearray(400 * 2**20)"
    )
    ended = subprocess.run(
        [sys.executable, "-c", code], cwd=Path(__file__).parents[3], capture_output=True
    )
    assert b"MemoryError" in ended.stderr
