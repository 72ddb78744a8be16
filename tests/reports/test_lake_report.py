"""The lake's report, as a Word document and as a PDF."""

import re

import docx
from docx.oxml.ns import qn

from db.records import Contact, TagReturn
from fieldapp.reports.documents.manuscript import Manuscript, cited, write_manuscript
from fieldapp.reports.lake_report import findings, population
from fieldapp.reports.tables.grid import Grid
from fieldapp.results.season.results import SeasonChoices
from fieldapp.survey import snapshot
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import csv_file, pdf_pages

NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?(?<!,)")
SCREEN_WORDS = r"Setup|Assumptions|--\w|Ctrl\+|\bF1[012]?\b|[Cc]lick|[Pp]ress |\byou\b|Import a"


def text_of(element):
    return "".join(node.text or "" for node in element.iter(qn("w:t")))


def paragraphs(path):
    return [(one.style.name, text_of(one._p)) for one in docx.Document(path).paragraphs]


def section(path, title):
    found, is_inside = [], False
    for style, text in paragraphs(path):
        if style == "Heading 1":
            is_inside = text == title
        elif is_inside:
            found.append(text)
    return found


def assert_fit_to_send(path):
    document = docx.Document(path)
    for table in document.tables:
        cells = [[text_of(cell) for cell in row.tc_lst] for row in table._tbl.tr_lst]
        assert len(cells) > 1
        assert all(set(column[1:]) - {"", "–"} for column in zip(*cells, strict=True))
    every = paragraphs(path)
    prose = " ".join(text for style, text in every if style == "Body Text")
    captions = [text.partition(".")[0] for style, text in every if style == "Caption"]
    for kind, count in (("Table", len(document.tables)), ("Figure", len(document.inline_shapes))):
        labels = [f"{kind} {number}" for number in range(1, count + 1)]
        assert [caption for caption in captions if caption.startswith(kind)] == labels
        assert re.findall(rf"{kind} \d+", prose) == labels
    assert not re.findall(SCREEN_WORDS, " ".join(text for _, text in every).replace("F1", ""))
    assert not any(section(path, "Discussion"))


def figures_of_species(catch, season, ages):
    """The numbers that the summary should give of one species, from the commands' JSON."""
    figures = [catch["measured"], catch["mean_length"], catch["percent_legal"]]
    figures.append({"WAE": 15, "NOP": 24, "SMB": 14}[catch["species"]])  # the protocol's limits
    if choice := season["preferred"]["legal"]:
        (one,) = [
            one
            for one in season["abundance"]
            if (one["group"], one["source"]) == ("legal", choice["source"])
        ]
        shown = one["headline"] or one
        figures += [shown["n"], shown["lower"], shown["upper"], shown["n"] / 4200]
    if choice := season["preferred"]["exploitation"]:
        figures += [100 * season["rates"][choice["source"]][n] for n in ("value", "lower", "upper")]
    everyone, died = ages["groups"]["all"], season["total_mortality"]
    if died["value"] and not died["caution"]:
        mortality = everyone["mortality"]
        figures.append(mortality["estimates"][mortality["method"]]["ages"][0])
        figures += [100 * died[name] for name in ("value", "lower", "upper")]
    if everyone["growth_index"] is not None:
        figures.append(abs(everyone["growth_index"]))
    return figures


def test_every_number_in_the_summary_is_the_jsons(command, demo_path, tmp_path):
    path = tmp_path / "report.docx"
    command("report", demo_path, path, "--season", "--author", "A. Biologist")
    netting, creel = command("summary", demo_path), command("creel", demo_path)["total"]
    seasons, ages = (command(name, demo_path)["species"] for name in ("season", "ages"))
    catches = {one["species"]: one for one in netting["species"]}

    first, last = (netting["days"][at].split("-") for at in (0, -1))
    expected = [netting["fish"], len(catches), netting["effort"][0]["lifts"]]
    expected += [int(first[2]), int(last[2]), int(last[0])]
    expected += [one["percent"] for one in netting["species"][:3]]
    for season, aged in zip(seasons, ages, strict=True):
        expected += figures_of_species(catches[season["species"]], season, aged)
    kept = sorted(creel["harvested"].values(), key=lambda one: -one["estimate"])
    every_species = creel["all_species"]
    amounts = [
        creel["angler_hours"],
        every_species["caught"],
        every_species["harvested"],
        *kept[:3],
    ]
    for amount in amounts:
        expected += [amount["estimate"], 2 * amount["se"]]

    written = [one.replace(",", "") for one in NUMBER.findall(" ".join(section(path, "Summary")))]
    places = [len(one.partition(".")[2]) for one in written]
    assert written == [f"{value:.{n}f}" for value, n in zip(expected, places, strict=True)]
    assert_fit_to_send(path)
    assert paragraphs(path)[1] == ("Subtitle", "A. Biologist")
    assert "Simulated angler" not in text_of(docx.Document(path).element)
    results = " ".join(section(path, "Results"))
    assert "differ by more than chance" in results


def test_a_netting_survey_says_once_what_it_lacks(command, path, tmp_path):
    rows = [("date", "site", "species", "length_in")]
    rows += [("2024-04-13", "North bay", "WAE", length) for length in (14, 16, 18)]
    command("import", path, csv_file(tmp_path / "catch.csv", rows))
    for name in ("report.docx", "report.pdf"):
        command("report", path, tmp_path / name, "--season")
    assert_fit_to_send(tmp_path / "report.docx")
    every = paragraphs(tmp_path / "report.docx")
    assert "The mean length of 3 walleye was 16.0 in, and 66.7% were 15.0 in or longer." in section(
        tmp_path / "report.docx", "Summary"
    )
    whole = " ".join(text for _, text in every)
    assert [whole.count(word) for word in ("exploitation", "Schumacher", "Lockwood")] == [1, 0, 0]
    # Both forms have the same words.
    printed = "".join("".join(pdf_pages(tmp_path / "report.pdf")).split())
    printed = re.sub(r"FisheriessurveyofTestLake,2024Page\d+of\d", "", printed)
    assert [text for _, text in every if "".join(text.split()) not in printed] == []


def test_users_text_stays_text(tmp_path):
    odd = '<b>"&amp;" {{ 7*7 }} \\h =1+1'
    report = Manuscript(odd, author=f"{odd}\x07")
    report.heading("Results")
    report.paragraph(cited(odd, Grid(odd, [odd, "n"], [[odd, "1"]], odd)))
    for name in ("report.docx", "report.pdf"):
        write_manuscript(report, tmp_path / name)
    assert text_of(docx.Document(tmp_path / "report.docx").element).count(odd) == 7
    assert pdf_pages(tmp_path / "report.pdf")[0].count(odd) == 8  # and the footer


def test_captions_and_references_are_fields_that_word_can_renumber(tmp_path):
    report = Manuscript("Title")
    empty, full = Grid("None", ["a", "b"], [["x", "–"]]), Grid("One", ["a", "b"], [["x", "1"]])
    report.paragraph(cited("It is so.", empty, full))
    write_manuscript(report, tmp_path / "report.docx")
    body = docx.Document(tmp_path / "report.docx").element
    fields = [one.get(qn("w:instr")).split()[:2] for one in body.iter(qn("w:fldSimple"))]
    (bookmark,) = [one.get(qn("w:name")) for one in body.iter(qn("w:bookmarkStart"))]
    assert fields == [["REF", bookmark], ["SEQ", "Table"]]
    assert ("Body Text", "It is so (Table 1).") in paragraphs(tmp_path / "report.docx")


def test_a_word_file_is_only_for_the_season(command, path, tmp_path):
    assert "--season" in command("report", path, tmp_path / "a.docx", refused=True)["error"]
    refusal = command("report", path, tmp_path / "a.doc", "--season", refused=True)
    assert ".docx or .pdf" in refusal["error"]


def test_other_surveys_are_compared_only_when_given(command, path, tmp_path):
    earlier = tmp_path / "earlier.fishdb"
    command("new", earlier, "--lake", "Test Lake", "--year", 2019)
    for survey, year in ((path, 2024), (earlier, 2019)):
        rows = [("date", "site", "species", "length_in", "nights")]
        rows += [
            (f"{year}-04-13", f"Bay {n % 4}", "WAE", 14 + n % 5, 1) for n in range(year - 2000)
        ]
        command("import", survey, csv_file(tmp_path / f"{year}.csv", rows))
    report = tmp_path / "report.docx"
    command("report", path, report, "--season")
    assert section(report, "Comparison with other surveys") == []
    command("report", path, report, "--season", "--against", earlier)
    assert "compared with 1 other survey" in section(report, "Comparison with other surveys")[0]
    assert_fit_to_send(report)


def test_rates_that_were_never_tested_are_not_said_to_agree(demo_path):
    with Survey(demo_path, Laptop()) as survey:
        returns = [*survey.store.all(TagReturn), *survey.store.all(Contact)]
        survey.commit("delete every tag return", delete=returns)
    report = Manuscript("Title")
    found = findings.gather(snapshot.read(demo_path), SeasonChoices(), lambda _: None)
    population.exploitation(report, found)
    # The demo's nets miss most walleyes, so the two rates from the harvest are far apart.
    said = "".join(map(str, report.blocks[0].parts))
    assert "differ as their censuses do" in said
    assert "do not clearly disagree" not in said
