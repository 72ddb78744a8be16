import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextDocument
from PySide6.QtWidgets import (
    QFileDialog,
    QLabel,
    QTextBrowser,
)

from db.records import Crew
from fieldapp.reports.documents import keys, pdf
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.help import GUIDES, manual_page
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.window import WORKSPACES
from tests.agency import FORK, OWN_FIELDS, new_survey
from tests.support import pdf_pages, sql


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
    user.tap("Edit protocol", "Checks and prompts")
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


def test_help_has_the_guides_and_prints_a_key_card(user, monkeypatch, tmp_path):
    user.press("F11")
    for title in GUIDES:
        user.tap(title)
        assert len(user.shown(QTextBrowser)[0].toPlainText()) > 1000
        user.press("Esc")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "keys.pdf"), ""))
    user.tap("Print key card")
    user.settle()
    card, _ = pdf_pages(tmp_path / "keys.pdf")
    assert "recapture wearing tag 4417" in card


def test_the_key_card_has_every_key_on_its_workspaces_side(qapp, tmp_path):
    with Survey(new_survey(tmp_path, FORK + OWN_FIELDS), Laptop()) as survey:
        setup = survey.setup
    pdf.write(keys.key_card(setup), tmp_path / "keys.pdf")
    sides = (keys.netting_key_groups(setup), keys.creel_key_groups(setup.units))
    assert "This protocol adds" in sides[0]
    for page, groups in zip(pdf_pages(tmp_path / "keys.pdf"), sides, strict=True):
        for key, meaning in (pair for pairs in groups.values() for pair in pairs):
            assert set(f"{key} {meaning}".split()) <= set(page.split())


@pytest.mark.parametrize("guide", ["Crew guide", "Clerk guide", "Leader guide"])
def test_a_guide_leads_to_a_first_day_whose_pictures_fit(user, guide):
    user.press("F11")
    user.tap(guide)
    user.press("Tab", "Return")
    (page,) = user.shown(QTextBrowser)
    assert page.toPlainText().startswith("Your first")
    text = manual_page(page.source().fileName()).read_text(encoding="utf-8")
    names = re.findall(r"\((\S+\.png)\)", text)
    assert names
    for name in names:
        picture = page.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(name))
        assert 0 < picture.width() < page.viewport().width()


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


@pytest.mark.parametrize("workspace", ["End of day", "Season", "Setup"])
def test_help_is_about_the_workspace_in_view(launch, path, workspace):
    user = launch(path)
    user.tap(workspace)
    user.press("F11")
    (page,) = user.shown(QTextBrowser)
    assert page.toPlainText().startswith(workspace[:3])
    user.press("F11")
    assert not user.shown(QTextBrowser)


@pytest.mark.parametrize("taps", [["Netting"], ["Creel", "Interviews"], ["Creel", "Spearing"]])
def test_an_upright_tablet_has_the_keys_underneath_and_can_be_turned_back(user, taps):
    user.tap(*taps)
    for size, least_width in (((800, 1250), 140), ((1366, 740), 70)):
        user.window.resize(*size)
        user.qtbot.wait(20)
        (seven,) = [button for button in user.shown(Button) if button.label == "7"]
        assert (user.window.size().toTuple(), seven.width() > least_width) == (size, True)
