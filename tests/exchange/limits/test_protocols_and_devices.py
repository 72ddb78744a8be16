"""Protocol files and serial lines have limits too."""

import queue
from pathlib import Path

import pytest

from fieldapp.devices import profiles
from fieldapp.devices.port import Port
from fieldapp.errors import InputError
from tests.wire import wire

LONG_LINE = "x" * 284 + " " + "1234567890" * 900  # the first 300 characters end like a PIT code
OVERSIZED = {
    "nested-lists": (lambda: "baits = " + "[" * 5_000 + "]" * 5_000, "16 levels"),
    "nested-tables": (lambda: "bags = " + "{a=" * 5_000 + "1" + "}" * 5_000, "16 levels"),
    "dotted-key": (lambda: "a." * 100_000 + "a = 1", "16 levels"),
    "quoted-heading": (lambda: "[" + '"a" . ' * 100_000 + "a]", "16 levels"),
    "long-integer": (lambda: "max_nights = " + "9" * 5_000, "18 digits"),
    "long-hexadecimal": (lambda: "[bags]\npanfish = 0x" + "f" * 5_000, "18 digits"),
    "long-text": (lambda: f'clip = "{"x" * 50_000}"', "20,000 characters"),
    "many-species": (
        lambda: "".join(f'[species.X{n}]\nname = "N{n}"\n' for n in range(20_000)),
        "1,000 entries",
    ),
    "large-file": (lambda: "#" * 2_000_000, "1 MB"),
    "deep-time-zone": (lambda: f'timezone = "{"a/" * 1_000}a"', "not a time zone"),
}


def refusal_of(capped, protocol, folder):
    new = ("new", folder / "a.fishdb", "--lake", "A", "--year", 2024)
    return capped(*new, "--protocol", protocol, status=2)


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_protocol_is_refused_by_name(capped, write, tmp_path, name):
    make, words = OVERSIZED[name]
    message = refusal_of(capped, write(f'unit = "in"\n{make()}\n', f"{name}.toml"), tmp_path)
    assert f"{name}.toml" in message
    assert words in message


@pytest.mark.skipif(not Path("/dev/zero").exists(), reason="there is no endless file here")
def test_an_endless_protocol_is_refused(capped, tmp_path):
    assert "over the limit of 1 MB" in refusal_of(capped, "/dev/zero", tmp_path)


def test_part_of_a_long_line_is_not_a_reading():
    assert profiles.read_line(LONG_LINE, profiles.DEFAULTS["reader"]) is None


@pytest.mark.parametrize(
    "pattern",
    [r"(?P<length>.*)+g", r"((?P<length>\d+) ?)*mm", r"(?P<tag>\d|\w){1,30}!", r".*.*(?P<tag>.*)!"],
)
def test_a_pattern_that_could_hang_is_refused(pattern):
    with pytest.raises(InputError, match="on one line"):
        profiles.compiled(pattern)


@pytest.mark.parametrize(
    "pattern",
    [r"L=\s*(?P<length>\d+(\.\d+)?).*", r"(?:[^,]*,){3}(?P<tag>[(+*\w]+)", r"(\w+,)*+(?P<tag>\d+)"],
)
def test_an_ordinary_pattern_is_taken(pattern):
    assert profiles.compiled(pattern)


@pytest.fixture
def device(tmp_path):
    """Gives a function that sends bytes to a port, and queues of its lines and its troubles."""
    cable = wire(tmp_path / "port")
    lines, changes = queue.Queue(), queue.Queue()
    port = Port(cable.name, 9600, lines.put, changes.put)
    assert changes.get(timeout=10) is None
    yield cable.write, lines, changes
    port.close()
    cable.close()


def test_a_long_line_from_a_port_is_not_cut_into_a_reading(device):
    send, lines, _ = device
    send(f"{LONG_LINE}\r\n999123456789012\r\n".encode())
    readings = [
        profiles.read_line(lines.get(timeout=10), profiles.DEFAULTS["reader"]) for _ in range(2)
    ]
    assert readings == [None, profiles.DeviceValue(tag="999123456789012")]


def test_a_flood_of_lines_is_reported_and_stopped(device):
    send, lines, changes = device
    send(b"1\n" * 1_500)
    assert "over the limit of 500 lines a second" in changes.get(timeout=10)
    assert lines.qsize() < 1_500
