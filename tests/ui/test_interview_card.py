"""The interview card, worked by keys and by taps: what it shows is what is saved."""

import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QApplication

from fieldapp.survey.setup import edit
from fieldapp.ui.kit.button import Button
from tests.support import sql

CATCH = """
    SELECT interview.entered, code, harvested, released FROM interview_catch
    JOIN interview ON interview.id = interview_id JOIN species ON species.id = species_id
    ORDER BY 1, 2
"""
FISH = "SELECT length / 254, released FROM creel_fish ORDER BY entered"
STARTS = "SELECT start FROM interview ORDER BY entered"


@pytest.fixture
def clerk(launch, survey, set_clock):
    """Give a function that opens Interviews, under a protocol with some settings changed."""
    set_clock("2024-06-03 16:00")

    def start(**changed):
        edit.save_settings(survey, survey.setup.settings._replace(**changed))
        survey.close()
        user = launch(survey.path)
        user.tap("Creel", "Interviews")
        user.tab = user.window.workspace.tab_page
        return user

    return start


def keys(user, text):
    """Press keys that are separated by spaces. A full stop alone is Enter."""
    for word in text.split():
        if word == "." or word[0].isupper():
            user.press("Return" if word == "." else word)
        else:
            user.type(word)
            QApplication.processEvents()


def on_card(user):
    buttons = [one for one in user.tab.card.findChildren(Button) if not one.isHidden()]
    return [button.accessibleName() for button in buttons]


@pytest.mark.parametrize(
    ("typed", "catch", "fish"),
    [
        ("F1 2+ F2 1- . .", [("NOP", 0, 1), ("WAE", 2, 0)], []),
        ("+2 . .", [("WAE", 2, 0)], []),
        ("+2-3 . .", [("WAE", 2, 3)], []),
        ("165 . 170 . .", [("WAE", 2, 0)], [(165, 0), (170, 0)]),
        ("165 . 170 . Backspace .", [("WAE", 1, 0)], [(165, 0)]),
        ("3+ . +165 . .", [("WAE", 3, 0)], [(165, 0)]),
        ("16.5+ . 12.5- . .", [("WAE", 1, 1)], [(165, 0), (125, 1)]),
        ("165 . 170 . Left Left 180 . .", [("WAE", 2, 0)], [(180, 0), (170, 0)]),
        ("3- . -120 . .", [("WAE", 0, 3)], [(120, 1)]),
        ("165 F2 -200 . .", [("NOP", 0, 1), ("WAE", 1, 0)], [(165, 0), (200, 1)]),
        ("165 F2 1- . Backspace .", [("WAE", 1, 0)], [(165, 0)]),
        ("2 F2 1- . . Backspace + .", [("NOP", 0, 1), ("WAE", 2, 0)], []),
    ],
)
def test_a_catch_as_clerks_type_it(clerk, path, typed, catch, fish):
    keys(clerk(), f"1 . 630 . . {typed}")
    assert ([row[1:] for row in sql(path, CATCH)], sql(path, FISH)) == (catch, fish)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("2 .", "2 needs + for kept"),
        ("16 .", "A length of 16 inches is 160"),
        ("-85 .", "For 85 fish it must be 85-, and for a length -8.5"),
        ("165- . .", "165 walleye released is a great many"),
        ("1- . -120 . -130 . .", "2 walleye examined, 1 released"),
    ],
)
def test_what_could_mean_two_things_is_not_saved(clerk, path, typed, words):
    user = clerk()
    keys(user, f"1 . 630 . . {typed}")
    assert words in user.text
    assert sql(path, STARTS) == []


def test_the_next_angler_is_asked_for_and_does_not_look_done(clerk):
    user = clerk()
    keys(user, "3 . 630 .")
    assert "Finished" in [one.accessibleName() for one in user.shown(Button)]
    assert "Kept" not in [one.accessibleName() for one in user.shown(Button)]
    keys(user, ". 2+ . .")
    shown = user.tab.readout.shown
    assert shown[:3] == (
        "plain",
        "✔ Angler 1 is saved. Now angler 2 of 3",
        "What did angler 2 catch?",
    )
    assert on_card(user)[5:] == ["Angler 1", "Walleye", "2 kept", "0 released", "Angler 2"]


@pytest.mark.parametrize("is_saved_first", [False, True])
@pytest.mark.parametrize(
    ("reach", "starts"),
    [("following", [390, 480, 480]), ("angler", [390, 480, 390]), ("party", [480, 480, 480])],
)
def test_a_changed_start_reaches_as_far_as_the_form_says(
    clerk, path, is_saved_first, reach, starts
):
    user = clerk()
    keys(user, "3 . 630 . . . . . Down Down ." if is_saved_first else "3 . 630 . . .")
    user.press("Ctrl+E")
    user.fill(start="800")
    user.page.fields["reach"].setFocus()
    user.press(*["Down"] * ["following", "angler", "party"].index(reach))
    keys(user, ". ." if is_saved_first else ". . .")
    assert [start for (start,) in sql(path, STARTS)] == starts


def test_every_value_is_changed_by_taps_even_a_saved_anglers(clerk, path):
    user = clerk()
    user.tap("Anything", "2", "Enter", "6", "3", "0", "Enter", "Finished", "Enter")
    user.tap("Kept", "3", "Enter", "1", "6", "5", "Enter", "1", "7", "0")
    user.tap("17.0 in kept", "It was released", "16.5 in kept", "1", "8", "0", "Enter", "Enter")
    user.tap("3 kept", "2", "Enter", "Enter")  # which opens angler 1, and comes back to angler 2
    user.tap("Released", "Enter", "06:30 started", "7", "0", "0", "Enter")
    user.tap("Yellow perch", "2", "Kept")
    row_button = [one for one in user.tab.card.findChildren(Button) if one.label == "Yellow perch"]
    row_button[-1].click()
    QApplication.processEvents()
    user.tap("Northern pike", "Enter")
    assert sql(path, FISH) == [(180, 0), (170, 1)]
    assert sql(path, CATCH) == [(1, "WAE", 2, 1), (2, "NOP", 2, 0), (2, "WAE", 0, 1)]
    assert sql(path, "SELECT DISTINCT start, complete, target_id FROM interview") == [
        (420, 1, None)
    ]


def test_a_protocol_that_takes_the_catch_by_party(clerk, path):
    user = clerk(catch_by="party")
    keys(user, "3 . 630 . . 12+ . . 2 . 700 . . 11+ . .")
    assert "A party of 2 kept 11 walleye (limit 5 each, or 10 in all)" in user.text
    keys(user, "Backspace 10+ . . 4 . 800 . . Ctrl+R")
    assert sql(path, "SELECT party_size, whole_party FROM interview ORDER BY entered") == [
        (3, 1),
        (2, 1),
    ]
    assert sql(path, "SELECT count(*) FROM decline") == [(4,)]


def test_a_party_that_all_refuse_is_over(clerk, path):
    user = clerk()
    keys(user, "4 Ctrl+R 2 . Ctrl+R Ctrl+R 3 . Ctrl+R 630 . . . .")
    assert (sql(path, STARTS), sql(path, "SELECT count(*) FROM decline")) == ([(390,)] * 2, [(7,)])
    assert user.tab.readout.shown.headline == "How many anglers?"


def test_correcting_an_old_party_leaves_the_next_ones_mode_alone(clerk, path):
    keys(clerk(), "1 . 630 . . . F9 Down . 1+ . . 1 . 700 . . .")
    assert sql(path, "SELECT mode FROM interview ORDER BY entered") == [("boat",), ("shore",)]


def test_lines_that_wait_stay_in_view_while_the_held_one_is_corrected(clerk):
    user = clerk()
    keys(user, "1 . 630 . . 17 . 170 . Backspace")
    assert "will be entered after it: 170" in user.text


def test_own_questions_are_asked_in_turn(clerk, path):
    fields = {
        "home": {"type": "choice", "choices": ["local", "visitor"]},
        "postal_code": {"type": "text"},
    }
    user = clerk(fields={"interview": fields})
    keys(user, "2 . 630 . . 1 . Backspace v . 2+ .")
    assert "That looks like a catch" in user.text
    keys(user, "49911 . 2+ . .")
    user.tap("local", "Enter", "Enter")
    assert [
        json.loads(own) for (own,) in sql(path, "SELECT own FROM interview ORDER BY entered")
    ] == [
        {"home": "visitor", "postal_code": "49911"},
        {"home": "local"},
    ]


def as_saved(path):
    """Return the last saved party as its card should have read, worked out from the tables."""
    query = """
        SELECT id, party_size, start, "end", complete FROM interview WHERE party = (
            SELECT party FROM interview ORDER BY entered DESC LIMIT 1) ORDER BY entered
    """
    words = []
    party = sql(path, query)
    for number, (interview_id, *_) in enumerate(party, start=1):
        words.append(f"Angler {number}")
        lines = f"""
            SELECT species_id, name, harvested, released FROM interview_catch JOIN species
            ON species.id = species_id WHERE interview_id = '{interview_id}' ORDER BY tile
        """
        for species_id, name, kept, released in sql(path, lines):
            words += [name, f"{kept} kept", f"{released} released"]
            fish = f"""
                SELECT length, released FROM creel_fish WHERE interview_id = '{interview_id}'
                AND species_id = '{species_id}' ORDER BY entered
            """
            for length, was_released in sql(path, fish):
                words.append(f"{length / 2540:.1f} in {'released' if was_released else 'kept'}")
    return words


TAPS = range(2, 12)  # each is a tap on that button of the card
STROKES = st.sampled_from(
    [
        *("1", "+", "-", "2+", "1-", "165", "-170", "*", ".", ".", "Backspace", "Up", "Esc"),
        *("+ .", "2- .", "180 .", "250 .", "1 .", "0 .", "F1", "F2", "F5", "F9", "F12", "Delete"),
        *TAPS,
    ]
)


def test_what_the_card_shows_is_what_is_saved(clerk, path):
    user = clerk()
    survey, interviewer = user.window.survey, user.tab.clerk
    commits, compared = [], []
    survey.listeners.append(commits.append)

    @settings(max_examples=20, derandomize=True, deadline=None, suppress_health_check=HealthCheck)
    @given(st.lists(STROKES, min_size=4, max_size=12))
    def work(strokes):
        while interviewer.waiting or interviewer.step != "party" or user.tab.line.text():
            keys(user, "Delete" if interviewer.waiting and not user.tab.line.text() else "Esc")
        keys(user, "3 . 630 . . 165 .")
        one_by_one = [key for one in strokes for key in ([one] if one in TAPS else one.split())]
        for stroke in [*one_by_one, ".", ".", "F12"]:
            if interviewer.step != "catch":
                return
            shown, is_typing_ahead = on_card(user), bool(interviewer.waiting)
            has_errors = "✖" in user.text  # F12 moves an impossible length to the fish's note
            commits.clear()
            if stroke in TAPS:
                buttons = [b for b in user.tab.card.findChildren(Button) if not b.isHidden()]
                buttons[stroke % len(buttons)].click()
                QApplication.processEvents()
            else:
                keys(user, stroke)
            if commits and not (is_typing_ahead or has_errors):
                assert shown[5:] == as_saved(path)
                compared.append(shown)

    work()
    assert sum(len(shown) > 8 for shown in compared) >= 10
