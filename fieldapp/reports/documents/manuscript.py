"""A report's headings, paragraphs, tables and figures, from which both its forms are written."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from fieldapp.errors import InputError
from fieldapp.reports.tables.grid import Grid

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fieldapp.reports.plots.plotting import Ink, Plot

FIGURE_WIDTH = 5.8  # inches
_FIGURE_DPI = 200
_BLANKS = ("", "–")
# Tables and warnings are shared with the window, and some end by telling its user what to do.
_INSTRUCTION = re.compile(
    r"^(Add|Age|Check|Choose|Click|Correct|Enter|Give|Import|Look|Press|Read|Settle|Tap|Type) [a-z]"
    r"|\b(in|under) (Setup|Assumptions|Review|Netting|Creel|Season|End of day)\b| --[a-z]"
)
Style = Literal["body", "bullet", "notice", "reference"]


class Label(NamedTuple):
    """What a table or a figure is called, like Table 3."""

    kind: Literal["Table", "Figure"]
    number: int

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"


class Heading(NamedTuple):
    text: str
    level: int


class Paragraph(NamedTuple):
    """Plain text, with the labels of any tables and figures that it refers to."""

    parts: Sequence[str | Label]
    style: Style = "body"


class Table(NamedTuple):
    label: Label
    grid: Grid  # its title is the caption


class Picture(NamedTuple):
    label: Label
    caption: str
    png: bytes
    height: float  # inches


class Figure(NamedTuple):
    """A plot that a sentence refers to."""

    plot: "Plot"
    caption: str
    height: float = 2.7  # inches


class Cited(NamedTuple):
    """A sentence, and the tables and figures that bear it out."""

    sentence: str
    exhibits: Sequence[Grid | Figure]


def cited(sentence: str, *exhibits: Grid | Figure) -> Cited:
    return Cited(sentence, exhibits)


def for_readers(text: str) -> str:
    """Leave out the sentences that speak to the program's user, and not to a report's reader."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", text)
    return " ".join(one for one in sentences if not _INSTRUCTION.search(one))


class Manuscript:
    """A table or a figure gets in only by being cited, so the text refers to every one."""

    def __init__(self, title: str, *, author: str = "", date: str = "") -> None:
        self.title, self.author, self.date = title, author, date
        self.blocks: list[Heading | Paragraph | Table | Picture] = []
        self._numbers = Counter[str]()

    def heading(self, text: str, level: int = 1) -> None:
        """Begin a section. One that stayed empty is dropped, unless it was a main section."""
        self.drop_empty_heading(level)
        self.blocks.append(Heading(text, level))

    def drop_empty_heading(self, level: int = 1) -> None:
        while self.blocks and isinstance(last := self.blocks[-1], Heading):
            if last.level < max(level, 2):
                return
            self.blocks.pop()

    def paragraph(self, *sentences: str | Cited | None, style: Style = "body") -> None:
        """Add a paragraph, and after it whatever it cites. Empty sentences are passed over."""
        parts: list[str | Label] = []
        exhibits: list[Table | Picture] = []
        for sentence in sentences:
            if not sentence:
                continue
            if parts:
                parts.append(" ")
            if isinstance(sentence, str):
                parts.append(sentence)
                continue
            shown = [one for one in map(self._numbered, sentence.exhibits) if one]
            parts += _with_labels(sentence.sentence, [one.label for one in shown])
            exhibits += shown
        if parts:
            self.blocks += [Paragraph(parts, style), *exhibits]

    def _numbered(self, exhibit: Grid | Figure) -> Table | Picture | None:
        """Give an exhibit the next number, unless it has nothing to show."""
        if isinstance(exhibit, Grid):
            grid = without_blanks(exhibit)
            return Table(self._next_label("Table"), grid) if grid.rows else None
        if png := _drawn(exhibit.plot, exhibit.height):
            return Picture(self._next_label("Figure"), exhibit.caption, png, exhibit.height)
        return None

    def _next_label(self, kind: Literal["Table", "Figure"]) -> Label:
        self._numbers[kind] += 1
        return Label(kind, self._numbers[kind])


def _with_labels(sentence: str, labels: Sequence[Label]) -> list[str | Label]:
    if not labels:
        return [sentence]
    parts: list[str | Label] = [f"{sentence.removesuffix('.')} ("]
    for label in labels:
        parts += [label, "; "]
    parts[-1] = ")."
    return parts


def without_blanks(grid: Grid) -> Grid:
    """Drop the rows and the columns that hold only dashes, and any instruction in the note."""

    def has_figures(row: Sequence[str]) -> bool:
        figures = row[grid.left :]
        # A row with no dash at all is a heading within the table, or is all words.
        return "–" not in figures or any(cell not in _BLANKS for cell in figures)

    rows = [row for row in grid.rows if has_figures(row)]
    kept = [at for at in range(len(grid.headings)) if any(row[at] not in _BLANKS for row in rows)]
    return Grid(
        title=grid.title,
        headings=[grid.headings[at] for at in kept],
        rows=[[row[at] for at in kept] for row in rows] if len(kept) > 1 else [],
        note=for_readers(grid.note),
        left=sum(at < grid.left for at in kept),
    )


def _drawn(plot: "Plot", height: float) -> bytes | None:
    """Draw a plot without its title, which the caption replaces, or not at all if it is empty."""
    from fieldapp.reports.plots import plotting

    is_drawn = False

    def untitled(axes: "Axes", ink: "Ink") -> None:
        nonlocal is_drawn
        plot(axes, ink)
        axes.set_title("", loc="left")
        is_drawn = True

    picture = plotting.draw(untitled, (FIGURE_WIDTH, height), _FIGURE_DPI, plotting.Ink())
    return picture.png if is_drawn else None


def write_manuscript(manuscript: Manuscript, path: Path) -> int | None:
    """Write a Word file or a PDF, by the name's ending. Returns a PDF's number of pages."""
    manuscript.drop_empty_heading()
    if path.suffix.lower() == ".docx":
        from fieldapp.reports.documents import word

        word.write(manuscript, path)
        return None
    if path.suffix.lower() in (".doc", ".odt", ".rtf"):
        raise InputError(f"{path.name} cannot be written. End its name with .docx or .pdf.")
    from fieldapp.reports.documents import pdf
    from fieldapp.reports.documents.document import typeset

    return pdf.write(typeset(manuscript), path)
