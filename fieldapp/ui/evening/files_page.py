"""Reports and exports."""

from functools import partial
from pathlib import Path

from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.outputs import Output, OutputsPage


class FilesPage(OutputsPage):
    """The evening's reports, the exports, and blank forms for paper."""

    def outputs(self) -> list[Output]:
        return [
            Output(
                key="R",
                label="Daily report",
                action=self._report,
                about="A PDF for the biologist, for the day shown above.",
            ),
            Output(
                key="A",
                label="Angler survey report",
                action=self._creel_report,
                about="A PDF of the creel season's effort, catch, lengths and answers.",
            ),
            Output(
                key="X",
                label="Excel workbook",
                action=self._workbook,
                about="Every table, the estimates and a data dictionary, in one file.",
            ),
            Output(
                key="C",
                label="CSV files",
                action=self._folder,
                about="Every table, with capture histories for FSA and Program MARK.",
            ),
            Output(
                key="P",
                label="Paper field sheets",
                action=partial(self._blanks, "sheets.pdf"),
                about="To print and carry, in case a laptop dies.",
            ),
            Output(
                key="B",
                label="Blank workbook",
                action=partial(self._blanks, "blank.xlsx"),
                about="For typing up paper sheets. Import it in Setup.",
            ),
        ]

    def _report(self) -> None:
        day = self.selection.day

        def work(snapshot: Snapshot, path: Path, progress: Progress) -> None:
            from fieldapp.reports.documents import daily, pdf

            pdf.write(daily.daily_report(snapshot, day, progress), path)

        self.write(
            files.ask_to_save(self.owner, "Daily report", f"{self.stem} {day or 'report'}.pdf"),
            work,
        )

    def _creel_report(self) -> None:
        def work(snapshot: Snapshot, path: Path, _: Progress) -> None:
            from fieldapp.reports.documents import creel, pdf

            pdf.write(creel.creel_report(snapshot), path)

        self.write(
            files.ask_to_save(self.owner, "Angler survey report", f"{self.stem} creel.pdf"), work
        )

    def _blanks(self, name: str) -> None:
        from fieldapp.exchange.blanks import write_blanks

        self.write(
            files.ask_to_save(self.owner, "Blank forms", f"{self.stem} {name}"),
            lambda snapshot, path, _: write_blanks(snapshot.setup, path),
        )

    def _workbook(self) -> None:
        self.write(files.ask_to_save(self.owner, "Excel workbook", f"{self.stem}.xlsx"), _export)

    def _folder(self) -> None:
        folder = files.ask_for_folder(self.owner, "Where to make the folder of CSV files")
        if folder:
            self.write(folder / f"{self.stem} tables", _export)


def _export(snapshot: Snapshot, path: Path, progress: Progress) -> None:
    from fieldapp.exchange.exporting import export

    export(snapshot, path, progress)
