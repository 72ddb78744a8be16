"""One species' estimates, and the daily table behind the chosen group."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QWidget

from fieldapp.analysis import wording
from fieldapp.protocol.setup import Setup
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import fitted
from fieldapp.ui.kit.parts import Text, clear, column, row, scrolling, shortcut
from fieldapp.ui.kit.table import Column, Table

if TYPE_CHECKING:
    from estimators import CensusDay
    from fieldapp.analysis.abundance import Estimate

_STATUS = {
    "reliable": ("✔", "good"),
    "imprecise": ("⚠", "warning"),
    "too-few-recaptures": ("…", "plain"),
}
_COLUMNS = (
    Column("Day", 1),
    Column("Caught", number=True),
    Column("Recaptured", 1.3, number=True),
    Column("Marks at large", 1.6, number=True),
    Column("R ÷ C", 0.8, number=True),
)


class GroupCard(QAbstractButton):
    def __init__(self, key: str) -> None:
        super().__init__()
        self._key, self._tone = key, "plain"
        self.lines = ["", "", "", ""]
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(124)

    def show_estimate(self, estimate: "Estimate", setup: Setup) -> None:
        census = estimate.census
        sign, self._tone = _STATUS[census.status]
        status = f"{sign} {wording.STATUS[census.status]}"
        if census.n is not None and any(w.code in wording.GRAVE for w in census.warnings):
            status, self._tone = (
                "⚠ In doubt: see the warning",
                "warning",
            )
        meaning = wording.group_meaning(estimate.species, estimate.group, setup.units)
        limits = f"95%: {wording.limits(census)}" if census.lower else "No interval yet"
        self.lines = [
            f"{estimate.group.capitalize()}: {meaning}",
            wording.fish_count(census.n),
            limits,
            status,
        ]
        self.setAccessibleName(". ".join(self.lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter, chosen = theme.current(), QPainter(self), self.isChecked()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(colours.panel if chosen else colours.ground))
        painter.setPen(QPen(QColor(colours.accent if chosen else colours.line), 4 if chosen else 1))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), 8, 8)
        inks = (colours.text, colours.text, colours.text, colours.tone(self._tone)[0])
        top = 8
        for text, size, ink in zip(self.lines, (16, 38, 17, 16), inks, strict=True):
            text, font = fitted(text, self.width() - 52, size, 12, bold=size != 17)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            painter.drawText(
                QRect(14, top, self.width(), size + 5), Qt.AlignmentFlag.AlignVCenter, text
            )
            top += size + 5
        painter.setFont(theme.font(12))
        painter.setPen(QColor(colours.quiet))
        painter.drawText(
            self.rect().adjusted(0, 10, -14, 0), Qt.AlignmentFlag.AlignRight, self._key
        )


def _cells(day: "CensusDay") -> list[str]:
    share = f"{day.recaptured / day.caught:.0%}" if day.caught else "–"
    counts = (day.caught, day.recaptured, day.marked_at_large)
    return [f"{day.date:%b %d}", *(f"{count:,}" for count in counts), share]


class EstimatePage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._estimates: Sequence[Estimate] = ()
        self._setup: Setup | None = None
        self.group = 0
        self.cards = [GroupCard(str(n)) for n in (1, 2, 3)]
        for at, card in enumerate(self.cards):
            card.clicked.connect(partial(self._choose_group, at))
            shortcut(self, str(at + 1), card.click)
        self._notes = column()
        empty = "No lifts yet. Enter fish in Netting, and each day appears here."
        self.table: Table[CensusDay] = Table(
            "Daily table", _COLUMNS, _cells, empty=empty, choosable=False
        )
        below = row((scrolling(self._notes), 1), (self.table, 1), gap=12)
        self.setLayout(column(row(*((card, 1) for card in self.cards)), (below, 1)))
        self.setFocusProxy(self.table)

    def show_estimates(self, estimates: Sequence["Estimate"], setup: Setup) -> None:
        self._estimates, self._setup = estimates, setup
        for card, estimate in zip(self.cards, estimates, strict=True):
            card.show_estimate(estimate, setup)
        self._choose_group(self.group)

    def _choose_group(self, at: int, _checked: bool = True) -> None:
        self.group = at
        for n, card in enumerate(self.cards):
            card.setChecked(n == at)
        if not self._setup:
            return
        census = self._estimates[at].census
        self.table.show_records(census.days)
        self.table.scrollToBottom()
        notes = [
            Text(f"⚠ {w.message}", bold=True, tone="warning")
            for w in census.warnings
            if w.code in wording.GRAVE
        ]
        notes.append(Text(wording.status_sentence(census, self._setup.settings.reliable_cv)))
        notes += [Text(w.message) for w in census.warnings if w.code not in wording.GRAVE]
        if census.n is not None:
            checks = (
                "Cross-checks on Schumacher-Eschmeyer:\nSchnabel "
                f"{wording.with_limits(census.schnabel)}\n"
                f"Likelihood {wording.with_limits(census.likelihood)}"
            )
            notes += [Text(checks), Text(wording.PROVISIONAL, tone="note")]
        if simulated := self._setup.info.simulated:
            notes.append(Text(simulated, tone="quiet"))
        clear(self._notes)
        for note in notes:
            self._notes.addWidget(note)
        self._notes.addStretch(1)
