"""The season's files."""

from pathlib import Path

from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.kit.fields import TextField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.outputs import Output, OutputsPage
from fieldapp.ui.season import assumptions


class ReportPage(OutputsPage):
    """The season's report and workbook, and the wording of the letters."""

    def outputs(self) -> list[Output]:
        return [
            Output(
                key="D",
                label="Lake report for Word",
                action=lambda: self._report(".docx"),
                about="A summary, methods and results, written from this survey, with any that "
                "are chosen under Compare. You add the discussion.",
            ),
            Output(
                key="R",
                label="Lake report as a PDF",
                action=lambda: self._report(".pdf"),
                about="The same report, to read or print.",
            ),
            Output(
                key="A",
                label="Report's author",
                action=self._edit_author,
                about="The name under the report's title.",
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

    def _report(self, suffix: str) -> None:
        next_year, author = self.selection.next_year, self.owner.shell.laptop.report_author
        others = self.selection.compared

        def work(snapshot: Snapshot, path: Path, progress: Progress) -> None:
            from fieldapp.reports.documents.manuscript import write_manuscript
            from fieldapp.reports.lake_report.report import lake_report

            choices = assumptions.choices(next_year)
            report = lake_report(snapshot, choices, author=author, others=others, progress=progress)
            write_manuscript(report, path)

        name = f"{self.stem} report{suffix}"
        self.write(files.ask_to_save(self.owner, "Lake report", name), work)

    def _edit_author(self) -> None:
        laptop = self.owner.shell.laptop
        Form(
            self.owner.shell,
            self.owner,
            "The report's author",
            fields=[TextField("author", "Names, and any agency", laptop.report_author).wide(3)],
            save=lambda answers: laptop.remember(report_author=answers["author"]),
        )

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
