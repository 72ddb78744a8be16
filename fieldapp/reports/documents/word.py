"""A manuscript as a Word document, with styles, captions and references that can be edited."""

import datetime as dt
import io
import re
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from fieldapp.reports.documents.manuscript import (
    FIGURE_WIDTH,
    Heading,
    Label,
    Manuscript,
    Paragraph,
    Picture,
    Table,
)
from fieldapp.reports.tables.grid import Grid
from fieldapp.saving import write_files

_TEXT_INCHES = 6.5
_LETTER_INCHES = 0.064  # of a table's type, on average
_CELL_MARGINS = 0.17  # inches on both sides together, with room for wide letters
_MOST_ROWS_KEPT_TOGETHER = 25
_MOST_COLUMNS_IN_FULL_TYPE = 7
_STYLES = {
    "body": "Body Text",
    "bullet": "List Bullet",
    "notice": "Notice",
    "reference": "Reference",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Rules above and below the table and under its headings, as a journal prints one.
_TABLE_STYLE = """
<w:style {namespace} w:type="table" w:customStyle="1" w:styleId="ReportTable">
  <w:name w:val="Report Table"/>
  <w:tblPr>
    <w:tblBorders><w:top w:val="single" w:sz="8"/><w:bottom w:val="single" w:sz="8"/></w:tblBorders>
    <w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders></w:tcPr>
  </w:tblStylePr>
</w:style>"""


def write(manuscript: Manuscript, path: Path) -> None:
    document = docx.Document()
    _set_up(document, manuscript)
    document.add_paragraph(_text(manuscript.title), "Title")
    for line in filter(None, (manuscript.author, manuscript.date)):
        document.add_paragraph(_text(line), "Subtitle")
    for block, after in zip(manuscript.blocks, [*manuscript.blocks[1:], None], strict=True):
        if isinstance(block, Heading):
            document.add_heading(_text(block.text), block.level)
            if block.level == 1 and isinstance(after, Heading) and after.level == 1:
                document.add_paragraph(style="Body Text")  # somewhere to start typing
        elif isinstance(block, Paragraph):
            _add_paragraph(document, block)
        elif isinstance(block, Table):
            _add_table(document, block)
        else:
            _add_picture(document, block)
    content = io.BytesIO()
    document.save(content)
    write_files({path: content.getvalue()})


def _text(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _element(name: str, attributes: str = "") -> BaseOxmlElement:
    """Make one of Word's elements for which the library has no call. No user's text goes here."""
    return parse_xml(f"<w:{name} {nsdecls('w')} {attributes}/>")


def _set_up(document: Document, manuscript: Manuscript) -> None:
    about = document.core_properties
    about.title, about.comments = _text(manuscript.title)[:255], ""
    about.author = about.last_modified_by = _text(manuscript.author)[:255]
    about.created = about.modified = dt.datetime.now(dt.UTC)
    section = document.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _add_field(footer, "PAGE", "1")

    styles = document.styles
    styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(11)
    styles["Caption"].font.size, styles["Caption"].font.color.rgb = Pt(10), RGBColor(0, 0, 0)
    styles["Caption"].paragraph_format.space_before = Pt(6)
    styles["Caption"].paragraph_format.space_after = Pt(4)
    styles["Body Text"].paragraph_format.space_before = Pt(6)
    for name, points, after in (
        ("Table Text", 9, 1),
        ("Small Table Text", 8, 1),
        ("Table Note", 8.5, 10),
        ("Reference", 10, 4),
        ("Notice", 11, 8),
        ("Figure", 11, 0),
    ):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = styles["Normal"], Pt(points)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(after), 1
    styles["Title"].font.size = Pt(22)
    styles["Notice"].font.bold = True
    styles["Table Note"].paragraph_format.space_before = Pt(2)
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["Reference"].paragraph_format.left_indent = Inches(0.3)
    styles["Reference"].paragraph_format.first_line_indent = Inches(-0.3)
    styles.element.append(parse_xml(_TABLE_STYLE.format(namespace=nsdecls("w"))))


def _add_field(paragraph: WordParagraph, instruction: str, shown: str) -> None:
    """Add text that Word can bring up to date, such as a table's number after one is deleted."""
    field = _element("fldSimple", f'w:instr=" {instruction} "')
    field.append(paragraph.add_run(shown).element)
    paragraph._p.append(field)


def _bookmark(label: Label) -> str:
    return f"_Ref{label.kind}{label.number}"


def _add_paragraph(document: Document, block: Paragraph) -> None:
    paragraph = document.add_paragraph(style=_STYLES[block.style])
    for part in block.parts:
        if isinstance(part, Label):
            _add_field(paragraph, f"REF {_bookmark(part)} \\h", str(part))
        else:
            paragraph.add_run(_text(part))


def _add_caption(document: Document, label: Label, text: str) -> WordParagraph:
    caption = document.add_paragraph(style="Caption")
    bookmark_id = f'w:id="{2 * label.number + int(label.kind == "Table")}"'
    caption._p.append(_element("bookmarkStart", f'{bookmark_id} w:name="{_bookmark(label)}"'))
    caption.add_run(f"{label.kind} ")
    _add_field(caption, f"SEQ {label.kind} \\* ARABIC", str(label.number))
    caption._p.append(_element("bookmarkEnd", bookmark_id))
    caption.add_run(f". {_text(text).removesuffix('.')}.")
    return caption


def _add_picture(document: Document, picture: Picture) -> None:
    run = document.add_paragraph(style="Figure").add_run()
    shape = run.add_picture(io.BytesIO(picture.png), width=Inches(FIGURE_WIDTH))
    shape._inline.docPr.set("descr", _text(picture.caption))  # for a screen reader
    _add_caption(document, picture.label, picture.caption)


def _inches(letters: int) -> float:
    return _CELL_MARGINS + _LETTER_INCHES * letters


def _column_inches(grid: Grid) -> list[float]:
    """Give each column the width of its longest cell, squeezing the widest ones if need be."""
    least, wanted = [], []
    for at, heading in enumerate(grid.headings):
        lines = [line for row in grid.rows for line in row[at].split("\n")]
        longest_word = max(map(len, " ".join([heading, *lines]).split()), default=1)
        least.append(_inches(min(longest_word, 20)))
        wanted.append(max(least[-1], _inches(max(map(len, lines)))))
    whole = [max(one, _inches(len(name))) for one, name in zip(wanted, grid.headings, strict=True)]
    if sum(whole) <= _TEXT_INCHES:  # no heading need wrap
        wanted = whole
    if sum(wanted) <= _TEXT_INCHES:
        stretch = min(_TEXT_INCHES / sum(wanted), 1.6)
        return [width * stretch for width in wanted]
    most = max(wanted)
    widths = wanted
    while sum(widths) > _TEXT_INCHES and most > 0:
        most -= 0.05
        widths = [max(low, min(high, most)) for low, high in zip(least, wanted, strict=True)]
    return [width * _TEXT_INCHES / sum(widths) for width in widths]


def _add_table(document: Document, block: Table) -> None:
    grid = block.grid
    _add_caption(document, block.label, grid.title).paragraph_format.keep_with_next = True
    table = document.add_table(rows=0, cols=len(grid.headings), style="Report Table")
    table.autofit = False
    for column, inches in zip(table.columns, _column_inches(grid), strict=True):
        column.width = Inches(inches)
    is_short = len(grid.rows) <= _MOST_ROWS_KEPT_TOGETHER
    # Setting a style by its name would search all the styles again for every cell.
    style = "Small Table Text" if len(grid.headings) > _MOST_COLUMNS_IN_FULL_TYPE else "Table Text"
    style_id = document.styles[style].style_id
    for number, cells in enumerate([grid.headings, *grid.rows]):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
        if number == 0:
            row._tr.get_or_add_trPr().append(_element("tblHeader"))  # repeats on each page
        for at, (cell, text) in enumerate(zip(row.cells, cells, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style_id
            paragraph.add_run(_text(text))
            if is_short or number < 3 or number == len(grid.rows):  # the last keeps its note
                paragraph.paragraph_format.keep_with_next = True
            if at >= grid.left:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    document.add_paragraph(_text(grid.note), "Table Note")
