"""The frame: workspace tabs, undo, theme, and the line for notices."""

import importlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from db.errors import DamagedError, NoSurveyError
from db.records import Edit, Fish
from fieldapp.errors import PLAIN_ERRORS
from fieldapp.survey import machine
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.work import has_creel, has_netting, has_season
from fieldapp.ui import undoing
from fieldapp.ui.banner import Banner
from fieldapp.ui.copy_gestures import CopyGestures
from fieldapp.ui.file_care import FileCare
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Pages, Text, column, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.shell import Shell
from fieldapp.ui.title import TitledBar
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from concurrent.futures import Future

    from fieldapp.ui.closing import ClosingPage

# Each is imported when first shown, so that the biologist's tools never slow a crew's start.
WORKSPACES = {
    "Netting": "fieldapp.ui.netting.workspace:NettingWorkspace",
    "Creel": "fieldapp.ui.creel.workspace:CreelWorkspace",
    "End of day": "fieldapp.ui.evening.workspace:EndOfDayWorkspace",
    "Season": "fieldapp.ui.season.workspace:SeasonWorkspace",
    "Setup": "fieldapp.ui.setup.workspace:SetupWorkspace",
}

# Whether a survey has a use for each workspace that it can do without.
_IS_NEEDED = {"Netting": has_netting, "Creel": has_creel, "Season": has_season}
# A crew's screens have no room to spare. There, a long press on a table opens the same menu.
_WITH_COPY_BUTTON = ("End of day", "Season")


class Window(QWidget):
    """Opens and closes the survey, shows one workspace at a time, and answers the shell."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell = shell
        self.survey: Survey | None = None
        self.why_not_opened = ""
        self.ever_opened = False
        self.workspaces: dict[str, Workspace] = {}
        self._offered = list(WORKSPACES)  # those whose tabs are showing
        self._start_page: QWidget | None = None
        self.busy: QWidget | None = None
        self._file_care: FileCare | None = None
        self._closing: ClosingPage | None = None
        self._may_close = False
        self._settings_warning = ""
        self.banner = Banner(shell.laptop)
        self._stack = QStackedWidget()
        self._tabs = Tabs(lambda at: self.show_workspace(list(WORKSPACES)[at]), look="flat")
        self._tabs.offer([(name, f"Ctrl+{n}") for n, name in enumerate(WORKSPACES, 1)])
        self._undo = Button("Undo", self.undo, "Ctrl+Z", focus=False)
        self._redo = Button("Redo", self.redo, "Ctrl+Y", focus=False)
        self._theme = Button("", self.swap_theme, focus=False)
        self._help = Button("Help", self.show_help, "F11", focus=False)
        self._copying = CopyGestures(self, lambda: self.workspace)
        self._copy = Button("Copy", self._offer_copying, "or save", focus=False)
        self.notice = Text(size=14, tone="quiet")
        self.notice.setMinimumHeight(26)
        # All of the top row that is hidden while no survey is open.
        self._survey_bar = TitledBar(self._tabs, self._copy, self._undo, self._redo, self._help)
        top = row((self._survey_bar, 1000), 1, self._theme)
        top.setAlignment(self._theme, Qt.AlignmentFlag.AlignBottom)
        layout = column(top, self.banner, (self._stack, 1), self.notice)
        layout.setContentsMargins(8, 6, 8, 4)
        self.setLayout(layout)
        self._add_shortcuts()
        self._connect_shell()
        self.banner.show_earlier_strays()
        self._warn_of_settings()
        for notice in shell.laptop.take_notices():
            shell.warn(notice)
        self._label_theme()
        shell.devices.start()

    def _add_shortcuts(self) -> None:
        for number, name in enumerate(WORKSPACES, 1):  # each keeps its key when others are hidden
            shortcut(self._survey_bar, f"Ctrl+{number}", partial(self._choose_workspace, name))
        shortcut(self._survey_bar, "Ctrl+Z", self.undo)
        shortcut(self._survey_bar, "Ctrl+Y", self.redo)
        shortcut(self._survey_bar, "Ctrl+Shift+Z", self.redo)
        shortcut(self._survey_bar, "F11", self.show_help)
        shortcut(self, "Ctrl+T", self.swap_theme)

    def _connect_shell(self) -> None:
        shell = self.shell
        shell.noticed.connect(self._show_notice)
        shell.survey_wanted.connect(self.open_survey)
        shell.record_wanted.connect(self._open_record)
        shell.tab_wanted.connect(self._show_tab)
        shell.work_wanted.connect(self._run_while_busy)
        shell.backup_wanted.connect(self._back_up)
        shell.restore_wanted.connect(self._restore)
        shell.repair_wanted.connect(lambda survey: self._restore(backup=None, survey=survey))
        shell.entries_wanted.connect(self._take_back)
        shell.warned.connect(self.banner.add)
        shell.line_strayed.connect(self.banner.add_stray_line)
        shell.work_missing.connect(self.banner.add_with_bring_back)
        shell.bring_back_wanted.connect(self._bring_back)
        self.banner.bring_back_wanted.connect(self._bring_back)
        shell.laptop.on_failure_changed = shell.settings_troubled.emit  # from any thread
        shell.settings_troubled.connect(self._warn_of_settings)

    @property
    def workspace(self) -> Workspace | None:
        current = self._stack.currentWidget()
        return current if isinstance(current, Workspace) else None

    def _warn_of_settings(self) -> None:
        self.banner.withdraw(self._settings_warning)
        if failure := self.shell.laptop.failure:
            self._settings_warning = (
                f"Held fish and half-done interviews are only on screen, not on the disk. {failure}"
            )
            self.shell.warn(self._settings_warning)

    def open_survey(self, path: Path | None, damage: str = "") -> None:
        """Open a survey where it was left. With none, or if it fails, show the start page."""
        self.close_survey(back_up=not damage)
        self.why_not_opened = damage
        at_fault = path  # the file that the start page offers to restore or repair
        if path and not damage:
            try:
                self._open(path)
                return
            except PLAIN_ERRORS as error:
                self.why_not_opened = str(error)
                at_fault = path if isinstance(error, DamagedError | NoSurveyError) else None
            except Exception:
                # One garbled value can fail anywhere, and Restore must stay within reach.
                from db import copies

                self.why_not_opened = copies.damage_in(path)
                if not self.why_not_opened:
                    raise
            self.close_survey(back_up=False)
        from fieldapp.ui.setup.start import StartPage

        self._survey_bar.hide()
        self.setWindowTitle("fieldapp")
        self._start_page = StartPage(self.shell, self.why_not_opened, at_fault)
        self._show(self._start_page)

    def _open(self, path: Path) -> None:
        self.survey = survey = Survey(path, self.shell.laptop)
        self._file_care = FileCare(self.shell, survey)
        self._file_care.beyond_repair.connect(partial(self.open_survey, survey.path))
        self._file_care.take_up_log()
        recent = [str(survey.path), *self.shell.laptop.get("recent", [])]
        self.shell.laptop.remember(survey=recent[0], recent=list(dict.fromkeys(recent))[:8])
        self._survey_bar.show()
        survey.listeners.append(self._changed)
        self._changed(())
        left_in = survey.place.get("workspace", "")
        self.show_workspace(left_in if left_in in self._offered else self._offered[0])
        self.ever_opened = True
        if warning := machine.synced_folder_warning(survey.path):
            self.banner.add(warning)

    def _guard(self) -> None:
        for warning in self._file_care.guard() if self._file_care else ():
            self.shell.warn(warning)

    def close_survey(self, *, back_up: bool) -> None:
        self._guard()
        if self._file_care:
            self._file_care.shut(back_up=back_up)
            self._file_care = None
        self.shut_workspaces()
        if self.survey:
            self.survey.close()
            self.survey = None

    def shut_workspaces(self) -> None:
        self._stack.hide()  # or removing one workspace would show, and wake, the next
        for workspace in self.workspaces.values():
            workspace.shut()
        for page in (*self.workspaces.values(), self._start_page):
            if page:
                self._stack.removeWidget(page)
                page.deleteLater()
        self.workspaces, self._start_page = {}, None
        if self.survey:
            self.survey.listeners.clear()
            self.survey.store.before_replacing.clear()

    def _offer_workspaces(self) -> None:
        """Show the tabs of the workspaces that the survey needs, and of any that is in use."""
        assert self.survey
        self._offered = []
        for name, tab in zip(WORKSPACES, self._tabs.buttons, strict=True):
            is_offered = name not in _IS_NEEDED or _IS_NEEDED[name](self.survey)
            if built := self.workspaces.get(name):
                is_offered = is_offered or built is self.workspace or bool(built.unsaved_work)
            tab.setVisible(is_offered)
            if is_offered:
                self._offered.append(name)

    def _choose_workspace(self, name: str) -> None:
        if name in self._offered:
            self.show_workspace(name)
        else:
            self.shell.notify(
                f"This survey's work has no use for {name}. To change that, see Protocol in Setup."
            )

    def show_workspace(self, name: str) -> None:
        assert self.survey
        self._guard()  # or the next page could be read from some other copy
        if name not in self.workspaces:
            module, class_name = WORKSPACES[name].split(":")
            workspace_class = getattr(importlib.import_module(module), class_name)
            self.workspaces[name] = workspace_class(self.shell, self.survey)
        self._tabs.mark(list(WORKSPACES).index(name))
        self._copy.setVisible(name in _WITH_COPY_BUTTON)
        self.survey.remember(workspace=name)
        self._show(self.workspaces[name])
        self._offer_workspaces()

    def _open_record(self, workspace: str, record: object, field: str) -> None:
        self.show_workspace(workspace)
        self.workspaces[workspace].open_record(record, field)

    def _show_tab(self, workspace: str, tab: str) -> None:
        self.show_workspace(workspace)
        self.workspaces[workspace].show_tab(tab)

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
        if self._file_care:
            self._file_care.back_up(reason)

    def _bring_back(self) -> None:
        if self._file_care and not (self.busy or self._closing):
            self._file_care.bring_back()

    def _restore(self, backup: Path | None, survey: Path) -> None:
        from fieldapp.ui import recovering

        recovering.restore(self, backup, survey)

    def _take_back(self, path: Path) -> None:
        from fieldapp.ui import recovering

        recovering.take_back(self, path)

    def _cover(self, page: QWidget) -> Callable[[], None]:
        """Show a page in place of all else, and return the function that takes it away."""
        page_before = self._stack.currentWidget()

        def uncover() -> None:
            self._survey_bar.setEnabled(True)
            self._show(page_before or page)
            self._stack.removeWidget(page)
            page.deleteLater()

        self._survey_bar.setEnabled(False)
        self._show(page)
        return uncover

    def _run_while_busy(
        self, title: str, work: Callable[..., Any], done: Callable[[Any], object]
    ) -> None:
        """Run long work with the workspaces hidden and deaf, so that it has the survey alone."""
        from fieldapp.ui.busy import BusyPage

        survey, file_care = self.survey, self._file_care
        self.busy = page = BusyPage(self.shell, title, work)
        listeners = survey.listeners if survey else []
        last_change = survey.store.watch.last_change if survey else None
        if survey and file_care:
            survey.listeners = []
            file_care.is_paused = True
        uncover = self._cover(page)

        def end(future: "Future[Any]") -> None:
            self.busy = None
            if survey and file_care:
                survey.listeners = listeners
                file_care.is_paused = False
                survey.announce(())
                if survey.store.watch.last_change != last_change:
                    file_care.back_up("change")  # an import or merge is too large to keep in memory
            uncover()
            with self.shell.showing_errors():
                done(future.result())

        page.ended.connect(end)
        page.start()

    def _changed(self, edits: Sequence[Edit]) -> None:
        assert self.survey
        if not edits or any(edit.kind is not Fish for edit in edits):  # typing must not wait for it
            self._offer_workspaces()
        setup = self.survey.setup
        self._survey_bar.show_title(setup)
        simulated = " (simulated)" if setup.info.simulated else ""
        self.setWindowTitle(f"{setup.title}{simulated} – fieldapp")
        self._undo.setEnabled(self.survey.next_undo is not None)
        self._redo.setEnabled(self.survey.next_redo is not None)
        while self.survey.alarms:
            self.shell.warn(self.survey.alarms.pop(0))

    def undo(self) -> None:
        if self.survey and self._may_undo_or_redo():
            undoing.undo(self.shell, self.survey)

    def redo(self) -> None:
        if self.survey and self._may_undo_or_redo():
            undoing.redo(self.shell, self.survey)

    def _may_undo_or_redo(self) -> bool:
        """Return whether no entry is under way. If one is, tell the user where."""
        for name, workspace in self.workspaces.items():
            if under_way := workspace.unsaved_work:
                message = f"✖ {name} has {under_way}. Finish it or clear it first."
                self.shell.notify(message, "error")
                self.shell.play("warning")
                return False
        return True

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
                names = {workspace: name for name, workspace in self.workspaces.items()}
                with self.shell.showing_errors():
                    HelpSheet(self.workspace, names[self.workspace])

    def _offer_copying(self) -> None:
        self._copying.open_menu_under(self._copy)

    def _show_notice(self, message: str, tone: str) -> None:
        if message:
            self.notice.say(message, tone)
            return
        page = self.workspace.currentWidget() if self.workspace else None
        key_help = page.property("key_help") if page else None
        self.notice.say(key_help or "", "quiet")

    def showEvent(self, event: QShowEvent) -> None:
        self._copying.watch()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.busy:
            self.shell.notify("Wait for this to finish, or cancel it, before closing.", "warning")
            event.ignore()
            return
        if not self._is_ready_to_close():
            event.ignore()
            return
        self.shell.devices.stop()
        self.hide()  # the closing backup takes a moment
        self.close_survey(back_up=True)
        super().closeEvent(event)

    def _is_ready_to_close(self) -> bool:
        """Anything that is not saved is shown first. Closing again then confirms, if it is safe."""
        from fieldapp.ui.closing import ClosingPage, entries_to_mention

        if self._may_close:
            return True
        if self._closing:
            return self._closing.is_safe
        warnings = self._file_care.guard() if self._file_care else []
        for name, workspace in self.workspaces.items():
            workspace.keep_drafts()
            if workspace.has_edited_form:
                warnings.append(f"{name} has a form that is not saved. Closing loses it.")
        self.shell.laptop.write()
        if not (warnings or entries_to_mention(self.shell.laptop, self.survey)):
            return True
        self._closing = page = ClosingPage(self.shell.laptop, self.survey, warnings)
        uncover = self._cover(page)

        def go_back() -> None:
            self._closing = None
            if self.survey:
                self.survey.remember(typed="")  # the line is on screen again, and may be entered
            uncover()

        page.went_back.connect(go_back)
        page.confirmed.connect(self.close_regardless)
        self.shell.play("warning")
        return False

    def close_regardless(self) -> None:
        self._may_close = True
        self.close()
