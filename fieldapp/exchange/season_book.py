"""The season's results as a workbook, unrounded."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from fieldapp.analysis.snapshot import Snapshot
from fieldapp.exchange.workbook import workbook_bytes
from fieldapp.saving import write_files
from fieldapp.season import results


def _flat(item: Any) -> dict[str, object]:
    fields = dataclasses.asdict(item) if dataclasses.is_dataclass(item) else dict(item)  # type: ignore[arg-type]
    inner = fields.pop("estimate", {})
    return {**inner, **fields}


def _sheet(species: Sequence[Any], items: Callable[[Any], Iterable[Any]]) -> list[Sequence[object]]:
    rows = [{"species": one.species, **_flat(item)} for one in species for item in items(one)]
    return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []


def write_season(snapshot: Snapshot, path: Path, choices: results.Choices | None = None) -> None:
    species, setup = results.season(snapshot, choices=choices), snapshot.setup
    given = ("marking_ends", "method", "monthly_growth", "growth_source", "tag_loss_source")
    parts: dict[str, Callable[[results.Results], Iterable[Any]]] = {
        "abundance": lambda r: r.abundance,
        "exploitation": lambda r: ({"figure": name, **_flat(f)} for name, f in r.rates.items()),
        "steps": lambda r: r.steps,
        "classes": lambda r: (*r.by_sex, *r.by_length),
        "reward tags": lambda r: (*r.exploitation_by_length, *r.exploitation_by_sex),
        "months": lambda r: r.returns_by_month,
        "movement": lambda r: r.movement,
        "assumptions": lambda r: [{name: getattr(r, name) for name in given}],
        "warnings": lambda r: r.warnings,
    }
    sheets = {name: rows for name, items in parts.items() if (rows := _sheet(species, items))}
    sheets["about"] = [
        ("lake", "year", "acres", "length unit", "note"),
        (
            setup.info.lake,
            setup.info.year,
            setup.info.acres,
            setup.units.length,
            setup.info.simulated,
        ),
    ]
    write_files({path: workbook_bytes(sheets)})
