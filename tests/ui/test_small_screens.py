"""Every page fits a small laptop at any scaling, and a tablet that is held upright."""

import io

import pytest
from matplotlib.image import imread
from PySide6.QtWidgets import QLabel

from fieldapp.reports.plots import plotting
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fitting import fit
from fieldapp.ui.window import WORKSPACES
from tests.ui.faults import clipped, faults_of_reach, faults_of_size

# Upright; then 1366x768 at 100% and at 125%, less a title bar and task bar; then all of it at 150%.
SIZES = ((800, 1230), (1366, 700), (1092, 560), (911, 512))
# The keys of each tab and, after it, of the forms that it opens.
TOUR = {
    "Netting": ["F9 Ctrl+E Ctrl+F F11", "Ctrl+B Ctrl+N Ctrl+L"],
    "Creel": [
        "Alt+S F11",
        "Alt+C",
        "Alt+I",
        "Alt+G",
        "Alt+D Ctrl+N",
        "Alt+P Ctrl+S Ctrl+N Ctrl+E Ctrl+R",
    ],
    "End of day": ["F1", "F2 A Ctrl+S", "F3", "F4", "F5", "F6 ", "F7", "F8 H A", "F9 G"],
    "Season": [
        "F1 Ctrl+N Return L",
        "F2 A",
        "F3",
        "F4 A",
        "F5",
        "F6 A",
        "F7 T",
        "F8 I",
        "3 I",
        "F9 O",
        "F10 W",
    ],
    "Setup": ["F1", "F2 Ctrl+N", "F3 Return", "F4 Return", "F5 Return", "F6", "F7"],
}
TOUR["Setup"].append("F8 W L G C F R O T K")


def faults_at_every_size(user):
    for size in SIZES:
        user.window.resize(*size)
        yield from (f"at {size}, {fault}" for fault in faults_of_size(user))
        if user.window.size().toTuple() != size:
            yield f"too large for {size}: {user.window.size().toTuple()}"
    yield from faults_of_reach(user)


def test_every_page_is_whole_at_every_size(launch, demo_path, monkeypatch):
    # A plot would be drawn afresh for each size. Its own labels have a test below.
    monkeypatch.setattr("fieldapp.ui.display.PlotView._draw", lambda _: None)
    user, found = launch(demo_path), set()

    def look(*where):
        user.settle()
        found.update(f"{' '.join(where)}: {fault}" for fault in faults_at_every_size(user))

    for line in ("**5", "species", "pike", "1"):
        user.enter(line)
        look("Correction", line)
    user.press("Esc", "Esc", "Esc", "Esc", "Esc", "Down", "Down", "Down", "Down", "Ins")
    assert "first after the loss" in user.text
    look("Slip")
    user.press("Esc", "Esc")
    for name in WORKSPACES:
        user.tap(name)
        for tab, *forms in map(str.split, TOUR[name]):
            user.press(tab)
            look(name, tab)
            for key in forms:
                under = user.page
                user.press(key)
                user.settle()
                assert user.page is not under, key
                look(name, tab, key)
                user.press("Esc")
                user.settle()
    assert sorted(found) == []


def test_a_long_name_of_a_lake_is_whole_too(user):
    survey = user.window.survey
    survey.commit("rename", [survey.setup.info._replace(lake="South Manistique Lake")])
    assert list(faults_at_every_size(user)) == []
    user.press("Ctrl+3")  # where the Copy button shares the bar
    user.settle()
    assert list(faults_at_every_size(user)) == []


def test_the_check_finds_what_is_planted(user):
    user.enter("165+")
    assert clipped(user) == []
    (label,) = [one for one in user.shown(QLabel) if one.text() == "F01 on Apr 13: 1 fish"]
    label.setFixedWidth(90)
    (button,) = [one for one in user.shown(Button) if one.label == "Finish lift"]
    button.relabel("Finish this lift now", "Ctrl+F")
    button.setFixedWidth(50)
    clipped(user)
    user.page.catch.table.setColumnWidth(3, 25)
    assert set(clipped(user)) >= {"F01 on Apr 13: 1 fish", "Finish this lift now", "Sex"}


@pytest.mark.parametrize("lines", [1, 2])
def test_a_number_is_shown_whole_or_not_at_all(themed, lines):
    text = "F01 on Sep 30, fish 04420"
    for width in range(10, 260, 3):
        fitted = fit(text, width, pixels=17, least=13, lines=lines)
        words = fitted.text.removesuffix("…").split()
        assert {word for word in words if not word.isalpha()} <= set(text.split())
        assert fitted.is_whole == (words == text.split()) != fitted.text.endswith("…")


def test_a_narrow_plot_wraps_its_words_inside_its_edges():
    def plot(axes, _):
        words = "Northern pike, legal: the estimate on each evening of the netting"
        plotting.frame(axes, words, x=words, y=words)

    picture = imread(io.BytesIO(plotting.draw(plot, (4, 3), 96, plotting.Ink(points=11)).png))
    for edge in (picture[0], picture[-1], picture[:, 0], picture[:, -1]):
        assert edge.min() == 1  # all white
