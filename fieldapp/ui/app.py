"""Starting the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from fieldapp import RESOURCES
from fieldapp.reports import typeface
from fieldapp.survey.laptop import Laptop
from fieldapp.ui.crash import CrashReporter
from fieldapp.ui.kit import theme
from fieldapp.ui.shell import Shell
from fieldapp.ui.window import Window


def start(path: Path | None) -> Window:
    """Show the window on a survey, or on the one last open."""
    app = QApplication.instance() or QApplication(typeface.qt_arguments())
    assert isinstance(app, QApplication)
    app.setStyle("Fusion")
    app.setCursorFlashTime(0)  # a blinking cursor would keep an idle laptop awake
    app.setWindowIcon(QIcon(str(RESOURCES / "icons" / "fieldapp.svg")))
    shell = Shell(Laptop())
    theme.apply(shell.laptop.get("theme", ""))
    window = Window(shell)
    reporter = CrashReporter(shell)
    reporter.setParent(window)
    reporter.install()
    if path is None and (last_open := shell.laptop.get("survey")):
        path = Path(last_open)
    window.open_survey(path)
    window.resize(app.primaryScreen().availableSize())
    try:
        window.showMaximized()
    except Exception:
        # The open lift is first drawn now, and a garbled value in it must not end the program.
        from db import copies

        if window.survey is None:
            raise
        damage = copies.damage_in(window.survey.path)
        if not damage:
            raise
        window.open_survey(window.survey.path, damage)
        window.hide()
        window.showMaximized()
    gc.freeze()  # what start-up made is here to stay, so later collections can skip it
    return window


def run(path: Path | None) -> int:
    """Run the window until it is closed, and return the program's exit status."""
    # Ctrl+C in a terminal can simply end the program: everything confirmed is on the disk.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = start(path)
    failed_to_open = bool(path) and window.survey is None
    if failed_to_open and sys.stderr:  # a bundle without a console has no stderr
        print(window.why_not_opened, file=sys.stderr)
    status = QApplication.exec()
    if failed_to_open and not window.ever_opened:
        return 2
    return status
