"""Is today's data right? Every finding, worst first, with the ways to settle it."""

import datetime as dt
from functools import partial

from db.records import CreelFish, Fish, Lift, SignOff, TagReturn
from fieldapp import unsaved, values
from fieldapp.analysis import conflicts, corrections, recency, review, sign_off
from fieldapp.analysis.review import Item
from fieldapp.analysis.sign_off import DayState
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.netting import display
from fieldapp.netting.recorder import MOST_FIXES
from fieldapp.rules.findings import TITLES, Fix
from fieldapp.ui.background import Progress
from fieldapp.ui.evening.fish_form import fish_form
from fieldapp.ui.evening.twins_page import TwinsPage
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import TextField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import Text, column, panel, row, shortcut
from fieldapp.ui.kit.table import Column, Table
from fieldapp.ui.netting.lift_forms import lift_form
from fieldapp.ui.section import Choice, Notes, Section
from fieldapp.ui.workspace import Workspace

_STATES = {
    "error": "✖ Error",
    "warning": "⚠ Check",
    "prompt": "• Note",
    "kept": "◆ Kept",
    "accepted": "✔ Fine",
}
_COLUMNS = (Column("State", 2.3), Column("Finding", 5.2), Column("Where", 5.4))
_Result = tuple[Snapshot, list[Item], DayState | None]


def _work(day: dt.date | None, data: Snapshot, progress: Progress) -> _Result:
    return data, review.review(data, progress), sign_off.day_state(data, day) if day else None


def _state(item: Item) -> str:
    return item.finding.severity if item.status == "open" else item.status


class ReviewPage(Section):
    def __init__(self, owner: Workspace, choice: Choice) -> None:
        super().__init__(owner, choice)
        self._data: Snapshot | None = None
        self._day, self._tally = Text(size=17, bold=True), Text()
        self._sign = Button(
            "Sign off", lambda: self._sign_off(choice.day), "Ctrl+S", look="primary", focus=False
        )
        self.table: Table[Item] = Table("Findings", _COLUMNS, self._cells, empty="Checking…")
        self._notes, self._behind = Notes(), Text(bold=True, tone="warning")
        self._sides: list[conflicts.Side] = []
        self._fixes = [
            Button("", partial(self._fix, at), look="light", focus=False)
            for at in range(MOST_FIXES)
        ]
        self._compare = Button(
            "Compare side by side", self._show_twins, "Enter", look="primary", focus=False
        )
        self._open = Button("Edit", self._edit, "Enter", focus=False)
        self._accept = Button("Accept", self._accept_or_reopen, "A", focus=False)
        self._history = Button("History", self._show_history, "Ctrl+H", focus=False)
        ways = row(*((button, 1) for button in (self._open, self._accept, self._history)))
        fixes = row(*((fix, 1) for fix in self._fixes))
        # Compare is at the top, so that a double tap on it cannot land on one of its choices.
        self._detail = panel(column(self._compare, (self._notes, 1), fixes, ways))
        self.setLayout(
            column(
                row((column(self._day, self._tally, gap=0), 1), self._sign),
                self._behind,
                (row((self.table, 1), (self._detail, 1), gap=10), 1),
            )
        )
        self._detail.hide()
        self._behind.hide()
        self.setFocusProxy(self.table)
        self.setProperty(
            "key_help",
            "↑ ↓ choose a finding  ·  Alt+1 takes the first suggestion  ·  PgUp, PgDn the day to "
            "sign off",
        )
        self.table.chosen.connect(self._show_item)
        self.table.opened.connect(self._open_item)
        for keys, button in {
            "E": self._open,
            "A": self._accept,
            "Ctrl+H": self._history,
            "Ctrl+S": self._sign,
        }.items():
            shortcut(self, keys, button.click)
        for at in range(MOST_FIXES):
            shortcut(self, f"Alt+{at + 1}", partial(self._fix, at))

    def refresh(self) -> None:
        self.owner.background.run(partial(_work, self.choice.day), self._show)

    def _cells(self, item: Item) -> tuple[str, ...]:
        assert self._data
        return (
            _STATES[_state(item)],
            TITLES[item.finding.code],
            review.where(item.record, self._data),
        )

    def _show(self, result: _Result) -> None:
        self._data, items, day = result
        if day:
            counts = f"{day.fish:,} fish in {values.plural(day.lifts, 'lift')}"
            self._day.setText(f"{values.day_name(day.day)}: {counts}. {day.sentence}")
            self._sign.relabel(f"Sign off {values.day_name(day.day)}", "Ctrl+S")
        else:
            self._day.setText("No lifts yet. Enter fish in Netting, then come back to check them.")
        behind = recency.sentence(self._data.setup, self._data.lifted)
        lacks = " ".join(filter(None, [unsaved.sentence(self.owner.survey), behind]))
        self._behind.setText(f"⚠ {lacks}")
        self._behind.setVisible(bool(lacks))
        self._sign.setVisible(day is not None)
        self._sign.setEnabled(bool(day and (day.changes or not day.signed)))
        self._tally.setText(f"Whole survey: {review.tally(items).lower()}")
        self.table.empty = "✔ Nothing to review." + (
            " Sign off the day, then see the estimate." if day and not day.signed else ""
        )
        self._detail.setVisible(bool(items))
        self.table.show_records(items, select=self.table.at or 0)

    def _show_item(self) -> None:
        item, data = self.table.record, self._data
        if not (item and data):
            return
        record, finding = item.record, item.finding
        self._sides = []
        if finding.code == "merge-conflict" and self.owner.survey.store.get(
            type(record), record.id
        ):
            message, self._sides = conflicts.sides(self.owner.survey, record)
            finding = finding._replace(
                message=message,
                fixes=tuple(
                    Fix(f"{s.label.replace(': ', ' ')}: {s.who}", "", None) for s in self._sides
                ),
            )
        if finding.code == "work-missing":
            finding = finding._replace(fixes=(Fix("Look in the backups", "", None),))
        tone = {"error": "error", "warning": "warning"}.get(_state(item), "note")
        notes = [Text(finding.message, 17, bold=True, tone=tone)]
        if item.override:
            kept = corrections.past_of(self.owner.survey, item.override.id)[0]
            why = f": {item.override.reason}" if item.override.reason else "."
            notes.append(Text(f"{item.status.capitalize()} by {kept.who} on {kept.when}{why}"))
        if isinstance(record, Fish):
            notes += [Text(line, bold=this) for line, this in display.story(record, data.evidence)]
        elif isinstance(record, CreelFish | TagReturn):
            tag = record.tag if isinstance(record, TagReturn) else record.tag_seen
            notes += map(
                Text,
                (
                    corrections.describe(self.owner.survey, record).capitalize(),
                    *display.earlier_captures(data.evidence.history(tag or ""), data.evidence),
                ),
            )
        self._notes.show_notes(notes)
        for at, button in enumerate(self._fixes):
            button.setVisible(at < len(finding.fixes))
            if at < len(finding.fixes):
                button.relabel(*finding.fixes[at].offer(at))
        self._compare.setVisible(item.twins is not None)
        self._open.relabel(
            "Sign off again" if isinstance(record, SignOff) else "Edit",
            "E" if item.twins else "Enter",
        )
        self._open.setEnabled(
            isinstance(record, Fish | Lift | SignOff | TagReturn | review.CreelSubject)
            and record.id in data.of(type(record))
        )
        self._accept.relabel("Reopen" if item.status == "accepted" else "Accept", "A")
        self._accept.setEnabled(not (isinstance(record, SignOff) or self._sides))

    def _open_item(self) -> None:
        item = self.table.record
        (self._compare if item and item.twins else self._open).click()

    def _show_twins(self) -> None:
        item = self.table.record
        if item and item.twins and self._data:
            title = f"{TITLES[item.finding.code]}: {review.where(item.record, self._data)}"
            TwinsPage(self.owner, title, item.twins, self._data)

    def _fix(self, at: int) -> None:
        if (item := self.table.record) and at < len(self._sides):
            with self.owner.shell.refusals():
                conflicts.settle(self.owner.survey, item.record, self._sides[at])
        elif item and item.finding.code == "work-missing" and at == 0:
            self.owner.shell.bring_back_wanted.emit()
        elif item and at < len(item.finding.fixes):
            with self.owner.shell.refusals():
                corrections.apply_fix(self.owner.survey, item, fix := item.finding.fixes[at])
                self.owner.shell.notify(
                    f"Changed to {fix.label.partition(':')[0]}. Ctrl+Z takes it back.", "good"
                )

    def _edit(self) -> None:
        if not (item := self.table.record):
            return
        with self.owner.shell.refusals():
            if isinstance(item.record, Fish):
                fish_form(self.owner, item.record, item.finding.field)
            elif isinstance(item.record, TagReturn):
                self.owner.shell.record_wanted.emit("Season", item.record)
            elif isinstance(item.record, SignOff):
                self._sign_off(item.record.day)
            elif isinstance(item.record, review.CreelSubject) and self._data:
                record = (
                    review.owner_of(item.record, self._data)
                    if isinstance(item.record, CreelFish)
                    else item.record
                )
                self.owner.shell.record_wanted.emit("Creel", record)
            elif lift := self.owner.survey.lifts.get(item.record.id):
                lift_form(
                    self.owner, lift, f"Edit {self.owner.survey.setup.lift_name(lift)}", "Save"
                )

    def _accept_or_reopen(self) -> None:
        survey, shell, item = self.owner.survey, self.owner.shell, self.table.record
        if item and item.status == "accepted":
            with shell.refusals():
                corrections.reopen(survey, item)
        elif item:
            fields = [TextField("reason", "Why it is right as it stands", required=True).wide(3)]
            Form(
                shell,
                self.owner,
                "Accept this finding",
                fields,
                lambda given: corrections.accept(survey, item, given["reason"]),
                verb="Accept",
                intro=item.finding.message,
            )

    def _show_history(self) -> None:
        if item := self.table.record:
            HistoryPage(self.owner, item.record)

    def _sign_off(self, day: dt.date | None) -> None:
        survey = self.owner.survey
        lacks = f"{self._behind.text()} " if self._behind.isVisible() else ""
        if day:
            Form(
                self.owner.shell,
                self.owner,
                f"Sign off {values.day_name(day)}",
                [TextField("signer", "Your name", survey.laptop.author.name, required=True)],
                lambda given: sign_off.sign_off(survey, day, given["signer"]),
                verb="Sign off",
                intro=f"{lacks}{self._tally.text()} Any later change to this day will show in the "
                "review.",
            )
