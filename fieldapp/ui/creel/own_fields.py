"""The protocol's own fields on the clerk's pages: a count's boxes, and the columns of a list."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from db.own_values import value_of
from db.records import Count, Record
from fieldapp.errors import InputError
from fieldapp.protocol.fields.choices import Listed
from fieldapp.protocol.fields.own import former_fields, own_fields, plain_text
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.setup import Setup
from fieldapp.ui.kit.fields import ChoiceField, Field, TextField
from fieldapp.ui.kit.parts import clear
from fieldapp.ui.kit.record_fields import form_field
from fieldapp.ui.kit.table import Column

_PIXELS_A_LETTER = 9
_CELL_MARGINS = 20  # pixels
_FEWEST_LETTERS = 4
_MOST_LETTERS = 20


def _text_of(value: object) -> str:
    return "" if value is None else plain_text(value)


class OwnColumns:
    """A list's usual columns, and then one for each own field of the records in it.

    `usual_width` is the fewest pixels in which the usual columns can be read.
    """

    def __init__(self, kind: type[Record], usual: Sequence[Column], usual_width: int) -> None:
        self._kind = kind
        self._usual = usual
        self._usual_width = usual_width
        self._fields: list[RecordField] = []
        self.columns = list(usual)
        self.least_width = 0  # in less room than this, the list scrolls sideways

    def fit(self, records: Sequence[Record], setup: Setup) -> None:
        """Choose the columns and their widths for these records."""
        former = former_fields(self._kind, records, setup)
        self._fields = [*own_fields(self._kind, setup), *former]
        widths = [_width_of(field, records) for field in self._fields]
        share_a_pixel = sum(column.share for column in self._usual) / self._usual_width
        self.columns = list(self._usual)
        for field, width in zip(self._fields, widths, strict=True):
            # A field that has left the protocol no longer says whether it was personal.
            is_personal = field.is_personal or field in former
            self.columns.append(Column(field.label, width * share_a_pixel, is_personal=is_personal))
        self.least_width = self._usual_width + sum(widths) if widths else 0

    def cells(self, record: Record) -> list[str]:
        return [_text_of(value_of(record, field.name)) for field in self._fields]


def _width_of(field: RecordField, records: Sequence[Record]) -> int:
    """Return the pixels that a field's heading and values need. A long text is cut short."""
    longest = max((len(_text_of(value_of(one, field.name))) for one in records), default=0)
    letters = max(len(field.label), min(longest, _MOST_LETTERS), _FEWEST_LETTERS)
    return letters * _PIXELS_A_LETTER + _CELL_MARGINS


class OwnBoxes(QWidget):
    """A box for each of a count's own fields, two to a row.

    What is in them is given and taken as text, so that a half-typed number can be kept in a draft.
    """

    changed = Signal()  # by the clerk

    def __init__(self, adopt: Callable[[Field], None]) -> None:
        """`adopt` is called with each box that is made, in order."""
        super().__init__()
        self._adopt = adopt
        self._declared: tuple[RecordField, ...] = ()
        self.boxes: dict[str, Field] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(6)
        self._grid.setColumnStretch(0, 1)
        self._grid.setColumnStretch(1, 1)
        self.hide()

    def follow(self, setup: Setup) -> None:
        """Make the boxes again if the protocol has changed, and keep what was in them."""
        declared = own_fields(Count, setup)
        if declared == self._declared:
            return
        texts = self.texts()
        self._declared = declared
        self.boxes = {}
        clear(self._grid)
        for at, field in enumerate(declared):
            # A required field that is empty draws a warning, which can be passed.
            box = form_field(field._replace(required=False), None, setup)
            box.changed.connect(self.changed)
            self.boxes[field.name] = box
            self._grid.addWidget(box, *divmod(at, 2))
            self._adopt(box)
        self.fill(texts, setup)
        self.setVisible(bool(declared))

    def fill(self, given: Mapping[str, object], setup: Setup) -> None:
        """Show some values, or their texts, and empty every other box."""
        with QSignalBlocker(self):
            for field in self._declared:
                box, text = self.boxes[field.name], _text_of(given.get(field.name))
                if isinstance(box, TextField) and box.line.text() != text:
                    box.line.setText(text)
                elif isinstance(box, ChoiceField) and isinstance(field.type, Listed):
                    by_text = {_text_of(one): one for one in field.type.options(setup, None)}
                    chosen = by_text.get(text, text)
                    if box.value() != chosen:
                        box.offer(field.type.options(setup, chosen), chosen)

    @property
    def has_typed_box(self) -> bool:
        return any(isinstance(box, TextField) for box in self.boxes.values())

    def texts(self) -> dict[str, str]:
        return {
            name: box.line.text() if isinstance(box, TextField) else _text_of(box.value())
            for name, box in self.boxes.items()
        }

    def names_changed_from(self, given: Mapping[str, object]) -> list[str]:
        return [name for name, text in self.texts().items() if text != _text_of(given.get(name))]

    def values(self) -> dict[str, object]:
        """Return each box's value. One that cannot be read is refused, and takes the cursor."""
        by_name = {}
        for name, box in self.boxes.items():
            try:
                by_name[name] = box.value()
            except InputError as error:
                box.setFocus()
                raise InputError(f"{box.label}: {error}", name) from error
        return by_name
