"""HTML to a PDF on Letter paper, by Qt's text engine. It needs no display."""

import sys
from functools import cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextBlock,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
)

from fieldapp.reports import typeface
from fieldapp.reports.documents.document import PIXELS_PER_INCH, Document
from fieldapp.saving import write_files

# These are in pixels.
_FOOTER_HEIGHT = 22
_LEAST_START_OF_TABLE = 130  # a heading and about five rows
_NOTE_PIXELS = 9  # the type of a table's note
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"  # stands for an image in Qt's text


@cache
def _application() -> object:
    """Start Qt, which is needed for fonts, and load the font for documents."""
    platform = ["-platform", "offscreen"] if sys.platform == "linux" else []
    application = QGuiApplication.instance() or QGuiApplication(typeface.qt_arguments() + platform)
    for face in typeface.files():
        QFontDatabase.addApplicationFont(face)
    return application


def _keep_tables_with_headings(text: QTextDocument) -> None:
    """Qt would leave a heading and a row or two at the foot of a page. Those move to the next."""
    layout, height = text.documentLayout(), text.pageSize().height()
    text.pageCount()  # finishes the lazy layout: an edit in the middle of it drops paragraphs
    for table in text.rootFrame().childFrames():
        heading = text.findBlock(table.firstPosition() - 1)
        if not (heading.text() and _is_bold(heading)):
            continue
        last = text.findBlock(table.lastPosition())
        note = last.next().next()  # Qt puts an empty paragraph after a table
        if note.text() and not _is_bold(note):
            last = note
        top = layout.blockBoundingRect(heading).top()
        foot = (top // height + 1) * height
        if foot - top < _LEAST_START_OF_TABLE and layout.blockBoundingRect(last).bottom() > foot:
            _start_page_at(heading)


def _start_page_at(block: QTextBlock) -> None:
    text = QTextCursor(block).document()
    new_page = QTextBlockFormat()
    new_page.setPageBreakPolicy(QTextBlockFormat.PageBreakFlag.PageBreak_AlwaysBefore)
    QTextCursor(block).mergeBlockFormat(new_page)
    text.markContentsDirty(0, text.characterCount())
    text.pageCount()


def _keep_prose_together(text: QTextDocument) -> None:
    """Start a page early, rather than part a heading, a figure or a table from what follows."""
    layout, height = text.documentLayout(), text.pageSize().height()
    text.pageCount()
    block = text.firstBlock()
    while block.isValid():
        last = _last_kept_with(block)
        top = layout.blockBoundingRect(block).top()
        foot = (top // height + 1) * height
        bottom = layout.blockBoundingRect(last).bottom()
        # A table that is too long to move whole needs only room to begin.
        can_move = bottom - top < height / 2 or foot - top < _LEAST_START_OF_TABLE
        is_figure = _PICTURE in block.text()
        if last != block and bottom > foot and (can_move or is_figure):
            _start_page_at(block)
        block = last.next()


def _last_kept_with(block: QTextBlock) -> QTextBlock:
    after = block.next()
    if not after.isValid():
        return block
    if _PICTURE in block.text():
        return after  # its caption
    if table := QTextCursor(after).currentTable():
        last = QTextCursor(block).document().findBlock(table.lastPosition())
        note = last.next() if last.next().text() else last.next().next()
        is_a_note = QTextCursor(note).charFormat().font().pixelSize() == _NOTE_PIXELS
        return note if note.isValid() and is_a_note else last
    if block.text() and _is_bold(block):
        return _last_kept_with(after)
    return block


def _is_bold(block: QTextBlock) -> bool:
    return QTextCursor(block).charFormat().font().bold()


def write(document: Document, path: Path) -> int:
    """Write a document as a PDF, and return the number of its pages."""
    _application()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    if document.landscape:
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(
        QMarginsF(20, 20, 20, 14) if document.is_prose else QMarginsF(13, 13, 13, 11)
    )
    writer.setResolution(PIXELS_PER_INCH)
    writer.setTitle(document.title)
    writer.setCreator("fieldapp")
    text = _laid_out(document, writer)
    pages = text.pageCount()

    painter = QPainter(writer)
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    for page in range(pages):
        if page:
            writer.newPage()
        _paint_page(painter, text, page)
        if document.numbered:
            place = f"Page {page + 1} of {pages}"
            _paint_footer(painter, text.pageSize(), left=document.title, right=place)
    painter.end()
    write_files({path: bytes(buffer.data().data())})
    return pages


def _font(pixels: int) -> QFont:
    font = QFont(typeface.FAMILY)
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # or a search of the PDF for “fish” finds nothing
    return font


def _laid_out(document: Document, writer: QPdfWriter) -> QTextDocument:
    """Break the document into the writer's pages, leaving room on each for the footer."""
    text = QTextDocument()
    text.setDefaultFont(_font(11))
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.documentLayout().setPaintDevice(writer)
    for name, image in document.images.items():
        text.addResource(
            QTextDocument.ResourceType.ImageResource, QUrl(name), QImage.fromData(image)
        )
    text.setHtml(document.html)
    text.setPageSize(QSizeF(writer.width(), writer.height() - _FOOTER_HEIGHT))
    if document.is_prose:
        _keep_prose_together(text)
    else:
        _keep_tables_with_headings(text)
    return text


def _paint_page(painter: QPainter, text: QTextDocument, page: int) -> None:
    """Qt lays the pages out as one long strip, so slide it up and paint one page's worth."""
    size = text.pageSize()
    top = page * size.height()
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette = QPalette(Qt.GlobalColor.white)  # black on white, even in the night theme
    context.clip = QRectF(0, top, size.width(), size.height())
    painter.save()
    painter.translate(0, -top)
    painter.setClipRect(context.clip)
    text.documentLayout().draw(painter, context)
    painter.restore()


def _paint_footer(painter: QPainter, page: QSizeF, *, left: str, right: str) -> None:
    painter.setFont(_font(9))
    footer = QRectF(0, page.height() + 8, page.width(), _FOOTER_HEIGHT - 8)
    # A long title is cut off before it reaches the page number.
    painter.drawText(footer.adjusted(0, 0, -80, 0), Qt.TextFlag.TextSingleLine, left)
    painter.drawText(footer, Qt.AlignmentFlag.AlignRight, right)
