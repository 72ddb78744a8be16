"""The evening's answers, and how incomplete data follows the number."""

import pytest

from fieldapp import demo
from fieldapp.analysis import review, sign_off, snapshot, tonight
from tests.evening import lakes
from tests.support import APRIL, add_lift, in_memory, pdf_pages, record

LACKS = "crew South has no lifts after Apr 28 and the lift of F03 on Apr 29 is not finished"


def evening_of(data):
    return tonight.evening(data, data.days[-1], review.review(data))


@pytest.mark.parametrize("name", lakes.PLANS)
def test_each_survey_gets_its_plan(name):
    options, call = lakes.PLANS[name]
    assert evening_of(in_memory(lakes.survey(**options))).plan.call == call


def test_a_goal_that_is_met_with_a_loose_estimate_means_netting_on():
    evening = evening_of(in_memory(lakes.survey(days=3, goal=100)))
    assert evening.plan.call == "Keep netting"
    assert "The goal of 100 tags is met, but the CV is" in evening.plan.reason


def test_each_net_is_set_against_its_own_past_and_the_others(survey):
    catches = {
        "A": (30, 30, 30),
        "B": (30, 4, 2),
        "C": (30, 30, 3),
        "D": (30, 40, 50),
        "E": (28, 28, 56),
    }
    for site, counts in catches.items():
        for day, count in zip((13, 14, 15), counts, strict=True):
            nights = 2 if (site, day) == ("E", 15) else 1
            record(survey, day, f"wae 120*{count}", site=site, nights=nights, finished=True).close()
    add_lift(survey, site="F", day=14, finished=True)  # pulled the day before
    nets = evening_of(snapshot.read(survey.path)).nets
    assert [(net.site, net.state, net.today) for net in nets] == [
        ("B", "move", 2),
        ("C", "falling", 3),
        ("E", "fishing", 28),
        ("A", "fishing", 30),
        ("D", "fishing", 50),
    ]
    assert nets[0].earlier == [30, 4]


def test_incomplete_data_follows_the_number(demo_path, command, tmp_path):
    def codes(found):
        return {warning["code"]: warning["message"] for warning in found["warnings"]}

    for found in command("estimate", demo_path)["estimates"]:
        assert LACKS in codes(found)["data-incomplete"]
    assert LACKS in codes(command("season", demo_path)["species"][0])["data-incomplete"]
    earlier = command("estimate", demo_path, "--through", "2025-04-28")["estimates"][0]
    assert "data-incomplete" not in codes(earlier)
    command("report", demo_path, tmp_path / "day.pdf")
    page = pdf_pages(tmp_path / "day.pdf")[0]
    assert (LACKS in page, "Nothing to settle" in page) == (True, False)


def test_signing_off_says_that_a_crew_with_no_nets_out_has_finished(survey, command):
    def is_incomplete():
        warnings = command("estimate", survey.path)["estimates"][0]["warnings"]
        return "data-incomplete" in [warning["code"] for warning in warnings]

    add_lift(survey, 13, "F02", crew="South", finished=True)
    add_lift(survey, 14, finished=True)
    assert is_incomplete()
    sign_off.sign_off(survey, APRIL(14), "Leader")
    assert not is_incomplete()


def test_the_command_line_says_each_warning_once_and_only_of_species_that_were_caught(
    demo_path, survey, command
):
    text = command("estimate", demo_path, text=True)
    warnings = [line.strip() for line in text.splitlines() if line.strip().startswith("!")]
    assert len(warnings) == len(set(warnings)) >= 3
    assert "eliable" not in text
    record(survey, 13, "165+")
    assert "Northern pike" not in command("estimate", survey.path, text=True)
    assert "NOP" in [one["species"] for one in command("estimate", survey.path)["estimates"]]


def test_the_demo_shows_a_true_minimum_and_three_slips(demo_path, command):
    truth = demo.simulate(is_spawning=True).legal
    for through in range(23, 30):
        found = command(
            "estimate", demo_path, "--through", f"2025-04-{through}", "--group", "legal"
        )
        walleye = found["estimates"][0]["headline"]
        assert (walleye["verdict"], walleye["n"] < truth["WAE"]) == ("minimum-only", True)
    pike = found["estimates"][1]["headline"]
    assert (pike["verdict"], pike["lower"] < truth["NOP"] < pike["upper"]) == ("usable", True)
    findings = command("check", demo_path)["findings"]
    slips = [finding["code"] for finding in findings if finding["severity"] != "prompt"]
    assert slips == ["tag-unknown", "recapture-length", "recapture-sex"]
