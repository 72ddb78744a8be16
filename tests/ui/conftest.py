import os
import shutil
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from fieldapp.survey.laptop import Laptop
from fieldapp.ui.kit import theme
from fieldapp.ui.shell import Shell
from fieldapp.ui.window import Window
from tests.ui.desktop import Program, private_display


class User:
    """Works the window by real key and mouse events, and reads what it shows."""

    def __init__(self, qtbot, path, size):
        self.qtbot, self.heard = qtbot, []
        shell = Shell(Laptop())
        shell.sounds.play = self.heard.append
        self.window = Window(shell)
        self.window.open_survey(path)
        self.window.resize(*size)
        self.window.show()
        self.window.activateWindow()
        qtbot.waitUntil(self.window.isActiveWindow)

    @property
    def page(self):
        return self.window.workspace.currentWidget()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(
                self.window.windowHandle(), combination.key(), combination.keyboardModifiers()
            )
            QApplication.processEvents()

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def enter(self, *lines):
        for line in lines:
            self.type(line)
            self.press("Return")

    def fill(self, **fields):
        for name, text in fields.items():
            self.page.fields[name].setFocus()
            self.press("Ctrl+A")
            self.type(text)

    def shown(self, kind):
        return [widget for widget in self.window.findChildren(kind) if widget.isVisible()]

    def tap(self, *names):
        for name in names:
            button = next(b for b in self.shown(QAbstractButton) if b.accessibleName() == name)
            QTest.mouseClick(button, Qt.MouseButton.LeftButton)
            QApplication.processEvents()

    @property
    def text(self):
        return "\n".join(label.text() for label in self.shown(QLabel))

    def settle(self):
        """Wait for work in the background."""
        for _ in range(2):  # a plot is asked for once its place has been painted
            self.qtbot.waitUntil(
                lambda: (
                    not (
                        self.window.busy
                        or (self.window.workspace and self.window.workspace.background.busy)
                    )
                ),
                timeout=60_000,
            )
            self.qtbot.wait(15)


@pytest.fixture(scope="session")
def themed(qapp):
    qapp.setStyle("Fusion")
    theme.apply("sunlight")


@pytest.fixture
def launch(qtbot, themed):
    users = []

    def start(path, size=(1366, 740)):
        users.append(User(qtbot, path, size))
        return users[-1]

    yield start
    for user in users:
        user.window.close_regardless()
        user.window.deleteLater()
    if theme.current() is not theme.SUNLIGHT:
        theme.apply("sunlight")


@pytest.fixture
def user(launch, path):
    """At an open lift of F01 on 13 April."""
    user = launch(path)
    user.press("Ctrl+L")
    user.fill(site="F01", day="2024-04-13")
    user.press("Return")
    return user


@pytest.fixture(scope="session")
def display():
    if sys.platform == "win32":
        if not os.environ.get("FIELDAPP_TEST_DESKTOP"):
            pytest.skip("takes over the keyboard and mouse, so it needs FIELDAPP_TEST_DESKTOP=1")
        yield {"QT_QPA_PLATFORM": ""}
        return
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    with private_display() as env:
        yield env


@pytest.fixture
def start(display, home):
    """Starts the whole program in a real window, as this laptop or a second one."""
    programs = []

    def start_program(*args, laptop=""):
        programs.append(Program(display | {"FIELDAPP_HOME": str(home / laptop)}, *args))
        return programs[-1]

    yield start_program
    for program in programs:
        program.kill()
    assert not [log.read_text() for log in home.rglob("fieldapp.log")]
