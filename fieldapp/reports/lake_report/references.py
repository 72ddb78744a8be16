"""The list of references, which has those works that the report's text cites."""

import csv
import re

from fieldapp import RESOURCES
from fieldapp.reports.documents.manuscript import Manuscript, Paragraph


def write(report: Manuscript) -> None:
    paragraphs = [block for block in report.blocks if isinstance(block, Paragraph)]
    text = " ".join(str(part) for paragraph in paragraphs for part in paragraph.parts)
    with (RESOURCES / "references.csv").open(encoding="utf-8", newline="") as file:
        works = list(csv.DictReader(file))
    # A work is cited as “Ricker (1975)” or as “(Ricker 1975)”.
    cited = [work for work in works if re.search(rf"{work['authors']} \(?{work['year']}", text)]
    if cited:
        report.heading("References")
    for work in cited:
        report.paragraph(work["reference"], style="reference")
