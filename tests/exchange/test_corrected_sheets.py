"""A sheet that comes again: unchanged, corrected, or another crew's that only looks the same."""

import csv

import pytest

from db.records import Count, Fish, ImportedSheet, Interview, Lift, Site
from fieldapp.entry.netting import lifts
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from tests.support import APRIL, sql

HEAD = "date,site,nights,species,length_in,weight_g,sample,comment\n"
SHEET = HEAD + (
    "2024-04-13,F01,1,YEP,8.1,100,A1,\n"
    "2024-04-13,F01,1,YEP,8.1,105,A2,\n"
    "2024-04-13,F01,1,YEP,9.2,150,A3,thin\n"
    "2024-04-13,F02,2,YEP,7.3,80,A4,\n"
    "2024-04-14,F01,1,YEP,6.4,50,A5,\n"
    "2024-04-14,F01,1,YEP,10.5,230,A6,\n"
    "2024-04-14,F02,1,,,,,\n"
)
COLUMNS = "date, site, nights, species, length_in, weight_g, sample, comment"


def stored(path):
    return sorted(sql(path, f"SELECT {COLUMNS} FROM catch"), key=repr)


def as_written(text):
    """Return what a sheet says, in the form of `stored`."""
    rows = []
    for date, site, nights, species, length, weight, sample, comment in csv.reader(
        text.splitlines()[1:]
    ):
        fish = [species, float(length), float(weight), sample, comment] if species else [None] * 5
        rows.append((date, site, int(nights), *fish))
    return sorted(rows, key=repr)


def change(path, kind, where, **values):
    with Survey(path, Laptop()) as survey:
        records = [record for record in survey.store.all(kind) if where(record)]
        assert records
        if values:
            survey.commit("correct", [record._replace(**values) for record in records])
        else:
            survey.commit("delete", delete=records)


@pytest.mark.parametrize("name", ["sheet.csv", "sheet, corrected.csv"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("9.2,150", "9.7,150", "length is 9.2 in here, but the file has 9.7 in"),
        ("2024-04-14", "2024-04-15", "date is 2024-04-14 here, but the file has 2024-04-15"),
        ("2024-04-1", "2024-04-2", "date is 2024-04-13 here, but the file has 2024-04-23"),
        ("13,F02", "13,F07", "site is F02 here, but the file has F07"),
        ("14,F02", "14,F09", "site is F02 here, but the file has F09"),
        ("F02,2", "F02,3", "nights is 2 here, but the file has 3"),
        (",105,", ",106,", "weight is"),
        ("A4", "B4", "sample is A4 here, but the file has B4"),
        ("thin", "fat", "comment is thin here, but the file has fat"),
        ("thin", "", "comment is thin here, but the file has empty"),
        ("YEP,7.3", "RKB,7.3", "species is Yellow perch here, but the file has Rock bass"),
        ("13,F01,1,YEP,9.2", "14,F01,1,YEP,9.2", "lift is F01 on 2024-04-13 here"),
        ("13,F01,1,YEP,9.2", "16,F01,1,YEP,9.2", "the file has F01 on 2024-04-16"),
        ("13,F02,2,YEP", "13,F01,1,YEP", "lift is F02 on 2024-04-13 here"),
    ],
)
def test_a_correction_is_shown_and_then_kept_or_replaced(
    command, blank, write, name, old, new, words
):
    command("import", blank, write(SHEET, "sheet.csv"))
    corrected = SHEET.replace(old, new)
    again = ("import", blank, write(corrected, name))
    (question,) = command(*again, refused=True)["questions"]
    assert words in question["message"]

    kept = command(*again, "--on-difference", "keep")
    assert (kept["added"], kept["updated"], stored(blank)) == (0, 0, as_written(SHEET))
    assert kept["differing"] > 0
    replaced = command(*again, "--on-difference", "replace")
    assert (replaced["added"], replaced["updated"]) == (0, kept["differing"])
    assert stored(blank) == as_written(corrected)
    assert command(*again)["already_present"] == 7


def redate(path):
    change(path, Lift, lambda lift: lift.day == APRIL(13), day=APRIL(20))


def rename_site(path):
    change(path, Site, lambda site: site.name == "F01", name="North Bay")


def delete_fish(path):
    change(path, Fish, lambda fish: fish.sample in ("A1", "A4"))


def delete_lifts(path):
    with Survey(path, Laptop()) as survey:
        for lift in [one for one in survey.lifts.values() if one.day == APRIL(14)]:
            lifts.delete(survey, lift)


def correct_fish(path):
    change(path, Fish, lambda fish: fish.sample == "A1", length=23368, comment="remeasured")


@pytest.mark.parametrize("by_format_1", [False, True])
@pytest.mark.parametrize("edit", [redate, rename_site, delete_fish, delete_lifts, correct_fish])
def test_the_unchanged_file_adds_nothing(command, blank, write, edit, by_format_1):
    command("import", blank, write(SHEET, "sheet.csv"))
    edit(blank)
    if by_format_1:  # which kept no note of rows
        with Survey(blank, Laptop()) as survey:
            survey.commit("forget", delete=survey.store.all(ImportedSheet))
    before = stored(blank)
    result = command("import", blank, write(SHEET, "renamed.csv"))
    assert (result["added"], result["already_present"], stored(blank)) == (0, 7, before)


def test_deleted_rows_are_pointed_out_and_can_be_added_again(command, blank, write):
    command("import", blank, write(SHEET))
    delete_fish(blank)
    assert "2 rows had been imported before" in command("import", blank, write(SHEET))["notes"][0]
    assert command("import", blank, write(SHEET), "--add-deleted")["added"] == 2
    assert stored(blank) == as_written(SHEET)


def test_a_correction_leaves_alone_what_was_corrected_here(command, blank, write):
    command("import", blank, write(SHEET))
    change(blank, Fish, lambda fish: fish.sample == "A3", comment="checked")
    again = ("import", blank, write(SHEET.replace("9.2", "9.7")))
    command(*again, "--on-difference", "replace")
    assert sql(blank, "SELECT length_in, comment FROM catch WHERE sample = 'A3'") == [
        (9.7, "checked")
    ]
    assert command(*again)["already_present"] == 7


def test_an_import_or_a_correction_that_was_undone_can_be_made_again(command, blank, write):
    for text, flags in ((SHEET, []), (SHEET.replace("9.2", "9.7"), ["--on-difference", "replace"])):
        first = command("import", blank, write(text), *flags)
        with Survey(blank, Laptop()) as survey:
            survey.undo()
        second = command("import", blank, write(text), *flags)
        assert (second["added"], second["updated"]) == (first["added"], first["updated"])
        assert stored(blank) == as_written(text)


def test_a_sheet_that_grows_adds_only_its_new_rows(command, blank, write):
    lines = SHEET.splitlines(keepends=True)
    for size, added in ((4, 3), (5, 1), (8, 3)):
        assert (
            command("import", blank, write("".join(lines[:size]), f"{size}.csv"))["added"] == added
        )
    assert stored(blank) == as_written(SHEET)


def test_a_row_that_is_gone_from_its_sheet_is_pointed_out_and_stays(command, blank, write):
    command("import", blank, write(SHEET))
    shorter = SHEET.replace("2024-04-13,F01,1,YEP,9.2,150,A3,thin\n", "")
    result = command("import", blank, write(shorter), "--on-difference", "replace")
    assert "no row for 1 record" in result["notes"][0]
    assert "yellow perch 9.2 in" in result["notes"][0]
    assert stored(blank) == as_written(SHEET)


def test_each_record_remembers_its_file_and_row(command, blank, write):
    command("import", blank, write(SHEET, "april.csv"))
    query = (
        "SELECT sheet, row_number FROM imported_row JOIN fish ON id = record_id WHERE sample = 'A4'"
    )
    assert sql(blank, query) == [("april.csv", 5)]


def perch(lengths, **cells):
    headings = ",".join(["date", "species", "length_in", *cells])
    rows = [",".join(["2024-04-13", "YEP", str(length), *cells.values()]) for length in lengths]
    return "\n".join([headings, *rows])


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize(
    "whose",
    [
        ({"crew": "North"}, {"crew": "South"}),
        ({"lat": "46.51", "lon": "-88.1"}, {"lat": "46.45", "lon": "-88.1"}),
    ],
)
def test_two_crews_equal_fish_are_all_kept(command, blank, write, whose, together):
    files = [write(perch([6, 7, 8, 9], **cells), f"{at}.csv") for at, cells in enumerate(whose)]
    for _ in range(2):
        for batch in [files] if together else [[file] for file in files]:
            command("import", blank, *batch)
        assert sql(blank, "SELECT count(*), count(DISTINCT lift_id) FROM fish") == [(8, 2)]


def test_a_second_page_that_shares_some_lengths_is_asked_about(command, blank, write):
    first, second = write(perch([6, 7, 8, 9, 7]), "1.csv"), write(perch([9, 5, 10, 6, 11]), "2.csv")
    command("import", blank, first)
    (question,) = command("import", blank, second, refused=True)["questions"]
    assert question["likely"] == ["--lookalikes", "other"]
    assert command("import", blank, second, *question["likely"])["added"] == 5
    assert command("import", blank, first, second)["added"] == 0
    assert sql(blank, "SELECT count(*), count(DISTINCT lift_id) FROM fish") == [(10, 1)]


def test_a_corrected_date_does_not_turn_taggings_into_recaptures(command, blank, write):
    rows = "".join(f"2024-04-13,WAE,1{n}.5,10{n}\n" for n in (5, 6, 7))
    command("import", blank, write(f"date,species,length,tag\n{rows}"))
    later = write(f"date,species,length,tag\n{rows.replace('-13', '-14')}")
    command("import", blank, later, "--on-difference", "replace")
    assert sql(blank, "SELECT date, count(tag_applied), count(*) FROM catch") == [
        ("2024-04-14", 3, 3)
    ]


def edited(path, edit):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    edit(rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def test_an_edited_export_updates_its_records(command, blank, write, tmp_path):
    command("import", blank, write(SHEET))
    correct_fish(blank)
    command("export", blank, tmp_path / "out")

    def edit(rows):
        by_sample = {row["sample"]: row for row in rows}
        by_sample["A1"]["length_in"] = "8.1"  # back to what the first sheet said
        by_sample["A4"] |= {"date": "2024-04-19", "species": "RKB", "length_in": "6", "sample": "Z"}
        rows.insert(0, by_sample["A6"] | {"length_in": "11", "sample": "A7"})  # a copied row
        rows.reverse()

    edited(tmp_path / "out" / "catch.csv", edit)
    again = ("import", blank, tmp_path / "out" / "catch.csv")
    result = command(*again, "--on-difference", "replace")
    assert (result["added"], result["updated"], result["already_present"]) == (1, 2, 5)
    assert sql(
        blank,
        "SELECT date, species, length_in, sample FROM catch WHERE species NOT NULL ORDER BY 4",
    ) == [
        ("2024-04-13", "YEP", 8.1, "A1"),
        ("2024-04-13", "YEP", 8.1, "A2"),
        ("2024-04-13", "YEP", 9.2, "A3"),
        ("2024-04-14", "YEP", 6.4, "A5"),
        ("2024-04-14", "YEP", 10.5, "A6"),
        ("2024-04-14", "YEP", 11, "A7"),
        ("2024-04-19", "RKB", 6, "Z"),
    ]
    assert sql(blank, "SELECT count(*) FROM lift") == [(4,)]
    assert command(*again)["already_present"] == 8


def clerk(write, name, start, kept):
    """Write one clerk's interviews and their catch, which are numbered from 1."""
    trips = "".join(f"{n},2024-06-03,{start + n}:00,{start + n + 2}:00\n" for n in (1, 2, 3))
    catch = "".join(f"{n},WAE,{kept}\n" for n in (1, 2, 3))
    return [
        write(f"interview,date,start,end\n{trips}", f"{name} interviews.csv"),
        write(f"interview,species,kept\n{catch}", f"{name} catch.csv"),
    ]


@pytest.mark.parametrize("batches", [[[0, 1, 2, 3]], [[0, 1], [2, 3]], [[0], [1], [2], [3]]])
def test_two_clerks_who_both_count_from_1(command, blank, write, batches):
    files = [*clerk(write, "Ann", start=6, kept=1), *clerk(write, "Bob", start=13, kept=2)]
    query = (
        "SELECT start / 60, harvested FROM interview JOIN interview_catch "
        "ON interview.id = interview_id ORDER BY 1"
    )
    for _ in range(2):
        for batch in batches:
            command("import", blank, *(files[at] for at in batch))
        assert sql(blank, query) == [(7, 1), (8, 1), (9, 1), (14, 2), (15, 2), (16, 2)]
    assert sql(blank, "SELECT count(DISTINCT party) FROM interview") == [(6,)]


CREEL = {
    "interviews": "date,start,end,WAE kept\n2024-06-03,6:00,9:00,1\n2024-06-03,7:00,9:30,0\n"
    "2024-06-04,8:00,11:00,2\n2024-06-05,9:00,12:15,3\n",
    "counts": "date,time,count\n2024-06-03,9:00,4\n2024-06-04,10:00,5\n2024-06-05,11:00,6\n"
    "2024-06-06,12:00,7\n",
}
CREEL_QUERY = (
    "SELECT day, start, end, (SELECT sum(harvested) FROM interview_catch WHERE interview_id = "
    "interview.id) FROM interview UNION ALL SELECT day, time, number, NULL FROM creel_count"
)


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        ("interviews", "9:30", "9:45"),
        ("interviews", "06-04", "06-07"),
        ("interviews", "11:00,2", "11:00,4"),
        ("interviews", "11:00,2", "11:00,0"),
        ("counts", "10:00,5", "10:00,15"),
        ("counts", "10:00", "10:30"),
        ("counts", "06-05", "06-08"),
    ],
)
def test_a_corrected_creel_sheet_gives_what_it_would_have_given_first(
    command, blank, path, write, table, old, new
):
    command("import", blank, write(CREEL[table], "first.csv"))
    corrected = write(CREEL[table].replace(old, new), "second.csv")
    assert command("import", blank, corrected, refused=True)["questions"]
    assert command("import", blank, corrected, "--on-difference", "replace")["updated"] == 1
    command("import", path, corrected)
    ours, theirs = (
        sorted((*row[:3], row[3] or 0) for row in sql(one, CREEL_QUERY)) for one in (blank, path)
    )
    assert ours == theirs


def test_unchanged_creel_sheets_add_nothing_after_edits_here(command, blank, write):
    command("import", blank, *(write(text, f"{name}.csv") for name, text in CREEL.items()))
    change(blank, Count, lambda count: count.number == 4)
    change(blank, Count, lambda count: count.number == 5, day=APRIL(30), number=50)
    change(blank, Interview, lambda one: one.start == 7 * 60)
    change(blank, Interview, lambda one: one.start == 8 * 60, day=APRIL(30))
    before = sql(blank, CREEL_QUERY)
    result = command("import", blank, *(write(text, f"{n} 2.csv") for n, text in CREEL.items()))
    assert (result["added"], sql(blank, CREEL_QUERY)) == (0, before)


WALLEYES = [16.1, 17.2, 21.4, 15.3, 19.9, 18.0, 16.8, 22.5, 15.9, 17.7, 20.3, 18.6]


@pytest.mark.parametrize("is_resorted", [False, True])
def test_a_date_and_some_lengths_are_corrected_together(command, blank, write, is_resorted):
    def sheet(day, lengths):
        return "date,species,length_in\n" + "".join(f"{day},WAE,{one}\n" for one in lengths)

    command("import", blank, write(sheet("2024-04-13", WALLEYES)))
    lengths = [{21.4: 21.0, 17.7: 19.1}.get(one, one) for one in WALLEYES]
    corrected = write(sheet("2024-04-14", sorted(lengths) if is_resorted else lengths))
    command("import", blank, corrected, "--on-difference", "replace")
    assert sql(blank, "SELECT date, length_in FROM catch ORDER BY 2") == [
        ("2024-04-14", one) for one in sorted(lengths)
    ]


def test_a_tally_sheets_date_is_corrected(command, blank, write):
    text = "date,site,species,count\n" + "".join(
        f"2024-04-13,N{n},YEP,{n * 7}\n" for n in (1, 2, 3)
    )
    command("import", blank, write(text))
    command("import", blank, write(text.replace("-13", "-14")), "--on-difference", "replace")
    assert sql(blank, "SELECT date, sum(count) FROM catch GROUP BY 1") == [("2024-04-14", 42)]


def test_a_lift_that_is_gone_from_its_sheet_is_pointed_out(command, blank, write):
    command("import", blank, write(SHEET))
    shorter = SHEET.replace("2024-04-13,F02,2,YEP,7.3,80,A4,\n", "")
    assert "no row for 1 record" in command("import", blank, write(shorter))["notes"][0]


def test_taking_back_a_later_files_correction_is_no_likely_answer(command, blank, write):
    command("import", blank, write(SHEET))
    command("import", blank, write(SHEET.replace("9.2", "9.7")), "--on-difference", "replace")
    (question,) = command("import", blank, write(SHEET), refused=True)["questions"]
    assert question["likely"] is None


def test_an_emptied_cell_of_catch_is_a_correction(command, blank, write):
    command("import", blank, write(CREEL["interviews"]))
    emptied = write(CREEL["interviews"].replace("11:00,2", "11:00,"))
    command("import", blank, emptied, "--on-difference", "replace")
    assert sql(blank, "SELECT sum(harvested) FROM interview_catch") == [(4,)]


def test_a_line_of_catch_that_moves_to_another_interview_counts_once(command, blank, write):
    trips, _ = clerk(write, "Ann", start=6, kept=1)
    for number in (2, 3):
        catch = write(f"interview,species,kept\n1,WAE,1\n{number},YEP,5\n", "catch.csv")
        command("import", blank, trips, catch, "--on-difference", "replace")
    assert sql(blank, "SELECT sum(harvested) FROM interview_catch") == [(6,)]


def test_another_clerks_interviews_are_not_called_missing(command, blank, write):
    command("import", blank, *clerk(write, "Ann", start=6, kept=1))
    notes = command("import", blank, *clerk(write, "Bob", start=13, kept=2))["notes"]
    assert not [note for note in notes if "no row for" in note]
