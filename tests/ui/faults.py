"""Finding what is cut short, too small or out of reach in a window as it stands."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QTableView,
)

from fieldapp.ui.evening.group_card import GroupCard
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import Combo
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import Text
from fieldapp.ui.kit.table import TableView

CONTROLS = (Button, QComboBox, QLineEdit, QTableView)


def faults(user):
    yield from faults_of_size(user)
    yield from faults_of_reach(user)


def faults_of_size(user):
    """Whatever is cut short, or too small to read or for a glove."""
    yield from (f"clipped: {text}" for text in clipped(user))
    is_at_150_percent = user.window.width() == 911  # where small type is half as large again
    for button in user.shown(Button):
        (_, font), *_ = button.lines()
        if min(button.width(), button.height()) < 48:
            yield f"small: {button.label}"
        if font.pixelSize() < 11 and not is_at_150_percent:
            yield f"small type: {button.label}"


def faults_of_reach(user):
    """Whatever is nameless or out of the tab order."""
    for control in (c for kind in CONTROLS for c in user.shown(kind)):
        if not (control.accessibleName() or isinstance(control.parent(), QComboBox)):
            yield f"nameless: {control}"
    if isinstance(user.page, Form):
        fields = [f for f in user.page.fields.values() if f.isVisible() and f.isEnabled()]
        reached = []
        for field in fields[:1]:
            field.setFocus()
        for _ in range(2 * len(fields)):
            reached += [
                f for f in fields if f.isAncestorOf(QApplication.focusWidget()) and f not in reached
            ]
            user.press("Tab")
        if reached != fields:
            yield f"tab order: {[field.name for field in reached]}"


def clipped(user):
    """Return the text of each label, button, choice, heading or short cell that is not whole."""
    for _ in range(3):  # layouts settle, and a table widens a column once it has painted it
        QApplication.processEvents()
    labels, buttons = user.shown(QLabel), user.shown(Button)
    found = [one.text() for one in labels if one.text() and not _label_fits(one)]
    for button in buttons:
        painted = [text for text, _ in button.lines()]
        found += [text for text in (button.label, button.hint) if text and text not in painted]
    for card in user.shown(GroupCard):
        found += [line.text for line in card.fitted_lines() if not line.is_whole]
    found += [one.currentText() for one in user.shown(Combo) if not _choice_fits(one)]
    found += [one.text() for one in user.shown(QLineEdit) if not _date_fits(one)]
    for table in user.shown(TableView):
        found += _cut_in_table(table)
    found += [one.text() for one in labels if one.text() and _overhangs(one)]
    found += [one.label for one in buttons if _overhangs(one)]
    return found


def _label_fits(label):
    if isinstance(label, Text) and (shrunk := label.shrunk()):
        return shrunk.is_whole
    if not label.wordWrap():
        return label.sizeHint().width() <= label.width()
    box = QRect(0, 0, label.contentsRect().width(), 10_000)
    wrapped = label.fontMetrics().boundingRect(box, Qt.TextFlag.TextWordWrap, label.text())
    return (
        wrapped.width() <= box.width() + 2 and label.heightForWidth(label.width()) <= label.height()
    )


def _choice_fits(combo):
    shrunk = combo.shrunk()
    return shrunk is None or shrunk.is_whole


def _date_fits(line):
    """A box scrolls through a long text, but one as short as a date must be seen whole."""
    needed = line.fontMetrics().horizontalAdvance(line.text()) + 22  # its padding and border
    return len(line.text()) > 10 or isinstance(line.parent(), QComboBox) or needed <= line.width()


def _cut_in_table(table):
    bold = QFont(table.horizontalHeader().font())  # the style sheet adds this, and 16 px of padding
    bold.setBold(True)
    rows = range(len(table.rows.records))[max(table.rowAt(0), 0) :]
    rows = [row for row in rows[:40] if table.rowViewportPosition(row) < table.viewport().height()]
    for at, column in enumerate(table.rows.columns):
        if QFontMetrics(bold).horizontalAdvance(column.heading) + 16 > table.columnWidth(at):
            yield column.heading
        for row in () if column.is_prose else rows:
            text = table.rows.cells(row)[at]
            if len(text) <= 40 and not table.fit_cell(text, table.columnWidth(at)).is_whole:
                yield text


def _overhangs(widget):
    """Say whether a widget reaches out of a parent, other than down a page that scrolls."""
    parent, scrolls = widget.parentWidget(), False
    while parent:
        scrolls = scrolls or isinstance(parent.parentWidget(), QScrollArea)
        box = QRect(widget.mapTo(parent, QPoint()), widget.size())
        if box.right() >= parent.width() or (box.bottom() >= parent.height() and not scrolls):
            return True
        parent = parent.parentWidget()
    return False
