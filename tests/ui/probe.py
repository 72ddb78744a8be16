"""The real program, which also answers each line on standard input with what is on its screen."""

import json
import os
import threading

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QLineEdit, QWidget

from fieldapp import cli
from fieldapp.ui import app


def describe():
    spots, texts = {}, []
    for widget in QApplication.allWidgets():
        if widget.isVisible() and not widget.visibleRegion().isEmpty():
            if isinstance(widget, QAbstractButton | QLineEdit) or widget.inherits("QComboBox"):
                spots[widget.accessibleName()] = widget.mapToGlobal(
                    widget.rect().center()
                ).toTuple()
            texts += [widget.accessibleName(), widget.accessibleDescription()]
            texts += [widget.text()] if isinstance(widget, QLabel) else []
    windows = [w for w in QApplication.topLevelWidgets() if w.isVisible()]
    window_id = QWidget.winId(QApplication.activeModalWidget() or windows[0])
    print(json.dumps({"spots": spots, "text": "\n".join(texts), "window": window_id}), flush=True)


class Listener(QObject):
    """Reads on a thread, since Qt cannot wait on a pipe on Windows."""

    asked = Signal()
    ended = Signal()

    def __init__(self, parent):
        super().__init__(parent)
        self.asked.connect(self.answer, Qt.ConnectionType.QueuedConnection)
        self.ended.connect(QApplication.instance().quit, Qt.ConnectionType.QueuedConnection)
        # Windows hangs on loading numpy while a thread waits on standard input, so it is moved.
        self.requests = os.fdopen(os.dup(0))
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        for _ in self.requests:
            self.asked.emit()
        self.ended.emit()

    def answer(self):
        QTimer.singleShot(20, describe)


def start(path, real_start=app.start):
    # The system's own file dialog cannot be described.
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    window = real_start(path)
    Listener(window)
    return window


if __name__ == "__main__":
    app.start = start
    cli.main()
