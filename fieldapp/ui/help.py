"""Help, all of it offline: the keys, and the manual's guides."""

from collections.abc import Sequence
from functools import partial
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QKeyEvent, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QGridLayout, QLayout, QTextBrowser

from fieldapp import RESOURCES
from fieldapp.errors import InputError
from fieldapp.reports.documents import keys
from fieldapp.ui import files
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.keyboard import press
from fieldapp.ui.kit.parts import Text, column, drag_to_scroll, shortcut
from fieldapp.ui.kit.text_page import TextPage
from fieldapp.ui.kit.turning import Split
from fieldapp.ui.workspace import Workspace

GUIDES = {
    "Crew guide": "netting.md",
    "Clerk guide": "creel.md",
    "Leader guide": "end-of-day.md",
    "Biologist guide": "season.md",
}
# The workspaces that have no entry line open on their page of the manual instead of a list of keys.
_PAGES = {"End of day": "end-of-day.md", "Season": "season.md", "Setup": "setup.md"}


def manual_page(name: str) -> Path:
    """Find a page of the manual: beside the code, or wherever pip put it from a wheel."""
    if (beside := RESOURCES.parent / "docs" / name).is_file():
        return beside
    for file in metadata.files("fieldapp") or ():
        if file.name == name:
            return Path(str(file.locate())).resolve()
    raise InputError("The manual is not installed with this copy.")


class _ManualBrowser(QTextBrowser):
    """Shows a page of the manual, with its screenshots shrunk to fit the window."""

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource or not resource:
            return resource
        # At full size, a screenshot could also be mistaken for the window itself.
        width = 0.75 * self.window().width()
        scaling = self.devicePixelRatioF()
        picture = QImage.fromData(resource).scaledToWidth(
            round(width * scaling), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(scaling)
        return picture


def _space_out(page: QTextBrowser) -> None:
    """Part the paragraphs, which Qt runs together, and colour links to be legible at night."""
    block, link = page.document().begin(), QTextCharFormat()
    link.setForeground(QColor(theme.current().accent))
    while block.isValid():
        cursor, layout = QTextCursor(block), block.blockFormat()
        if not cursor.currentTable():
            layout.setTopMargin(22 if layout.headingLevel() else 10)
            layout.setBottomMargin(10)
            cursor.setBlockFormat(layout)
        for run in block.textFormats():
            if run.format.isAnchor():
                start = block.position() + run.start
                cursor.setPosition(start)
                cursor.setPosition(start + run.length, cursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(link)
        block = block.next()


def _browser(title: str, name: str) -> QTextBrowser:
    page, colours = _ManualBrowser(), theme.current()
    page.setStyleSheet(
        f"QTextBrowser {{ background: {colours.panel}; color: {colours.text}; font-size: 16px }}"
    )
    page.setAccessibleName(title)
    page.document().setDocumentMargin(14)
    page.sourceChanged.connect(lambda _: _space_out(page))
    page.setSource(QUrl.fromLocalFile(manual_page(name)))
    drag_to_scroll(page.viewport())
    return page


def _show_guide(owner: Workspace, title: str) -> None:
    with owner.shell.showing_errors():
        page = _browser(title, GUIDES[title])
        TextPage(owner, title, column(page)).setFocusProxy(page)
        page.setFocus()


def _print_card(owner: Workspace) -> None:
    from fieldapp.reports.documents import pdf

    if path := files.ask_to_save(owner, "Key card", "fieldapp keys.pdf"):
        card = keys.key_card(owner.survey.setup)
        owner.shell.busy(
            "Writing",
            lambda _: pdf.write(card, path),
            lambda _: owner.shell.notify(f"✔ Wrote {path}", "good"),
        )


def _key_list(title: str, meanings: Sequence[tuple[str, str]]) -> QLayout:
    """Lay out one group of keys under its title, each beside what it does."""
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    grid.setHorizontalSpacing(16)
    grid.setVerticalSpacing(9)
    for at, (key, meaning) in enumerate(meanings):
        grid.addWidget(Text(key, 17, bold=True, wrap=False), at, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(Text(meaning), at, 1)
    return column(Text(title, 18, bold=True, tone="note"), grid, 1, gap=10)


class HelpSheet(TextPage):
    """Help for one workspace: its keys or its page of the manual, and a button for each guide."""

    def __init__(self, owner: Workspace, workspace: str) -> None:
        setup, page = owner.survey.setup, None
        if workspace in _PAGES:
            heading = f"{workspace} help"
            page = _browser(heading, _PAGES[workspace])
            content = column(page)
        else:
            heading = f"{workspace} keys"
            groups = keys.netting_key_groups(setup)
            if workspace == "Creel":
                groups = keys.creel_key_groups(setup.units)
            typed, *others = (_key_list(*group) for group in groups.items())
            content = column(Split(typed, column(*others, gap=16), wide=(1, 1), upright=(0, 0)), 1)
        actions = {title: partial(_show_guide, owner, title) for title in GUIDES}
        actions["Print key card"] = partial(_print_card, owner)
        buttons = [
            Button(title, action, f"Alt+{n}", focus=False)
            for n, (title, action) in enumerate(actions.items(), 1)
        ]
        super().__init__(owner, heading, content, foot=buttons)
        if page:
            self.setFocusProxy(page)
            page.setFocus()
        for button in buttons:
            shortcut(self, button.hint, button.click)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isprintable() and event.text():
            self.leave()  # the next fish is being typed, and must not be swallowed
            press(Qt.Key(event.key()), event.text())
        else:
            super().keyPressEvent(event)
