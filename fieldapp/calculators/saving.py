"""An outcome as a PDF, or as a workbook with its figures unrounded."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from fieldapp.calculators.outcome import Outcome
from fieldapp.errors import Refusal
from fieldapp.saving import write_files


def _flat(value: object, name: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _flat(inner, f"{name} {key}".strip())
    else:
        yield name, value


def _sheet(items: Sequence[object]) -> list[Sequence[object]]:
    rows = [dict(_flat(item)) for item in items]
    names = list(dict.fromkeys(name for row in rows for name in row))
    return [names, *([row.get(name) for name in names] for row in rows)]


def save(outcome: Outcome, title: str, path: Path, simulated: str = "") -> None:
    if path.suffix.lower() == ".pdf":
        from fieldapp.reports import document, pdf

        pdf.write(document.fill("outcome.html", title, simulated=simulated, outcome=outcome), path)
    elif path.suffix.lower() == ".xlsx":
        from fieldapp.exchange.workbook import workbook_bytes

        data, inputs = {k: v for k, v in outcome.data.items() if k != "inputs"}, outcome.grids[-1]
        sheets = {name: _sheet(some) for name, some in data.items() if isinstance(some, list)}
        if rest := {name: value for name, value in data.items() if name not in sheets}:
            sheets["overall"] = _sheet([rest])
        sheets["inputs"] = [inputs.headings, *inputs.rows]
        sheets["notes"] = [[note] for note in (title, simulated, *outcome.notes) if note]
        write_files({path: workbook_bytes(sheets)})
    else:
        raise Refusal(f"{path.name} must end in .pdf or .xlsx.")
