"""Comparing surveys: the figures, what is marked as not comparable, and which files are used."""

import itertools
import math
import shutil
import weakref
from pathlib import Path
from statistics import mean
from unittest import mock

import docx
import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from db.records import Fish, new_id
from fieldapp.errors import InputError
from fieldapp.protocol.units import INCHES
from fieldapp.reports.documents.comparison import add_comparison
from fieldapp.reports.documents.manuscript import Manuscript, Paragraph, Table
from fieldapp.reports.tables import comparison_leads, comparison_tables
from fieldapp.results.comparing import comparison, conditions
from fieldapp.results.comparing.comparison import compare, compare_files
from fieldapp.results.comparing.side_by_side import difference_of
from fieldapp.results.comparing.values import Value
from fieldapp.survey import snapshot
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.results.compared_lakes import CATCHES, write_lake
from tests.support import FORMAT_1, alter_bytes, pdf_pages, sql

approx = pytest.approx
NETS = "catch-per-net-night-fyke-marking"


@pytest.fixture
def lake(templates, tmp_path):
    def write(year, name="", **options):
        path = tmp_path / "lakes" / f"{name or year}.fishdb"
        return write_lake(templates / "blank.fishdb", path, year=year, **options)

    return write


@pytest.fixture(scope="module")
def first(templates, tmp_path_factory):
    path = tmp_path_factory.mktemp("first") / "2024.fishdb"
    return snapshot.read(write_lake(templates / "blank.fishdb", path, year=2024, creel=[6]))


def table_of(found, key):
    return next(t for t in [*found.species[0].tables, *found.effort] if t.subject.key == key)


def cells(found, key, index):
    """Give one index's cells, by the survey's year."""
    column = next(one for one in table_of(found, key).columns if one.index.key == index)
    return {found.survey(cell.survey).year: cell for cell in column.cells}


def report_of(found):
    """Give the paragraphs and the tables of a report's section. Its plots are not drawn."""
    manuscript = Manuscript("Lake 2024")
    with mock.patch("fieldapp.reports.documents.manuscript._drawn", return_value=None):
        add_comparison(manuscript, found)
    blocks = manuscript.blocks
    said = ["".join(map(str, one.parts)) for one in blocks if isinstance(one, Paragraph)]
    return said, [one.grid for one in blocks if isinstance(one, Table)]


def aspects(cell):
    return [one.aspect for one in cell.not_comparable]


def test_catch_and_sizes_are_the_hand_sums_and_a_clear_difference_is_said(lake):
    larger = [catch * 3 for catch in CATCHES * 2]
    found = compare_files([lake(2024, catches=CATCHES * 2), lake(2020, catches=larger)])
    rates = cells(found, NETS, "all")
    lifts = [8, 12, 16, 12] * 2
    limits = stats.t.interval(0.95, 7, loc=12, scale=stats.sem(lifts))
    assert (rates[2024].value, rates[2024].lower, rates[2024].upper) == approx((12, *limits))
    assert rates[2020].difference.value == approx(24)
    assert cells(found, "sizes", "psd-1")[2024].value == approx(50)
    every_fish = [inches for catch in CATCHES for inches in catch]
    assert cells(found, "sizes", "mean-length")[2020].value == approx(mean(every_fish))
    lead = comparison_leads.lead(found, table_of(found, NETS))
    assert lead.figure == "Catch by fyke was lower in 2024 than in 2020"
    assert "The difference is -24.00 per net-night" in lead.meaning


def test_the_limits_of_a_difference_follow_from_lopsided_limits():
    def wilson(part, whole):
        limits = stats.binomtest(part, whole).proportion_ci(method="wilson")
        return Value(part / whole, limits.low, limits.high)

    # By hand, from 0.8 (0.6918 to 0.8770) less 0.6 (0.4905 to 0.7004).
    gap = difference_of(wilson(56, 70), wilson(48, 80))
    assert (gap.value, gap.lower, gap.upper) == approx((0.2, 0.0524, 0.3339), abs=1e-4)
    assert difference_of(Value(5, 3, None), Value(4, 3, 5)) is None


def test_a_metric_survey_of_the_same_fish_gives_the_same_figures_and_says_so(lake):
    def aged(inches):
        return {"age": 3 if inches < 15 else 5, "sex": "M"}

    metric = {"unit": "mm", "length_group": 25.4}
    ours, theirs = lake(2024, fish=aged), lake(2020, fish=aged, protocol=metric, creel=[6])
    found = compare_files([ours, theirs])
    at_age = cells(found, "length-at-age-3", "M")
    young = [inches for catch in CATCHES for inches in catch if inches < 15]
    limits = stats.t.interval(0.95, len(young) - 1, loc=mean(young), scale=stats.sem(young))
    for cell in at_age.values():
        assert (cell.value, cell.lower, cell.upper) == approx((mean(young), *limits))
        assert not cell.not_comparable
    assert [one.message for one in found.notices] == [
        "Converted from millimetres to inches, and to acres: Lake 2020."
    ]
    # 3 anglers for 10 hours on 28 days, on 100 acres.
    assert cells(found, "effort", "hours-per-area")[2020].value == approx(8.4)
    in_metric = compare_files([theirs, ours])
    assert cells(in_metric, "effort", "hours-per-area")[2020].value == approx(840 / 40.4686, 1e-5)
    assert cells(in_metric, "length-at-age-3", "M")[2024].value == approx(25.4 * mean(young))


def test_a_catch_per_km_is_given_per_mile(lake):
    def shocked(unit):
        return {
            "protocol": {"unit": unit, "gear_efforts": {"boom": "distance"}},
            "lift": {"gear": "boom", "nights": None, "distance_km": 1.609344},
        }

    found = compare_files([lake(2024, **shocked("in")), lake(2020, **shocked("mm"))])
    rates = cells(found, "catch-per-mile-boom-marking", "all")
    assert [cell.value for cell in rates.values()] == approx([12, 12])


@pytest.mark.parametrize(
    ("other", "key", "index", "expected"),
    [
        ({"protocol": {"length_kind": "fork"}}, "sizes", "mean-length", ["length-kind"]),
        ({"lift": {"gear": "trap"}}, "sizes", "psd-1", ["gear"]),
        ({"month": 9}, NETS, "all", ["time-of-year"]),
        ({"lift": {"nights": 3}}, NETS, "all", ["nights"]),
        ({"simulated": "Made up."}, NETS, "all", ["simulated"]),
        ({"creel": [7]}, "effort", "hours", ["creel-months"]),
        ({"creel": [6], "acres": 150.0}, "effort", "hours-per-area", ["area"]),
        ({"creel": [6], "acres": 150.0, "lake": "Other"}, "effort", "hours-per-area", []),
        ({"walleye": {"minimum": INCHES.stored(18)}}, "sizes", "psd-1", []),
    ],
)
def test_what_is_not_comparable_is_marked_and_never_tested(
    first, lake, other, key, index, expected
):
    found = compare(first, [lake(2020, **other)])
    cell = cells(found, key, index)[2020]
    assert cell.value
    assert aspects(cell) == expected
    if expected:
        assert cell.difference is None
        grid = comparison_tables.grid(table_of(found, key))
        assert "‡" in grid.rows[0][-1]
        assert "‡ Not comparable with Lake 2024." in grid.note


def test_the_demo_gives_its_seasons_own_figures_and_marks(demo_path, tmp_path, command):
    # A copy under another name, with another size limit and no area.
    other = shutil.copy(demo_path, tmp_path / "other.fishdb")
    with Survey(other, Laptop()) as survey:
        walleye = survey.setup.species.named("WAE")._replace(minimum=INCHES.stored(16))
        survey.commit("alter", [walleye, survey.setup.info._replace(lake="Other", acres=None)])
    season = command("season", demo_path, "--species", "WAE")["species"][0]
    found = compare_files([demo_path, other], species="walleye")

    def by_lake(key):
        return table_of(found, key).columns[0].cells

    preferred = season["preferred"]["legal"]["source"]
    legal = next(
        a for a in season["abundance"] if (a["group"], a["source"]) == ("legal", preferred)
    )
    density, no_area = by_lake("density")
    assert (density.value, density.upper) == approx((legal["n"] / 4200, legal["upper"] / 4200))
    assert density.method == "single census"
    assert (no_area.value, no_area.lacks) == (None, "no lake area")
    assert aspects(by_lake("abundance")[1]) == ["size-limit", "lake"]
    ours, theirs = by_lake("exploitation")
    assert ours.value == approx(100 * season["rates"]["reward_tags"]["value"])
    assert theirs.not_comparable[0].here == "size limit 16.0 in"
    assert by_lake("mortality")[0].lower == approx(100 * season["total_mortality"]["lower"])
    assert [one.code for one in found.notices] == ["simulated", "same-origin"]
    carried = {w.message for w in found.species[0].warnings if w.survey == "Demo Lake 2025"}
    assert carried >= {warning["message"] for warning in season["warnings"]}


def test_a_minimum_is_never_the_baseline_nor_compared(lake, michigamme):
    count = itertools.count()

    def clipped(_):
        at = next(count)
        return {"sex": "M", "clip_seen" if at % 60 < at // 12 else "clip_applied": "yes"}

    males_only = lake(2010, catches=[[16] * 60] * 5, fish=clipped, lake="Michigamme")
    found = compare_files([males_only, michigamme], species="WAE")
    minimum = cells(found, "density", "legal")[2010]
    assert (minimum.is_minimum, minimum.upper, minimum.weakness) == (True, None, "only a minimum")
    assert aspects(minimum)[:2] == ["minimum", "method"]
    grid = comparison_tables.grid(table_of(found, "density"))
    assert grid.rows[1][-2].startswith("at least ")
    assert comparison_leads.lead(found, table_of(found, "density")).is_weak


def test_a_species_is_found_by_name_and_never_by_code(first, lake):
    recoded = lake(2020, walleye={"code": "WE", "name": "Yellow pickerel", "aliases": ""})
    impostor = {"name": "Warmouth", "scientific": "Lepomis gulosus", "aliases": ""}
    found = compare(first, [recoded, lake(2018, walleye=impostor)])
    rates = cells(found, NETS, "all")
    assert rates[2020].value == 12
    assert (rates[2018].value, rates[2018].lacks) == (None, "species not in its list")


def test_nets_that_caught_none_give_a_weak_zero_and_no_nets_give_nothing(lake):
    paths = [lake(2022, catches=[], creel=[6]), lake(2024), lake(2020, catches=[[], []])]
    rates = cells(compare_files(paths), NETS, "all")
    assert (rates[2020].value, rates[2020].upper, rates[2020].weakness) == (0, None, "none caught")
    assert (rates[2022].value, rates[2022].lacks) == (None, "no such lifts with a known effort")


def add_fish(path, laptop):
    with Survey(path, Laptop(path.parent.parent / laptop)) as survey:
        fish = next(iter(snapshot.read(path).fish.values()))
        survey.commit("add", [fish._replace(id=laptop)])


def test_a_folder_gives_each_survey_once_and_names_every_other_file(lake, command):
    ours, theirs = lake(2024), lake(2020)
    folder = ours.parent
    shutil.copy(ours, folder / "same.fishdb")
    for name in ("north", "south"):
        add_fish(shutil.copy(theirs, folder / f"{name}.fishdb"), name)
    (folder / "cut.fishdb").write_bytes(ours.read_bytes()[:9000])
    sql(lake(2019, "newer"), "PRAGMA user_version = 99")
    alter_bytes(lake(2018, "flipped", lift={"comment": "windy"}), b"windy", b"wendy")
    shutil.copy(FORMAT_1, folder / "old.fishdb")
    shutil.copy(folder / "cut.fishdb", folder / "2020 backup 00001 2020-05-01 1200 daily.fishdb")
    before = {path: path.read_bytes() for path in folder.glob("*.fishdb")}

    found = command("compare", ours, folder, "--out", folder.parent / "out.xlsx")
    book = CalamineWorkbook.from_path(folder.parent / "out.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert folder.parent.name not in str(sheets)
    assert {row[0] for row in sheets["left out"][1:]} == {
        "The figures of Lake 2020 lack some work that is not yet merged.",
        "cut.fishdb could not be read, and is left out.",
        "newer.fishdb could not be read, and is left out.",
        "Lake 2018 could not be read, and is left out.",
    }
    assert [one["title"] for one in found["surveys"]] == [
        "Lake 2020",
        "Lake 2024",
        "Fixture Lake 2024",
    ]
    assert {Path(one["file"]).stem: one["reason"] for one in found["left_out"]} == {
        "same": "copy",
        "2020": "copy",
        "south": "unmerged-copy",
        "cut": "unreadable",
        "2020 backup 00001 2020-05-01 1200 daily": "unreadable",
        "newer": "unreadable",
        "flipped": "unreadable",
    }
    assert {path: path.read_bytes() for path in folder.glob("*.fishdb")} == before
    assert (
        "newer.fishdb" in command("compare", ours, folder / "newer.fishdb", refused=True)["error"]
    )
    alone = command("compare", ours, folder / "same.fishdb", refused=True)["error"]
    assert alone.startswith("There is no other survey to compare Lake 2024 with. same.fishdb")


def test_a_sound_copy_stands_in_for_a_damaged_one(lake):
    ours, theirs = lake(2024), lake(2020, lift={"comment": "windy"})
    shutil.copy(theirs, theirs.with_name("spare copy.fishdb"))
    alter_bytes(theirs, b"windy", b"wendy")
    found = compare(snapshot.read(ours), [ours.parent, ours.parent / "gone.fishdb"])
    assert found.survey("Lake 2020").file.endswith("spare copy.fishdb")
    messages = " ".join(one.message for one in found.left_out)
    assert "2020.fishdb is damaged" in messages
    assert "gone.fishdb" in messages
    assert "2024.fishdb" not in messages  # the open survey is no copy of itself
    said = " ".join(report_of(found)[0])
    assert "The figures of Lake 2020 may lack work from a damaged file." in said
    assert "spare" not in said


def test_namesakes_that_were_created_separately_are_both_kept_with_a_notice(lake):
    found = compare_files([lake(2024), lake(2024, "again")])
    assert [one.title for one in found.surveys] == ["Lake 2024", "Lake 2024 (2)"]
    assert [one.code for one in found.notices] == ["same-lake-and-year"]


def test_one_survey_is_in_memory_at_a_time_and_a_cancelled_run_resumes(first, lake, monkeypatch):
    paths = [lake(year) for year in (2020, 2021, 2022)]
    read, digest = [], comparison.digest

    def watched(survey, *rest):
        if survey is not first:
            assert not any(earlier() for earlier in read)
            read.append(weakref.ref(survey.resightings))
        return digest(survey, *rest)

    def cancelling(_):
        if len(read) == 2:
            raise InputError("Cancelled.")

    monkeypatch.setattr(comparison, "digest", watched)
    remembered, shares = {}, []
    with pytest.raises(InputError, match="Cancelled"):
        compare(first, paths, cancelling, remembered=remembered)
    assert len(compare(first, paths, shares.append, remembered=remembered).surveys) == 4
    assert len(read) == 3
    assert 0.5 < max(shares) <= 1
    add_fish(paths[0], "north")
    found = compare(first, paths, remembered=remembered)
    assert (len(read), cells(found, NETS, "all")[2020].value) == (4, 49 / 4)


def test_each_kind_of_file_holds_the_figures_and_the_marks(lake, command, tmp_path):
    paths = [lake(2024), lake(2020, lake="=A1 <b>&", month=9)]
    for suffix in ("docx", "pdf", "xlsx"):
        command("compare", *paths, "--out", tmp_path / f"out.{suffix}")
    word = docx.Document(tmp_path / "out.docx")
    rows = [[cell.text for cell in row.cells] for table in word.tables for row in table.rows]
    assert any(row[0] == "=A1 <b>& 2020" and row[-1].endswith("‡") for row in rows)
    assert "=A1 <b>& 2020 (fished about Sep" in " ".join(pdf_pages(tmp_path / "out.pdf"))
    book = CalamineWorkbook.from_path(tmp_path / "out.xlsx")
    headings, *rows = book.get_sheet_by_name("figures").to_python()
    named = [dict(zip(headings, row, strict=True)) for row in rows]
    rate = next(r for r in named if (r["figure"], r["lake"]) == ("Fish per net-night", "=A1 <b>&"))
    assert rate["upper"] == approx(12 + stats.t.ppf(0.975, 3) * math.sqrt(8 / 3))
    assert rate["not comparable"].startswith("fished about Sep")
    refusal = command("compare", *paths, "--out", tmp_path / "out.txt", refused=True)
    assert ".pdf, .docx or .xlsx" in refusal["error"]


def test_a_report_says_so_if_no_other_survey_could_be_used(first, tmp_path):
    said, _ = report_of(compare(first, [tmp_path / "gone.fishdb", tmp_path]))
    assert said == [
        "No other survey could be used.",
        "gone.fishdb could not be read, and is left out.",
    ]


def test_a_report_accounts_for_every_survey_in_every_table(lake):
    def aged(age):
        return lambda _: {"age": age, "sex": "M"}

    paths = [lake(2024, fish=aged(3)), lake(2023, fish=aged(3)), lake(2022, fish=aged(4))]
    paths += [lake(2021, acres=None), lake(2020, fish=lambda _: {"sample": new_id()})]
    _, grids = report_of(compare_files(paths))
    titles = [f"Lake {year}" for year in range(2020, 2025)]
    assert [row[0] for row in grids[0].rows] == titles
    assert grids[0].rows[1][-1] == "Not given"
    for grid in grids:
        rows = [row[0] for row in grid.rows]
        assert all(title in rows or title in grid.note for title in titles)
    assert next(grid for grid in grids if "at age 3" in grid.title).note.endswith(
        "No usable ages: Lake 2020. No fish aged: Lake 2021. "
        "None of its aged fish was 3: Lake 2022."
    )


@pytest.mark.parametrize(
    ("ours", "theirs", "is_comparable"),
    [([], [], True), ([12, 20], [14, 18], True), ([], [16], True), ([15], [17.9], False)],
)
def test_the_adult_length_matters_only_if_it_parts_unsexed_fish(first, ours, theirs, is_comparable):
    def adults(limit, unsexed):
        walleye = first.setup.species.named("WAE")._replace(minimum=INCHES.stored(limit))
        catch = [Fish("", "", "", length=INCHES.stored(inches), sex="U") for inches in unsexed]
        catch.append(Fish("", "", "", length=INCHES.stored(16), sex="M"))
        return conditions.of_adults(walleye, catch, first.setup, INCHES)[0]

    assert adults(15, ours).agrees_with(adults(18, theirs)) == is_comparable
