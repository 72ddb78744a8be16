"""Filling an HTML template. Users' text is always escaped."""

from typing import NamedTuple

import jinja2
from markupsafe import Markup

from fieldapp import RESOURCES
from fieldapp.reports.documents.manuscript import FIGURE_WIDTH, Manuscript, Picture
from fieldapp.reports.plots.plotting import Ink, Plot, draw

PIXELS_PER_INCH = 96  # so that a template's px are the web's
_PLOT_DPI = 220


class Document(NamedTuple):
    """A filled template, ready to be written as a PDF."""

    title: str
    html: str
    images: dict[str, bytes]  # PNGs, by the names that the HTML uses
    numbered: bool = True  # each page has a footer with the title and its number
    landscape: bool = False
    is_prose: bool = False  # it has wide margins, and keeps each caption with what it describes


def fill(template: str, title: str, **content: object) -> Document:
    """Fill a template from resources/templates with this content.

    The template draws a plot by calling `figure(plot, width, height)`, in inches.
    """
    images: dict[str, bytes] = {}

    def figure(plot: Plot, width: float = 3.6, height: float = 2.2) -> Markup:
        name = f"figure-{len(images)}"
        images[name] = draw(plot, (width, height), dpi=_PLOT_DPI, ink=Ink(points=7)).png
        return Markup('<img src="{}" width="{}" height="{}">').format(
            name, round(width * PIXELS_PER_INCH), round(height * PIXELS_PER_INCH)
        )

    loader = jinja2.FileSystemLoader(RESOURCES / "templates")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    html = environment.get_template(template).render(title=title, figure=figure, **content)
    return Document(title, html, images)


def typeset(manuscript: Manuscript) -> Document:
    blocks = [(type(block).__name__, block) for block in manuscript.blocks]
    document = fill(
        "manuscript.html",
        manuscript.title,
        manuscript=manuscript,
        blocks=blocks,
        width=FIGURE_WIDTH,
        pixels=lambda inches: round(inches * PIXELS_PER_INCH),
    )
    pictures = [block for block in manuscript.blocks if isinstance(block, Picture)]
    images = {f"figure-{picture.label.number}": picture.png for picture in pictures}
    return document._replace(images=images, is_prose=True)
