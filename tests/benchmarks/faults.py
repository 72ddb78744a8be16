"""kill -9 at random moments of entry, import, merge and backup; then torn copies and flipped bits.

python -m tests.benchmarks.faults [HOW MANY OF EACH]

The kills test the death of the process. They cannot test a drive that lies about having written.
"""

import contextlib
import multiprocessing
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from db import backups, copies, files
from db.store import Store
from fieldapp import demo
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.exchange.exporting import export
from fieldapp.exchange.importing import import_files
from fieldapp.exchange.reading.options import Options
from fieldapp.survey import snapshot
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import create
from fieldapp.sync.merging import merge
from tests.benchmarks import bad_copies
from tests.support import add_lift, sql

PROCESSES = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
TYPED = [130 + (37 * n) % 100 for n in range(40)]


def work(task, survey, given, confirm):
    """`confirm` stands for the screen: it is told only of what has been committed."""
    if task in ("entry", "backup"):
        recorder = Recorder(survey, next(iter(survey.lifts)))
        recorder.on_saved = lambda _: confirm()
        for length in TYPED[: 40 if task == "entry" else 4]:
            recorder.submit(f"{length}+x" if length < 150 else f"{length}+d")
            if task == "backup":
                backups.back_up(survey.path, "lift")
    else:
        if task == "import":
            import_files(survey, [given / "tables" / "catch.csv"], Options())
        else:
            merge(survey, [given / "other.fishdb"], confirmed=True)
        confirm()


def be_the_program(task, given, folder, say):
    tempfile.tempdir = str(folder)
    say.send_bytes(b"started")
    work(task, Survey(folder / "s.fishdb", Laptop(folder)), given, lambda: say.send_bytes(b"."))
    os._exit(0)


def run(task, given, folder, delay):
    """Returns the confirmations heard, whether the kill came in time, and how long it ran."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(given / "base.fishdb", folder / "s.fishdb")
    heard, say = PROCESSES.Pipe(duplex=False)
    child = PROCESSES.Process(target=be_the_program, args=(task, given, folder, say))
    child.start()
    say.close()
    heard.recv_bytes()
    start = time.perf_counter()
    if delay is not None:
        time.sleep(delay)
        child.kill()
    child.join()
    lasted = time.perf_counter() - start
    assert child.exitcode <= 0, f"the {task} failed by itself"  # a kill's is negative
    confirmations = 0
    with heard, contextlib.suppress(EOFError):
        while heard.recv_bytes():
            confirmations += 1
    return confirmations, child.exitcode != 0, lasted


def is_whole(task, folder, confirmed, rows):
    path = folder / "s.fishdb"
    Survey(path, Laptop(folder)).close()
    for each in (path, *(backup.path for backup in backups.listed(backups.folder_of(path), "s"))):
        copies.require_sound(each)
    lengths = [row[0] for row in sql(path, "SELECT length / 254 FROM fish ORDER BY entered")]
    revised = sql(path, "SELECT count(*) FROM revision WHERE kind = 'fish'")[0][0]
    if task in ("entry", "backup"):
        right = lengths == TYPED[: len(lengths)] and len(lengths) - confirmed in (0, 1)
    else:
        right = len(lengths) in ((rows,) if confirmed else (0, rows))
    return right and revised == len(lengths) and not sql(path, "PRAGMA foreign_key_check")


def main(kills):
    chance, counts = random.Random(1), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        given, folder = Path(scratch), Path(scratch) / "run"
        Store.create(given / "other.fishdb", demo.AUTHOR, demo.Simulation(days=3).records)
        other = snapshot.read(given / "other.fishdb")
        export(other, given / "tables")
        create.create_survey(
            create.draft(given / "base.fishdb", create.new_info("Demo Lake", 2025)), demo.AUTHOR
        )
        with Survey(given / "base.fishdb", Laptop(given)) as base:
            add_lift(base)
        lasts = {
            task: run(task, given, folder, None)[2]
            for task in ("entry", "import", "merge", "backup")
        }
        for n in range(kills):
            task, killed = list(lasts)[n % 4], False
            while not killed:
                confirmed, killed, _ = run(task, given, folder, chance.uniform(0, lasts[task]))
            counts["writing"] += files.journal_of(folder / "s.fishdb").exists()
            counts["failed"] += not is_whole(task, folder, confirmed, len(other.fish))
    print(
        f"{kills:,} kills, {counts['writing']} of them inside a write transaction: "
        f"{counts['failed']} lost a confirmed record or left a damaged file."
    )
    return counts["failed"]


def in_own_process(kills):
    """Forking is unsafe in a process that has threads, as a test run has."""
    return subprocess.run(
        [sys.executable, "-c", f"import {__name__} as faults; faults.main({kills})"],
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    sys.exit(bool(main(count) + bad_copies.main(count)))
