"""The Setup workspace: a list of tabs, and the chosen one's page."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QStackedWidget

from db.records import Edit, TagSeries
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.kit.parts import shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.kit.turning import WithSideList
from fieldapp.ui.setup import forms, lists
from fieldapp.ui.setup.devices_page import DevicesPage
from fieldapp.ui.setup.overview import Overview
from fieldapp.ui.setup.protocol_page import ProtocolPage
from fieldapp.ui.setup.shoreline_page import ShorelinePage
from fieldapp.ui.shell import Shell
from fieldapp.ui.workspace import Workspace


class SetupWorkspace(Workspace):
    """The survey's settings and lists, with their tabs down the left."""

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__(shell, survey)
        self.tab_pages: dict[
            str, Overview | DevicesPage | ShorelinePage | ProtocolPage | lists.RecordList[Any]
        ] = {
            "Survey": Overview(self),
            "Crews": lists.crews(self),
            "Sites": lists.sites(self),
            "Tag series": lists.tag_series(self),
            "Species": lists.species(self),
            "Devices": DevicesPage(self),
            "Shoreline": ShorelinePage(self),
            "Protocol": ProtocolPage(self),
        }
        self._stack, self._tabs = QStackedWidget(), Tabs(self._show_tab, upright=True)
        self._tabs.offer([(name, f"F{n}") for n, name in enumerate(self.tab_pages, 1)])
        self._home = WithSideList(self._tabs, [self._tabs], self._stack, width=160)
        self._home.setProperty("key_help", "F1 to F8 choose a page  ·  Tab moves between buttons")
        self._home.installEventFilter(self)
        for at, page in enumerate(self.tab_pages.values()):
            self._stack.addWidget(page)
            shortcut(self._home, f"F{at + 1}", partial(self._tabs.choose, at))
        self._show_tab(0)
        self.push(self._home)

    def show_tab(self, name: str) -> None:
        self._tabs.choose(list(self.tab_pages).index(name))

    def open_record(self, record: object, field: str) -> None:
        assert isinstance(record, TagSeries)
        self.show_tab("Tag series")
        forms.series_form(self, record)

    def _show_tab(self, at: int) -> None:
        page = list(self.tab_pages.values())[at]
        page.refresh()
        self._stack.setCurrentWidget(page)
        self._home.setFocusProxy(page)
        page.setFocus()

    def _refresh(self) -> None:
        pages = list(self.tab_pages.values())
        pages[self._tabs.at].refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and watched is self._home:
            self._refresh()
        return False

    def changed(self, edits: Sequence[Edit]) -> None:
        if self._home.isVisible():
            self._refresh()
        elif isinstance(page := self.currentWidget(), lists.EditableList) and page.isVisible():
            page.refresh()
