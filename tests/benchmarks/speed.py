"""Each speed budget beside its floor, on simulated surveys.

python -m tests.benchmarks.speed [--large] [--soak] [--runs N]

It needs Xvfb, so that painting is real. Whole processes are timed in turn with their floors.
"""

import argparse
import contextlib
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from db.history import Author
from db.records import Edit, Fish, Lift
from db.store import Store
from fieldapp import demo
from tests.benchmarks import floors
from tests.ui.desktop import private_display

SIZES = {"usual": 25_000, "large": 250_000}
READY_TO_TYPE = """
import os
from fieldapp import cli
from fieldapp.ui.entry.readout import Readout
from PySide6.QtCore import QTimer
paint = Readout.paintEvent
Readout.paintEvent = lambda *args: (paint(*args), QTimer.singleShot(0, lambda: os._exit(0)))[0]
cli.main()
"""


def simulated(size):
    """Sixteen days' netting, cut to exactly `size` fish records."""
    records = demo.simulate(16, size / 4400, size / 10_000).records
    fish = [record for record in records if isinstance(record, Fish)]
    assert len(fish) >= size
    others = [record for record in records if not isinstance(record, Fish)]
    cut = {one.id for one in fish[size:]}
    others = [record for record in others if getattr(record, "fish_id", None) not in cut]
    return others + fish[:size]


def build(path, size):
    Store.create(path, demo.AUTHOR, simulated(size))


def build_evening(folder):
    """The leader's file, and three laptops that have each typed a day, with a change to a fish."""
    records = simulated(SIZES["usual"])
    day_of = {lift.id: lift.day for lift in records if isinstance(lift, Lift)}
    day_of |= {fish.id: day_of[fish.lift_id] for fish in records if isinstance(fish, Fish)}
    new_days = sorted({day_of[fish.id] for fish in records if isinstance(fish, Fish)})[-3:]
    old = [one for one in records if day_of.get(getattr(one, "fish_id", one.id)) not in new_days]
    Store.create(folder / "leader.fishdb", demo.AUTHOR, old)
    for number, day in enumerate(new_days):
        path = shutil.copy(folder / "leader.fishdb", folder / f"laptop-{number}.fishdb")
        author = Author("simulation", f"laptop {number}")
        with contextlib.closing(Store.open(path)) as store:
            for one in records:
                if day_of.get(one.id) == day:
                    store.write("add", author, [Edit(type(one), one.id, one)])


def python(*args):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *map(str, args)], check=True, stdout=subprocess.PIPE)
    return time.perf_counter() - start, done.stdout


def against_floor(ours, floor, runs, prepare=lambda: None):
    """The median seconds of two programs that are run in turn."""
    pairs = []
    for _ in range(runs):
        prepare()
        pairs.append((python(*ours)[0], python(*floor)[0]))
    return tuple(statistics.median(times) for times in zip(*pairs, strict=True))


def report(what, measured, floor, budget, holds):
    verdict = "holds" if holds else "MISSED"
    print(f"| {what} | {measured} | {floor} | {budget} | {verdict} |", flush=True)


def measure_starts(path):
    for what, ours, bare, most in (
        ("Launch to ready", ("-c", READY_TO_TYPE, path), floors.WINDOW, 1.35),
        ("`fieldapp estimate`", ("-m", "fieldapp", "estimate", path), floors.LIBRARIES, 1.25),
    ):
        seconds, floor = against_floor(ours, ("-c", bare), runs=11)
        measured = f"{seconds:.2f} s, {seconds / floor:.2f}x"
        report(f"{what}, usual", measured, f"{floor:.2f} s", f"{most}x", seconds <= most * floor)


def measure_window(folder, name, usual):
    """`usual` is what this found for the usual survey, when it is given the large one."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        typed_in = shutil.copy(folder / f"{name}.fishdb", scratch)
        found = json.loads(python("-m", "tests.benchmarks.in_window", typed_in)[1])
    found["memory_floor"], found["idle_floor"] = map(float, python("-c", floors.AT_REST)[1].split())

    def row(what, key, unit, budget, most):
        measured, floor = f"{found[key]:,.1f} {unit}", f"{found[f'{key}_floor']:,.1f} {unit}"
        report(f"{what}, {name}", measured, floor, budget, found[key] <= most)

    for key, margin in (("median", 6), ("p99", 12)):
        budget, most = f"floor + {margin} ms", found[f"{key}_floor"] + margin
        if usual:
            budget, most = "1.25x usual", 1.25 * usual[key]
        row(f"Enter to committed and repainted, {key}", key, "ms", budget, most)
    most = 300 if usual else 30
    first = f"(the first took {found['first_refresh']:,.0f} ms)"
    row(f"Estimates refreshed after a change {first}", "refresh", "ms", f"{most} ms", most)
    row("A jump in the table of all fish, p99", "scroll", "ms", "16 ms", 16)
    most = 600 if usual else 300
    row("Memory, peak", "memory", "MB", f"{most} MB", most)
    found["idle"], found["idle_floor"] = 100 * found["idle"], 100 * found["idle_floor"]
    row("Idle CPU", "idle", "%", "0%", 0.1)
    return found


def time_taking_in(folder, start_from, command, floor, runs):
    """Time a command that adds to a fresh copy of a survey, beside its floor."""
    scratch = folder / "scratch"

    def prepare():
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        shutil.copy(start_from, scratch / "survey.fishdb")

    verb, *arguments = command
    program, *files = floor
    ours = ("-m", "fieldapp", verb, scratch / "survey.fishdb", *arguments)
    return against_floor(ours, ("-c", program, scratch / "floor.db", *files), runs, prepare)


def measure_taking_in(folder, name, usual):
    path, tables, found = folder / f"{name}.fishdb", folder / f"{name}-tables", {}
    catch = tables / "catch.csv"
    for what, command, bare in (
        ("Import", ("import", tables / "tag_series.csv", catch), (floors.IMPORT, catch)),
        ("First merge", ("merge", path, "--yes"), (floors.MERGE, path)),
    ):
        runs = 1 if usual else 3
        seconds, floor = time_taking_in(folder, folder / "empty.fishdb", command, bare, runs)
        found[what] = seconds
        budget, most = ("12x usual", 12 * usual[what]) if usual else ("3 s", 3)
        report(f"{what}, {name}", f"{seconds:.1f} s", f"{floor:.1f} s", budget, seconds <= most)
    return found


def measure_evening(folder):
    laptops = sorted(folder.glob("laptop-?.fishdb"))
    seconds, floor = time_taking_in(
        folder, folder / "leader.fishdb", ("merge", *laptops), (floors.MERGE, *laptops), runs=3
    )
    report("An evening's merge, usual", f"{seconds:.1f} s", f"{floor:.1f} s", "2 s", seconds <= 2)


def measure_soak(folder):
    path = shutil.copy(folder / "usual.fishdb", folder / "soak.fishdb")
    first, *_, last = json.loads(python("-m", "tests.benchmarks.in_window", path, "soak")[1])
    report(
        "10,000 fish in one window: the last thousand",
        f"median {last[0]:.1f} ms, {last[1]:.0f} MB",
        f"the first thousand: {first[0]:.1f} ms, {first[1]:.0f} MB",
        "1.15x",
        all(after <= 1.15 * before for before, after in zip(first, last, strict=True)),
    )


def build_all(folder, names):
    for name in names:
        build(folder / f"{name}.fishdb", SIZES[name])
        python("-m", "fieldapp", "export", folder / f"{name}.fishdb", folder / f"{name}-tables")
    lake = ("--lake", "Demo Lake", "--year", demo.FIRST_DAY.year)
    python("-m", "fieldapp", "new", folder / "empty.fishdb", *lake)
    build_evening(folder)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also run 250,000 fish")
    parser.add_argument("--soak", action="store_true", help="also type 10,000 fish")
    parser.add_argument("--runs", type=int, default=1, help="how often to measure it all")
    asked = parser.parse_args()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        os.environ.update(stack.enter_context(private_display()), FIELDAPP_HOME=str(folder))
        # An installed program is byte-compiled, as the floors' libraries are.
        python("-m", "compileall", "-q", "fieldapp", "db", "estimators")
        build_all(folder, ["usual", "large"] if asked.large else ["usual"])
        for _ in range(asked.runs):
            print("\n| What | Measured | Floor | Budget | |\n|---|---|---|---|---|")
            measure_starts(folder / "usual.fishdb")
            in_window = measure_window(folder, "usual", None)
            taking_in = measure_taking_in(folder, "usual", None)
            measure_evening(folder)
            if asked.large:
                measure_window(folder, "large", in_window)
                measure_taking_in(folder, "large", taking_in)
        if asked.soak:
            measure_soak(folder)


if __name__ == "__main__":
    main()
