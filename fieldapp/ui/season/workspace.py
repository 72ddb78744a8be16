"""The biologist's part of the year."""

from db.records import TagReturn
from fieldapp.survey import Survey
from fieldapp.ui.season.report_page import ReportPage
from fieldapp.ui.season.results_pages import AbundancePage, HarvestPage
from fieldapp.ui.season.return_form import return_form
from fieldapp.ui.season.returns_page import ReturnsPage
from fieldapp.ui.sectioned import Sectioned
from fieldapp.ui.shell import Shell

_SECTIONS = {
    "Returns": ReturnsPage,
    "Abundance": AbundancePage,
    "Exploitation": HarvestPage,
    "Report": ReportPage,
}


class Season(Sectioned):
    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__(shell, survey, _SECTIONS)

    def open_record(self, record: object) -> None:
        assert isinstance(record, TagReturn)
        self.tabs.choose(0)
        return_form(self, record)
