"""The setup's lists, each with Add, Edit and Delete."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

from PySide6.QtWidgets import QLayout, QWidget

from db.records import Crew, Period, Site, Species, TagSeries
from fieldapp.protocol.fields.setup import ROLE_NAMES
from fieldapp.protocol.length_kinds import relation_from
from fieldapp.protocol.series import Series
from fieldapp.protocol.units import Units
from fieldapp.survey.setup import edit
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.setup import forms
from fieldapp.ui.setup.species_form import species_form
from fieldapp.ui.workspace import Workspace
from fieldapp.values import figure


class _HasId(Protocol):
    @property
    def id(self) -> str: ...


T = TypeVar("T", bound=_HasId)
R = TypeVar("R", bound=Crew | Site | TagSeries | Species | Period)


class EditableList(QWidget, Generic[T]):
    """A table with Add, Edit and Delete. `form` edits one row or, given None, makes a new one."""

    def __init__(
        self,
        owner: Workspace,
        title: str,
        columns: Sequence[Column],
        cells: Callable[[T], Sequence[str]],
        records: Callable[[], Iterable[T]],
        form: Callable[[Workspace, T | None], None],
        remove: Callable[[T], object],
        empty: str,
    ) -> None:
        super().__init__()
        self._owner = owner
        self._records = records
        self.table: TableView[T] = TableView(title, columns, cells, empty=empty)
        self._add = add = Button("Add", lambda: form(owner, None), "Ctrl+N", look="primary")
        self._edit = Button("Edit", lambda: form(owner, self.table.record), "Enter")
        self._delete = Button("Delete", partial(self._remove_chosen, remove), "Del")
        for button in (add, self._edit, self._delete):
            button.setMinimumWidth(110)
        self.table.opened.connect(self._edit.click)
        shortcut(self, "Ctrl+N", add.click)
        shortcut(self, "Del", self._delete.click)
        title_text = Text(title, 22, bold=True, wrap=False)
        self._heading = row((title_text, 1), add, self._edit, self._delete)
        self._layout = column(self._heading, self.table)
        self.setLayout(self._layout)
        self.setFocusProxy(self.table)

    def open_as_page(self) -> None:
        """Open over the workspace's tabs, until it is closed."""
        close = Button("Close", partial(self._owner.pop, self), "Esc")
        close.setMinimumWidth(110)
        shortcut(self, "Esc", close.click)
        self._heading.addWidget(close)
        self._owner.currentChanged.connect(self.refresh)  # as when one of its forms closes
        self._owner.push(self)

    def add_below(self, part: QLayout) -> None:
        self._layout.addLayout(part)

    def lead_with(self, button: Button) -> None:
        """Put a button ahead of Add, as the usual way to fill the list."""
        self._heading.insertWidget(self._heading.indexOf(self._add), button)
        self._add.look = "plain"

    def explain_rows(self, words: Callable[[T], str]) -> None:
        """Say more of the chosen row under the table."""
        detail = Text(tone="quiet")

        def explain() -> None:
            chosen = self.table.record
            detail.setText(words(chosen) if chosen else "")

        self.table.chosen.connect(explain)
        self._layout.addWidget(detail)

    def _remove_chosen(self, remove: Callable[[T], object]) -> None:
        if record := self.table.record:
            with self._owner.shell.showing_errors():
                remove(record)

    def refresh(self) -> None:
        chosen = self.table.record
        records = list(self._records())
        ids = [record.id for record in records]
        # The choice follows its record, which an edit may have moved in the order.
        at = ids.index(chosen.id) if chosen and chosen.id in ids else self.table.at
        self.table.show_records(records, select=at or 0)
        self._edit.setEnabled(bool(records))
        self._delete.setEnabled(bool(records))


class RecordList(EditableList[R]):
    """A list of one kind of the setup's records, each of which has a history."""

    def __init__(
        self,
        owner: Workspace,
        title: str,
        columns: Sequence[Column],
        cells: Callable[[R], Sequence[str]],
        records: Callable[[], Iterable[R]],
        form: Callable[[Workspace, R | None], None],
        empty: str,
    ) -> None:
        super().__init__(
            owner, title, columns, cells, records, form=form, remove=self._remove, empty=empty
        )
        history = Button("History", self._show_history, "Ctrl+H")
        shortcut(self, "Ctrl+H", history.click)
        self._heading.insertWidget(self._heading.indexOf(self._delete), history)
        self.setTabOrder(self._edit, history)

    def _show_history(self) -> None:
        if record := self.table.record:
            HistoryPage(self._owner, record)

    def _remove(self, record: R) -> None:
        edit.remove(self._owner.survey, record)
        self._owner.shell.notify("Deleted. Ctrl+Z brings it back.")


def crews(owner: Workspace) -> RecordList[Crew]:
    survey = owner.survey
    return RecordList(
        owner,
        title="Crews",
        columns=(Column("Crew"), Column("", 2)),
        cells=lambda crew: (crew.name, "This laptop's crew" if crew.id == survey.crew_id else ""),
        records=lambda: survey.setup.crews.values(),
        form=forms.crew_form,
        empty="No crews yet. Add each boat's crew.",
    )


def sites(owner: Workspace) -> RecordList[Site]:
    return RecordList(
        owner,
        title="Sites",
        columns=(
            Column("Site", 2),
            Column("Latitude", number=True),
            Column("Longitude", number=True),
        ),
        cells=lambda site: (site.name, figure(site.latitude), figure(site.longitude)),
        records=lambda: owner.survey.setup.sites.values(),
        form=forms.site_form,
        empty="No sites yet. Add them here, or name them as you set each net.",
    )


def tag_series(owner: Workspace) -> RecordList[TagSeries]:
    def cells(record: TagSeries) -> Sequence[str]:
        series, crew = Series(record), owner.survey.setup.crew_name(record.crew_id)
        count = f"{len(series.numbers):,}"
        return record.first, record.last, record.colour, series.kind, crew or "any", count

    return RecordList(
        owner,
        title="Tag series",
        columns=(
            Column("First"),
            Column("Last"),
            Column("Type or colour"),
            Column("Kind"),
            Column("Crew"),
            Column("Tags", number=True),
        ),
        cells=cells,
        records=lambda: (series.record for series in owner.survey.setup.series),
        form=forms.series_form,
        empty="No tag series yet. Add one, and each legal fish is offered its next tag.",
    )


def species(owner: Workspace) -> RecordList[Species]:
    def cells(one: Species) -> Sequence[str]:
        units = owner.survey.setup.units
        if one.double_tagged:
            role = "Target: two tags and clip"
        elif one.tagged:
            role = "Target: tag and clip"
        elif one.role == "target":
            role = "Target: clip"
        else:
            role = ROLE_NAMES[one.role]
        plausible = f"{units.digits(one.plausible_from)} – {units.digits(one.plausible_to)}"
        limit = units.show(one.minimum) if one.minimum else ""
        return (
            one.code,
            one.name,
            f"F{one.tile}" if one.tile else "",
            role,
            limit,
            plausible.strip(" –"),
        )

    listed = RecordList(
        owner,
        title="Species",
        columns=(
            Column("Code", 2),
            Column("Name", 5.5),
            Column("F key", 1.6),
            Column("What the crew does", 5),
            Column("Size limit", 2.4, number=True),
            Column("Plausible lengths", 4, number=True),
        ),
        cells=cells,
        records=lambda: owner.survey.setup.species.by_id.values(),
        form=species_form,
        empty="",
    )
    listed.explain_rows(lambda one: _further_rules(one, owner.survey.setup.units))
    return listed


def _further_rules(species: Species, units: Units) -> str:
    """Say what a species' row has no room for."""
    rules = []
    if species.mark_from:
        rules.append(f"Clipped from {units.show(species.mark_from)}.")
    if species.adult_from:
        rules.append(f"Adult, if not sexed, from {units.show(species.adult_from)}.")
    if species.age_0_below:
        rules.append(f"Age 0 below {units.show(species.age_0_below)}.")
    if relation := relation_from(species.total_from_fork):
        rules.append(f"Total = {relation.a:g} {units.length} + {relation.b:g} × fork.")
    return " ".join(rules)
