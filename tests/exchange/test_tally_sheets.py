"""Sheets that count a row's fish in several columns, and effort that is given in other ways."""

import pytest

from tests.support import sql

FISH = """
    SELECT sex, fate, clip_seen IS NOT NULL, length_in, sum(count) FROM catch
    WHERE species IS NOT NULL GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
"""


def sheet(headings, *rows):
    lines = [f"2024-04-2{day},A,WAE,{row}" for day, row in enumerate(rows)]
    return "\n".join([f"Date,Site,Species,{headings}", *lines])


@pytest.fixture
def likely(command, blank, write):
    """Give a function that imports a sheet with the likely answers to one round of questions."""

    def take(text):
        questions = command("import", blank, write(text), refused=True)["questions"]
        flags = [flag for question in questions for flag in question["likely"]]
        result = command("import", blank, write(text), *flags)
        assert command("import", blank, write(text), *flags)["added"] == 0
        return result

    return take


def test_a_column_for_each_sex_with_a_total(likely, blank):
    likely(sheet("Males,Females,Unknown,Count", "20,5,0,25", "10,0,1,12", "0,0,2,2"))
    assert [(sex, number) for sex, *_, number in sql(blank, FISH)] == [
        ("F", 5),
        ("M", 30),
        ("U", 4),
    ]


def test_groups_that_outnumber_their_total_make_a_bad_row(command, blank, write):
    refusal = command("import", blank, write(sheet("Males,Females,Count", "3,3,5")), refused=True)
    assert "add up to more than its count" in refusal["error"]


def test_unmarked_fish_and_recaptures_by_length(likely, blank):
    likely(sheet("Length_in,Unmarked,Recaps", "16,10,0", "16,8,2", "17,0,1", "18,0,0"))
    assert sql(blank, FISH) == [
        ("U", "released", 0, 16, 18),
        ("U", "released", 1, 16, 2),
        ("U", "released", 1, 17, 1),
    ]
    assert sql(blank, "SELECT count(*) FROM lift") == [(4,)]


def test_dead_fish_and_recaptures_among_a_count(likely):
    totals = likely(sheet("Count,Recaps,Dead", "40,0,2", "40,6,0", "20,3,1"))["reconciliation"]
    assert (totals["fish"], totals["recaptures"], totals["removed"]) == (100, 9, 3)


def test_a_plus_count_has_no_length(likely, blank):
    likely(sheet("Length_in,Count,Unmeasured", "16,3,50", "16,2,0", "16,1,7"))
    assert [row[3:] for row in sql(blank, FISH)] == [(None, 57), (16, 6)]


@pytest.mark.parametrize(("field", "dead"), [("of_which_dead", 1), ("dead", 40)])
def test_a_1_beside_a_count_is_asked_about(command, blank, write, field, dead):
    file = write(sheet("Count,Dead", "40,0", "40,1"))
    (question,) = command("import", blank, file, refused=True)["questions"]
    assert (question["column"], question["likely"]) == ("Dead", None)
    result = command("import", blank, file, "--map", f"Dead={field}")
    assert result["reconciliation"]["removed"] == dead


def test_hours_of_soaking_become_nights(command, blank, write):
    result = command("import", blank, write(sheet("Gear,Hours,Count", "fyke,47,9", "fyke,20,9")))
    assert sql(blank, "SELECT nights FROM lift ORDER BY day") == [(2,), (1,)]
    assert result["reconciliation"]["net_nights"] == 3


def test_a_row_of_several_nets_has_all_their_nights(likely):
    result = likely(sheet("# Nets,Nights,Count", "5,1,50", "4,2,50"))
    assert result["reconciliation"]["net_nights"] == 13


def test_pedal_time_makes_runs(likely, blank):
    likely(sheet("Pedal time (s),Length_in", "1800,16", "1500,17"))
    assert sql(blank, "SELECT gear, minutes FROM lift ORDER BY day") == [
        ("electrofishing", 30),
        ("electrofishing", 25),
    ]


def test_a_nets_subtotal_is_no_fish(command, blank, write):
    text = "Net,Date,Species,Count\n1,2024-04-20,WAE,3\n1,2024-04-20,NOP,5\nNet 1 total,,,8\n"
    assert command("import", blank, write(text))["reconciliation"]["fish"] == 8


def test_men_women_and_children_add_up_to_the_party(likely):
    rows = "2024-06-03,1,1,2,2.5,2\n2024-06-04,2,0,,4,0\n2024-06-05,0,1,1,1,1\n"
    totals = likely(f"Date,Men,Women,Kids,Hours,WAE kept\n{rows}")["reconciliation"]
    assert (totals["anglers"], totals["angler_hours"], totals["kept"]) == (8, 20, 3)
