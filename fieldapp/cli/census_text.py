"""A multiple-census estimate as lines of text."""

from typing import TYPE_CHECKING

from fieldapp.analysis import wording
from fieldapp.cli import output
from fieldapp.reports.netting_tables import daily_table

if TYPE_CHECKING:
    from estimators import MultipleCensus


def census_lines(title: str, census: "MultipleCensus", *, with_days: bool) -> list[str]:
    status = wording.STATUS[census.status].lower()
    if census.n is None:
        lines = [f"{title}: {status}"]
    else:
        cv = "" if census.cv is None else f"CV {census.cv:.3f}, "
        lines = [
            f"{title}: {wording.fish_count(census.n)} (95% limits {wording.limits(census)})",
            f"  {status}: {cv}{census.recaptures:,} recaptures",
            f"  Schnabel {wording.with_limits(census.schnabel)}; "
            f"likelihood {wording.with_limits(census.likelihood)}",
        ]
    lines += [f"  ! {warning.message}" for warning in census.warnings]
    if with_days and census.days:
        lines += ["", *(f"  {line}" for line in output.table(daily_table(census.days)))]
    return [*lines, ""]
