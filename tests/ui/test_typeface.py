"""The window brings its own font."""

import os
import subprocess
import sys

PROGRAM = """
import sys
from PySide6.QtGui import QFontInfo
from PySide6.QtWidgets import QApplication, QMessageBox
from fieldapp.ui.kit import theme
app = QApplication([])
theme.apply("night")
print(QFontInfo(QMessageBox().font()).family(), QFontInfo(theme.font(30, bold=True)).styleName())
print("matplotlib" in sys.modules)
"""


def test_a_laptop_with_no_fonts_shows_dejavu_sans_without_importing_matplotlib(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    no_fonts = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "QT_QPA_FONTDIR": str(tmp_path)}
    shown = subprocess.check_output(
        [sys.executable, "-c", PROGRAM], env=os.environ | no_fonts, text=True
    )
    assert shown.splitlines() == ["DejaVu Sans Bold", "False"]
