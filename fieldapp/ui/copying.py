"""Copying and saving a table or a plot that is on screen. This loads when it is first wanted."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QMimeData, QStringListModel
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange import pasting
from fieldapp.reports.tables.grid import ShownTable
from fieldapp.saving import write_files
from fieldapp.survey.setup.create import file_name
from fieldapp.survey.snapshot import Snapshot
from fieldapp.ui import files
from fieldapp.ui.copy_gestures import COPY_KEY, SAVE_KEY
from fieldapp.ui.display import PlotSource, PlotView
from fieldapp.ui.kit.table import TableView
from fieldapp.ui.netting.histogram import Histogram
from fieldapp.ui.workspace import Workspace

T = TypeVar("T")
_AnyPlot = PlotView | Histogram
_MOST_ROWS_AT_ONCE = 3000  # a longer table could hold up the window, so it shows its progress
_MOST_LETTERS_IN_A_NAME = 80


class Offer(NamedTuple):
    """One thing that can be done with a table or a plot."""

    label: str
    key: str
    act: Callable[[], None]


def offers(owner: Workspace, shown: QWidget) -> list[Offer]:
    """List what can be done with a table or a plot."""
    if isinstance(shown, _AnyPlot):
        return [
            Offer("Copy the plot", COPY_KEY, partial(_copy_plot, owner, shown)),
            Offer("Save as PNG…", SAVE_KEY, partial(_save_plot, owner, shown, "png")),
            Offer("Save as SVG…", "", partial(_save_plot, owner, shown, "svg")),
        ]
    assert isinstance(shown, TableView)
    return [
        Offer("Copy the table", COPY_KEY, partial(_copy_table, owner, shown)),
        Offer("Save as CSV…", SAVE_KEY, partial(_save_table, owner, shown)),
    ]


def _ask_for_path(owner: Workspace, shown: QWidget, kind: str) -> Path | None:
    """Ask where to save, suggesting the lake, the year and a title that any system can store."""
    survey = Path(file_name(owner.survey.setup.info)).stem
    words = re.findall(r"\w+", shown.accessibleName())
    title = "-".join(words)[:_MOST_LETTERS_IN_A_NAME]
    return files.ask_to_save(owner, f"Save as {kind.upper()}", f"{survey}-{title}.{kind}")


def _require_rows(view: TableView[T]) -> None:
    if not view.rows.records:
        raise InputError("This table has no rows to copy or save.")


def _with_whole_table(
    owner: Workspace,
    view: TableView[T],
    doing: str,
    work: Callable[[ShownTable, pasting.Progress], Callable[[], None]],
) -> None:
    """Give `work` every row of a table. What it returns is then called on the window's thread."""
    read = view.whole_table()
    is_simulated = bool(owner.survey.setup.info.simulated)
    title = owner.survey.setup.title

    def read_and_work(progress: pasting.Progress) -> Callable[[], None]:
        table = read(lambda share: progress(share / 2))
        if is_simulated:  # the window says so, but the table is leaving the window
            table = table._replace(note=f"Simulated data: {title}. {table.note}".strip())
        return work(table, lambda share: progress((1 + share) / 2))

    if len(view.rows.records) > _MOST_ROWS_AT_ONCE:
        # Cells are worded from the open survey, so nothing may change it meanwhile.
        owner.shell.busy(doing, read_and_work, lambda finish: finish())
    else:
        read_and_work(lambda _: None)()


def _about_personal_columns(table: ShownTable) -> str:
    if not table.withheld:
        return ""
    return f" Left out as personal: {values.listed(table.withheld)}."


def _empty_mime_data() -> QMimeData:
    """Have Qt make it. The clipboard can outlive Python, and crash on one made here."""
    model = QStringListModel([""])
    made = model.mimeData([model.index(0)])
    made.clear()
    return made


def _copy_table(owner: Workspace, view: TableView[T]) -> None:
    name = view.accessibleName()
    owner.background.cancel("copy")  # or a plot that is still being drawn would replace this

    def work(table: ShownTable, progress: pasting.Progress) -> Callable[[], None]:
        pasted = pasting.for_clipboard(table, progress)
        notice = f"✔ Copied {values.plural(len(table.rows), 'row')} of “{name}”"
        if pasted.html:
            notice += ". Paste into Excel or Word."
        else:
            notice += " as plain text, for Excel."
            if pasting.has_codes(table):
                notice += " Format the tags' column as Text first, or Excel will alter them."
        return partial(finish, pasted, notice + _about_personal_columns(table))

    def finish(pasted: pasting.Pasted, notice: str) -> None:
        forms = _empty_mime_data()
        forms.setText(pasted.text)
        if pasted.html:
            forms.setHtml(pasted.html)
        QGuiApplication.clipboard().setMimeData(forms)
        owner.shell.notify(notice, "good")

    _require_rows(view)
    _with_whole_table(owner, view, "Copying the table", work)


def _save_table(owner: Workspace, view: TableView[T]) -> None:
    def work(path: Path, table: ShownTable, progress: pasting.Progress) -> Callable[[], None]:
        write_files({path: pasting.as_csv(table, progress)})
        notice = f"✔ Saved {values.plural(len(table.rows), 'row')} as {path.name}."
        if pasting.has_codes(table):
            notice += " Excel alters tags like 0123 when it opens a CSV file. Copying keeps them."
        return partial(owner.shell.notify, notice + _about_personal_columns(table), "good")

    _require_rows(view)
    if path := _ask_for_path(owner, view, "csv"):
        _with_whole_table(owner, view, "Saving the table", partial(work, path))


def _require_plot(view: _AnyPlot) -> PlotSource:
    source = view.plot_source()
    if source is None:
        raise InputError("This plot has nothing to copy or save.")
    return source


def _for_paper(source: PlotSource, kind: str, snapshot: Snapshot, _: pasting.Progress) -> bytes:
    from fieldapp.reports.plots import plotting

    return plotting.for_paper(source(snapshot), kind)


def _copy_plot(owner: Workspace, view: _AnyPlot) -> None:
    def finish(png: bytes) -> None:
        QGuiApplication.clipboard().setImage(QImage.fromData(png))
        owner.shell.notify("✔ Copied the plot, in ink for paper. Paste it into Word.", "good")

    source = _require_plot(view)
    owner.shell.notify("Drawing the plot to copy…")
    owner.background.run(partial(_for_paper, source, "png"), finish, "copy")


def _save_plot(owner: Workspace, view: _AnyPlot, kind: str) -> None:
    def finish(path: Path, content: bytes) -> None:
        write_files({path: content})
        owner.shell.notify(f"✔ Saved the plot as {path.name}.", "good")

    source = _require_plot(view)
    if path := _ask_for_path(owner, view, kind):
        owner.shell.notify("Drawing the plot to save…")
        owner.background.run(partial(_for_paper, source, kind), partial(finish, path), str(path))
