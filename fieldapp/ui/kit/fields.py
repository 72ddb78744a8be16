"""The fields of a form. Each turns what was typed into a value, or refuses it by name."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListView,
    QPlainTextEdit,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

from fieldapp import clock, values
from fieldapp.errors import InputError
from fieldapp.protocol import typed_dates
from fieldapp.protocol.units import Units
from fieldapp.ui.kit import theme
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fitting import Fit, fit
from fieldapp.ui.kit.parts import Part, Text, column, row

_DATE_WIDTH = 134  # pixels, of a box that shows the whole of 2026-02-22


class Field(QWidget):
    changed = Signal()

    def __init__(self, name: str, label: str, control: QWidget, *beside: Part) -> None:
        super().__init__()
        self.name, self.label, self.span = name, label, 1
        self._caption = Text(label, 14, tone="quiet", wrap=False)
        self._column = column(self._caption, row((control, 1), *beside, gap=3), gap=2)
        self.setLayout(self._column)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(control)
        control.setAccessibleName(label)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Give the label a second line, if it is too long for one even in small type."""
        fitted = fit(self.label, self.width(), pixels=14, least=12, lines=1)
        if not fitted.is_whole:
            fitted = fit(self.label, self.width(), pixels=14, least=14, lines=2)
        self._caption.setText(fitted.text if fitted.is_whole else self.label)

    def wide(self, span: int) -> "Field":
        self.span = span
        return self

    def value(self) -> Any:
        raise NotImplementedError


class _Line(QLineEdit):
    """A first tap selects the text, so that typing replaces it."""

    stepped = Signal(int)
    _tapped_in = False

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._tapped_in = event.reason() == Qt.FocusReason.MouseFocusReason
        if event.reason() == Qt.FocusReason.OtherFocusReason:
            self.selectAll()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._tapped_in and not self.hasSelectedText():
            self.selectAll()
        self._tapped_in = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1)
        super().keyPressEvent(event)


class TextField(Field):
    """A line of text, which `parse` reads. Left empty it gives `blank`, unless it is `required`."""

    def __init__(
        self,
        name: str,
        label: str,
        text: str = "",
        *beside: Part,
        parse: Callable[[str], Any] = str,
        blank: object = "",
        required: bool = False,
        example: str = "",
    ) -> None:
        self.line = _Line(text)
        self.line.setPlaceholderText(example)
        self.line.setCursorPosition(0)
        super().__init__(name, label, self.line, *beside)
        self._parse, self._blank, self._required = parse, blank, required
        self.line.textChanged.connect(self.changed)

    def value(self) -> Any:
        if text := self.line.text().strip():
            return self._parse(text)
        if self._required:
            raise InputError("This is needed.")
        return self._blank


def number_field(
    name: str,
    label: str,
    value: float | None,
    low: float,
    high: float,
    *,
    whole: bool = False,
    required: bool = False,
    example: str = "",
) -> TextField:
    def parse(text: str) -> float:
        return values.whole(text, int(low), int(high)) if whole else values.number(text, low, high)

    text = values.figure(value, 9)
    return TextField(name, label, text, parse=parse, blank=None, required=required, example=example)


def list_field(name: str, label: str, items: Iterable[str]) -> TextField:
    def parse(text: str) -> list[str]:
        return list(dict.fromkeys(part.strip() for part in text.split(",") if part.strip()))

    return TextField(name, label, ", ".join(items), parse=parse, blank=[])


def length_field(name: str, label: str, stored: int | None, units: Units) -> TextField:
    def parse(text: str) -> int:
        return units.stored(values.number(text, 0, 10_000))

    return TextField(
        name, f"{label} ({units.length_symbol})", units.exact(stored), parse=parse, blank=None
    )


class ProseField(Field):
    def __init__(self, name: str, label: str, text: str) -> None:
        self.box = QPlainTextEdit()
        self.box.setPlainText(text)
        self.box.setTabChangesFocus(True)
        self.box.setFixedHeight(310)
        super().__init__(name, label, self.box)
        self.box.textChanged.connect(self.changed)

    def value(self) -> str:
        return self.box.toPlainText()


class WordedField(TextField):
    """A box that takes dates. The line under it says, by `describe`, how they are being read."""

    def __init__(
        self,
        name: str,
        label: str,
        text: str,
        *beside: Part,
        describe: Callable[[str], str],
        **options: Any,
    ) -> None:
        super().__init__(name, label, text, *beside, **options)
        self._describe = describe
        self.words = Text(size=14, bold=True, wrap=False)
        self._column.addWidget(self.words)
        self.changed.connect(self._show_words)
        self._show_words()

    def _show_words(self) -> None:
        text = self.line.text().strip()
        try:
            self.words.say(self._describe(text) if text else "", "")
        except InputError:
            self.words.say("Not a date yet", "quiet")
        self.line.setAccessibleDescription(self.words.text())


class DateField(WordedField):
    """A date, typed in any usual way.

    One with no year takes it from `year_of`, which by default keeps it near the box's first date.
    """

    def __init__(
        self,
        name: str,
        label: str,
        day: dt.date | None,
        *,
        required: bool = True,
        year_of: typed_dates.YearOf | None = None,
    ) -> None:
        self._year_of = year_of or typed_dates.nearest_to(day or clock.today())
        self._steps = steps = [
            Button(sign, partial(self._step, days), focus=False, size=20)
            for sign, days in (("−", -1), ("+", 1))
        ]
        super().__init__(
            name,
            label,
            str(day or ""),
            *steps,
            describe=lambda text: typed_dates.read(text, self._year_of).words,
            parse=lambda text: typed_dates.read(text, self._year_of).day,
            blank=None,
            required=required,
            example="like Apr 13",
        )
        for step, word in zip(steps, ("earlier", "later"), strict=True):
            step.setAccessibleName(f"{label}: a day {word}")
        self.line.stepped.connect(self._step)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow form the two buttons give way, since a date must never lose a digit."""
        super().resizeEvent(event)
        for step in self._steps:
            step.setVisible(self.width() >= _DATE_WIDTH + 2 * (theme.TARGET + 3))

    @property
    def day(self) -> dt.date | None:
        """The date in the box, or None while it holds none."""
        try:
            return typed_dates.read(self.line.text(), self._year_of).day
        except InputError:
            return None

    def take_year_from(self, year_of: typed_dates.YearOf) -> None:
        day = self.day
        self._year_of = year_of
        if self.day != day:
            self.changed.emit()

    def follow(self, first: "DateField") -> None:
        """Be the end of a span: a date with no year is the next such day after the other box's."""

        def catch_up() -> None:
            if first.day:
                self.take_year_from(typed_dates.on_or_after(first.day))

        first.changed.connect(catch_up)
        catch_up()

    def _step(self, days: int) -> None:
        day = self.day
        self.line.setText(str(day + dt.timedelta(days) if day else clock.today()))


def yearly_day_field(name: str, label: str, stored: str) -> TextField:
    """Make the box for a day that comes every year, such as a season's opening, like 05-15."""

    def describe(text: str) -> str:
        return f"{typed_dates.month_and_day_name(typed_dates.month_and_day(text))}, every year"

    return WordedField(
        name,
        label,
        typed_dates.month_and_day_name(stored) if stored else "",
        describe=describe,
        parse=typed_dates.month_and_day,
        example="like May 15",
    )


class Combo(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setView(QListView())
        self.setMaxVisibleItems(7)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def make_compact(self) -> None:
        """Use smaller type and a narrower arrow, for a choice that has no label beside it."""
        self.setStyleSheet(
            "QComboBox { font-size: 16px; font-weight: bold; } "
            "QComboBox::drop-down { width: 30px; }"
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isdigit() and not self.isEditable() and not self.itemText(0)[:1].isdigit():
            event.ignore()  # for the form to notice
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a form must not change its values

    def _option(self) -> QStyleOptionComboBox:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        return option

    def _text_box(self) -> QRect:
        control, part = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        return self.style().subControlRect(control, self._option(), part, self)

    def shrunk(self) -> Fit | None:
        """Return how a choice that is too long for the box will be painted, or else None."""
        text, width = self.currentText(), self._text_box().width()
        if self.isEditable() or self.fontMetrics().horizontalAdvance(text) <= width:
            return None
        return fit(text, width, pixels=16, least=12, lines=2)

    def _paint_shrunk(self, shrunk: Fit) -> None:
        painter = QStylePainter(self)
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, self._option())
        painter.setFont(theme.font(shrunk.pixels))
        painter.setPen(QColor(theme.current().text))
        painter.drawText(self._text_box(), Qt.AlignmentFlag.AlignVCenter, shrunk.text)
        painter.end()

    def paintEvent(self, event: QPaintEvent) -> None:
        if shrunk := self.shrunk():
            self._paint_shrunk(shrunk)
        else:
            super().paintEvent(event)
        painter, x, y = QPainter(self), self.width() - 24, self.height() // 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.current().text))
        painter.drawPolygon([QPoint(x - 7, y - 3), QPoint(x + 7, y - 3), QPoint(x, y + 5)])


class ChoiceField(Field):
    """One of a few values. Its first letter, or an arrow key, chooses it."""

    def __init__(self, name: str, label: str, choices: Mapping[Any, str], chosen: object) -> None:
        self.combo = Combo()
        self.offer(choices, chosen)
        super().__init__(name, label, self.combo)
        self.combo.currentIndexChanged.connect(self.changed)

    def offer(self, choices: Mapping[Any, str], chosen: object) -> None:
        self._values = list(choices)
        self.combo.clear()
        self.combo.addItems(list(choices.values()))
        self.combo.setCurrentIndex(self._values.index(chosen) if chosen in choices else 0)

    def value(self) -> Any:
        return self._values[self.combo.currentIndex()]


def yes_no_field(name: str, label: str, chosen: bool) -> ChoiceField:
    return ChoiceField(name, label, {True: "Yes", False: "No"}, chosen)


class NameField(Field):
    """A known name, or a new one."""

    def __init__(self, name: str, label: str, known: Iterable[str], text: str = "") -> None:
        self.combo = Combo()
        self.combo.setLineEdit(_Line())
        # No completion: it would turn a new site F1 into F10 unnoticed.
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self.combo.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.combo.addItems(list(known))
        self.combo.setCurrentIndex(self.combo.findText(text))
        self.combo.setEditText(text)
        super().__init__(name, label, self.combo)
        self.combo.editTextChanged.connect(self.changed)

    def suggest(self, known: Sequence[str]) -> None:
        if list(known) != [self.combo.itemText(at) for at in range(self.combo.count())]:
            text = self.combo.currentText()
            with QSignalBlocker(self.combo):
                self.combo.clear()
                self.combo.addItems(known)
                self.combo.setEditText(text)

    def value(self) -> str:
        return self.combo.currentText().strip()
