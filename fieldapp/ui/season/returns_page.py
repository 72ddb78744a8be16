"""The list of tag returns, and their letters and rewards."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from db.records import Contact, TagReturn
from fieldapp import clock, values
from fieldapp.entry.returns import elsewhere, entry, mail
from fieldapp.errors import InputError
from fieldapp.reports.tables.season_tables import sightings_table
from fieldapp.results.season.return_search import ReturnSearch
from fieldapp.review.checking import return_findings
from fieldapp.rules.findings import Finding
from fieldapp.rules.returns import earns_reward
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.history import HistoryPage
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, TextField
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.grid_view import GridView
from fieldapp.ui.kit.parts import Text, column, give_way, panel, row, shortcut
from fieldapp.ui.kit.table import Column, TableView
from fieldapp.ui.kit.text_page import TextPage
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.season.return_form import return_form
from fieldapp.ui.season.search_box import SearchBox
from fieldapp.ui.tab_page import Selection, TabPage
from fieldapp.ui.workspace import Workspace

_NONE_YET = "No tag returns yet. Add them here, or import a table of them in Setup."
_COLUMNS = (
    Column("Tag", 2.1),
    Column("Caught on", 2.8),
    Column("Place", 2.4),
    Column("Fate", 2.2),
    Column("The fish when tagged", 4.8),
    Column("Angler", 4.4, least=110, is_personal=True),
    Column("Letter or reward", 3.8),
    Column("To check", 3.8),
)


class _Line(NamedTuple):
    """A return, with the text of its row in the table."""

    returned: TagReturn
    angler: str
    is_doubtful: bool
    cells: tuple[str, ...]


def _lines(snapshot: Snapshot, _: Progress) -> list[_Line]:
    """Return a row for each return, with the last one entered first."""
    first_findings: dict[str, Finding] = {}
    for record, found in return_findings(snapshot):
        first_findings.setdefault(record.id, found)
    returns = sorted(
        snapshot.of(TagReturn).values(), key=lambda one: (one.entered, one.id), reverse=True
    )
    lines = []
    for one in returns:
        contact = snapshot.of(Contact).get(entry.contact_id(one.id))
        angler, finding = contact.name if contact else "", first_findings.get(one.id)
        lines.append(
            _Line(one, angler, finding is not None, _cells(one, angler, finding, snapshot))
        )
    return lines


def _cells(
    returned: TagReturn, angler: str, finding: Finding | None, snapshot: Snapshot
) -> tuple[str, ...]:
    history = snapshot.evidence.history(returned.tag)
    to_check = ""
    if finding:
        to_check = f"⚠ {finding.title}"
    elif returned.harvested:
        resightings = snapshot.resightings.of_fish(returned.tag, history)
        if any(resighting.source == "clerk" for resighting in resightings):
            to_check = "Clerk saw it too"
    when_tagged = ""
    if history:
        when_tagged = snapshot.evidence.sketch(history[0])
    elif older := snapshot.evidence.older_tag(returned.tag):
        when_tagged = f"{snapshot.setup.species.by_id[older.species_id].name}, earlier survey"
    return (
        returned.tag,
        str(returned.day),
        returned.location,
        "Kept" if returned.harvested else "Released",
        when_tagged,
        angler,
        _mail_status(returned, is_reward=earns_reward(returned.tag, history, snapshot.setup)),
        to_check,
    )


def _mail_status(returned: TagReturn, *, is_reward: bool) -> str:
    """Say how far the answer to the angler has got."""
    if returned.paid:
        return "Paid"
    if returned.voucher_sent:
        return "Voucher sent"
    if returned.letter_sent:
        return "Letter sent"
    return "Reward tag" if is_reward else ""


def _headline(lines: list[_Line], reward_dollars: float) -> tuple[str, str]:
    """Count the returns, and say what is left to do about them."""
    if not lines:
        return "", ""
    returns = [line.returned for line in lines]
    kept = sum(one.harvested for one in returns)
    figure = (
        f"{values.plural(len(returns), 'tag return')}: {kept:,} kept and "
        f"{len(returns) - kept:,} released"
    )
    unanswered = sum(not (one.letter_sent or one.voucher_sent or one.paid) for one in returns)
    vouchers = sum(bool(one.voucher_sent) for one in returns)
    paid = sum(bool(one.paid) for one in returns)
    parts = [
        f"{unanswered:,} not yet answered",
        f"{values.plural(vouchers, 'voucher')} sent",
        f"{paid:,} paid (${paid * reward_dollars:,.2f})",
    ]
    if doubtful := sum(line.is_doubtful for line in lines):
        parts.insert(0, f"{doubtful:,} to check")
    return figure, f"{'; '.join(parts)}."


class ReturnsPage(TabPage):
    """Lists the returns, with a button for each thing that is done with them."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self._all: list[_Line] = []
        self.table: TableView[_Line] = TableView(
            "Tag returns",
            _COLUMNS,
            lambda line: line.cells,
            empty=_NONE_YET,
        )
        self._lead, self._count = Lead(), Text(bold=True)
        self._search = SearchBox(self.table, "Tag, angler, place or date", self._narrow)
        actions: dict[str, tuple[str, Callable[[], object]]] = {
            "Ctrl+N": ("Add", self._add),
            "Enter": ("Edit", lambda: return_form(owner, self._chosen())),
            "Ctrl+H": ("History", lambda: HistoryPage(owner, self._chosen())),
            "Del": ("Delete", lambda: entry.remove(owner.survey, self._chosen())),
            "O": ("Find in other surveys", self._look_elsewhere),
            "L": ("Write letters", self._offer_letters),
            "C": ("Reprint letter", self._copy),
            "P": ("Mark reward paid", self._pay),
        }
        buttons = {
            key: self._button(key, label, action) for key, (label, action) in actions.items()
        }
        buttons["Ctrl+N"].look = "primary"
        self.table.opened.connect(buttons["Enter"].click)
        top = column(self._lead, row(*buttons.values()))
        self._top = panel(top)
        # The keyboard takes their room, so that the matches stay in sight.
        self._search.keyboard_shown.connect(self._top.setHidden)
        give_way(self.table)  # the keyboard must fit under it on the smallest screen
        search = row((self._search, 3), (self._count, 2), gap=10)
        self.setLayout(column(self._top, search, (self.table, 1), self._search.keyboard))
        self.setFocusProxy(self.table)

    def _button(self, key: str, label: str, action: Callable[[], object]) -> Button:
        def act() -> None:
            with self.owner.shell.showing_errors():
                action()

        if key != "Enter":  # the table itself answers to Enter
            shortcut(self, key, act)
        return Button(label, act, key, focus=False)

    def refresh(self) -> None:
        self.owner.background.run(_lines, self._show)

    def _show(self, lines: list[_Line]) -> None:
        self._all = lines
        self._lead.say(*_headline(lines, self.owner.survey.setup.settings.reward_dollars))
        self._narrow(select=self.table.at or 0)

    def _narrow(self, select: int = 0) -> None:
        """List the returns that match the search. Letters and payments still cover them all."""
        text = self._search.line.text().strip()
        search = ReturnSearch(text, self.owner.survey.setup.info.year)
        found = [line for line in self._all if search.matches(line.returned, line.angler)]
        self.table.empty = "No return matches the search." if self._all else _NONE_YET
        self.table.show_records(found, select=select)
        dates = f", for {values.listed(search.dates)}" if search.dates else ""
        self._count.setText(f"Showing {len(found):,} of {len(self._all):,}{dates}" if text else "")

    def _chosen(self) -> TagReturn:
        if not (line := self.table.record):
            raise InputError(
                "No return matches the search."
                if self._all
                else "There is no return to choose yet."
            )
        return entry.current(self.owner.survey, line.returned)

    def _add(self) -> None:
        self._search.line.clear()  # or it could hide the new return
        places = dict.fromkeys(line.returned.location for line in self._all)
        return_form(self.owner, places=tuple(filter(None, places)))

    def _look_elsewhere(self) -> None:
        owner, line = self.owner, self.table.record
        asked: Values = {}

        def show(search_result: elsewhere.TagSearch) -> None:
            view = GridView()
            view.show_grid(sightings_table(asked["tag"], search_result)._replace(title=""))
            view.table.empty = "It is in none of them."
            TextPage(owner, f"Tag {asked['tag']} in other surveys", column(view))

        def search() -> None:
            if folder := files.ask_for_folder(owner, "The folder that holds the other surveys"):
                owner.shell.busy(
                    "Searching",
                    lambda progress: elsewhere.find_tag(asked["tag"], [folder], progress),
                    show,
                )

        field = TextField("tag", "Tag", line.returned.tag if line else "", required=True)
        title = "Look for a tag in other surveys"
        Form(
            owner.shell,
            owner,
            title,
            fields=[field],
            save=asked.update,
            verb="Choose folder",
            then=search,
        )

    def _print(
        self,
        batch: mail.Batch,
        name: str,
        *,
        stamp: str = "",
        then: Callable[[], object] = lambda: None,
    ) -> None:
        owner, setup = self.owner, self.owner.survey.setup

        def work(path: Path) -> None:
            from fieldapp.reports.documents import letters, pdf

            pdf.write(letters.letters(batch, setup, stamp), path)

        def done(_: object) -> None:
            then()
            owner.shell.notify(f"✔ Wrote {batch.sentence} to {path}", "good")

        if path := files.ask_to_save(owner, "Letters and vouchers", f"{name}.pdf"):
            owner.shell.busy("Writing", lambda _: work(path), done)

    def _offer_letters(self) -> None:
        batch = mail.due(self.owner.survey, clock.today())
        held = [f"Held back: {why}." for why in batch.held]
        if not batch.pieces:
            TextPage(
                self.owner,
                "Nothing is due",
                column(Text("\n".join(held) or "Every return has been answered."), 1),
            )
            return
        Form(
            self.owner.shell,
            self.owner,
            f"{batch.sentence} are due",
            fields=[],
            save=lambda _: None,
            verb="Write the PDF",
            intro="\n".join(["They are recorded as sent once the PDF is written.", "", *held]),
            then=self._write_letters,
        )

    def _write_letters(self) -> None:
        """Date the letters as they are written, since their form may have stood open overnight."""
        survey, today = self.owner.survey, clock.today()
        batch = mail.due(survey, today)
        self._print(batch, f"letters {today}", then=lambda: mail.record_sent(survey, batch, today))

    def _copy(self) -> None:
        batch = mail.copies(self.owner.survey, self._chosen())
        self._print(batch, f"copy {clock.today()}", stamp="COPY")

    def _pay(self) -> None:
        survey, selected = self.owner.survey, self._chosen()
        returns = [line.returned for line in self._all]
        owed = [one for one in returns if one.voucher_sent and not one.paid]
        if not owed:
            raise InputError("No voucher is waiting to be paid.")
        which = {False: f"Only tag {selected.tag}", True: f"All {len(owed):,} that are waiting"}

        def save(answers: Values) -> None:
            mail.record_paid(survey, owed if answers["all"] else [selected], clock.today())

        field = ChoiceField("all", "Vouchers", which, chosen=selected not in owed)
        Form(
            self.owner.shell,
            self.owner,
            "Record rewards as paid",
            fields=[field],
            save=save,
            verb="Mark as paid",
        )
