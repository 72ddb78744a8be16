"""A serial port for the program to read, with a test at its other end."""

import os
import sys

import pytest
import serial


class PseudoTerminal:
    """It has a steady name, as a USB serial adapter has."""

    def __init__(self, link):
        self._link, self.name = link, str(link)
        self.plug_in()

    def plug_in(self):
        self._near, self._far = os.openpty()
        self._link.symlink_to(os.ttyname(self._far))

    def unplug(self):
        self._link.unlink()
        os.close(self._far)
        os.close(self._near)

    def write(self, content):
        os.write(self._near, content)

    def close(self):
        if self._link.is_symlink():
            self.unplug()


class JoinedPorts:
    """Two of Windows' ports, joined by a null-modem cable or a driver that acts as one."""

    def __init__(self):
        if not (names := os.environ.get("FIELDAPP_TEST_PORTS")):
            pytest.skip("needs two joined serial ports, named as FIELDAPP_TEST_PORTS=COM7,COM8")
        self.name, ours = names.split(",")
        self._port = serial.Serial(ours)
        self.write, self.close = self._port.write, self._port.close

    def unplug(self):
        pytest.skip("a test cannot unplug a port on Windows")


def wire(link):
    return JoinedPorts() if sys.platform == "win32" else PseudoTerminal(link)
