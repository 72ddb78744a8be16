"""The season workbook's sheets of size and catch indices, unrounded."""

from dataclasses import asdict

from estimators import Notice
from fieldapp.exchange.result_sheets import Row, Sheets, by_sheet
from fieldapp.results.sizes import sizes
from fieldapp.survey.snapshot import Snapshot


def size_sheets(snapshot: Snapshot) -> Sheets:
    parts = []
    for species in sizes.measured_species(snapshot):
        result = sizes.sizes(snapshot, species)
        for sample in result.samples:
            sheets = {
                name: [{"sample": sample.sample, **_flat(row)} for row in rows]
                for name, rows in _sample_rows(result, sample).items()
            }
            parts.append((result.species, sheets))
    return by_sheet(parts)


def _sample_rows(result: sizes.Sizes, sample: sizes.SampleSizes) -> dict[str, list[Row]]:
    """Give one sample's indices, by the name of the sheet."""
    classes, condition = result.classes, sample.condition
    lengths: Row = {
        "stock length": classes.boundaries[0].length if classes.boundaries else None,
        "lengths from": classes.source or classes.origin,
    }
    effort: Row = {"per": sample.effort_unit, "lifts": sample.effective_lifts}
    warnings = [*sample.warnings, *condition.warnings]
    if classes.lacks:
        warnings.append(Notice("no-size-classes", classes.lacks))
    if condition.lacks:
        warnings.append(Notice("no-relative-weight", condition.lacks))
    return {
        "PSD": [asdict(index) | lengths for index in sample.psd],
        "relative weight": [asdict(one) | {"source": condition.source} for one in condition.groups],
        "catch per effort": [asdict(rate) | effort for rate in sample.catch_rates],
        "sex ratio": [asdict(ratio) for ratio in sample.sexes],
        "length frequency": [
            {"length from": start, "fish": fish} for start, fish in sample.length_groups.items()
        ],
        "size warnings": [asdict(warning) for warning in warnings],
    }


def _flat(row: Row) -> Row:
    """Spread each part that has fields of its own over columns, and leave out what is missing."""
    flat: Row = {}
    for name, value in row.items():
        if isinstance(value, dict):
            flat |= {f"{name} {inner}": cell for inner, cell in value.items()}
        elif value is not None:
            flat[name] = value
    return flat
