"""The frame: workspace tabs, undo, theme, and the line for notices."""

import importlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from db.errors import DamagedError, NoSurveyError
from db.records import Edit
from fieldapp.errors import PLAIN_ERRORS, Refusal
from fieldapp.survey import Survey
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Pages, Text, column, panel, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.shell import Shell
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from concurrent.futures import Future

    from fieldapp.ui.keeper import Keeper

# Each is imported when first shown, so that the biologist's tools never slow a crew's start.
WORKSPACES = {
    "Netting": "fieldapp.ui.netting.workspace:Netting",
    "Creel": "fieldapp.ui.creel.workspace:Creel",
    "End of day": "fieldapp.ui.evening.workspace:EndOfDay",
    "Season": "fieldapp.ui.season.workspace:Season",
    "Setup": "fieldapp.ui.setup.workspace:SetupWorkspace",
}


class Window(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell = shell
        self.survey: Survey | None = None
        self.refusal = ""
        self.ever_opened = False
        self.workspaces: dict[str, Workspace] = {}
        self._start_page: QWidget | None = None
        self.busy: QWidget | None = None
        self._keeper: Keeper | None = None
        # Soon after opening, but not in its way. Checking the copy is what notices damage.
        self._first_backup = QTimer(self, singleShot=True, interval=5000)
        self._first_backup.timeout.connect(partial(self._back_up, "daily"))
        self._stack = QStackedWidget()
        self._tabs = Tabs(lambda at: self.show_workspace(list(WORKSPACES)[at]), look="flat")
        self._tabs.offer([(name, f"Ctrl+{n}") for n, name in enumerate(WORKSPACES, 1)])
        self._title = Text(size=15, bold=True, wrap=False)
        self._simulated = Text("Simulated", 13, bold=True, tone="warning", wrap=False)
        self._undo = Button("Undo", self.undo, "Ctrl+Z", focus=False)
        self._redo = Button("Redo", self.redo, "Ctrl+Y", focus=False)
        self._theme = Button("", self.swap_theme, focus=False)
        self._help = Button("Help", self.show_help, "F11", focus=False)
        self.notice = Text(size=14, tone="quiet")
        self.notice.setMinimumHeight(26)
        self._of_survey = panel(
            row(self._tabs, 1, self._title, self._simulated, 1, self._undo, self._redo, self._help)
        )
        top = row((self._of_survey, 1000), 1, self._theme)
        layout = column(top, (self._stack, 1), self.notice)
        layout.setContentsMargins(8, 6, 8, 4)
        self.setLayout(layout)

        for at in range(len(WORKSPACES)):
            shortcut(self._of_survey, f"Ctrl+{at + 1}", partial(self._tabs.choose, at))
        shortcut(self._of_survey, "Ctrl+Z", self.undo)
        shortcut(self._of_survey, "Ctrl+Y", self.redo)
        shortcut(self._of_survey, "Ctrl+Shift+Z", self.redo)
        shortcut(self._of_survey, "F11", self.show_help)
        shortcut(self, "Ctrl+T", self.swap_theme)
        shell.noticed.connect(self._show_notice)
        shell.survey_wanted.connect(self.open_survey)
        shell.record_wanted.connect(self._open_record)
        shell.work_wanted.connect(self._work)
        shell.backup_wanted.connect(self._back_up)
        shell.restore_wanted.connect(self._restore)
        self._label_theme()
        shell.devices.start()

    @property
    def workspace(self) -> Workspace | None:
        current = self._stack.currentWidget()
        return current if isinstance(current, Workspace) else None

    def open_survey(self, path: Path | None, damage: str = "") -> None:
        """Open a survey where it was left. With none, or on a refusal, show the start page."""
        self._close_survey()
        self.refusal, at_fault = damage, path
        try:
            self.survey = Survey(path, self.shell.laptop) if path and not damage else None
        except PLAIN_ERRORS as error:
            self.refusal = str(error)
            at_fault = path if isinstance(error, DamagedError | NoSurveyError) else None
        self._of_survey.setVisible(self.survey is not None)
        if self.survey is None:
            from fieldapp.ui.setup.start import StartPage

            self.setWindowTitle("fieldapp")
            self._start_page = StartPage(self.shell, self.refusal, at_fault)
            self._show(self._start_page)
            return
        self.ever_opened = True
        self._first_backup.start()
        recent = [str(self.survey.path), *self.shell.laptop.get("recent", [])]
        self.shell.laptop.remember(survey=recent[0], recent=list(dict.fromkeys(recent))[:8])
        self.survey.listeners.append(self._changed)
        self._changed(())
        self.show_workspace(self.survey.place.get("workspace", ""))

    def _close_survey(self) -> None:
        self._stack.hide()  # or removing one workspace would show, and wake, the next
        self._first_backup.stop()
        if self._keeper:
            self._keeper.shut()
            self._keeper = None
        for workspace in self.workspaces.values():
            workspace.shut()
        for page in (*self.workspaces.values(), self._start_page):
            if page:
                self._stack.removeWidget(page)
                page.deleteLater()
        self.workspaces, self._start_page = {}, None
        if self.survey:
            self.survey.close()
            self.survey = None

    def show_workspace(self, name: str) -> None:
        assert self.survey
        name = name if name in WORKSPACES else next(iter(WORKSPACES))
        if name not in self.workspaces:
            module, kind = WORKSPACES[name].split(":")
            self.workspaces[name] = getattr(importlib.import_module(module), kind)(
                self.shell, self.survey
            )
        self._tabs.mark(list(WORKSPACES).index(name))
        self.survey.remember(workspace=name)
        self._show(self.workspaces[name])

    def _open_record(self, workspace: str, record: object) -> None:
        self.show_workspace(workspace)
        self.workspaces[workspace].open_record(record)

    def _show(self, page: QWidget) -> None:
        if self._stack.indexOf(page) < 0:
            self._stack.addWidget(page)
            if isinstance(page, Pages):
                page.currentChanged.connect(lambda: self.shell.notify())
        self._stack.setCurrentWidget(page)
        self._stack.show()
        page.setFocus()
        self.shell.notify()

    def _back_up(self, reason: str) -> None:
        from fieldapp.ui.keeper import Keeper

        if self.survey and not self.busy:
            if not self._keeper:
                self._keeper = Keeper(self.shell, self.survey)
                self._keeper.damaged.connect(partial(self.open_survey, self.survey.path))
            self._keeper.back_up(reason)

    def _restore(self, backup: Path, survey: Path) -> None:
        from fieldapp.laptops import restoring

        self._close_survey()
        try:
            done = restoring.restore(backup, survey, self.shell.laptop.author)
            notice = " ".join(done.lines), "warning"
        except PLAIN_ERRORS as error:
            notice = f"✖ {error}", "error"
        self.open_survey(survey)
        self.shell.notify(*notice)

    def _work(self, title: str, work: Callable[..., Any], done: Callable[[Any], object]) -> None:
        """The workspaces are hidden and deaf meanwhile, so only the worker touches the survey."""
        from fieldapp.ui.busy import BusyPage

        survey = self.survey
        page_before = self._stack.currentWidget()
        self.busy = BusyPage(title, work)
        page, listeners = self.busy, survey.listeners if survey else []
        if survey:
            survey.listeners = []

        def end(future: "Future[Any]") -> None:
            self.busy = None
            if survey:
                survey.listeners = listeners
                survey.announce(())
            self._of_survey.setEnabled(True)
            self._show(page_before or page)
            self._stack.removeWidget(page)
            page.deleteLater()
            with self.shell.refusals():
                done(future.result())

        self._of_survey.setEnabled(False)
        self._show(page)
        page.ended.connect(end)
        page.start()

    def _changed(self, _: Sequence[Edit]) -> None:
        assert self.survey
        setup = self.survey.setup
        self._title.setText(setup.title)
        self._simulated.setVisible(bool(setup.info.simulated))
        self.setWindowTitle(
            f"{setup.title}{' (simulated)' if setup.info.simulated else ''} – fieldapp"
        )
        self._undo.setEnabled(self.survey.next_undo is not None)
        self._redo.setEnabled(self.survey.next_redo is not None)

    def undo(self) -> None:
        if self.survey and self._may_revert():
            with self.shell.refusals():
                self.shell.notify(f"Undone: {self.survey.undo()}.")

    def redo(self) -> None:
        if self.survey and self._may_revert():
            with self.shell.refusals():
                self.shell.notify(f"Redone: {self.survey.redo()}.")

    def _may_revert(self) -> bool:
        with self.shell.refusals():
            for name, workspace in self.workspaces.items():
                if workspace.unsaved:
                    raise Refusal(f"{name} has {workspace.unsaved}. Finish it or clear it first.")
            return True
        return False

    def swap_theme(self) -> None:
        theme.apply("sunlight" if theme.current() is theme.NIGHT else "night")
        self.shell.laptop.remember(theme=theme.current().name)
        self._label_theme()

    def _label_theme(self) -> None:
        self._theme.relabel("Sun" if theme.current() is theme.NIGHT else "Night", "Ctrl+T")

    def show_help(self) -> None:
        from fieldapp.ui.help import HelpSheet

        if self.workspace:
            if isinstance(page := self.workspace.currentWidget(), HelpSheet):
                page.leave()
            else:
                HelpSheet(self.workspace, for_clerk=self.workspace is self.workspaces.get("Creel"))

    def _show_notice(self, message: str, tone: str) -> None:
        page = self.workspace.currentWidget() if self.workspace else None
        key_help = (page.property("key_help") if page else None) or ""
        self.notice.say(message or key_help, tone if message else "quiet")

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.busy:
            self.shell.notify("Wait for this to finish, or cancel it, before closing.", "warning")
            event.ignore()
            return
        self.shell.devices.stop()
        self._close_survey()
        super().closeEvent(event)
