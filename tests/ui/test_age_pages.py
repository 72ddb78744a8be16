"""Reading an implausible age, and the headlines of the Growth and Mortality pages."""

from tests.support import sql


def test_an_implausible_age_is_held_without_showing_the_length(launch, blank, command, write):
    catch = "date,species,length_in,sample\n2024-04-13,WAE,16.7,N-001\n2024-04-13,WAE,18.3,N-002\n"
    command("import", blank, write(catch))
    user = launch(blank)
    user.press("Ctrl+4", "F5")
    user.settle()
    user.enter("Ann", "44")
    user.press("Return")  # a second Enter is no answer to the warning
    assert "seldom lives past 30" in user.text
    assert "16.7" not in user.text
    assert sql(blank, "SELECT age FROM age_reading") == []
    user.press("Backspace", "Return")
    user.settle()
    user.enter("31")
    user.press("F12")
    assert sql(blank, "SELECT age FROM age_reading ORDER BY age") == [(4,), (31,)]
    assert sql(blank, "SELECT code FROM override") == [("age-unusual",)]
    user.press("F7")
    user.settle()
    assert "No ages yet" in user.text


def test_growth_and_mortality_lead_with_their_figures(launch, demo_path, command):
    groups = command("ages", demo_path, "--species", "WAE")["species"][0]["groups"]
    user = launch(demo_path)
    user.press("Ctrl+4", "F6")
    user.settle()
    assert f"Full-grown length: males {groups['M']['growth']['l_inf']:.1f} in" in user.text
    user.press("F7", "G", "2")
    user.settle()
    weighted = groups["M"]["mortality"]["estimates"]["weighted"]
    assert f"{weighted['annual_mortality']:.0%} of males die each year" in user.text
    assert "Z by the ages chosen, males" in user.text
