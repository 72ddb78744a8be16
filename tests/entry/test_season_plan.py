import datetime as dt
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from db.records import Count, MissedCount, Period, Shift, Site
from fieldapp import values
from fieldapp.entry.creel import daylight, lake_position, scheduling, season_plan
from fieldapp.entry.creel.season_plan import Season
from fieldapp.errors import InputError
from fieldapp.protocol import calendar
from fieldapp.survey.setup.outline import Position, shoreline_from_points

day = dt.date.fromisoformat
GOGEBIC = Position(46.5, -89.58)
MICHIGAMME = Position(46.52, -88.08)
SEATTLE = Position(47.6, -122.3)
TROMSO = Position(69.65, 18.96)


def season(first, last, water="open", timezone="America/Detroit", position=GOGEBIC, **more):
    return Season(water, day(first), day(last), timezone, position, **more)


def set_up(survey, *args, **more):
    season_plan.save(survey, season_plan.plan(survey, season(*args, **more)))


def spans(periods):
    return [(one.name, str(one.first_day), str(one.last_day)) for one in periods]


# The United States Naval Observatory's times, as quoted on alicesastroinfo.com (Seattle) and
# aquakerwitch.blogspot.com (Ann Arbor).
@pytest.mark.parametrize(
    ("place", "timezone", "date", "sunrise", "sunset"),
    [
        (SEATTLE, "America/Los_Angeles", "2013-06-20", "5:11", "21:11"),
        (SEATTLE, "America/Los_Angeles", "2016-12-21", "7:55", "16:20"),
        (Position(42.28, -83.74), "America/Detroit", "2009-06-21", "5:59", "21:15"),
    ],
)
def test_sunrise_and_sunset_are_the_published_ones(place, timezone, date, sunrise, sunset):
    published = (values.time(sunrise), values.time(sunset))
    assert daylight.sun_up(place, day(date), timezone) == pytest.approx(published, abs=1)


def test_the_hours_are_near_those_that_the_michigan_reports_chose(survey):
    # F in Table 4 of the Lake Gogebic report, and in Table 2 of the Lake Michigamme report.
    differences = []
    for wanted, published in (
        (season("2005-05-15", "2005-09-30"), [15, 16, 16, 15, 13]),
        (season("2005-12-22", "2006-03-27", "ice"), [12, 11, 11, 13]),
        (season("2006-05-15", "2006-09-30", position=MICHIGAMME), [16, 16, 16, 16, 14]),
    ):
        periods = season_plan.plan(survey, wanted).new
        differences += [one.hours - hours for one, hours in zip(periods, published, strict=True)]
    assert [one for one in differences if abs(one) > 1] == [-2]  # Gogebic's December


def test_a_winter_crosses_the_year_and_its_stubs_join_their_neighbours(survey):
    plan = season_plan.plan(survey, season("2026-11-28", "2027-04-03", "ice"))
    assert spans(plan.new) == [
        ("Nov 28–Dec 31", "2026-11-28", "2026-12-31"),
        ("January", "2027-01-01", "2027-01-31"),
        ("February", "2027-02-01", "2027-02-28"),
        ("Mar 1–Apr 3", "2027-03-01", "2027-04-03"),
    ]
    assert {one.modes for one in plan.new} == {"open_ice,shanty"}
    assert any("The clocks change on Mar 14" in note for note in plan.notes)
    assert survey.setup.periods == []


def test_polar_days_and_nights(survey):
    def only(first, last):
        wanted = season(first, last, timezone="Europe/Oslo", position=TROMSO)
        (period,) = season_plan.plan(survey, wanted).new
        return period.hours, period.shifts

    assert only("2026-06-01", "2026-06-30") == (24, "00:00-12:00, 12:00-24:00")
    # The sun is highest at about 11:40.
    assert only("2026-12-01", "2026-12-31") == (4, "09:30-11:30, 11:30-13:30")
    # At midsummer in Fairbanks the sun sets after midnight, and rises at about 3.
    rises, sets = daylight.sun_up(Position(64.84, -147.72), day("2026-06-21"), "America/Anchorage")
    assert (rises // 60, sets // 60) in ((2, 24), (3, 24))


@settings(max_examples=60)
@given(
    first=st.dates(day("2023-01-01"), day("2028-01-01")),
    length=st.integers(0, 75),
    latitude=st.floats(-90, 90),
    longitude=st.floats(-180, 180),
    timezone=st.sampled_from(["", "America/Detroit", "Pacific/Kiritimati", "Asia/Kathmandu"]),
    full_shifts=st.booleans(),
)
def test_any_season_is_covered_once_by_days_and_by_shifts(
    survey, first, length, latitude, longitude, timezone, full_shifts
):
    last = first + dt.timedelta(length)
    place = Position(latitude, longitude)
    periods = season_plan.plan(survey, Season("ice", first, last, timezone, place, full_shifts)).new
    days = [one for period in periods for one in calendar.days_of(period)]
    assert days == [first + dt.timedelta(n) for n in range(length + 1)]
    for period in periods:
        assert (period.last_day - period.first_day).days >= min(9, length)
        (start, early_end), (late_start, end) = scheduling.shifts_of(period)
        if daylight.fits_zone(place, first.year, timezone):
            assert end - start == period.hours * 60
            assert late_start <= early_end if full_shifts else late_start == early_end


def test_periods_that_exist_are_kept_or_replaced(survey):
    june = Period("", "June", day("2024-06-01"), day("2024-06-25"), hours=12)
    scheduling.save_period(survey, june)
    plan = season_plan.plan(survey, season("2024-05-28", "2024-07-31"))
    assert spans(plan.new) == [
        ("May", "2024-05-28", "2024-05-31"),
        ("Jun 26–Jul 31", "2024-06-26", "2024-07-31"),
    ]
    assert "May has only 4 days" in plan.notes[0]
    with pytest.raises(InputError, match="in a period already"):
        set_up(survey, "2024-06-02", "2024-06-20")

    survey.commit("count", [Count("c", day("2024-06-03"), 600, "", "boat", 3)])
    plan = season_plan.plan(survey, season("2024-06-01", "2024-07-31", replace=True))
    assert "There are counts in June" in plan.warnings[0]
    season_plan.save(survey, plan)
    assert [one.last_day for one in survey.setup.periods] == [day("2024-06-30"), day("2024-07-31")]
    assert all(one.last_day < other.first_day for one, other in pairwise(survey.setup.periods))


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        (season("2024-12-15", "2024-03-15"), "ends before it starts"),
        (season("2024-12-15", "2026-03-15"), "at most a year"),
        (season("2024-05-15", "2024-06-15", timezone="Central"), "not a time zone"),
        (season("2024-05-15", "2024-06-15", timezone="", position=None), "latitude and longitude"),
    ],
)
def test_a_season_that_cannot_be_is_refused(survey, wanted, cause):
    with pytest.raises(InputError, match=cause):
        season_plan.plan(survey, wanted)


def test_a_longitude_without_its_sign_draws_a_warning(survey):
    wanted = season("2024-05-15", "2024-06-15", position=Position(46.5, 89.58))
    assert "needs a W or a minus" in season_plan.plan(survey, wanted).warnings[0]
    nome = season("2024-05-15", "2024-06-15", "open", "America/Nome", Position(64.5, -165.4))
    assert season_plan.plan(survey, nome).warnings == []


def test_the_position_comes_from_the_survey_or_else_from_its_time_zone(survey):
    assert lake_position.of_survey(survey) is None
    plan = season_plan.plan(survey, season("2024-06-01", "2024-06-30", position=None))
    assert "the daylight of Detroit" in plan.notes[0]
    assert lake_position.of_zone("America/Detroit").position == pytest.approx((42.3, -83), abs=0.1)
    survey.commit("shore", [shoreline_from_points([(46, -89), (47, -89), (47, -90)])])
    assert lake_position.of_survey(survey).position == (46.5, -89.5)
    longitudes = (-89.6, -89.5, 89.55)  # the last has lost its sign
    survey.commit("sites", [Site(str(one), str(one), 46.4, one) for one in longitudes])
    assert lake_position.of_survey(survey).position == (46.4, -89.5)
    set_up(survey, "2024-06-01", "2024-06-30", position=MICHIGAMME)
    assert lake_position.of_survey(survey).position == MICHIGAMME


def test_a_schedule_says_when_it_is_out_of_date_and_keeps_its_days(survey, set_clock):
    def redraw():
        scheduling.make_schedule(survey, scheduling.seed_in_use(survey))
        assert scheduling.out_of_date(survey) == ""

    set_clock("2024-05-01 08:00")
    set_up(survey, "2024-05-15", "2024-06-20")
    redraw()
    printed = set(survey.store.all(Shift))
    set_up(survey, "2024-12-15", "2024-12-31", "ice")
    assert scheduling.out_of_date(survey) == "No days are drawn for December."
    redraw()
    assert printed < set(survey.store.all(Shift))
    for change, words in (
        ({"last_day": day("2024-06-30")}, "June was drawn before a change"),
        ({"shifts": "600-1400, 1400-2200"}, "June was drawn before a change"),
        ({"last_day": day("2024-06-10")}, "no longer in a period"),
    ):
        scheduling.save_period(survey, survey.setup.periods[1]._replace(**change))
        assert words in scheduling.out_of_date(survey)
        redraw()


def test_a_day_whose_count_was_missed_is_not_drawn_again(survey):
    set_up(survey, "2024-06-01", "2024-06-30")
    scheduling.make_schedule(survey, seed=1)
    survey.commit("miss", [MissedCount("m", day("2024-06-01"), 600, "", "boat", "Fog")])
    scheduling.make_schedule(survey, seed=2)
    assert [str(shift.day) for shift in survey.store.all(Shift) if shift.seed == 1] == [
        "2024-06-01"
    ]
