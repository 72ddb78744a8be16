"""The management models, one at a time, each with a line on what it is for."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget

from fieldapp.calculators import MODELS, model_named
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.season.model_page import ModelPage
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace


class ModelsPage(TabPage):
    """Builds each model's page when it is first chosen. The digits choose among them."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._pages: dict[str, ModelPage] = {}
        self._stack = QStackedWidget()
        self._purpose = Text(size=15)
        self._tabs = Tabs(self._choose)
        self._tabs.offer([(name.capitalize(), str(n)) for n, name in enumerate(MODELS, 1)])
        for at, button in enumerate(self._tabs.buttons):
            shortcut(self, button.hint, partial(self._tabs.choose, at))
        self._top = row(self._tabs, (self._purpose, 1), gap=10)
        self.setLayout(column(self._top, (self._stack, 1)))
        self._bring_forward()

    @property
    def _name(self) -> str:
        return list(MODELS)[self._tabs.at]

    @property
    def model_page(self) -> ModelPage:
        return self._pages[self._name]

    def _bring_forward(self) -> None:
        if self._name not in self._pages:
            self._pages[self._name] = ModelPage(self._name, self.owner, self.selection)
            self._stack.addWidget(self.model_page)
            self._top.addWidget(self.model_page.whose)
        for page in self._pages.values():
            page.whose.setVisible(page is self.model_page)
        self._stack.setCurrentWidget(self.model_page)
        self.setFocusProxy(self.model_page)

    def _choose(self, _: int) -> None:
        self._bring_forward()
        self.refresh()
        self.model_page.setFocus()

    def refresh(self) -> None:
        self._purpose.setText(model_named(self._name).purpose)
        self.model_page.refresh()

    def mark_stale(self) -> None:
        """Have each model run again when it is next shown."""
        for page in self._pages.values():
            page.mark_stale()
