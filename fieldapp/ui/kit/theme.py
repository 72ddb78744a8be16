"""The two themes. Every pair of text and ground has a contrast of at least 7:1."""

from functools import cache
from typing import NamedTuple

from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from fieldapp.reports import typeface

TARGET = 48  # the least that a gloved finger can hit


class Theme(NamedTuple):
    """The colours of a theme. Each of the four tones has an ink, and a ground to go under it."""

    name: str
    ground: str  # behind everything
    panel: str  # behind tables, fields and plots
    key: str  # a button's face
    line: str  # borders
    text: str
    quiet: str  # text that matters less
    accent: str
    on_accent: str
    good: str
    good_ground: str
    note: str
    note_ground: str
    warning: str
    warning_ground: str
    error: str
    error_ground: str

    def tone(self, name: str) -> tuple[str, str]:
        """Return the ink and the ground for `good`, `note`, `warning`, `error` or `plain`."""
        if name == "plain":
            return self.text, self.panel
        return getattr(self, name), getattr(self, f"{name}_ground")


SUNLIGHT = Theme(
    name="sunlight",
    ground="#eef1f4",
    panel="#ffffff",
    key="#dfe6ed",
    line="#76828f",
    text="#000000",
    quiet="#39434d",
    accent="#0a3d6b",
    on_accent="#ffffff",
    good="#05501f",
    good_ground="#e2f5e6",
    note="#0a3d6b",
    note_ground="#dfedfb",
    warning="#5c3500",
    warning_ground="#ffe9ad",
    error="#860a0a",
    error_ground="#ffe4e0",
)
NIGHT = Theme(
    name="night",
    ground="#0b0f13",
    panel="#151b22",
    key="#232d38",
    line="#5d6b7a",
    text="#e9edf1",
    quiet="#b9c4cf",
    accent="#8fc4f2",
    on_accent="#04121f",
    good="#8fe3a6",
    good_ground="#0f2a19",
    note="#a9d3fa",
    note_ground="#10263b",
    warning="#ffd479",
    warning_ground="#33260a",
    error="#ffb4aa",
    error_ground="#3a1412",
)
THEMES = {theme.name: theme for theme in (SUNLIGHT, NIGHT)}
_current = SUNLIGHT

_STYLE = """
QLineEdit, QComboBox {{
    background: {panel}; color: {text}; border: 1px solid {line}; border-radius: 6px;
    padding: 1px 9px; min-height: 44px; font-size: 19px;
    selection-background-color: {accent}; selection-color: {on_accent};
}}
QLineEdit:focus, QComboBox:focus {{ border: 3px solid {accent}; padding: 0 7px; min-height: 42px; }}
QLineEdit:disabled, QComboBox:disabled {{ background: {ground}; color: {quiet}; }}
QPlainTextEdit {{ background: {panel}; color: {text}; border: 2px solid {line}; font-size: 15px; }}
QPlainTextEdit:focus {{ border-color: {accent}; }}
QLineEdit#entry {{ font-size: 30px; font-weight: bold; }}
QComboBox QLineEdit, QComboBox QLineEdit:focus {{ border: none; padding: 0; min-height: 0; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox::drop-down {{ width: 48px; border: none; }}
QComboBox QAbstractItemView::item, QListView::item {{ min-height: 48px; padding: 0 8px; }}
QAbstractItemView {{
    background: {panel}; color: {text}; border: 1px solid {line}; outline: none; font-size: 17px;
    selection-background-color: {accent}; selection-color: {on_accent}; gridline-color: {key};
}}
QAbstractItemView:focus {{ border: 2px solid {accent}; }}
QHeaderView {{ border: none; font-size: 14px; background: {key}; }}
QHeaderView::section {{
    background: {key}; color: {text}; border: none; padding: 4px 8px; font-weight: bold;
}}
QScrollArea {{ border: none; }}
QScrollBar {{ background: {key}; border: none; }}
QScrollBar:vertical {{ width: 22px; }}
QScrollBar:horizontal {{ height: 22px; }}
QScrollBar::handle {{ background: {line}; border-radius: 7px; margin: 3px; }}
QScrollBar::handle:vertical {{ min-height: 48px; }}
QScrollBar::handle:horizontal {{ min-width: 48px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QProgressBar {{ border: 1px solid {line}; border-radius: 6px; background: {panel}; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 5px; }}
QDialog QPushButton {{ min-height: 44px; min-width: 110px; }}
QLabel[tone="quiet"] {{ color: {quiet}; }}
"""
_TONE = """QLabel[tone="{}"] {{ color: {}; background: {}; border-radius: 6px; padding: 4px 10px; }}
"""


def current() -> Theme:
    return _current


@cache
def _load_typeface() -> None:
    for face in typeface.files():
        QFontDatabase.addApplicationFont(face)


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    _load_typeface()
    chosen = QFont(typeface.FAMILY)
    chosen.setPixelSize(pixels)
    chosen.setBold(bold)
    return chosen


def apply(name: str) -> None:
    """Give the whole program the theme of this name, or the sunlight one if it is unknown."""
    global _current
    _current = theme = THEMES.get(name, SUNLIGHT)
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.key), QColor(theme.ground))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText)),
        (theme.panel, (role.Base, role.AlternateBase)),
        (theme.quiet, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    app.setPalette(palette)
    app.setFont(font(16))
    tones = [_TONE.format(t, *theme.tone(t)) for t in ("good", "note", "warning", "error")]
    tones.append(_TONE.format("card", *theme.tone("plain")))
    app.setStyleSheet(_STYLE.format(**theme._asdict()) + "".join(tones))
