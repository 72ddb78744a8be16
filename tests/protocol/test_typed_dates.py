import contextlib
import datetime as dt
import locale

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp.errors import InputError
from fieldapp.protocol import typed_dates
from fieldapp.protocol.typed_dates import computer_order, in_year, nearest_to, on_or_after, read
from tests.support import record

DECEMBER_1 = dt.date(2026, 12, 1)
IN_2026 = in_year(2026)


@pytest.mark.parametrize("order", ["month first", "day first", "year first"])
def test_a_date_that_can_be_only_one_day_is_read_on_any_computer(order, date_order):
    date_order(order)
    for text in [
        "2026-12-01",
        "2026/12/1",
        "20261201",
        "Dec 1",
        "dec1",
        "1 Dec 2026",
        "1-DEC-26",
        "December 1st, 2026",
        "1st of December",
        "Dec. 1 26",
        "2026 Dec 1",
        "Tue Dec 1, 2026",
        "tuesday 1 dec",
    ]:
        assert read(text, IN_2026) == (DECEMBER_1, None), text
    for text in ("12/25/2026", "25.12.2026", "12/25", "25 12"):
        assert read(text, IN_2026) == (dt.date(2026, 12, 25), None), text
    assert read("5/5", IN_2026) == (dt.date(2026, 5, 5), None)


@pytest.mark.parametrize("text", ["12/1/2026", "12/1", "12-1-26", "12.01.2026"])
def test_a_date_that_could_be_two_days_goes_by_the_computer_and_says_so(text, date_order):
    assert read(text, IN_2026).words == "Tue Dec 1, 2026 (month first)"
    date_order("day first")
    assert read(text, IN_2026).words == "Mon Jan 12, 2026 (day first)"
    date_order("year first")
    with pytest.raises(InputError, match=r"could be Dec 1 or Jan 12|which part"):
        read(text, IN_2026)


@pytest.mark.parametrize(
    ("written", "order"),
    [
        ("11/22/2033", "month first"),
        ("22/11/33", "day first"),
        ("22.11.2033", "day first"),
        ("2033-11-22", "year first"),
        ("2033年11月22日", "year first"),
    ],
)
def test_a_region_is_known_by_how_it_writes_a_date(written, order):
    assert typed_dates.order_of(written) == order


def test_asking_the_computer_leaves_the_names_of_months_alone():
    before = locale.setlocale(locale.LC_TIME)
    assert computer_order.__wrapped__() in ("month first", "day first", "year first")
    assert locale.setlocale(locale.LC_TIME) == before


def test_a_missing_year_is_supplied(set_clock):
    assert read("Jan 5", nearest_to(DECEMBER_1)).day == dt.date(2027, 1, 5)
    assert read("Aug 5", nearest_to(DECEMBER_1)).day == dt.date(2026, 8, 5)
    assert read("Dec 30", nearest_to(dt.date(2027, 1, 2))).day == dt.date(2026, 12, 30)
    assert read("Nov 30", on_or_after(DECEMBER_1)).day == dt.date(2027, 11, 30)
    assert read("Dec 1", on_or_after(DECEMBER_1)).day == DECEMBER_1
    assert read("4/13/98", IN_2026).day == dt.date(1998, 4, 13)
    set_clock("2027-01-01 08:00")
    assert read("Yesterday", IN_2026).day == dt.date(2026, 12, 31)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2/30", "no such date"),
        ("Feb 29", "no such date"),
        ("13/13/2026", "no such date"),
        ("0/5", "no such date"),
        ("12/1/202", "not a date"),
        ("Dec 2026", "not a date"),
        ("Ju 5", "not a date"),
        ("165", "not a date"),
        ("12:01", "not a date"),
        ("Mon Dec 1", "Tue Dec 1, 2026 is not a Monday"),
    ],
)
def test_what_is_no_date_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, IN_2026)


@given(st.dates(dt.date(1950, 1, 1), dt.date(2199, 12, 31)))
def test_any_day_reads_back_however_it_is_written(day):
    for form in ("%Y-%m-%d", "%m/%d/%Y", "%m-%d-%y", "%b %d", "%d %B %Y", "%a %b %d, %Y"):
        if day.year < 2100 or "%y" not in form:
            assert read(day.strftime(form), nearest_to(day)).day == day


@given(st.text("0123456789/-. decmar²٣", max_size=12))
def test_any_text_is_a_date_or_a_refusal(text):
    with contextlib.suppress(InputError):
        assert 1800 <= read(text, nearest_to(DECEMBER_1)).day.year <= 2200


def test_a_command_takes_a_typed_date_and_says_how_it_was_read(survey, capsys):
    from fieldapp import cli

    record(survey, 11, "165+")
    record(survey, 13, "170+")
    survey.close()
    outputs = []
    for text in ("2024-04-12", "4/12", "2024-04-13"):
        assert cli.run(["summary", str(survey.path), "--through", text, "--json"]) == 0
        outputs.append(capsys.readouterr())
    assert outputs[0].out == outputs[1].out != outputs[2].out
    assert outputs[0].err == ""
    assert outputs[1].err == "4/12 was read as Fri Apr 12, 2024 (month first).\n"
