"""What an import did with every row, in figures that a person can check against the paper."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fieldapp import values
from fieldapp.exchange.tables.outcomes import TableOutcome


class TableRows(NamedTuple):
    """How many of one table's rows met each fate. They add up to all of its rows."""

    name: str
    kind: str
    outcomes: dict[str, int]

    def __str__(self) -> str:
        rows = values.plural(sum(self.outcomes.values()), "row")
        fates = ", ".join(f"{count:,} {outcome}" for outcome, count in self.outcomes.items())
        return f"{self.name}, read as {self.kind}: {rows}{f' ({fates})' if fates else ''}."


class Reconciliation(NamedTuple):
    """`totals` are of all that the files hold, whether it was new to the survey or not."""

    tables: list[TableRows]
    totals: Counter[str]
    catch: Counter[str]  # by the names of the species

    def rows(self, outcome: str) -> int:
        return sum(table.outcomes.get(outcome, 0) for table in self.tables)

    def lines(self) -> list[str]:
        return [*map(str, self.tables), *self._netting(), *self._creel()]

    def _netting(self) -> list[str]:
        total = self.totals
        if not total["lifts"]:
            return []
        empty = f" ({total['empty_lifts']:,} empty)" if total["empty_lifts"] else ""
        return [
            f"The files hold {total['fish']:,} fish of {total['species']:,} species, in "
            f"{values.plural(total['lifts'], 'lift')}{empty} on "
            f"{values.plural(total['days'], 'day')}, with "
            f"{values.plural(total['marks'], 'new mark')} and "
            f"{values.plural(total['recaptures'], 'recapture')}.{self._details()}"
        ]

    def _details(self) -> str:
        """Return the figures in which swapped codes, or a misread effort or fate, would show."""
        total, sentences = self.totals, []
        if len(self.catch) > 1:
            each = [f"{number:,} {name.lower()}" for name, number in self.catch.most_common()]
            sentences.append(f"They are {values.listed(each, most=6)}.")
        if total["removed"]:
            sentences.append(f"{total['removed']:,} died or were kept.")
        efforts = []
        if total["net_nights"]:
            efforts.append(values.plural(total["net_nights"], "net-night"))
        if total["minutes"]:
            efforts.append(f"{total['minutes'] / 60:,.1f} hours")
        if efforts:
            sentences.append(f"The effort is {values.listed(efforts)}.")
        return "".join(f" {sentence}" for sentence in sentences)

    def _creel(self) -> list[str]:
        total, parts = self.totals, []
        if total["interviews"]:
            parts.append(
                f"{values.plural(total['interviews'], 'interview')} of "
                f"{values.plural(total['anglers'], 'angler')}, who fished "
                f"{total['angler_minutes'] / 60:,.1f} hours between them"
            )
        if total["interviews"] or total["kept"] or total["released"]:
            parts.append(f"{total['kept']:,} fish kept and {total['released']:,} released")
        if total["examined"]:
            parts.append(f"{total['examined']:,} fish examined")
        if total["counts"]:
            parts.append(
                f"{values.plural(total['counts'], 'count')} that add up to {total['counted']:,}"
            )
        return [f"The files hold {'; '.join(parts)}."] if parts else []

    def about_rejected_marks(self) -> str:
        """Say how many of the rejected rows were marked or recaptured fish, if any were."""
        total = self.totals
        parts = [
            f"{total[name]:,} {words}"
            for name, words in (
                ("rejected_marks", "newly marked"),
                ("rejected_recaptures", "recaptured"),
                ("rejected_tagged", "marked or recaptured"),
            )
            if total[name]
        ]
        if not parts:
            return ""
        return (
            f"The rejected rows include {values.listed(parts)} fish. Without them, the population "
            "estimates will be wrong."
        )

    def as_json(self) -> dict[str, object]:
        names = (
            *("fish", "species", "lifts", "empty_lifts", "days", "marks", "recaptures"),
            *("removed", "net_nights", "minutes"),
            *("rejected_marks", "rejected_recaptures", "rejected_tagged"),
            *("interviews", "anglers", "kept", "released", "examined", "counts", "counted"),
        )
        tables = [
            {
                "file": one.name,
                "kind": one.kind,
                "rows": sum(one.outcomes.values()),
                "outcomes": one.outcomes,
            }
            for one in self.tables
        ]
        return {
            "rows_read": sum(sum(one.outcomes.values()) for one in self.tables),
            **{name: self.totals[name] for name in names},
            "angler_hours": self.totals["angler_minutes"] / 60,
            "tables": tables,
        }


def reconcile(tables: Sequence[TableOutcome]) -> Reconciliation:
    totals = Counter[str]()
    distinct: dict[str, set[object]] = {}
    for table in tables:
        totals.update(table.totals)
        for what, things in table.distinct.items():
            distinct.setdefault(what, set()).update(things)
    totals.update({what: len(things) for what, things in distinct.items()})
    totals["empty_lifts"] = totals["lifts"] - totals["lifts_with_fish"]
    rows = [TableRows(one.columns.table.name, one.kind, one.counts()) for one in tables]
    lifts = {key: lift for table in tables for key, lift in table.lifts.items()}.values()
    totals["net_nights"] = sum(lift.nights or 0 for lift in lifts)
    totals["minutes"] = round(sum(lift.minutes or 0 for lift in lifts if not lift.nights))
    return Reconciliation(rows, totals, sum((table.catch for table in tables), Counter()))
