import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from fieldapp.devices import port
from tests.devices.test_devices import gga
from tests.support import sql
from tests.wire import wire

PIT = "3E7.1CBE991A14"


class Cable:
    def __init__(self, user, device, folder):
        self.user, self.device, self.wire = user, device, wire(folder / device)
        self.devices = user.window.shell.devices
        self.devices.configure(device, self.devices.profile(device)._replace(port=self.wire.name))
        self._until_connected(True)

    def _until_connected(self, wanted):
        self.user.qtbot.waitUntil(
            lambda: (self.devices.states[self.device] == "Connected") == wanted
        )

    def plug_in(self):
        self.wire.plug_in()
        self._until_connected(True)

    def unplug(self):
        self.wire.unplug()
        self._until_connected(False)

    def send(self, text, until):
        self.wire.write(text.encode())
        self.user.qtbot.waitUntil(lambda: bool(until()))


@pytest.fixture
def cable(user, tmp_path, monkeypatch, request):
    monkeypatch.setattr(port, "RETRY_SECONDS", 0.02)

    def plug(device):
        plugged = Cable(user, device, tmp_path)
        request.addfinalizer(plugged.wire.close)
        return plugged

    return plug


def test_a_board_fills_the_line_and_unplugging_stops_nothing(user, cable, path):
    board, line = cable("board"), user.page.line
    board.send("hello\r\n419\r\n43", line.text)
    assert sql(path, "SELECT * FROM fish") == []
    user.enter("+")
    board.unplug()
    assert "unplugged" in user.text
    user.enter("140-")
    board.plug_in()
    board.send("457 mm\r", line.text)
    user.enter("")
    assert sql(path, "SELECT length / 254, sex FROM fish ORDER BY entered") == [
        (165, "M"),
        (140, "F"),
        (180, "U"),
    ]


def test_a_pit_code_in_hex_and_decimal_is_one_tag_by_cable_or_by_keys(user, cable, path):
    user.type("165+")
    cable("reader").send(f"{PIT}\r\n", lambda: PIT in user.page.line.text())
    user.press("Return", "F12")
    user.enter("999123456789012")
    assert "Tagged at F01" in user.page.readout.shown.lines[0]
    user.enter("166+")
    assert sql(path, "SELECT tag_seen, tag_applied FROM fish ORDER BY entered") == [
        (None, PIT),
        (PIT, None),
    ]


def test_a_device_value_on_the_wrong_screen_is_not_saved(user, cable, path):
    board = cable("board")
    user.press("Ctrl+E")
    board.send("419\r", lambda: "It was not used" in user.text)
    user.fill(site="F01")
    user.enter(PIT)
    assert "scanned by mistake" in user.text
    user.press("Esc")
    user.tap("Setup", "Devices")
    pane = user.window.workspace.tab_pages["Devices"].table.rows
    board.send("419\r", lambda: pane.records)
    user.tap("Netting")
    assert (pane.records[0][2], user.page.line.text(), sql(path, "SELECT * FROM fish")) == (
        "✔ 16.5 in",
        "",
        [],
    )


def test_a_gps_fills_in_a_new_nets_position_and_never_a_lost_one(user, cable, path):
    gps = cable("gps")
    gps.send(f"{gga()}\r\n", lambda: gps.devices.gps.fix)
    user.press("Ctrl+B", "Ctrl+N", "Ctrl+G")
    assert "8 satellites" in user.text
    user.fill(site="F02")
    user.press("Return")
    gps.unplug()
    user.press("Ctrl+N", "Ctrl+G")
    user.fill(site="F03")
    user.press("Return")
    assert sql(path, "SELECT latitude, longitude FROM lift WHERE day IS NULL ORDER BY entered") == [
        (46.456, -88.088),
        (None, None),
    ]


TAGS = "SELECT length / 254, tag_seen, tag_applied FROM fish ORDER BY entered"


@pytest.mark.parametrize("scan", ["8000F4A21CBE991A14Z", "junk"])
def test_a_scan_that_is_not_understood_never_gives_the_fish_the_proposed_tag(
    user, cable, path, scan
):
    reader = cable("reader")
    user.type("165+")
    reader.send(f"{scan}\r", lambda: "was not understood" in user.text)
    user.press("Return")
    assert sql(path, TAGS) == []
    user.press("Backspace")
    reader.send("0000_000000000881\r", lambda: "881" in user.page.line.text())
    user.press("Return", "F12")
    assert sql(path, TAGS) == [(165, None, "0000_000000000881")]


def type_at(user, text, *, start, gap):
    """Send keys that the keyboard has stamped `gap` milliseconds apart."""
    for at, letter in enumerate(text):
        key = Qt.Key.Key_Return if letter == "\r" else Qt.Key.Key_unknown
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, letter)
        event.setTimestamp(start + at * gap)
        QApplication.sendEvent(user.page.line, event)


@pytest.mark.parametrize(
    ("typed", "scanned", "line"),
    [
        ("165", "999123456789012", '165 t"999123456789012"'),
        ("165", "0000_000000000881", '165 t"0000_000000000881"'),
        ("165+/", PIT, f'165+/"{PIT}"'),
        ("165+t", "999123456789012", '165+t"999123456789012"'),
        ("165", "99912345678901", "165?"),
        ("165", "0999123456789012", "165?"),
    ],
)
def test_a_reader_that_types_leaves_the_length_alone_and_saves_nothing(
    user, path, typed, scanned, line
):
    type_at(user, typed, start=1000, gap=300)
    type_at(user, f"{scanned}\r", start=5000, gap=10)
    assert (user.page.line.text(), sql(path, TAGS)) == (line, [])


def test_a_board_is_chosen_by_name(user, cable):
    board = cable("board")
    user.tap("Setup", "Devices", "Measuring board")
    user.page.fields["kind"].setFocus()
    user.press("Down", "Return")
    user.tap("Netting")
    board._until_connected(True)
    board.send("%t,0#\r%l,419#\r", user.page.line.text)
    assert (user.page.line.text(), "not understood" in user.text) == ("165", False)


@pytest.mark.parametrize(
    ("keys", "saved"),
    [(".01", [165]), (".185", []), (".+", [None]), (".-", []), (".00168+", []), (".01☺", [165])],
)
def test_a_held_fish_is_settled_from_the_number_pad(user, path, keys, saved):
    user.enter("1650+")
    type_at(user, keys, start=1000, gap=300)
    assert [length for length, *_ in sql(path, TAGS)] == saved
    assert user.page.line.text() == {".00168+": "168+", ".185": ".185"}.get(keys, "")
