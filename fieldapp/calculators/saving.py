"""An outcome as a PDF, or as a workbook with its figures unrounded."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from fieldapp.calculators.outcome import Outcome
from fieldapp.errors import InputError
from fieldapp.saving import write_files


def save(outcome: Outcome, title: str, path: Path, simulated: str = "") -> None:
    """Write a model's outcome in the format that the file's name ends in."""
    if path.suffix.lower() == ".pdf":
        from fieldapp.reports.documents import document, pdf

        pdf.write(document.fill("outcome.html", title, simulated=simulated, outcome=outcome), path)
    elif path.suffix.lower() == ".xlsx":
        write_files({path: _workbook(outcome, title, simulated)})
    else:
        raise InputError(f"{path.name} must end in .pdf or .xlsx.")


def _workbook(outcome: Outcome, title: str, simulated: str) -> bytes:
    """Make a sheet of each list in the data, and one row of all that is not in a list."""
    from fieldapp.exchange.workbook import sheet_of, workbook_bytes

    sheets = {name: sheet_of(list(map(dict, rows))) for name, rows in outcome.sheets.items()}
    overall = {}
    for name, part in outcome.data.items():
        if isinstance(part, list):
            sheets[name] = sheet_of([dict(_flattened(item)) for item in part])
        elif name != "inputs":
            overall[name] = part
    if overall:
        sheets["overall"] = sheet_of([dict(_flattened(overall))])
    inputs = outcome.grids[-1]  # Model.run puts them last
    sheets["inputs"] = [("Input", "Value", "From"), *inputs.rows]
    notes = (title, simulated, *outcome.headline_lines, *outcome.notes)
    sheets["notes"] = [[note] for note in notes if note]
    return workbook_bytes(sheets)


def _flattened(value: object, heading: str = "") -> Iterator[tuple[str, object]]:
    """Yield each value in nested mappings, under a heading made of the keys that lead to it."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _flattened(inner, f"{heading} {key}".strip())
    else:
        yield heading, value
