"""Is today's data right? Every finding, worst first and with like ones grouped, and signing off."""

import datetime as dt
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeyEvent

from fieldapp import values
from fieldapp.results.netting import completeness
from fieldapp.review import conflicts, review, review_groups, sign_off
from fieldapp.review.review import ReviewItem
from fieldapp.review.review_groups import FindingGroup, GroupKey
from fieldapp.review.sign_off import DayState
from fieldapp.survey import unsaved
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui.background import Progress
from fieldapp.ui.evening import review_detail
from fieldapp.ui.evening.review_actions import Action, Actions
from fieldapp.ui.evening.review_detail import DetailPanel
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import TextField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.kit.turning import Split
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace

STATES = {
    "error": "✖ Error",
    "warning": "⚠ Check",
    "prompt": "• Note",
    review.SAVED_ANYWAY: "◆ Saved anyway",
    "accepted": "✔ Accepted",
}
_GROUP_COLUMNS = (Column("Status", 3.4), Column("Finding", 5.2), Column("Where", 4.6))
_MEMBER_COLUMNS = (Column("Where", 2), Column("Finding", 3))


class _Checked(NamedTuple):
    """What the worker finds when it checks the whole survey."""

    snapshot: Snapshot
    items: list[ReviewItem]
    groups: list[FindingGroup]
    day: DayState | None


def _check(path: Path, day: dt.date | None, snapshot: Snapshot, progress: Progress) -> _Checked:
    items = review.review(snapshot, progress)
    batches = conflicts.batches(path, snapshot.contested, progress)
    return _Checked(
        snapshot=snapshot,
        items=items,
        groups=review_groups.grouped(items, batches),
        day=sign_off.day_state(snapshot, day) if day else None,
    )


class ReviewPage(TabPage):
    """The list shows either every group, or the members of the one that has been opened."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._checked: _Checked | None = None
        self._opened: GroupKey | None = None
        self._place_of_opened = 0  # the row to come back to
        self._day, self._tally = Text(size=17, bold=True), Text()
        self._incomplete = Text(bold=True, tone="warning")
        self._sign = Button(
            "Sign off", lambda: self._sign_off(selection.day), "Ctrl+S", look="primary", focus=False
        )
        self.table: TableView[FindingGroup | ReviewItem] = TableView(
            "Findings", _GROUP_COLUMNS, self._cells, empty="Checking…"
        )
        self._group_title = Text(size=17, bold=True)
        back = Button("All findings", self._close_group, "Esc", focus=False)
        self._group_bar = panel(row(back, (self._group_title, 1), gap=10))
        self._detail = DetailPanel(owner.shell)
        findings = column(self._group_bar, (self.table, 1))
        self.setLayout(
            column(
                row((column(self._day, self._tally, gap=0), 1), self._sign),
                self._incomplete,
                (Split(findings, self._detail, wide=(4, 3), upright=(3, 2)), 1),
            )
        )
        for widget in (self._detail, self._incomplete, self._group_bar):
            widget.hide()
        self.setFocusProxy(self.table)
        self.setProperty(
            "key_help",
            "↑ ↓ choose a finding  ·  → opens a group, ← leaves it  ·  PgUp, PgDn change the day "
            "to sign off",
        )
        self.table.chosen.connect(self._show_detail)
        self.table.opened.connect(self._take_first)
        shortcut(self, "Ctrl+S", self._sign.click)
        shortcut(self, "Right", self._open_group)
        shortcut(self, "Left", self._close_group)

    def refresh(self) -> None:
        check = partial(_check, self.owner.survey.path, self.selection.day)
        self.owner.background.run(check, self._show)

    def _show(self, checked: _Checked) -> None:
        self._checked = checked
        snapshot, day = checked.snapshot, checked.day
        if day:
            counts = f"{day.fish:,} fish in {values.plural(day.lifts, 'lift')}"
            self._day.setText(f"{values.day_name(day.day)}: {counts}. {day.sentence}")
            self._sign.relabel(f"Sign off {values.day_name(day.day)}", "Ctrl+S")
        elif "netting" not in snapshot.setup.settings.work:
            self._day.setText("Anything doubtful in the creel data is listed here.")
        else:
            self._day.setText("No lifts yet. Enter fish in Netting, then come back to check them.")
        behind = completeness.sentence(completeness.shortfalls(snapshot))
        lacks = " ".join(filter(None, [unsaved.sentence(self.owner.survey), behind]))
        self._incomplete.setText(f"⚠ {lacks}")
        self._incomplete.setVisible(bool(lacks))
        self._sign.setVisible(day is not None)
        self._sign.setEnabled(bool(day and (day.changes or not day.signed)))
        self._tally.setText(f"Whole survey: {review.tally(checked.items).lower()}")
        self.table.empty = "✔ Nothing to review."
        if day and not day.signed:
            self.table.empty += " Sign off the day, then see the estimate."
        self._detail.setVisible(bool(checked.items))
        self._show_list(select=self.table.at or 0)

    def _show_list(self, select: int) -> None:
        assert self._checked
        groups = self._checked.groups
        opened = next((group for group in groups if group.key == self._opened), None)
        self._group_bar.setVisible(opened is not None)
        if opened:
            self._group_title.setText(f"{STATES[opened.items[0].state]}: {opened.title}")
            self.table.show_records(opened.items, select=select, columns=_MEMBER_COLUMNS)
            return
        if self._opened:  # its last member has just been settled
            self._opened = None
            select = self._place_of_opened
        self.table.show_records(groups, select=select, columns=_GROUP_COLUMNS)

    def _cells(self, listed: FindingGroup | ReviewItem) -> tuple[str, ...]:
        assert self._checked
        snapshot = self._checked.snapshot
        if isinstance(listed, ReviewItem):
            return review.where(listed.record, snapshot), listed.finding.message
        return STATES[listed.items[0].state], listed.title, listed.places(snapshot)

    def _show_detail(self) -> None:
        chosen, survey = self.table.record, self.owner.survey
        if chosen is None or self._checked is None:
            return
        snapshot = self._checked.snapshot
        actions = Actions(self.owner, snapshot, sign_off=self._sign_off)
        if isinstance(chosen, ReviewItem):
            detail = review_detail.of_item(chosen, survey, snapshot, actions)
        elif len(chosen.items) == 1:
            detail = review_detail.of_item(chosen.items[0], survey, snapshot, actions)
        else:
            show_all = Action(f"Show all {len(chosen.items):,}", "", self._open_group)
            detail = review_detail.of_group(chosen, survey, snapshot, actions, show_all=show_all)
        self._detail.show_detail(detail)

    def _take_first(self) -> None:
        if self.table.record:
            self._detail.take_first()

    def _open_group(self) -> None:
        chosen = self.table.record
        if isinstance(chosen, FindingGroup) and len(chosen.items) > 1:
            self._opened = chosen.key
            self._place_of_opened = self.table.at or 0
            self._show_list(select=0)

    def _close_group(self) -> None:
        if self._opened:
            self._opened = None
            self._show_list(select=self._place_of_opened)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # As a shortcut, Esc would clash with the one that cancels a long check.
        if event.key() == Qt.Key.Key_Escape:
            self._close_group()
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        # A group stays open under a form, or during a visit to Netting. Once another tab is
        # chosen it closes, or it would hide whatever a merge brings in.
        if self.isHidden():
            self._close_group()

    def _sign_off(self, day: dt.date | None) -> None:
        survey = self.owner.survey
        lacks = f"{self._incomplete.text()} " if self._incomplete.isVisible() else ""
        if day:
            Form(
                self.owner.shell,
                self.owner,
                f"Sign off {values.day_name(day)}",
                [TextField("signer", "Your name", survey.laptop.author.name, required=True)],
                save=lambda answers: sign_off.sign_off(survey, day, answers["signer"]),
                verb="Sign off",
                intro=f"{lacks}{self._tally.text()} Any later change to this day will show in the "
                "review.",
            )
