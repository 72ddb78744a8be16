"""The form that sets up a whole season, and shows its periods as it is filled in."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt

from db.records import Period
from fieldapp import values
from fieldapp.entry.creel import lake_position, season_plan
from fieldapp.entry.creel.season_plan import Plan, Season
from fieldapp.errors import InputError
from fieldapp.exchange.reading.spellings import degrees
from fieldapp.survey.setup.outline import Position
from fieldapp.ui.creel.period_rows import PERIOD_COLUMNS, period_cells
from fieldapp.ui.creel.plan_forms import zone_field
from fieldapp.ui.kit.fields import ChoiceField, DateField, TextField
from fieldapp.ui.kit.form import Form, Values, save_unless_warned
from fieldapp.ui.kit.parts import Text
from fieldapp.ui.kit.table import TableView
from fieldapp.ui.workspace import Workspace


def _season_of(given: Values) -> Season:
    latitude, longitude = given.pop("latitude"), given.pop("longitude")
    if (latitude is None) != (longitude is None):
        missing = "latitude" if latitude is None else "longitude"
        raise InputError(f"The lake's position needs its {missing} too.", missing)
    return Season(position=None if latitude is None else Position(latitude, longitude), **given)


def _summary(plan: Plan) -> str:
    words = f"This adds {values.plural(len(plan.new), 'period')}"
    if plan.removed:
        words += f" in place of {values.listed([period.name for period in plan.removed])}"
    if plan.kept:
        words += f", and leaves {values.listed([period.name for period in plan.kept])} unchanged"
    return f"{words}. You can edit each one afterwards."


class SeasonForm(QObject):
    """Opens the form over the workspace. Once the season is saved, it calls `then`."""

    def __init__(self, owner: Workspace, then: Callable[[], object]) -> None:
        super().__init__()
        self._survey = survey = owner.survey
        self._usual = season_plan.usual_seasons(survey.setup)
        self._offered = usual = self._usual[0]
        known = lake_position.of_survey(survey)
        latitude, _, longitude = (str(known.position) if known else "").partition(", ")
        waters = {"open": "Open water", "ice": "Ice"}
        lengths = {False: "Half the fishing day", True: "8½ hours"}
        choices = {False: "Keep them", True: "Replace them"}
        self._water = ChoiceField("water", "Season", waters, usual.water)
        self._first = DateField(
            "first_day", "First day", usual.first_day, year_of=season_plan.year_of_first_day(usual)
        )
        self._last = DateField("last_day", "Last day", usual.last_day)
        self._last.follow(self._first)
        fields = [
            self._water.wide(2),
            self._first.wide(2),
            self._last.wide(2),
            TextField(
                "latitude",
                "Lake's latitude",
                latitude,
                parse=partial(degrees, most=90),
                blank=None,
                example="like 46.5 N",
            ),
            TextField(
                "longitude",
                "Longitude",
                longitude,
                parse=partial(degrees, most=180),
                blank=None,
                example="like 89.6 W",
            ),
            zone_field(usual.timezone).wide(2),
            ChoiceField("full_shifts", "Length of a shift", lengths, False).wide(2),
            ChoiceField("replace", "Periods within these days", choices, False).wide(2),
        ]
        intro = "A fishing day runs from half an hour before sunrise to half an hour after sunset."
        if known:
            intro += f" The lake's position was filled in {known.source}."
        self._form = form = Form(
            owner.shell,
            owner,
            "Set up a season",
            fields,
            self._save,
            verb="Set it up",
            intro=intro,
            columns=6,
            then=then,
        )
        self.setParent(form)  # so that it lasts as long as the form
        self._summary = Text(bold=True)
        self._notes = Text(size=15, tone="note")
        self._table: TableView[Period] = TableView(
            "New periods", PERIOD_COLUMNS, period_cells, choosable=False
        )
        self._table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # The notes come first, since a small screen has to scroll to the end of the table.
        form.add_under_fields(self._summary, self._notes, self._table)
        self._water.changed.connect(self._offer_dates)
        for field in fields:
            field.changed.connect(self._preview)
        self._preview()

    def _offer_dates(self) -> None:
        """Change to the other kind of season's usual dates, unless some have been typed."""
        offered = self._offered
        self._offered = usual = next(one for one in self._usual if one.water == self._water.value())
        is_untouched = (self._first.day, self._last.day) == (offered.first_day, offered.last_day)
        self._first.take_year_from(season_plan.year_of_first_day(usual))
        if is_untouched:
            self._first.line.setText(str(usual.first_day))
            self._last.line.setText(str(usual.last_day))

    def _preview(self) -> None:
        first, last = self._first.day, self._last.day
        if first and last:
            during = season_plan.periods_during(self._survey.setup, first, last)
            self._form.ask_for("replace", wanted=bool(during))
        try:
            plan = season_plan.plan(self._survey, _season_of(self._form.answers()))
        except InputError as error:
            self._summary.say(str(error), "quiet")
            self._table.hide()
            self._notes.hide()
            return
        self._summary.say(_summary(plan), "")
        self._table.show_records(plan.new)
        self._table.show_every_row()
        self._table.show()
        lines = [f"⚠ {warning}" for warning in plan.warnings] + plan.notes
        self._notes.say("\n".join(lines), "warning" if plan.warnings else "note")
        self._notes.setVisible(bool(lines))

    def _save(self, given: Values) -> None:
        plan = season_plan.plan(self._survey, _season_of(given))
        save_unless_warned(partial(season_plan.save, self._survey, plan), plan.warnings, None)
