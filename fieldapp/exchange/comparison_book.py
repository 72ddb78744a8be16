"""Saving a comparison of surveys: as a workbook, unrounded, or as a document."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from fieldapp.errors import InputError
from fieldapp.exchange.result_sheets import Row
from fieldapp.exchange.workbook import sheet_of, workbook_bytes
from fieldapp.reports.tables.comparison_tables import left_out_for_readers
from fieldapp.results.comparing.comparison import Comparison
from fieldapp.results.comparing.side_by_side import Table
from fieldapp.saving import write_files


def require_known_kind(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".docx", ".xlsx"):
        raise InputError(f"{path.name} cannot be written. End its name with .pdf, .docx or .xlsx.")


def write_comparison(comparison: Comparison, path: Path) -> None:
    """Write the kind of file that the name's ending asks for."""
    require_known_kind(path)
    if path.suffix.lower() == ".xlsx":
        write_files({path: _workbook(comparison)})
        return
    from fieldapp.reports.documents.comparison import comparison_report
    from fieldapp.reports.documents.manuscript import write_manuscript

    write_manuscript(comparison_report(comparison), path)


def _workbook(comparison: Comparison) -> bytes:
    figures: list[Row] = []
    warnings: list[Row] = []
    for one in comparison.species:
        figures += _figure_rows(comparison, one.tables, one.name)
        warnings += [{"species": one.name, **asdict(warning)} for warning in one.warnings]
    figures += _figure_rows(comparison, comparison.effort, species=None)
    warnings += map(asdict, comparison.warnings)
    warnings += map(asdict, comparison.notices)
    sheets: dict[str, list[Row]] = {
        "figures": figures,
        "surveys": [
            asdict(one)
            | {"file": one.file and Path(one.file).name, "area unit": comparison.area_unit}
            for one in comparison.surveys
        ],
        "warnings": warnings,
        "left out": [{"message": sentence} for sentence in left_out_for_readers(comparison)],
    }
    return workbook_bytes({name: sheet_of(rows) for name, rows in sheets.items() if rows})


def _figure_rows(
    comparison: Comparison, tables: Sequence[Table], species: str | None
) -> Iterator[Row]:
    """Give one row for each figure of each survey, which suits a pivot table or R."""
    for table in tables:
        for column in table.columns:
            for cell in column.cells:
                survey, gap = comparison.survey(cell.survey), cell.difference
                unlike = [f"{one.here}, against {one.baseline}" for one in cell.not_comparable]
                yield {
                    "species": species,
                    "subject": table.subject.title,
                    "figure": column.index.label,
                    "survey": survey.title,
                    "lake": survey.lake,
                    "year": survey.year,
                    "value": cell.value,
                    "lower": cell.lower,
                    "upper": cell.upper,
                    "method": cell.method,
                    "only a minimum": cell.is_minimum,
                    "too weak": cell.weakness,
                    "lacks": cell.lacks,
                    "baseline": column.baseline,
                    "not comparable": "; ".join(unlike),
                    "difference": gap.value if gap else None,
                    "difference lower": gap.lower if gap else None,
                    "difference upper": gap.upper if gap else None,
                    "simulated": survey.simulated,
                }
