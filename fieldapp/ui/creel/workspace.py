"""The clerk's day. It opens on today's shift, or on an interview that was under way."""

import datetime as dt
from functools import partial

from db.records import Count, Interview, Spearing
from fieldapp.creel import records, season
from fieldapp.survey import Survey
from fieldapp.ui.creel.counts_page import CountsPage
from fieldapp.ui.creel.interviews_page import InterviewsPage
from fieldapp.ui.creel.plan_pages import PeriodsPage, SchedulePage, ShiftPage
from fieldapp.ui.creel.spearing_page import SpearingPage
from fieldapp.ui.kit.stepper import DayStepper
from fieldapp.ui.sectioned import Sectioned
from fieldapp.ui.shell import Shell

_SECTIONS = {
    "Shift": ShiftPage,
    "Counts": CountsPage,
    "Interviews": InterviewsPage,
    "Spearing": SpearingPage,
    "Schedule": SchedulePage,
    "Periods": PeriodsPage,
}
_COUNTS, _INTERVIEWS, _SPEARING = 1, 2, 3
_KEYS = [f"Alt+{letter}" for letter in "SCIGDP"]  # the F keys are the species'


class Creel(Sectioned):
    def __init__(self, shell: Shell, survey: Survey) -> None:
        self._stepper = DayStepper(self._step)
        self._chosen_day: dt.date | None = None  # None follows the calendar
        super().__init__(shell, survey, _SECTIONS, self._stepper, keys=_KEYS)
        self.choice.day = season.working_day(survey)
        if survey.place.get("interview", {}).get("step", "party") != "party":
            self.tabs.choose(_INTERVIEWS)
        elif draft := survey.place.get("count"):
            self._chosen_day = self.choice.day = dt.date.fromisoformat(draft["day"])
            self.tabs.choose(_COUNTS)

    def _step(self, by: int) -> None:
        self._chosen_day = self.section.day + dt.timedelta(by)
        self.refresh()

    def refresh(self) -> None:
        self.choice.day = self._chosen_day or season.working_day(self.survey)
        self._stepper.show_day(self.choice.day)
        self._stepper.setVisible(self.section.by_day)
        super().refresh()

    @property
    def unsaved(self) -> str | None:
        page = self.made.get(_INTERVIEWS)
        if isinstance(page, InterviewsPage) and (page.clerk.under_way or page.clerk.editing):
            return "an interview that is not saved"
        return super().unsaved

    def open_record(self, record: object) -> None:
        assert isinstance(record, Interview | Count | Spearing)
        self._chosen_day = record.day
        self.tabs.choose({Interview: _INTERVIEWS, Count: _COUNTS}.get(type(record), _SPEARING))
        if isinstance(page := self.section, InterviewsPage):
            for angler in records.anglers_on(self.survey, record.day):
                if angler.interview.id == record.id:
                    page.act(partial(page.clerk.open, angler))()
