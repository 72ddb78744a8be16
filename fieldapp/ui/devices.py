"""This laptop's devices, as the window hears them."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QLineEdit

from fieldapp.devices import profiles
from fieldapp.devices.gps import Gps
from fieldapp.devices.profiles import DEFAULTS, KEYBOARD, UNREAD, DeviceValue, Profile
from fieldapp.survey.laptop import Laptop

if TYPE_CHECKING:
    from fieldapp.devices.port import Port

NAMES = {"gps": "GPS", "board": "Measuring board", "reader": "PIT tag reader"}


class Devices(QObject):
    """Keeps the serial ports open, and sends each length or tag to the focused entry line."""

    heard = Signal(str, str)  # a device, and a line from it
    changed = Signal(str, object)  # a device, and None or why it is lost
    troubled = Signal(str)  # a warning for the user

    def __init__(self, laptop: Laptop) -> None:
        super().__init__()
        self._laptop = laptop
        self._ports: dict[str, Port] = {}
        self.gps = Gps()
        self.states = dict.fromkeys(NAMES, "Off")
        self.testing = False  # while set, what the devices send goes to the test pane alone
        self.heard.connect(self._send_to_entry_line)
        self.changed.connect(self._note_connection)

    def profile(self, device: str) -> Profile:
        return DEFAULTS[device]._replace(**self._laptop.get("devices", {}).get(device, {}))

    def configure(self, device: str, profile: Profile) -> None:
        if device != "gps":
            profiles.compiled(profile.pattern)  # raises for a bad pattern, before it is stored
        self._laptop.remember(devices=self._laptop.get("devices", {}) | {device: profile._asdict()})
        self.start()

    def start(self) -> None:
        self.stop()
        for device in NAMES:
            profile = self.profile(device)
            if not profile.port:
                self.states[device] = "Off"
            elif profile.port == KEYBOARD:
                self.states[device] = "Types like a keyboard"
            else:
                from fieldapp.devices.port import Port

                self.states[device] = "Connecting…"
                on_line = partial(self._hear, device)
                on_change = partial(self.changed.emit, device)
                self._ports[device] = Port(profile.port, profile.baud, on_line, on_change)

    def stop(self) -> None:
        while self._ports:
            _, port = self._ports.popitem()
            port.close()
        self.gps.lose("No word from the GPS yet.")

    def _hear(self, device: str, line: str) -> None:
        """Take a line on the port's thread. A GPS talks all the time, so it wakes nobody."""
        if device == "gps":
            self.gps.hear(line)
        if device != "gps" or self.testing:
            self.heard.emit(device, line)

    def _note_connection(self, device: str, loss: str | None) -> None:
        was_connected = self.states[device] == "Connected"
        self.states[device] = loss or "Connected"
        if loss and device == "gps":
            self.gps.lose("The GPS is not connected.")
        if loss and was_connected:
            self.troubled.emit(
                f"{NAMES[device]}: unplugged. Type by hand; it reconnects by itself."
            )

    def report_unread(self, device: str, line: str, *, holds_fish: bool) -> None:
        advice = "Check its profile under Devices in Setup."
        if holds_fish:
            advice = f"Scan again, or delete the {UNREAD} and type the tag."
        self.troubled.emit(f"{NAMES[device]}: “{line[:40]}” was not understood. {advice}")

    def _send_to_entry_line(self, device: str, line: str) -> None:
        if device == "gps" or self.testing:
            return
        profile = self.profile(device)
        value = profiles.read_line(line, profile)
        # Only an entry line has this method.
        focus = QApplication.focusWidget()
        take = getattr(focus, "take_device_value", None)
        if not value:
            if profiles.is_chatter(line, profile):
                return
            # With a fish in hand, anything may be a garbled scan, as at the wrong baud rate.
            is_fish_in_hand = isinstance(focus, QLineEdit) and bool(focus.text())
            is_a_scan = device == "reader" and (is_fish_in_hand or profiles.may_be_a_scan(line))
            is_held = bool(is_a_scan and take and take(DeviceValue()))
            self.report_unread(device, line, holds_fish=is_held)
            return
        if not (take and take(value)):
            self.troubled.emit(
                f"{NAMES[device]}: a length or tag came while no fish was being entered. "
                "It was not used."
            )
