import re

import pytest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog

from fieldapp.review.revisions import history_of
from fieldapp.ui.kit.table import TableView
from fieldapp.ui.questions.answer_field import AnswerField
from fieldapp.ui.questions.wording import in_window_words
from tests.support import sql

CODED = "date,site,specCode,length_in\n" + "".join(
    f"2024-04-13,F01,{code},{length}\n" for code, length in [(71, 16.5), (71, 17), (82, 9), (82, 8)]
)
PLAIN = "date,site,species,length_in\n" + "".join(
    f"2024-04-13,F01,WAE,{length}\n" for length in (14.1, 15.2, 16.3, 17.4)
)


@pytest.fixture
def importer(launch, blank, monkeypatch):
    """A user of a blank survey, whose `choose` opens some files for import."""
    user = launch(blank)

    def choose(*paths):
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
        user.tap("Setup", "Import…")
        user.settle()

    user.choose = choose
    return user


def step(user, *keys):
    for key in keys:
        user.press(key)
        user.settle()


def answers(user):
    """Return the line that each list on the page shows, by the list's name."""
    return {field.label: field.combo.currentText() for field in user.shown(AnswerField)}


def pick(user, name, start):
    """Choose from a list by the arrow keys."""
    combo = next(one for one in user.shown(QComboBox) if one.accessibleName().startswith(name))
    combo.setFocus()
    user.press("Home")
    for _ in range(combo.count()):
        if not combo.currentText().startswith(start):
            user.press("Down")
    assert combo.currentText().startswith(start)
    user.settle()


def tables(user):
    return [list(view.rows.records) for view in user.shown(TableView)]


def test_codes_are_answered_by_keys_and_kept_as_a_recipe(importer, blank, write):
    user = importer
    user.choose(write(CODED))
    assert answers(user) == {"71 (2 rows)": "Choose…", "82 (2 rows)": "Choose…"}
    user.type("Walleye")
    step(user, "Return")
    assert "1 answer is still needed" in user.text
    assert QApplication.focusWidget().accessibleName() == "82 (2 rows)"
    user.press("End", "Tab")
    user.type("Spotted bass")
    step(user, "Return")
    assert "4 fish of 2 species, in 1 lift on 1 day" in user.text
    assert "✔" not in user.text
    assert sql(blank, "SELECT * FROM catch") == []
    step(user, "Ctrl+I", "Ctrl+S")
    user.enter("Kansas")
    assert "4 fish of 2 species, in 1 lift on 1 day" in user.text
    named = "SELECT name, count(*) FROM fish JOIN species ON species.id = species_id GROUP BY name"
    assert sql(blank, named) == [("Spotted bass", 2), ("Walleye", 2)]
    step(user, "Esc", "Ctrl+Z")
    assert sql(blank, "SELECT * FROM catch") == []

    user.choose(write(CODED.replace("-13", "-14"), "next.csv"))
    assert "2 answers are still needed" in user.text
    user.press("Ctrl+R", "K")
    step(user, "Return")
    assert "Recipe: Kansas" in user.text
    assert "Would add 4 rows" in user.text


def test_a_follow_up_goes_with_the_answer_that_raised_it(importer, blank, write):
    user = importer
    rows = [f"Alder,2024-04-13,{gear},WAE,15\nBirch,2024-04-13,fyke,WAE,16\n" for gear in "QQQ"]
    user.choose(write("lake,date,gear,species,length_in\n" + "".join(rows)))
    pick(user, "lake", "Only Alder")
    pick(user, "Q (3 rows)", "Leave its rows out")
    pick(user, "lake", "Only Birch")
    assert list(answers(user)) == ["lake"]
    step(user, "Return")
    assert "3 left out by the choice of rows" in user.text
    step(user, "Ctrl+S")
    user.enter("Birch")
    assert "gear:Q" not in (user.window.shell.laptop.folder / "recipes/Birch.json").read_text()
    step(user, "Ctrl+B")
    pick(user, "lake", "Only Alder")
    assert answers(user)["Q (3 rows)"] == "Leave its rows out"


def test_the_codes_of_another_year_are_not_asked_about(importer, write):
    rows = ["2024-04-13,fyke,WAE,15\n", "2019-04-13,Q,WAE,16\n"] * 3
    importer.choose(write("date,gear,species,length_in\n" + "".join(rows)))
    assert answers(importer) == {"date": "Only 2024: 3 rows  (likely)"}


def test_a_date_and_a_species_are_typed_by_touch(importer, blank, write):
    user = importer
    user.choose(write("site,length_in\nF01,16.5\nF01,17.5\n", "walleye.csv"))
    assert "The same for every row: Walleye  (likely)" in answers(user).values()
    pick(user, "It has no date", "The same for every row")
    user.tap("Continue")
    user.settle()
    user.tap("Keyboard", *"2024-04-13", "Continue")
    user.settle()
    user.settle()
    user.tap("Import")
    user.settle()
    assert sql(blank, "SELECT DISTINCT date, species FROM catch") == [("2024-04-13", "WAE")]


def test_a_corrected_sheet_shows_every_difference_and_the_history_its_row(importer, blank, write):
    user = importer
    rows = [f"2024-04-13,F01,WAE,{14 + n / 10},{7000 + n}\n" for n in range(40)]
    sheet = "date,site,species,length_in,tag_applied\n"
    user.choose(write(sheet + "".join(rows), "fish.csv"))
    step(user, "Ctrl+I", "Esc")
    rows[:12] = [row.replace(",14.", ",24.").replace(",15.", ",25.") for row in rows[:12]]
    user.choose(write(sheet + "".join(rows), "fish.csv"))
    assert list(answers(user).values()) == ["Take the file's values  (likely)"]
    (differences,) = tables(user)
    assert [int(cells[0]) for cells in differences] == list(range(2, 14))
    step(user, "Return", "Ctrl+I")
    assert sql(blank, "SELECT count(*), sum(length_in > 20) FROM catch") == [(40, 12)]

    [(fish_id,)] = sql(blank, "SELECT fish_id FROM catch WHERE tag_applied = '7011'")
    history = history_of(user.window.survey, fish_id)
    assert [text.what.endswith("(from fish.csv, row 13)") for text in history] == [True, True]


def test_rejected_rows_are_marked_with_the_marks_that_they_cost(importer, blank, write):
    user = importer
    user.choose(write("date,species,length_in,tag_applied\n2024-04-13,WAE,16,1\nsoon,WAE,17,2\n"))
    assert "include 1 newly marked fish" in user.text
    assert tables(user)[0][1][:2] == ["✖ 3", "✖ soon"]
    user.tap("Import, skipping 1")
    user.settle()
    assert sql(blank, "SELECT tag_applied FROM catch") == [("1",)]


def test_a_column_is_kept_and_rows_are_chosen(importer, blank, write):
    user = importer
    user.choose(
        write(
            "date,site,species,length_in,weather\n2024-04-13,A,WAE,16,sun\n2024-04-13,B,WAE,17,rain\n"
        )
    )
    assert ["weather", "Not used", "sun, rain"] in tables(user)[0]
    user.press("Ctrl+M")
    pick(user, "weather", "Keep it as an own field of the lift")
    step(user, "Return", "Ctrl+O")
    user.type("site")
    user.press("Tab")
    user.type("B")
    step(user, "Return", "Ctrl+I")
    [(site, own)] = sql(blank, "SELECT site, lift_own FROM catch")
    assert (site, "rain" in own) == ("B", True)


def test_columns_that_were_remembered_are_offered_and_never_applied_unasked(importer, write):
    user = importer
    remembered = {"length_in": "ignore", "Old mark": "tag_seen"}
    user.window.shell.laptop.remember(import_maps=remembered)
    user.choose(write(PLAIN))
    assert tables(user)[0][-1][1] == "Total length in inches"
    user.press("Ctrl+R", "C")
    step(user, "Return")
    assert tables(user)[0][-1][1] == "Not used"
    step(user, "Ctrl+I")
    assert user.window.shell.laptop.get("import_maps") == remembered


def test_a_model_asks_on_the_same_page(launch, path, write):
    table = write(
        "lake,age,kept,u\nAlder,4,100,0.25\nAlder,5,50,0.25\nBirch,4,9,0.1\nBirch,5,3,0.1\n"
    )
    user = launch(path)
    user.tap("Season", "Models", "Biomass")
    user.settle()
    user.press("I", "C")
    user.fill(file=str(table))
    step(user, "Return")
    user.settle()
    assert len(answers(user)) == 2
    pick(user, "lake", "Only Alder")
    step(user, "Return")
    assert tables(user)[0][-1][:3] == ("Total", "", "600")


@pytest.mark.parametrize(
    "message",
    [
        "it was taken for electrofishing. Otherwise give --set gear=NAME.",
        "2 rows stayed out. To add them again, give --add-deleted.",
        "“x” is not known. --add-species adds every unknown name.",
        "It is odd. Some later wording might give --times clock.",
    ],
)
def test_no_option_of_the_command_line_is_named(message):
    reworded = in_window_words(message)
    assert reworded.startswith(message.partition(".")[0])
    assert not re.search(r"--\w", reworded)
