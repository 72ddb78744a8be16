"""One group's estimate, in large type."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton

from fieldapp.protocol.setup import Setup
from fieldapp.results.netting import wording
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.fitting import Fit, fit

if TYPE_CHECKING:
    from fieldapp.results.netting.abundance import Estimate


class _Place(NamedTuple):
    """The room for one of a card's four parts."""

    height: int
    pixels: int
    lines: int = 1
    bold: bool = True
    margin: int = 24  # on both sides together


_PLACES = (
    _Place(height=30, pixels=15, lines=2, margin=44),  # which leaves room for the key
    _Place(height=36, pixels=34),
    _Place(height=20, pixels=17, bold=False),
    _Place(height=30, pixels=15, lines=2),
)
# The sign and the tone of each verdict.
_LOOKS = {
    "usable": ("✔", "good"),
    "imprecise": ("⚠", "warning"),
    "minimum-only": ("⚠", "warning"),
    "too-few-recaptures": ("…", "plain"),
}


class GroupCard(QAbstractButton):
    """A button of four lines: the group, its estimate, the limits and the verdict."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self._key, self._tone = key, "plain"
        self.lines = ["", "", "", ""]
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(128)

    def show_estimate(self, estimate: "Estimate", setup: Setup) -> None:
        headline = estimate.headline
        sign, self._tone = _LOOKS[headline.verdict]
        verdict = wording.verdict_and_source(estimate)
        if any(warning.code == "data-incomplete" for warning in estimate.warnings):
            sign, self._tone = "⚠", "warning"
            verdict = f"{wording.VERDICTS[headline.verdict]}; data incomplete"
        meaning = wording.group_meaning(estimate.species, estimate.group, setup.units)
        self.lines = [
            f"{estimate.group.capitalize()}: {meaning}",
            wording.headline_number(headline),
            wording.headline_limits(headline),
            f"{sign} {verdict}",
        ]
        self.setAccessibleName(". ".join(self.lines))
        self.update()

    def fitted_lines(self) -> list[Fit]:
        """Return the four parts as they are painted at the present width."""
        return [
            fit(
                line,
                self.width() - at.margin,
                pixels=at.pixels,
                least=12,
                lines=at.lines,
                bold=at.bold,
            )
            for line, at in zip(self.lines, _PLACES, strict=True)
        ]

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, painter, chosen = theme.current(), QPainter(self), self.isChecked()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(colours.panel if chosen else colours.ground))
        painter.setPen(QPen(QColor(colours.accent if chosen else colours.line), 4 if chosen else 1))
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), 8, 8)
        verdict_ink, _ = colours.tone(self._tone)
        inks, top = (colours.text, colours.text, colours.text, verdict_ink), 6
        for line, place, ink in zip(self.fitted_lines(), _PLACES, inks, strict=True):
            painter.setFont(theme.font(line.pixels, place.bold))
            painter.setPen(QColor(ink))
            box = QRect(14, top, self.width(), place.height)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, line.text)
            top += place.height
        painter.setFont(theme.font(12))
        painter.setPen(QColor(colours.quiet))
        painter.drawText(
            self.rect().adjusted(0, 10, -14, 0), Qt.AlignmentFlag.AlignRight, self._key
        )
