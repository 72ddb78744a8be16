"""The least that each job could cost: programs that `speed` times in turn with the real ones."""

WINDOW = """
import os, sqlalchemy.orm
from PySide6.QtWidgets import QApplication, QLineEdit
class Line(QLineEdit):
    def paintEvent(self, event):
        super().paintEvent(event)
        os._exit(0)
app = QApplication([]); line = Line(); line.show(); app.exec()
"""

LIBRARIES = "import sqlalchemy, numpy, scipy.special"

# Puts a CSV file's rows in a table, with no checks and no history.
IMPORT = """
import csv, sqlite3, sys, sqlalchemy
headings, *rows = csv.reader(open(sys.argv[2], encoding="utf-8-sig"))
with sqlite3.connect(sys.argv[1]) as link:
    link.execute(f"CREATE TABLE t ({', '.join(f'c{n}' for n in range(len(headings)))})")
    link.executemany(f"INSERT INTO t VALUES ({', '.join('?' * len(headings))})", rows)
"""

# Reads and hashes each file's revisions, and stores those that are new.
MERGE = """
import hashlib, sqlite3, sys, sqlalchemy
with sqlite3.connect(sys.argv[1]) as link:
    link.execute("CREATE TABLE t (id PRIMARY KEY, data, hash)")
    for other in sys.argv[2:]:
        rows = sqlite3.connect(other).execute("SELECT id, data FROM revision")
        hashed = ((id, data, hashlib.sha256(str(data).encode()).digest()) for id, data in rows)
        link.executemany("INSERT OR IGNORE INTO t VALUES (?, ?, ?)", hashed)
"""

# Prints the megabytes and the idle CPU of an empty window that has loaded the same libraries.
AT_REST = """
import time, sqlalchemy, numpy, scipy.special, matplotlib.backends.backend_agg, matplotlib.figure
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
app = QApplication([]); window = QWidget(); window.resize(1366, 768); window.show()
for seconds in (1, 3):
    start = time.process_time()
    QTimer.singleShot(seconds * 1000, app.exit); app.exec()
status = open("/proc/self/status").read().split()
print(int(status[status.index("VmHWM:") + 1]) / 1024, (time.process_time() - start) / 3)
"""
