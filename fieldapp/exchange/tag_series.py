"""The `tag_series` table."""

from collections.abc import Iterator

from db.records import TagSeries
from fieldapp import values
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.errors import Refusal
from fieldapp.exchange.columns import Columns, Layout
from fieldapp.exchange.intake import Intake
from fieldapp.protocol.series import Series
from fieldapp.setup.edit import new_series, require_sound_series

LAYOUT = Layout(("first", "last", "reward", "crew", "large"), weighty="reward")


def take(columns: Columns, intake: Intake) -> None:
    columns.require("first", "last")
    for row in columns:
        try:
            row.require_fit()
            record = new_series(
                row.required("first", str),
                row.required("last", str),
                bool(row.value("reward", values.yes_no)),
                bool(row.value("large", values.yes_no)),
            )
            if _present(record, row.text("crew"), intake):
                intake.already_present += 1
                continue
            require_sound_series(record, intake.series)
            record = record._replace(crew_id=intake.crew_id(row.text("crew")))
        except Refusal as error:
            intake.rejected.append(columns.problem(row.number, error.field, str(error)))
        else:
            intake.series.append(Series(record))
            intake.put(record)
            intake.added += 1


def _present(record: TagSeries, crew: str, intake: Intake) -> bool:
    series = Series(record)
    for other in intake.series:
        if (other.prefix, other.numbers, other.kind) == (
            series.prefix,
            series.numbers,
            series.kind,
        ):
            owner = intake.crews[other.record.crew_id].name if other.record.crew_id else ""
            return not crew or values.folded(crew) == values.folded(owner)
    return False


def rows(snapshot: Snapshot) -> Iterator[tuple[object, ...]]:
    yield tuple(LAYOUT.fields)
    for series in snapshot.setup.series:
        _, first, last, reward, large, crew_id = series.record
        yield first, last, reward, snapshot.setup.crew_name(crew_id), large
