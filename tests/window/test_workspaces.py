import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractButton, QLabel

from db.records import Crew
from fieldapp.ui.kit import theme
from fieldapp.ui.window import WORKSPACES
from tests.support import sql


def test_a_refused_file_lands_on_the_start_page_with_the_reason(launch, survey, tmp_path):
    assert "already open" in launch(survey.path).text
    assert "There is no survey" in launch(tmp_path / "gone.fishdb").text


def test_size_rules_series_and_crews_are_edited_in_setup(user, path):
    user.tap("Setup")
    user.press("F5", "Return")
    user.fill(minimum="130")
    user.press("Return")
    assert "beyond the possible length" in user.text
    user.fill(minimum="13")
    user.press("Return", "F4", "Ctrl+N")
    user.fill(first="A01", last="A99")
    user.press("Return", "F2", "Ctrl+N")
    user.enter("South")
    user.press("F1")
    user.tap("Edit protocol")
    user.fill(max_nights="5")
    user.press("Return")
    setup = user.window.survey.setup
    assert (len(setup.series), len(setup.crews), setup.settings.max_nights) == (3, 2, 5)
    user.tap("Netting")
    user.enter("130+")
    assert sql(path, "SELECT tag_applied FROM catch") == [("04401",)]


def test_users_text_is_never_markup(user):
    survey = user.window.survey
    survey.commit("rename", [survey.setup.info._replace(lake="<b>A&B</b>"), Crew("c", "<i>")])
    for name in WORKSPACES:
        user.tap(name)
        user.settle()
        assert "<b>A&B</b> 2024" in user.text
        assert {label.textFormat() for label in user.shown(QLabel)} == {Qt.TextFormat.PlainText}


@pytest.mark.parametrize("name", WORKSPACES)
def test_each_workspace_fits_1366_by_768_at_125_percent_with_glove_sized_targets(
    launch, demo_path, name
):
    user = launch(demo_path, (1092, 560))  # less a title bar and task bar
    user.tap(name)
    for tab in getattr(getattr(user.window.workspace, "tabs", None), "buttons", ()):
        tab.click()
        user.settle()
    assert user.window.size().toTuple() == (1092, 560)
    for button in user.shown(QAbstractButton):
        assert min(button.width(), button.height()) >= 48, button.accessibleName()
        assert button.accessibleName()


def luminance(colour):
    parts = [
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4
        for c in QColor(colour).getRgbF()[:3]
    ]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]


@pytest.mark.parametrize("colours", theme.THEMES.values(), ids=theme.THEMES)
def test_contrast_is_at_least_7_to_1(colours):
    tones = [colours.tone(name) for name in ("good", "note", "warning", "error")]
    pairs = [(colours.on_accent, colours.accent), *tones, *((colours.text, g) for _, g in tones)]
    for ground in (colours.ground, colours.panel, colours.key):
        pairs += [(ink, ground) for ink in (colours.text, colours.quiet, *(i for i, _ in tones))]
    for pair in pairs:
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 7, pair
