"""Reports and exports."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QGridLayout

from fieldapp.analysis.snapshot import Snapshot
from fieldapp.setup.create import file_name
from fieldapp.ui import files
from fieldapp.ui.background import Progress
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, scrolling, shortcut
from fieldapp.ui.section import Choice, Section
from fieldapp.ui.workspace import Workspace


class FilesPage(Section):
    def __init__(self, owner: Workspace, choice: Choice) -> None:
        super().__init__(owner, choice)
        self._written: Path | None = None
        self._result = Text(tone="good")
        self._open = Button("Open it", self._open_written, "O")
        ways: dict[str, tuple[str, Callable[[], None], str]] = {
            "R": (
                "Daily report",
                self._report,
                "A PDF for the biologist, for the day shown above.",
            ),
            "A": (
                "Angler survey report",
                self._creel_report,
                "A PDF of the creel season's effort and catch.",
            ),
            "X": (
                "Excel workbook",
                self._workbook,
                "Every table, the estimates and a data dictionary, in one file.",
            ),
            "C": (
                "CSV files",
                self._folder,
                "Every table, with capture histories for FSA and Program MARK.",
            ),
            "P": (
                "Paper field sheets",
                partial(self._blanks, "sheets.pdf"),
                "To print and carry, in case a laptop dies.",
            ),
            "B": (
                "Blank workbook",
                partial(self._blanks, "blank.xlsx"),
                "For typing up paper sheets. Import it in Setup.",
            ),
        }
        grid, buttons = QGridLayout(), []
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        for at, (key, (label, action, about)) in enumerate(ways.items()):
            buttons.append(Button(label, action, key))
            buttons[-1].setMinimumWidth(220)
            shortcut(self, key, buttons[-1].click)
            grid.addWidget(buttons[-1], at, 0)
            grid.addWidget(Text(about), at, 1)
        shortcut(self, "O", self._open_written)
        self.setLayout(column((scrolling(column(grid, 1)), 1), row((self._result, 1), self._open)))
        self._result.hide()
        self._open.hide()
        self.setFocusProxy(buttons[0])

    def refresh(self) -> None:
        pass

    @property
    def _stem(self) -> str:
        return Path(file_name(self.owner.survey.setup.info)).stem

    def _write(self, path: Path | None, work: Callable[[Snapshot, Path, Progress], object]) -> None:
        if path:
            self.owner.background.run(
                lambda data, progress: work(data, path, progress),
                lambda _: self._wrote(path),
                "file",
            )

    def _wrote(self, path: Path) -> None:
        self._written = path
        self._result.setText(f"✔ Wrote {path}")
        self._result.show()
        self._open.show()

    def _open_written(self) -> None:
        if self._written and not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)):
            self.owner.shell.notify("This laptop has no program that opens it.", "warning")

    def _report(self) -> None:
        day = self.choice.day

        def work(data: Snapshot, path: Path, progress: Progress) -> None:
            from fieldapp.reports import daily, pdf

            pdf.write(daily.daily_report(data, day, progress), path)

        self._write(
            files.ask_to_save(self.owner, "Daily report", f"{self._stem} {day or 'report'}.pdf"),
            work,
        )

    def _creel_report(self) -> None:
        def work(data: Snapshot, path: Path, _: Progress) -> None:
            from fieldapp.reports import creel, pdf

            pdf.write(creel.creel_report(data), path)

        self._write(
            files.ask_to_save(self.owner, "Angler survey report", f"{self._stem} creel.pdf"), work
        )

    def _blanks(self, name: str) -> None:
        from fieldapp.exchange.blanks import write_blanks

        self._write(
            files.ask_to_save(self.owner, "Blank forms", f"{self._stem} {name}"),
            lambda data, path, _: write_blanks(data.setup, path),
        )

    def _workbook(self) -> None:
        self._write(files.ask_to_save(self.owner, "Excel workbook", f"{self._stem}.xlsx"), _export)

    def _folder(self) -> None:
        folder = files.ask_for_folder(self.owner, "Where to make the folder of CSV files")
        self._write(folder and folder / f"{self._stem} tables", _export)


def _export(data: Snapshot, path: Path, progress: Progress) -> None:
    from fieldapp.exchange.exporting import export

    export(data, path, progress)
