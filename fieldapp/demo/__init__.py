"""The demo: a seeded simulation of a lake whose truth is known."""

from pathlib import Path
from typing import NamedTuple

from db.history import Author
from db.records import Record, Setting, SurveyInfo
from db.store import Store
from fieldapp.demo import angling
from fieldapp.demo.netting import FIRST_DAY, Simulation
from fieldapp.protocol import settings
from fieldapp.protocol.setup import Setup
from fieldapp.setup import create

__all__ = ["AUTHOR", "FIRST_DAY", "Simulation", "create_demo", "simulate", "spare_path"]

AUTHOR = Author("simulation", "simulation")


class Demo(NamedTuple):
    records: list[Record]
    truth: str
    legal: dict[str, int]


def simulate(days: int = 9, scale: float = 1, busy: float = 1) -> Demo:
    """Spring netting, left part way through, and the summer's creel survey."""
    lake = Simulation(days=days, scale=scale)
    records: list[Record] = [*lake.records, *angling.summer(FIRST_DAY.year)]
    chosen = Setup.of(records).settings._replace(
        start_sites=["North ramp", "State park", "The narrows", "South bay"]
    )
    records = [record for record in records if not isinstance(record, Setting)] + [
        *settings.to_records(chosen)
    ]
    fishery = angling.Fishery(Setup.of(records), 1, busy, lake.harvest)
    truth = (
        f"{lake.truth} Anglers fished {fishery.truth['angler minutes'] / 60:,.0f} hours and kept "
        f"{fishery.truth['harvested WAE']:,} walleyes."
    )
    records = [r._replace(simulated=truth) if isinstance(r, SurveyInfo) else r for r in records]
    return Demo(records + fishery.records, truth, lake.legal)


def create_demo(path: Path) -> Demo:
    made = simulate()
    Store.create(path, AUTHOR, made.records)
    return made


def spare_path(folder: Path) -> Path:
    """A name for a fresh demo, since an earlier one may hold someone's practice."""
    path, count = folder / f"demo{create.SUFFIX}", 1
    while path.exists():
        count += 1
        path = folder / f"demo-{count}{create.SUFFIX}"
    return path
