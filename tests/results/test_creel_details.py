"""Total catch, modes, targets, lengths and answers, against figures worked by hand."""

import datetime as dt
import io
import json
import math

import pytest
from matplotlib.image import imread
from python_calamine import CalamineWorkbook

from db.records import Count, CreelFish, InterviewCatch, Period, Spearing, derived_id, new_id
from fieldapp.reports.plots import creel_plots, plotting
from fieldapp.results import creel
from fieldapp.survey import snapshot
from fieldapp.survey.setup import edit
from tests import agency
from tests.parties import MONDAY, save_interview
from tests.support import pdf_pages

WEEK = [MONDAY + dt.timedelta(days) for days in range(5)]
QUESTIONS = """unit = "in"
[species.WAE]
minimum = 15
[fields.interview.postal_code]
type = "text"
personal = true
[fields.interview.lodging]
type = "text"
[fields.interview.rods]
type = "whole"
[fields.count.weather]
type = "choice"
choices = ["clear", "rain", "snow"]
"""


@pytest.fixture
def lake(tmp_path):
    """Five weekdays of ten hours, with four counted on the shore: exactly 200 angler hours."""
    with agency.opened(tmp_path, QUESTIONS) as survey:
        period = Period(id=new_id(), name="June", first_day=WEEK[0], last_day=WEEK[-1], hours=10)
        survey.commit("add a period", [period])
        count(survey, "shore")
        yield survey


def count(survey, mode):
    weather = ['{"weather":"clear"}'] * 3 + ['{"weather":"rain"}', None]
    days = zip(WEEK, weather, strict=True)
    survey.commit("count", [Count(new_id(), day, 600, "", mode, 4, own) for day, own in days])


def meet(survey, target=None, catch=None, **fields):
    """Save a lone shore angler's two hours. `catch` has the kept and released of each species."""
    species = survey.setup.species
    usual = {"mode": "shore", "party_size": 1, "hours": 2}
    interview = save_interview(
        survey, target_id=target and species.named(target).id, **usual | fields
    )
    for code, (kept, released) in (catch or {}).items():
        species_id = species.named(code).id
        line_id = derived_id("catch", interview.id, species_id)
        survey.commit("catch", [InterviewCatch(line_id, interview.id, species_id, kept, released)])
    return interview


def figure(estimate, se):
    return pytest.approx({"estimate": estimate, "se": se}, abs=1e-9)


@pytest.mark.parametrize(("second", "third", "se"), [((0, 2), (2, 0), 0), ((0, 0), (2, 2), 200)])
def test_total_catch_allows_for_kept_and_released_going_together(lake, command, second, third, se):
    """Kept and released each have an SE of 100, so a sum of variances would give 141 both times."""
    meet(lake, catch={"WAE": second})
    meet(lake, catch={"WAE": third})
    total = command("creel", lake.path)["total"]
    assert total["harvested"]["WAE"] == total["released"]["WAE"] == figure(100, 100)
    assert total["caught"]["WAE"] == figure(200, se)
    assert total["catch_rate"]["WAE"] == figure(1, se / 200)


def test_all_species_allows_for_species_going_together(lake, command):
    meet(lake, catch={"WAE": (2, 0), "YEP": (4, 0)})
    meet(lake)
    # Rates of 3 and 0 fish an hour have a mean of 1.5, with an SE of 1.5.
    assert command("creel", lake.path)["total"]["all_species"]["harvested"] == figure(300, 300)


def test_each_mode_has_its_own_totals(lake, command):
    count(lake, "boat")
    meet(lake, catch={"WAE": (1, 0)})
    meet(lake, catch={"WAE": (3, 3)}, mode="boat", party_size=3)
    boat, shore = command("creel", lake.path)["modes"]
    assert (boat["mode"], boat["angler_hours"]["estimate"]) == ("boat", 600)
    assert (boat["caught"]["WAE"]["estimate"], shore["caught"]["WAE"]["estimate"]) == (600, 100)


@pytest.mark.parametrize("by_party", [True, False])
def test_effort_and_rates_by_target_count_a_partys_anglers_but_the_party_once(
    lake, command, by_party
):
    if by_party:
        meet(lake, "WAE", {"WAE": (3, 0)}, party_size=3)
    else:
        for kept in (2, 1, 0):
            meet(lake, "WAE", {"WAE": (kept, 0)}, party="three", party_size=3, whole_party=False)
    meet(lake, "WAE", {"WAE": (2, 1), "YEP": (9, 0)})
    meet(lake, None, {"WAE": (1, 0), "YEP": (0, 2)})
    walleye, anything = command("creel", lake.path)["targets"]
    # Seekers fished 6 and 2 of the 10 hours. The residuals from 0.8 are 1.2, 0.4 and -1.6.
    share_se = math.sqrt((1.2**2 + 0.4**2 + 1.6**2) / (3 * 2)) / (10 / 3)
    assert (walleye["species"], walleye["parties"], walleye["anglers"]) == ("WAE", 2, 4)
    assert walleye["angler_hours"] == figure(160, 200 * share_se)
    # They caught 6 in 8 hours. The residuals from 0.75 are -1.5, 1.5 and 0.
    assert walleye["catch_rate"] == figure(0.75, math.sqrt(2 * 1.5**2 / (3 * 2)) / (8 / 3))
    assert walleye["harvest_rate"]["estimate"] == pytest.approx(5 / 8)
    assert (anything["species"], anything["percent_of_hours"]) == (None, pytest.approx(20))
    assert anything["catch_rate"] == figure(1.5, None)


def test_unfinished_trips_share_out_the_hours_by_anglers(lake, command):
    """A roving clerk is already likelier to meet a long trip, so its hours must not count twice."""
    meet(lake, "WAE", hours=9, complete=False)
    meet(lake, "YEP", hours=1, complete=False, party_size=3)
    targets = command("creel", lake.path)["targets"]
    hours = {one["species"]: one["angler_hours"]["estimate"] for one in targets}
    assert hours == pytest.approx({"YEP": 150, "WAE": 50})


def test_a_target_with_no_usable_trip_has_no_rate(lake, command):
    meet(lake, "WAE", {"WAE": (1, 0)}, hours=0.5, complete=False)
    [walleye] = command("creel", lake.path)["targets"]
    assert walleye["angler_hours"] == walleye["catch_rate"] == {"estimate": None, "se": None}
    assert "n/e" in command("creel", lake.path, text=True)


def measure(survey, interview, *inches, **fields):
    walleye = survey.setup.species.named("WAE").id
    blank = CreelFish("", interview and interview.id, None, walleye)._replace(**fields)
    survey.commit("measure", [blank._replace(id=new_id(), length=n * 2540) for n in inches])


def test_the_harvests_lengths_leave_out_released_and_speared_fish(lake, command):
    first, second = meet(lake, catch={"WAE": (3, 1)}), meet(lake, catch={"WAE": (1, 0)})
    measure(lake, first, 14, 15, 19)
    measure(lake, second, 20)
    measure(lake, first, 11, released=True)
    night = Spearing(new_id(), MONDAY, lake.setup.species.named("WAE").id, 1)
    lake.commit("spear", [night])
    measure(lake, None, 28, spearing_id=night.id)
    kept, released = command("creel", lake.path)["lengths"]
    # The parties' means of 16 and 20, weighted 3 and 1, are each 3 fish-inches from 17.
    assert kept["mean"] == figure(17, math.sqrt((9 + 9) / 2) / 2)
    assert (kept["measured"], kept["shortest"], kept["longest"]) == (4, 14, 20)
    assert kept["under_limit"] == 1  # 15.0 in is legal
    assert [group["from"] for group in kept["groups"]] == [14, 15, 19, 20]
    assert (released["fate"], released["mean"]) == ("released", figure(11, None))


def test_answers_are_tallied_everywhere_but_personal_ones_are_only_counted(lake, command, tmp_path):
    count(lake, "boat")  # the same five counts, of a second mode
    for lodging, rods in (("<b>Camp", 1), ("<b>camp ", 4), ("=Motel", None)):
        meet(lake, own=json.dumps({"postal_code": "49947", "lodging": lodging, "rods": rods}))
    found = command("creel", lake.path)
    postal_code, lodging, rods, weather = found["questions"]
    assert (postal_code["answered"], postal_code["answers"]) == (3, {})
    assert lodging["answers"] == {"<b>Camp": 2, "=Motel": 1}
    assert [rods[name] for name in ("answered", "mean", "least", "most")] == [2, 2.5, 1, 4]
    assert (weather["asked"], weather["answers"]) == (5, {"clear": 3, "rain": 1, "snow": 0})

    command("report", lake.path, tmp_path / "creel.pdf", "--creel")
    command("export", lake.path, tmp_path / "lake.xlsx")
    printed = " ".join(pdf_pages(tmp_path / "creel.pdf"))
    in_book = str(sheet(tmp_path / "lake.xlsx", "creel answers"))
    for text in (printed, in_book, str(found), command("creel", lake.path, text=True)):
        assert "<b>Camp" in text
        assert "49947" not in text


def sheet(path, name):
    headings, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_workbook_has_the_months_and_still_imports(lake, command, tmp_path):
    measure(lake, meet(lake, "WAE", {"WAE": (2, 2)}), 16)
    meet(lake)
    book = tmp_path / "lake.xlsx"
    command("export", lake.path, book)
    [june] = [row for row in sheet(book, "creel effort") if row["part"] == "2024-06"]
    assert (june["angler hours"], june["angler hours se"]) == (200, 0)
    catch = {(row["part"], row["species"]): row for row in sheet(book, "creel catch")}
    assert (catch["2024-06", "WAE"]["caught"], catch["shore", "WAE"]["caught se"]) == (200, 200)
    assert {row["species"] for row in sheet(book, "creel targets")} == {"WAE", "anything"}
    lake.close()
    assert command("import", lake.path, book)["added"] == 0


def test_party_size_can_be_weighted_by_trip_length_and_warns_until_it_is(lake, command):
    count(lake, "boat")
    for size, hours in [(1, 2), (3, 6)] * 2:
        meet(lake, mode="boat", party_size=size, hours=hours)

    def boat_hours_and_warnings():
        found = command("creel", lake.path)
        warnings = [one["message"] for one in found["warnings"] if one["code"] == "party-size"]
        return found["modes"][0]["angler_hours"]["estimate"], warnings

    # 8 boat hours held 20 angler hours, so a counted boat has 2.5 anglers and not 2.
    hours, [warning] = boat_hours_and_warnings()
    assert (hours, "14% too low" in warning) == (400, True)  # with the shore, 600 for 700
    edit.save_settings(lake, lake.setup.settings._replace(weight_party_size=True))
    assert boat_hours_and_warnings() == (500, [])


@pytest.mark.parametrize(
    "ink", [plotting.Ink(), plotting.Ink(ground="#10161c", text="#f0f0f0", main="#8fd0ff")]
)
def test_the_part_of_an_error_bar_inside_its_bar_can_be_seen(lake, ink):
    for kept in (3, 4, 5):
        meet(lake, catch={"WAE": (kept, 0)})  # 400 kept, with two SEs of 115
    season, walleye = creel.season(snapshot.read(lake.path)), lake.setup.species.named("WAE")
    drawn = []

    def plot(axes, ink):
        creel_plots.catch_by_month(season, walleye, axes, ink)
        drawn.append(axes)

    pixels = imread(io.BytesIO(plotting.draw(plot, (6, 3), 200, ink).png))
    [axes] = drawn
    bar = axes.patches[0]
    x, y = map(round, axes.transData.transform((bar.get_x() + bar.get_width() / 2, 350)))
    on_line, beside = pixels[-y, x, :3].mean(), pixels[-y, x + 8, :3].mean()
    assert abs(on_line - beside) > 0.5
