"""A private X display, and the real program on it, driven by xdotool or by Windows' input."""

import contextlib
import json
import os
import subprocess
import sys
import time


@contextlib.contextmanager
def private_display():
    """Yields an environment whose programs draw on a 1366x768 screen of their own."""
    args = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1366x768x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(
        args, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()


class XInput:
    def __init__(self, env):
        self._env = env

    def _xdotool(self, *args):
        subprocess.run(["xdotool", *map(str, args)], env=self._env, check=True)

    def focus(self, window):
        self._xdotool("windowfocus", "--sync", window)

    def keys(self, chords, delay):
        self._xdotool("key", "--delay", delay, *chords)

    def type(self, text, delay):
        self._xdotool("type", "--delay", delay, "--", text)

    def click(self, x, y):
        self._xdotool("mousemove", x, y, "click", "--delay", 0, 1)


class Program:
    def __init__(self, display, *args):
        env = os.environ | display
        if sys.platform == "win32":
            from tests.ui.windows_input import WindowsInput

            self.input = WindowsInput()
        else:
            self.input = XInput(env)
        command = [sys.executable, "-m", "tests.ui.probe", *args]
        self.process = subprocess.Popen(
            command, env=env, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        # With no window manager, nothing else would give it the keyboard.
        self.input.focus(self.screen()["window"])
        self.screen()

    def screen(self):
        print(file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def until(self, found, what):
        deadline = time.monotonic() + 60
        while not found(screen := self.screen()):
            assert time.monotonic() < deadline, f"never saw {what!r} in:\n{screen['text']}"
        return screen

    def sees(self, text):
        return self.until(lambda screen: text in screen["text"], text)["text"]

    def keys(self, keys):
        # X takes one key twice within 10 ms for a key held down.
        self.input.keys(keys.split(), delay=60)

    def type(self, text, delay=2):
        self.input.type(text.replace("\n", "\r"), delay)

    def tap(self, *names):
        for name in names:
            spots = self.until(lambda screen, name=name: name in screen["spots"], name)["spots"]
            self.input.click(*spots[name])

    def choose_file(self, keys, path):
        """Press keys that open Qt's file dialog, and answer it."""
        main = self.screen()["window"]
        self.keys(keys)
        dialog = self.until(lambda screen: screen["window"] != main, "a dialog")["window"]
        self.input.focus(dialog)
        self.keys("ctrl+a")
        self.type(f"{path}\n")
        self.until(lambda screen: screen["window"] == main, "the dialog close")
        self.input.focus(main)

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()
        self.process.stdout.close()
