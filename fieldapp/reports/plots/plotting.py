"""Drawing a plot, in a theme's colours or in ink for paper. Imports matplotlib."""

import gc
import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator


class Ink(NamedTuple):
    """The colours and the size of type for a plot. The defaults are for paper."""

    ground: str = "#ffffff"
    text: str = "#000000"
    faint: str = "#dfe6ed"
    main: str = "#0a3d6b"
    second: str = "#c76a00"
    points: float = 8  # the size of type, which markers follow too


class NothingToPlot(Exception):
    """A plot that has nothing to show raises this, with the words to show in its place."""


Plot = Callable[[Axes, Ink], None]

_PAPER_INCHES = (6.5, 4.0)  # as wide as the text of a letter page
_PAPER_DPI = 300


class Picture(NamedTuple):
    """A drawn plot, with the means to tell what a click on it points at."""

    png: bytes
    x_at: Callable[[float], float]  # gives the x value at a pixel from the left


def draw(plot: Plot, inches: tuple[float, float], dpi: float, ink: Ink) -> Picture:
    """Draw a plot as a PNG of this width and height."""
    picture = Picture(*_draw(plot, inches, dpi, ink, "png"))
    gc.collect(1)  # a figure is megabytes held in cycles, and the collector is set to run seldom
    return picture


def for_paper(plot: Plot, kind: str) -> bytes:
    """Draw a plot as a `png` or `svg` file, in ink for paper and at a size for a report."""
    content, _ = _draw(plot, _PAPER_INCHES, _PAPER_DPI, Ink(points=9), kind)
    gc.collect(1)
    return content


def _draw(
    plot: Plot, inches: tuple[float, float], dpi: float, ink: Ink, kind: str
) -> tuple[bytes, Callable[[float], float]]:
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")  # odd letters; a tiny window
        mpl.rc("font", size=ink.points)
        mpl.rc("text", color=ink.text, parse_math=False)  # a $ in a site's name is a dollar
        mpl.rc(
            "axes", facecolor=ink.ground, edgecolor=ink.text, labelcolor=ink.text, axisbelow=True
        )
        mpl.rc("axes.spines", top=False, right=False)
        mpl.rc("xtick", color=ink.text)
        mpl.rc("ytick", color=ink.text)
        mpl.rc("grid", color=ink.faint)
        mpl.rc("legend", frameon=False)
        figure = Figure(
            figsize=inches,
            dpi=dpi,
            facecolor=ink.ground,
            layout=ConstrainedLayoutEngine(w_pad=ink.points / 90, h_pad=ink.points / 90),
        )
        axes = figure.add_subplot()
        try:
            plot(axes, ink)
            for label in (axes.xaxis.label, axes.yaxis.label):
                label.set_wrap(True)
        except NothingToPlot as blank:
            axes.set_axis_off()
            axes.text(
                0.5, 0.5, str(blank), ha="center", va="center", transform=axes.transAxes, wrap=True
            )
        image = io.BytesIO()
        if kind == "svg":
            FigureCanvasSVG(figure).print_svg(image)  # type: ignore[no-untyped-call]
        else:
            FigureCanvasAgg(figure).print_png(image, pil_kwargs={"compress_level": 1})  # type: ignore[no-untyped-call]
    low, high = axes.get_xlim()
    left, width = axes.bbox.x0, axes.bbox.width or 1
    return image.getvalue(), lambda pixel: low + (high - low) * (pixel - left) / width


def frame(axes: Axes, title: str, x: str = "", y: str = "") -> None:
    """Give a plot the title, axis labels, grid and number format that all of them share."""
    axes.set_title(title, loc="left", fontweight="bold", fontsize="medium", wrap=True)
    axes.set(xlabel=x, ylabel=y)
    axes.grid(axis="y")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))


def label_places(axes: Axes, labels: Sequence[str]) -> None:
    """Name the places 0, 1, 2 and so on along x: the last, and as many others as fit."""
    inches = axes.figure.bbox.width / axes.figure.dpi
    # In points. The axes take most of the figure, and a letter with its share of the gap between
    # labels is about three quarters of the type's size.
    room = inches * 72 * 0.8
    label_width = mpl.rcParams["font.size"] * 0.75 * max(map(len, labels))
    most_labels = max(2, int(room / label_width))
    step = math.ceil(len(labels) / most_labels)
    places = range(len(labels) - 1, -1, -step)
    axes.set_xticks(list(places), [labels[place] for place in places])
    axes.set_xlim(-0.6, max(len(labels), 6) - 0.4)  # room for six, or one bar would fill the plot


def label_point(axes: Axes, text: str, *, at: tuple[float, float], offset: float, ink: Ink) -> None:
    """Write to the right of a point, with a halo that keeps it readable over its neighbours."""
    halo = [withStroke(linewidth=2.5, foreground=ink.ground)]
    axes.annotate(
        text,
        xy=at,
        xytext=(offset, 0),
        textcoords="offset points",
        va="center",
        fontsize="small",
        path_effects=halo,
    )
