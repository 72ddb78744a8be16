"""The demo: a seeded simulation of a lake whose truth is known."""

from pathlib import Path
from typing import NamedTuple

from db.history import Author
from db.records import Record, Setting, Species, SurveyInfo
from db.store import Store
from fieldapp.demo import ages, angling, mistakes, returns
from fieldapp.demo.netting import FIRST_DAY, Simulation, measured
from fieldapp.protocol import settings
from fieldapp.protocol.setup import Setup
from fieldapp.survey.setup import create

__all__ = ["AUTHOR", "FIRST_DAY", "Simulation", "create_demo", "simulate", "spare_path"]

AUTHOR = Author("simulation", "simulation")


class Demo(NamedTuple):
    """A simulated survey's records, and the truth that its estimates should come near."""

    records: list[Record]
    truth: str  # in sentences, for the user
    legal: dict[str, int]  # the legal fish in the lake before netting, by species code
    year: returns.SimulatedYear


def simulate(
    days: int = 9,
    scale: float = 1,
    busy: float = 1,
    seed: int = 3,
    *,
    is_spawning: bool = False,
    conditions: returns.YearConditions | None = None,
) -> Demo:
    """Simulate spring netting left part way through, the summer's creel and the year's returns.

    `scale` multiplies the lake and its nets, and `busy` multiplies the number of anglers.
    """
    lake = Simulation(seed, days, scale, is_spawning=is_spawning)
    records = _with_start_sites([*lake.records, *angling.summer(FIRST_DAY.year)])
    year = returns.SimulatedYear(lake, seed, conditions or returns.YearConditions())
    fishery = angling.Fishery(Setup.of(records), seed=seed - 2, busy=busy, land=year.land)
    records += [*fishery.records, *year.finish(fishery.records)]
    truth = (
        f"{lake.truth} In summer anglers fished {fishery.truth['angler minutes'] / 60:,.0f} hours "
        f"and kept {fishery.truth['harvested WAE']:,} walleyes. In the year they took "
        f"{year.exploitation('WAE'):.1%} of the spring's legal walleyes."
    )
    records = list(ages.aged(records, seed))
    for index, record in enumerate(records):
        if isinstance(record, SurveyInfo):
            records[index] = record._replace(simulated=truth)
        elif isinstance(record, Species) and record.role == "target":
            records[index] = record._replace(monthly_growth=measured(returns.MONTHLY_GROWTH))
    return Demo(records=records, truth=truth, legal=lake.legal, year=year)


def _with_start_sites(records: list[Record]) -> list[Record]:
    """Return the records with settings that give the clerk places to start a shift from."""
    new_settings = Setup.of(records).settings._replace(
        start_sites=["North ramp", "State park", "The narrows", "South bay"]
    )
    others = [record for record in records if not isinstance(record, Setting)]
    return [*others, *settings.to_records(new_settings)]


def create_demo(path: Path) -> Demo:
    """Write a lake whose walleyes spawn as real ones do, with a few mistakes to settle."""
    demo = simulate(is_spawning=True)
    demo = demo._replace(records=mistakes.planted(demo.records))
    Store.create(path, AUTHOR, demo.records)
    return demo


def spare_path(folder: Path) -> Path:
    """Return an unused name for a fresh demo, since an earlier one may hold someone's practice."""
    path, count = folder / f"demo{create.SUFFIX}", 1
    while path.exists():
        count += 1
        path = folder / f"demo-{count}{create.SUFFIX}"
    return path
