"""Each way in which real sheets are untidy, on made-up rows."""

import datetime as dt
import zipfile

import openpyxl
import pandas as pd
import pypdf
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldapp.errors import InputError
from fieldapp.exchange.importing import import_contents, import_files, read_files
from fieldapp.exchange.reading import spellings
from fieldapp.exchange.reading.options import Options
from fieldapp.exchange.tables.kinds import kind_of
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import sql

TWO = [("2024-04-13", "F01", "WAE", 16.5), ("2024-04-13", "F01", "WAE", 17.0)]
HEAD = "date,site,species,length_in\n"
ROWS = "2024-04-13,F01,WAE,16.5\n2024-04-13,F01,WAE,17\n"


def fish(path, columns="date, site, species, length_in"):
    return sql(
        path,
        f"SELECT {columns} FROM (SELECT catch.*, entered FROM catch JOIN fish f ON f.id = "
        "fish_id) ORDER BY entered",
    )


@pytest.mark.parametrize(
    "text",
    [
        f"Spring netting\n\nCrew sheet 1\n{HEAD}{ROWS}",
        "Date:,4/13/2024,Net:,F01\nSpecies: Walleye\n\nLength\n16.5\n17\n",
        " DATE , Net # ,Spp.,  TL  (in) \n13-Apr-24,F01,walleye,16 1/2\nSat April 13th "
        "2024,F01,WAE.,17 in\n",
        "date,site,species,length\n,,,mm\n45395,F01,WAE,419.1\n20240413,F01,WAE,431.8\n",
        "date;site;species;Length (cm)\n13.04.2024;F01;WAE;41,91\n13.04.2024 08:15;F01;WAE;43,18\n",
        "date,site,species,inches,mm,Fork "
        "length\n2024-04-13,F01,WAE,16.5,419,15.6\n2024-04-13,F01,WAE,NA,431.8,16\n",
        "date,site,species,length_in,,Species,Count,Mean\n2024-04-13,F01,WAE,16.5,,WAE,2,16.75\n2024-04-13,F01,WAE,17\n,,,,,Total,2,\n",
        "date,site,species,length_in,species\n2024-04-13,F01,WAE,16.5,WAE\n2024-04-13,F01,WAE,17,\n",
        f"{HEAD}2024-04-13,F01,WAE,16.5\n{HEAD}2024-04-13,F01,WAE,17,,pasted\nTotal,,,33.5\n",
        HEAD + ROWS + "2024-04-13,F01,WAE,\n" * 2000 + ",,,\n" * 5000,
    ],
    ids=lambda text: text[:30],
)
def test_the_result_is_that_of_the_clean_file(command, blank, write, text):
    assert command("import", blank, write(text))["added"] == 2
    assert fish(blank) == TWO


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32", "mac-roman"])
def test_more_encodings(command, blank, write, encoding):
    told = ["--encoding", encoding] * (encoding == "mac-roman")
    command("import", blank, write(HEAD + ROWS.replace("F01", "Île"), encoding=encoding), *told)
    assert fish(blank, "DISTINCT site") == [("Île",)]


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_workbooks_with_several_sheets(command, blank, tmp_path, ending):
    sheets = {
        "Read me": [["Typed up from paper"]],
        "Fish": [
            HEAD.strip().split(","),
            [dt.date(2024, 4, 13), "F01", "WAE", 16.5],
            [45395, "F01", "WAE", 17],
        ],
        "Totals": [["Species", "Count"], ["WAE", 2]],
    }
    path = tmp_path / f"book.{ending}"
    if ending == "xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for y, x, value in ((y, x, v) for y, row in enumerate(rows) for x, v in enumerate(row)):
                sheet.write(y, x, value)
        book.save(path)
    else:
        with pd.ExcelWriter(path, engine={"xlsx": "openpyxl", "ods": "odf"}[ending]) as book:
            for name, rows in sheets.items():
                pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    assert (
        "Read me, Fish and Totals"
        in command("import", blank, path, "--sheet", "x", refused=True)["error"]
    )
    assert sum("Passed over" in note for note in command("import", blank, path)["notes"]) == 2
    assert fish(blank) == TWO


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("date,species,length\n2024-04-13,WAE,419\n2024-04-13,WAE,432\n", "length=length_mm"),
        ("date,species,Fork Length (mm)\n2024-04-13,WAE,400\n", "not total length"),
        ("date,species,FL\n2024-04-13,WAE,16\n", "not total length"),
        ("date,length_in\n2024-04-13,16\n", "--set species="),
        ("date,species,Clip\n2024-04-13,WAE,LV\n", "Clip=clip_seen"),
        ("date,species,length_in,length_in\n2024-04-13,WAE,16,17\n", "length_in #2=ignore"),
        ("date;species;weight_g\n2024-04-13;WAE;1.200\n", "--decimal"),
        ("date,species\n4/13/2024,WAE\n13/4/2024,WAE\n", "--date-order"),
        ('date,species,comment\n2024-04-13,WAE,"torn\n2024-04-13,WAE,\n', "never closed"),
    ],
)
def test_what_is_truly_unclear_is_asked_about(command, blank, write, text, option):
    assert option in command("import", blank, write(text), refused=True)["error"]


MARKS = "tag_seen, clip_seen, tag_applied, clip_applied, fate"


@pytest.mark.parametrize(
    ("headings", "cells", "marks"),
    [
        ("Tag,Recap", "651,0", (None, None, "651", None, "released")),
        ("Tag,Recap", "0083E20,TRUE", ("0083E20", None, None, None, "released")),
        ("Tag #,Mark/Recap", "No Tag,recap", (None, "yes", None, None, "released")),
        ("Tag applied,Tag recovered", 'NA,="00651"', ("00651", None, None, None, "released")),
        ("Tag applied,Tag recovered", "652.0,Lost tag", (None, "yes", "652", None, "released")),
        ("Tag", "DIED", (None, None, None, None, "dead")),
        ("Clipped,Recap", "LV/UC,no", (None, None, None, "LV/UC", "released")),
        ("clip_seen,clip_applied,Mort", "NONE,NO,1", (None, None, None, None, "dead")),
    ],
)
def test_marks(command, blank, write, headings, cells, marks):
    command("import", blank, write(f"date,species,{headings}\n2024-04-13,WAE,{cells}\n"))
    assert fish(blank, MARKS) == [marks]


def test_a_repeated_tag_alone_is_a_recapture_even_across_files(command, blank, write):
    command(
        "import",
        blank,
        write("date,species,length,tag\n2024-04-14,WAE,16.6,651\n2024-04-13,WAE,16.5,00651\n"),
    )
    command("import", blank, write("date,species,length,tag\n2024-04-15,WAE,16.5,651\n"))
    assert fish(blank, "tag_seen, tag_applied") == [("00651", None), (None, "00651"), ("651", None)]


def test_doubts_go_to_the_comment_and_are_listed(command, blank, write):
    notes = command(
        "import",
        blank,
        write(
            "date,species,length,sex,notes\n2024-04-13,WAE,~30,M?,\n2024-04-13,WAE,>30,,died in "
            "net\n"
        ),
    )["notes"]
    assert fish(blank, "length_in, sex, comment") == [
        (30, "U", "length given as ~30; sex given as M?"),
        (None, "U", "died in net; length given as >30"),
    ]
    assert all(
        any(words in note for note in notes) for words in ("~30", "question mark", "fish died")
    )
    assert "fate-doubtful" in [finding["code"] for finding in command("check", blank)["findings"]]


@pytest.mark.parametrize(
    "text", ["88 05.28 W", "W88°05.28'", "-88 5 16.8", "88°05\u203216.8\u2033W", "-88,088"]
)
def test_positions(text):
    assert spellings.degrees(text, 180) == pytest.approx(-88.088)


@pytest.mark.parametrize(
    "text", ["941", "9:41", "09:41:00", "9:41 AM", "0.403472222", "1899-12-31 09:41:00", "941.0"]
)
def test_times(text):
    assert spellings.time(text) == 9 * 60 + 41


def test_gpx_waypoints_become_sites(command, blank, write):
    text = (
        '<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="46.5" '
        'lon="-88.1"><name>F01</name></wpt></gpx>'
    )
    assert [command("import", blank, write(text, "a.gpx"))["added"] for _ in range(2)] == [1, 0]
    assert sql(blank, "SELECT name, latitude, longitude FROM site") == [("F01", 46.5, -88.1)]


def test_files_beyond_the_limit_are_refused(command, blank, tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(101 * 2**20)
    with (
        zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(601):
            part.write(bytes(2**20))
    sparse = openpyxl.Workbook()
    sparse.active["A1"] = sparse.active["XFD1048576"] = "date"
    sparse.save(tmp_path / "c.xlsx")
    for name in ("a.csv", "b.xlsx", "c.xlsx"):
        assert "over the limit" in command("import", blank, tmp_path / name, refused=True)["error"]


def test_cancelling_while_writing_leaves_nothing(survey, write):
    def cancel(share):
        if share > 0.5:
            raise InputError("Cancelled.")

    contents = read_files([write(HEAD + ROWS * 3000)], Options())
    with pytest.raises(InputError, match="Cancelled"):
        import_contents(
            survey, contents, Options(), dry_run=False, skip_bad_rows=False, progress=cancel
        )
    assert (fish(survey.path), survey.lifts) == ([], {})


def test_the_blank_workbook_and_paper_sheets_import_as_they_are(
    command, blank, tmp_path, write, qapp
):
    command("blanks", blank, tmp_path / "paper.pdf")
    pages = pypdf.PdfReader(tmp_path / "paper.pdf").pages
    assert (len(pages), "Interview catch" in " ".join(pages[3].extract_text().split())) == (5, True)
    book = openpyxl.load_workbook(command("blanks", blank, tmp_path / "blank.xlsx")["file"])
    cells = {
        "date": "2024-06-03",
        "species": "WAE",
        "length_in": 16.5,
        "count": 1,
        "interview": 1,
        "start": 630,
        "end": 900,
        "harvested": 1,
    }
    for sheet in book:
        sheet.append([cells.get(heading.value) for heading in sheet[1]])
    book.save(tmp_path / "blank.xlsx")
    assert command("import", blank, tmp_path / "blank.xlsx")["added"] == 5


HEADINGS = [
    "date",
    "species",
    "length",
    "length_mm",
    "tag",
    "recap",
    "clip",
    "sex",
    "count",
    "site",
    "lat",
    "lon",
    "start",
    "end",
    "hours",
    "interview",
    "mode",
    "first",
    "last",
    "harvested",
    "time",
    "speared",
    "night",
]
CELLS = [
    "",
    "WAE",
    "2024-04-13",
    "4/5/24",
    "13-Apr",
    "16.5",
    "1,2",
    "1",
    "0",
    "-1",
    "1e99",
    "~",
    "٣",
    "NA",
    "boat",
    '"',
    "é\n",
    "9" * 30,
    "?",
    "Total",
    "46 61 N",
]


@settings(max_examples=120)
@given(
    st.binary(max_size=60)
    | st.builds(
        bytes.__add__,
        st.sampled_from([b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"<gpx"]),
        st.binary(max_size=40),
    )
    | st.tuples(
        st.sampled_from([[], ["date", "species"], ["date", "start", "end"], ["first", "last"]]),
        st.lists(st.sampled_from(HEADINGS), max_size=5),
        st.lists(st.lists(st.sampled_from(CELLS) | st.text(max_size=4), max_size=8), max_size=4),
    ).map(lambda t: "\n".join(",".join(row) for row in [t[0] + t[1], *t[2]]).encode())
)
def test_any_file_is_read_or_refused_in_plain_words(templates, tmp_path_factory, content):
    folder, outcome = tmp_path_factory.getbasetemp(), None
    (folder / "any.csv").write_bytes(content)
    with Survey(templates / "blank.fishdb", Laptop(folder)) as survey:
        try:
            outcome = import_files(
                survey, [folder / "any.csv"], Options(), dry_run=True, skip_bad_rows=True
            )
        except InputError as refusal:
            outcome = str(refusal)
    assert outcome


def test_two_comment_columns_are_joined(command, blank, write):
    command("import", blank, write("date,species,length_in,Notes,Remarks\n2024-04-13,WAE,16,a,b\n"))
    assert sql(blank, "SELECT comment FROM fish") == [("a; b",)]


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("date species length tag fate", "catch"),
        ("date net length tag disposition", "catch"),
        ("date species length sample age", "catch"),
        ("tag date harvested species length_in location", "tag_returns"),
        ("tag date disposition", "tag_returns"),
        ("sample age", "ages"),
    ],
)
def test_like_tables_are_told_apart(headings, kind):
    assert kind_of(headings.split()) == kind
