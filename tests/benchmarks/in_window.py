"""The part of `speed` that runs inside the real window. Prints its figures as JSON."""

import contextlib
import gc
import json
import random
import sqlite3
import sys
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from db.records import new_id
from fieldapp import cli
from fieldapp.survey.setup.edit import new_series
from fieldapp.ui import app

ENTRIES = 1000


def percentile(times, share):
    return sorted(times)[round(share * (len(times) - 1))] * 1000


def wait(seconds, signal=None):
    loop, timer = QEventLoop(), QTimer(singleShot=True)
    timer.timeout.connect(loop.quit)
    if signal:
        signal.connect(loop.quit)
    timer.start(round(seconds * 1000))
    loop.exec()


def settle(window):
    wait(0.03)
    while window.workspace.background.busy:
        wait(120, window.workspace.background.ended)


def time_table(window):
    """Jumps through the table of every fish, each beside a repaint of the same rows."""
    window.workspace.show_tab("Find fish")
    settle(window)
    table, chance, jumps, repaints = window.workspace.tab_page.table, random.Random(1), [], []
    bar = table.verticalScrollBar()
    for _ in range(200):
        start = time.perf_counter()
        bar.setValue(chance.randrange(bar.maximum()))
        QApplication.processEvents()
        middle = time.perf_counter()
        table.viewport().repaint()
        jumps.append(middle - start)
        repaints.append(time.perf_counter() - middle)
    return {"scroll": percentile(jumps, 0.99), "scroll_floor": percentile(repaints, 0.99)}


def time_entries(window):
    """New fish, with a recapture in every five, each beside one bare commit on the same disk."""
    board, chance, entries, commits = window.workspace.board, random.Random(1), [], []
    fish, before = board.recorder.open_lift.fish, len(board.recorder.open_lift.fish)
    with contextlib.closing(sqlite3.connect(window.survey.path.with_suffix(".floor"))) as bare:
        bare.execute("PRAGMA synchronous = EXTRA")
        bare.execute("CREATE TABLE IF NOT EXISTS t (a)")
        for n in range(ENTRIES):
            line = f"{chance.randrange(130, 240)}+"
            if n % 5 == 4 and fish[-2].tag_applied:
                line = f"{fish[-2].length // 254}+/{fish[-2].tag_applied}"
            QTest.keyClicks(board.line, line)
            QApplication.processEvents()
            start = time.perf_counter()
            QTest.keyClick(board.line, Qt.Key.Key_Return)
            QApplication.processEvents()
            middle = time.perf_counter()
            with bare:
                bare.execute("INSERT INTO t VALUES (?)", [line])
            entries.append(middle - start)
            commits.append(time.perf_counter() - middle)
    assert len(fish) == before + ENTRIES, board.recorder.hold
    return {
        "median": percentile(entries, 0.5),
        "median_floor": percentile(commits, 0.5),
        "p99": percentile(entries, 0.99),
        "p99_floor": percentile(commits, 0.99),
    }


def time_refreshes(window):
    def until_shown(start):
        """To the figures. The plot follows them, and is waited for untimed."""
        page, before = window.workspace.tab_page, window.workspace.tab_page.estimates
        while page.estimates is before:
            wait(120, window.workspace.background.ended)
        QApplication.processEvents()
        seconds = time.perf_counter() - start
        settle(window)
        return seconds

    fish, start = window.workspace.board.recorder.open_lift.fish[-1], time.perf_counter()
    window.show_workspace("End of day")
    window.workspace.show_tab("Estimate")
    first, times, floors = until_shown(start), [], []
    window._file_care._wait_for_backup()  # the day's one backup would compete with the worker
    for n in range(15):
        start = time.perf_counter()
        window.survey.commit("a change", [fish._replace(length=40_000 + n)])
        times.append(until_shown(start))
        # The floor is a job that does nothing, and a repaint of the page.
        start = time.perf_counter()
        window.workspace.background.run(lambda *_: None, lambda _: None)
        wait(120, window.workspace.background.ended)
        window.workspace.tab_page.repaint()
        floors.append(time.perf_counter() - start)
    return {
        "first_refresh": first * 1000,
        "refresh": percentile(times, 0.5),
        "refresh_floor": percentile(floors, 0.5),
    }


def megabytes(name):
    status = Path("/proc/self/status").read_text().split()
    return int(status[status.index(f"{name}:") + 1]) / 1024


def soak(window):
    """Ten lifts of a thousand fish: each one's median time and the memory after it."""
    survey, found = window.survey, []
    survey.commit("more tags", [new_series("X1", "X20000", True, False)])
    for n in range(10):
        old = survey.lifts[window.workspace.board.recorder.open_lift.lift_id]
        lift = old._replace(id=new_id(), label=f"soak {n}", entered=old.entered + 1)
        window.workspace.board.left.emit()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the main loop would
        survey.commit("another lift", [old._replace(finished=True), lift])
        window.workspace.open_board(lift.id)
        found.append((time_entries(window)["median"], megabytes("VmRSS")))
    return found


def main():
    gc.set_threshold(*cli.GC_THRESHOLDS)
    window = app.start(Path(sys.argv[1]))
    sys.excepthook = sys.__excepthook__
    wait(0.5)
    if sys.argv[2:] == ["soak"]:
        print(json.dumps(soak(window)))
        window.close()
        return
    found = time_entries(window) | time_refreshes(window) | time_table(window)
    window.show_workspace("Netting")
    wait(1)
    start = time.process_time()
    wait(3)
    found["idle"] = (time.process_time() - start) / 3
    found["memory"] = megabytes("VmHWM")
    window.close()
    print(json.dumps(found))


if __name__ == "__main__":
    main()
