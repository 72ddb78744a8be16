"""The creel survey from imported records: its estimates, schedule and report."""

import datetime as dt
from collections import Counter

import pypdf
import pytest

from fieldapp.entry.creel import sections
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import edit
from tests.support import sql

JUNE = "name,start,end,hours\nJune,2024-06-01,2024-06-30,16\n"
HEAD = "interview,date,mode,party,party_size,start,end,complete\n"


@pytest.fixture
def load(command, blank, write):
    def load_tables(*tables, **more):
        return command(
            "import", blank, *(write(text, f"{n}.csv") for n, text in enumerate(tables)), **more
        )

    return load_tables


def test_the_worked_example_from_records(command, blank, load):
    """June 2024 has 20 weekdays."""
    counts = "".join(
        f"2024-06-0{d},{t},boat,{n}\n"
        for d, pair in zip((3, 4, 5), ((4, 6), (10, 8), (3, 5)), strict=True)
        for t, n in zip((900, 1500), pair, strict=True)
    )
    trips = zip((2, 1, 3, 2, 2), (8, 2, 15, 6, 12), strict=True)
    interviews = "".join(
        f"{n},2024-06-03,boat,{n},{size},600,{6 + hours}00,yes\n"
        for n, (size, hours) in enumerate(trips)
    )
    catch = "interview,species,harvested\n0,WAE,1\n0,WAE,2\n2,WAE,6\n3,WAE,1\n4,WAE,4\n"
    load(catch, JUNE, "date,time,mode,count\n" + counts, HEAD + interviews)
    found = command("creel", blank)
    assert found["total"]["harvested"]["WAE"] == pytest.approx(
        {"estimate": 1250.2326, "se": 150_320.48**0.5}
    )
    assert found["total"]["angler_trips"]["estimate"] == pytest.approx(3840 / 8.6)
    assert [(s["days"], s["status"]) for s in found["strata"]] == [
        (20, "estimated"),
        (10, "unestimated"),
    ]
    assert (found["complete"], found["warnings"][0]["code"]) == (False, "no-counts")


def test_effort_without_interviews_is_unestimated_but_nobody_fishing_is_zero(command, blank, load):
    rows = "2024-06-03,shore,4\n2024-06-04,shore,2\n2024-06-01,shore,0\n2024-06-02,shore,0\n"
    load(JUNE, "date,mode,count\n" + rows)
    found = command("creel", blank)
    weekday, weekend = found["strata"]
    assert (weekday["angler_hours"]["estimate"], weekday["lacks"]) == (960, "interviews")
    assert weekday["harvested"]["WAE"] == {"estimate": None, "se": None}
    assert (weekend["status"], weekend["harvested"]["WAE"]) == (
        "estimated",
        {"estimate": 0, "se": 0},
    )
    assert not found["complete"]
    assert "✖ no interviews" in command("creel", blank, text=True)


def test_holidays_are_weekend_days_and_a_period_may_cross_new_year(command, blank, load):
    load(
        "name,start,end,hours\nIce,2024-12-30,2025-01-20,11\n",
        "date,mode,count\n2024-12-31,open_ice,1\n2025-01-01,open_ice,0\n",
    )
    found = command("creel", blank)
    assert [s["days"] for s in found["strata"]] == [14, 8]
    assert [m["angler_hours"]["estimate"] for m in found["months"]] == pytest.approx([22, 132])


@pytest.mark.parametrize(
    ("day", "start", "end", "hours"),
    [
        ("06-03", 2200, 130, 3.5),
        ("03-10", 2300, 400, 4),
        ("11-03", 2300, 400, 6),
        ("03-10", 100, 400, 2),
    ],
)
def test_trips_across_midnight_and_clock_changes(command, blank, load, day, start, end, hours):
    load(
        f"start,end,hours\n2024-{day},2024-{day},24\n",
        f"date,mode,count\n2024-{day},shore,1\n",
        f"{HEAD}a,2024-{day},shore,,,{start},{end},yes\n",
        "interview,species,released\na,WAE,1\n",
    )
    assert command("creel", blank)["total"]["release_rate"]["WAE"]["estimate"] == pytest.approx(
        1 / hours
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{HEAD}a,2024-06-03,boat,,,1400,1300,no\n", "does not end after it starts"),
        (f"{HEAD}a,2024-06-03,canoe,,,600,700,no\n", "not a mode"),
        (HEAD + "a,2024-06-03,boat,,,600,800,no\n" * 2, "twice"),
        ("date,mode,count\n2024-06-03,boat,\n", "Write 0 for none"),
        ("interview,species,harvested\nnobody,WAE,1\n", "no single interview"),
        (JUNE + "Late,2024-06-30,2024-07-31,16\n", "overlaps"),
    ],
)
def test_bad_rows(load, table, words):
    assert words in load(table, refused=True)["rejected"][0]["message"]


def test_a_later_sheet_fills_a_gap_and_says_where_it_differs(blank, load):
    load("night,species,length_in\n2024-04-20,WAE,17\n")
    assert load("date,species,speared\n2024-04-20,WAE,40\n")["added"] == 1
    again = load("date,species,speared\n2024-04-20,WAE,45\n", refused=True)
    assert "speared is 40 here, but the file has 45" in again["error"]
    assert sql(blank, "SELECT number FROM spearing") == [(40,)]
    load(HEAD + "1,2024-06-03,boat,1,1,8:00,12:00,yes\n")
    again = load(HEAD + "1,2024-06-03,boat,1,1,8:00,13:00,yes\n", refused=True)
    assert "end is 12:00 here, but the file has 13:00" in again["error"]


def test_a_section_is_renamed_with_its_records(command, blank, load):
    load(JUNE, "date,section,count\n2024-06-03,Nrth,4\n2024-06-04,North,6\n2024-06-04,South,1\n")
    with Survey(blank, Laptop()) as survey:
        edit.save_settings(survey, survey.setup.settings._replace(sections=["Nrth", "South"]))
        sections.rename(survey, "Nrth", "north")
        assert survey.setup.settings.sections == ["North", "South"]
    strata = command("creel", blank)["strata"]
    counted = [(s["section"], s["days_counted"]) for s in strata if s["day_type"] == "weekday"]
    assert counted == [("North", 2), ("South", 1)]


def test_the_schedule(command, blank, load):
    assert "no creel periods" in command("schedule", blank, refused=True)["error"]
    load('start,end,hours,shifts\n2024-05-20,2024-09-29,16,"600-1430, 1330-2200"\n')
    days = command("schedule", blank, "--seed", 5)["days"]
    dates = [dt.date.fromisoformat(day["date"]) for day in days]
    assert set(Counter((d.isocalendar().week, d.weekday() >= 5) for d in dates).items()) == {
        ((week, weekend), 2 if weekend else 3)
        for week in range(21, 40)
        for weekend in (False, True)
    }
    assert not {"2024-05-27", "2024-07-04", "2024-09-02"} & {day["date"] for day in days}
    assert {(day["start"], day["end"]) for day in days} == {("06:00", "14:30"), ("13:30", "22:00")}
    assert all(day["start"] <= day["count_times"][0] < day["end"] for day in days)
    assert (
        command("schedule", blank)["days"]
        == days
        != command("schedule", blank, "--seed", 6)["days"]
    )
    assert command("schedule", blank, "--seed", 5)["days"] == days
    load(f"date,mode,count\n{dates[0]},boat,3\n")
    assert days[0] in command("schedule", blank, "--seed", 7)["days"]


@pytest.mark.parametrize("name", ["tables", "book.xlsx"])
def test_the_creel_tables_survive_a_round_trip(command, demo_path, blank, write, tmp_path, name):
    more = (
        "date,species,speared\n2025-04-30,WAE,25\n",
        "night,species,length,tag_seen\n2025-04-30,WAE,17,10001\n",
    )
    command("import", demo_path, *(write(text, f"{n}.csv") for n, text in enumerate(more)))
    files = [
        f
        for f in command("export", demo_path, tmp_path / name)["files"]
        if f.endswith((".csv", ".xlsx")) and "fsa" not in f
    ]
    command("import", blank, *files)
    found = command("creel", blank)
    assert found == command("creel", demo_path)
    assert found["spearing"] == [
        {
            "species": "WAE",
            "nights": 1,
            "harvested": 25,
            "measured": 1,
            "mean_length": 17,
            "marked": 1,
        }
    ]
    query = "SELECT length, tag_seen, clip_seen FROM creel_fish ORDER BY 1, 2, 3"
    assert sql(blank, query) == sql(demo_path, query)
    assert [command("import", path, *files)["added"] for path in (blank, demo_path)] == [0, 0]


def test_the_report_and_the_printed_schedule(command, demo_path, blank, tmp_path, qapp):
    hours = command("creel", demo_path)["total"]["angler_hours"]
    command("report", demo_path, tmp_path / "a.pdf", "--creel")
    command("report", blank, tmp_path / "b.pdf", "--creel")
    command("schedule", demo_path, "--pdf", tmp_path / "c.pdf")
    a, b, c = (
        " ".join(pypdf.PdfReader(tmp_path / f"{n}.pdf").pages[0].extract_text().split())
        for n in "abc"
    )
    assert f"{hours['estimate']:,.0f} ({2 * hours['se']:,.0f})" in a
    assert "no creel periods" in b
    assert "Sat May 17" in c
