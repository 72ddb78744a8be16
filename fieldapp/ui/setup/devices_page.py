"""Setting up devices, with a pane that shows what each sends and what is made of it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fieldapp.devices import profiles
from fieldapp.devices.profiles import DEFAULTS, KEYBOARD, READY
from fieldapp.ui.devices import NAMES
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Field, NameField, TextField, number_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.parts import Text, column, row
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.workspace import Workspace

_OFF = "off"
_OWN_PATTERN = "own"


class DevicesPage(QWidget):
    """While this page shows, what the devices send comes here and enters no fish."""

    def __init__(self, owner: Workspace) -> None:
        super().__init__()
        self._owner, self._devices = owner, owner.shell.devices
        self._states = {device: Text() for device in NAMES}
        buttons = {
            device: Button(name, partial(self._edit, device)) for device, name in NAMES.items()
        }
        columns = (Column("Device", 3), Column("What it sent", 7), Column("Understood as", 7))
        self.table: TableView[Sequence[str]] = TableView(
            "Test pane",
            columns,
            lambda cells: cells,
            empty="Use a device, and its lines appear here. Nothing is saved.",
            choosable=False,
        )
        self._latest = Text(size=14)
        self._typed = TextField("typed", "For a device that types: click here, then use it")
        self._typed.line.returnPressed.connect(self._try_typed)
        for button in buttons.values():
            button.setFixedWidth(200)
        self.setLayout(
            column(
                *(row(buttons[d], (self._states[d], 1), gap=12) for d in NAMES),
                (self.table, 1),
                self._latest,
                self._typed,
            )
        )
        self.setFocusProxy(buttons["gps"])
        self._devices.heard.connect(self._show_line)
        self._devices.changed.connect(self.refresh)

    def refresh(self) -> None:
        for device, label in self._states.items():
            state = self._devices.states[device]
            if state == "Connected":
                state = f"{self._devices.profile(device).port}: connected"
            label.setText(state)

    def _show_line(self, device: str, line: str) -> None:
        if not self._devices.testing:
            return
        latest = (NAMES[device], line, self._meaning_of(device, line))
        # A cell may be too narrow for the whole of a line.
        self._latest.setText(f"{latest[0]} sent {line[:200]}\n{latest[2]}")
        self.table.show_records([latest, *self.table.rows.records[:30]])

    def _meaning_of(self, device: str, line: str) -> str:
        if device == "gps":
            return self._devices.gps.status
        value = profiles.read_line(line, self._devices.profile(device))
        if not value and profiles.is_chatter(line, self._devices.profile(device)):
            return "no reading, as this device often sends"
        if not value:
            return "✖ does not match the pattern"
        if value.tag:
            return f"✔ tag {value.tag}"
        return f"✔ {self._owner.survey.setup.units.show(value.length or 0)}"

    def _try_typed(self) -> None:
        line = self._typed.line.text()
        self._typed.line.clear()
        is_tag = profiles.read_line(line, self._devices.profile("reader"))
        self._show_line("reader" if is_tag else "board", line)

    def _edit(self, device: str) -> None:
        from fieldapp.devices.port import known_ports

        old = self._devices.profile(device)
        ports = [_OFF] if device == "gps" else [_OFF, KEYBOARD]
        fields: list[Field] = [
            NameField("port", "Port", [*ports, *known_ports()], old.port or _OFF),
            number_field(
                "baud", "Baud rate", old.baud, low=50, high=4_000_000, whole=True, required=True
            ),
        ]
        if device == "board":
            fields.append(
                ChoiceField(
                    "unit",
                    "Unit, where a line has none",
                    {unit: unit for unit in ("mm", "cm", "in")},
                    old.unit,
                )
            )
        ready = READY.get(device, {})
        if ready:
            kinds = {name: name for name in ready} | {
                _OWN_PATTERN: "Another: I will give a pattern"
            }
            matching = (name for name, one in ready.items() if one.pattern == old.pattern)
            fields.append(ChoiceField("kind", "Kind", kinds, next(matching, _OWN_PATTERN)).wide(3))
            fields.append(
                TextField(
                    "pattern",
                    "Regular expression for a line (empty for the usual one)",
                    old.pattern,
                    blank=DEFAULTS[device].pattern,
                ).wide(3)
            )

        def save(answers: Values) -> None:
            if answers["port"] == _OFF:
                answers["port"] = ""
            kind = answers.pop("kind", _OWN_PATTERN)
            answers["chatter"] = ""
            if kind in ready:
                answers |= {"pattern": ready[kind].pattern, "chatter": ready[kind].chatter}
            self._devices.configure(device, old._replace(**answers))

        form = Form(
            self._owner.shell,
            self._owner,
            NAMES[device],
            fields=fields,
            save=save,
            intro="A port is like COM3 on Windows, or /dev/ttyUSB0 on Linux.",
        )

        def show_pattern() -> None:
            form.ask_for("pattern", wanted=form.fields["kind"].value() == _OWN_PATTERN)

        if ready:
            form.fields["kind"].changed.connect(show_pattern)
            show_pattern()

    def showEvent(self, event: QShowEvent) -> None:
        self._devices.testing = True

    def hideEvent(self, event: QHideEvent) -> None:
        self._devices.testing = False
