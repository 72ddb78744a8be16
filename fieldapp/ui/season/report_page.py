"""The season's files."""

from pathlib import Path

from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.outputs import Output, OutputsPage
from fieldapp.ui.season import assumptions


class ReportPage(OutputsPage):
    """The season's report and workbook, and the wording of the letters."""

    def outputs(self) -> list[Output]:
        return [
            Output(
                key="R",
                label="Season report",
                action=self._report,
                about="A PDF of each species' results, side by side.",
            ),
            Output(
                key="X",
                label="Season workbook",
                action=self._workbook,
                about="The same figures for Excel, unrounded.",
            ),
            Output(
                key="W",
                label="Edit letter wording",
                action=lambda: assumptions.wording_form(self.owner),
                about="Edit the letter and the voucher that anglers get.",
            ),
            Output(
                key="N",
                label="Tables with anglers' names",
                action=self._with_names,
                about="Every table in one workbook, with anglers' names, addresses and personal "
                "answers. All other exports leave those out.",
            ),
        ]

    def _report(self) -> None:
        next_year = self.selection.next_year

        def work(snapshot: Snapshot, path: Path, _: Progress) -> None:
            from fieldapp.reports.documents import pdf, season

            pdf.write(season.season_report(snapshot, assumptions.choices(next_year)), path)

        self.write(files.ask_to_save(self.owner, "Season report", f"{self.stem} season.pdf"), work)

    def _workbook(self) -> None:
        from fieldapp.exchange.season_book import write_season

        next_year = self.selection.next_year
        self.write(
            files.ask_to_save(self.owner, "Season workbook", f"{self.stem} season.xlsx"),
            lambda snapshot, path, _: write_season(snapshot, path, assumptions.choices(next_year)),
        )

    def _with_names(self) -> None:
        from fieldapp.exchange.exporting import export

        self.write(
            files.ask_to_save(
                self.owner, "Tables with anglers' names", f"{self.stem} with names.xlsx"
            ),
            lambda snapshot, path, progress: export(snapshot, path, progress, with_names=True),
        )
