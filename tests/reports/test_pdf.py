"""Where a PDF's pages break."""

from fieldapp.calculators.outcome import Outcome
from fieldapp.reports.documents import document, pdf
from fieldapp.reports.tables.grid import Grid
from tests.support import pdf_pages


def test_a_short_table_stays_with_its_heading_and_note(qapp, tmp_path):
    """The tables and notes vary in length, so that a page's foot falls at many places in them."""
    grids = [
        Grid(f"Table{n}.", ["Row"], [["1"]] * (1 + n % 3), f"{'Word ' * (n % 7 * 7)}Note{n}.")
        for n in range(120)
    ]
    outcome = Outcome({}, grids, notes=[])
    pdf.write(document.fill("outcome.html", "T", outcome=outcome, simulated=""), tmp_path / "t.pdf")
    pages = pdf_pages(tmp_path / "t.pdf")
    for n in range(len(grids)):
        assert any(f"Table{n}." in page and f"Note{n}." in page for page in pages), n
