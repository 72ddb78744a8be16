"""The biologist's part of the year."""

from collections.abc import Callable, Sequence

from db.records import Edit, TagReturn
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.season.age_pages import GrowthPage, MortalityPage
from fieldapp.ui.season.compare_page import ComparePage
from fieldapp.ui.season.models_page import ModelsPage
from fieldapp.ui.season.reading_page import ReadingPage
from fieldapp.ui.season.report_page import ReportPage
from fieldapp.ui.season.results_pages import AbundancePage, ExploitationPage
from fieldapp.ui.season.return_form import return_form
from fieldapp.ui.season.returns_page import ReturnsPage
from fieldapp.ui.season.sizes_page import SizesPage
from fieldapp.ui.shell import Shell
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.tabbed_workspace import TabbedWorkspace
from fieldapp.ui.workspace import Workspace

_TABS: dict[str, Callable[[Workspace, Selection], TabPage]] = {
    "Tag returns": ReturnsPage,
    "Abundance": AbundancePage,
    "Exploitation": ExploitationPage,
    "Sizes": SizesPage,
    "Read ages": ReadingPage,
    "Growth": GrowthPage,
    "Mortality": MortalityPage,
    "Models": ModelsPage,
    "Compare": ComparePage,
    "Reports": ReportPage,
}


class SeasonWorkspace(TabbedWorkspace):
    """Tag returns, ages, the season's results and the management models."""

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__(shell, survey, _TABS)

    def changed(self, edits: Sequence[Edit]) -> None:
        for page in self.built_pages.values():
            if isinstance(page, ModelsPage):
                page.mark_stale()
        super().changed(edits)

    @property
    def has_edited_form(self) -> bool:
        pages = [page for page in self.built_pages.values() if isinstance(page, ReadingPage)]
        return super().has_edited_form or any(page.is_half_typed for page in pages)

    def open_record(self, record: object, field: str) -> None:
        assert isinstance(record, TagReturn)
        self.show_tab("Tag returns")
        return_form(self, record)
