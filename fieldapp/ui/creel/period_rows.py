"""How a period looks in a list."""

from db.records import Period
from fieldapp import values
from fieldapp.entry.creel import scheduling
from fieldapp.protocol.calendar import MODES
from fieldapp.ui.kit.table import Column

PERIOD_COLUMNS = (
    Column("Period", 3.6),
    Column("Dates", 5.4),
    Column("Hours", 1.8),
    Column("Shifts", 6),
    Column("Ways of fishing", 4.4),
)


def period_cells(period: Period) -> list[str]:
    first, last = period.first_day, period.last_day
    modes = ", ".join(MODES[mode].lower() for mode in period.modes.split(",") if mode)
    return [
        period.name,
        f"{values.day_name(first)} to {values.day_name(last)}, {last.year}",
        values.figure(period.hours),
        scheduling.shifts_text(scheduling.shifts_of(period)).replace("-", "–"),
        modes or "any that is counted",
    ]
