"""A species' size structure, condition, sex ratio and catch per effort."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt

from db.records import Species
from fieldapp import values
from fieldapp.reports.tables import size_tables as tables
from fieldapp.reports.tables import size_year_tables as year_tables
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid
from fieldapp.survey.setup.create import SUFFIX
from fieldapp.survey.snapshot import Progress, Snapshot, read, setup_of
from fieldapp.ui import files
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import Combo, TextField, length_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.tab_page import Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.sizes.sizes import SampleSizes, Sizes
    from fieldapp.results.sizes.years import Comparison

_VIEWS = {
    "Length plot": "L",
    "Size classes": "C",
    "Relative weight": "W",
    "Catch per effort": "E",
    "Sexes": "X",
    "Other years": "Y",
    "Plot of years": "P",
    "Before and after": "B",
}
_NO_TABLE = Grid("", headings=[], rows=[])
_YEAR_VIEWS = ("Other years", "Plot of years", "Before and after")
_TAKEAWAYS_AND_TABLES = {
    "Size classes": (tables.psd_takeaway, tables.psd_table),
    "Relative weight": (tables.condition_takeaway, tables.condition_table),
    "Catch per effort": (tables.catch_rate_takeaway, tables.catch_rate_table),
    "Sexes": (tables.sex_takeaway, tables.sex_table),
}


class _Asked(NamedTuple):
    """What the biologist has asked of the page. None of it is saved in the survey."""

    over: dict[str, int | None]  # a length of interest, by species id
    against: tuple[Path, ...] = ()
    change_year: int | None = None


class _Found(NamedTuple):
    """What the worker finds for the page."""

    offered: list[Species]
    sizes: "Sizes | None"  # of the chosen species; None if no fish has been measured
    comparisons: "list[Comparison]"


def _find(species_id: str | None, asked: _Asked, snapshot: Snapshot, progress: Progress) -> _Found:
    from fieldapp.results.sizes import sizes, years

    offered = sizes.measured_species(snapshot)
    if not offered:
        return _Found(offered, sizes=None, comparisons=[])
    species = next((one for one in offered if one.id == species_id), offered[0])
    over = asked.over.get(species.id)
    others: list[Snapshot] = []
    for path in asked.against:
        progress(len(others) / len(asked.against))
        others.append(read(path))
    comparisons = []
    if others:
        comparisons = years.compare_years(
            snapshot, others, species, over=over, change_year=asked.change_year
        )
    return _Found(offered, sizes.sizes(snapshot, species, over), comparisons)


def _length_plot(sizes: "Sizes", sample: "SampleSizes", _: Snapshot) -> "Plot":
    from fieldapp.reports.plots import size_plots

    return partial(size_plots.length_frequency, sizes, sample)


def _years_plot(sizes: "Sizes", comparison: "Comparison", _: Snapshot) -> "Plot":
    from fieldapp.reports.plots import size_plots

    return partial(size_plots.cumulative_lengths, sizes, comparison)


class SizesPage(SpeciesTabPage):
    """The standard indices of one species from one gear, and how they compare between years."""

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, _VIEWS)
        self._asked = _Asked(over={})
        self._species: Species | None = None
        self._sample_label = ""
        self.lead, self.display = Lead(), Display(owner.background)
        self._cautions = Text(size=14)
        self.sample_box = Combo()
        self.sample_box.setAccessibleName("Gear")
        self.sample_box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.sample_box.make_compact()
        self.sample_box.activated.connect(self._choose_sample)
        shortcut(self, "G", lambda: self._choose_sample(self.sample_box.currentIndex() + 1))
        self._compare = Button("Compare years", self._toggle_years, "O", look="light", focus=False)
        self._compare.setCheckable(True)
        options = Button("Length and year", self._edit_options, "A", look="light", focus=False)
        for button in (self._compare, options):
            shortcut(self, button.hint, button.click)
        controls = row((self.sample_box, 1), self._compare, options, gap=6)
        self.lay_out(column(self.lead, self._cautions, (self.display, 1), controls, gap=4))
        self._offer_year_views()
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species  ·  G shows the next gear")

    def refresh(self) -> None:
        # Reading the other surveys is slow, so it waits until a view needs them.
        asked = self._asked if self.view in _YEAR_VIEWS else self._asked._replace(against=())
        work = partial(_find, self.selection.species_id, asked)
        self.owner.background.run(work, self._show)

    def _choose_sample(self, at: int) -> None:
        if count := self.sample_box.count():
            self._sample_label = self.sample_box.itemData(at % count)
            self.refresh()

    def _offer_year_views(self) -> None:
        has_others = bool(self._asked.against)
        self._compare.setChecked(has_others)
        self.offer_view("Other years", is_offered=has_others, is_preferred=True)
        self.offer_view("Plot of years", is_offered=has_others)
        has_change = has_others and self._asked.change_year is not None
        self.offer_view("Before and after", is_offered=has_change, is_preferred=True)

    def _toggle_years(self) -> None:
        """Ask for other years' surveys, or put away those that were chosen."""
        from fieldapp.results.sizes.years import require_comparable

        paths = []
        if not self._asked.against:
            paths = files.ask_to_open(self.owner, "Other years' surveys", f"Surveys (*{SUFFIX})")
        self._asked = self._asked._replace(against=())
        with self.owner.shell.showing_errors():
            others = list(map(setup_of, paths))
            require_comparable(self.owner.survey.setup, others, self._asked.change_year)
            self._asked = self._asked._replace(against=tuple(paths))
        self._offer_year_views()
        self.refresh()

    def _edit_options(self) -> None:
        from fieldapp.results.sizes.sizes import require_possible
        from fieldapp.results.sizes.years import require_comparable

        species, setup, asked = self._species, self.owner.survey.setup, self._asked
        if species is None:
            return

        def save(answers: Values) -> None:
            over, change_year = answers["over"], answers["change_year"]
            require_possible(over, species, setup.units)
            require_comparable(setup, list(map(setup_of, asked.against)), change_year)
            self._asked = asked._replace(
                over=asked.over | {species.id: over}, change_year=change_year
            )
            self._offer_year_views()

        year = partial(values.whole, low=1800, high=2200)
        Form(
            self.owner.shell,
            self.owner,
            f"{species.name}: length and year",
            fields=[
                length_field("over", "Length of interest", asked.over.get(species.id), setup.units),
                TextField(
                    "change_year",
                    "First year after a change",
                    str(asked.change_year or ""),
                    parse=year,
                    blank=None,
                ),
            ],
            save=save,
            verb="Show",
            intro="Sexes, catch per effort and other years are also given for the fish of this "
            "length or more. Left empty, it is the size limit. With a year, such as the first "
            "under a new size limit, Compare years tests the years from then on against those "
            "before.",
            then=self.refresh,
        )

    def _show(self, found: _Found) -> None:
        self._species = self.offer(found.offered)
        self._no_species.hide()  # any species will do here, and not only a target
        sizes = found.sizes
        self.sample_box.clear()
        if sizes is None:
            empty = "Record fish with their lengths in Netting, or import a catch in Setup."
            self._say(Answer("No fish has been measured", empty), cautions=[])
            self._show_grid(_NO_TABLE)
            return
        labels = [sample.sample for sample in sizes.samples]
        for label in labels:
            self.sample_box.addItem(f"Gear: {label}", label)
        at = labels.index(self._sample_label) if self._sample_label in labels else 0
        self.sample_box.setCurrentIndex(at)
        if self.view in _YEAR_VIEWS:
            like = (one for one in found.comparisons if one.sample == labels[at])
            self._show_years(sizes, next(like, None))
        else:
            self._show_sample(sizes, sizes.samples[at])

    def _show_sample(self, sizes: "Sizes", sample: "SampleSizes") -> None:
        warnings = sample.warnings
        if self.view == "Relative weight":
            warnings = [*sample.condition.warnings, *warnings]
        cautions = [warning.message for warning in warnings]
        if self.view == "Length plot":
            self._say(tables.psd_takeaway(sizes, sample), cautions)
            name = tables.title(sizes, sample.sample, "lengths")
            self.display.show_plot(name, partial(_length_plot, sizes, sample))
            return
        takeaway, table = _TAKEAWAYS_AND_TABLES[self.view]
        grid = table(sizes, sample)
        self._say(takeaway(sizes, sample), cautions if grid.rows else [])
        self._show_grid(grid)

    def _show_years(self, sizes: "Sizes", comparison: "Comparison | None") -> None:
        if comparison is None:
            why = "Years are compared one gear at a time. Choose a gear that has measured fish."
            self._say(Answer("Nothing to compare", why), cautions=[])
            self._show_grid(_NO_TABLE)
            return
        self._say(year_tables.years_takeaway(sizes, comparison), year_tables.cautions(comparison))
        if self.view == "Plot of years":
            name = tables.title(sizes, comparison.sample, "lengths by year")
            self.display.show_plot(name, partial(_years_plot, sizes, comparison))
        elif self.view == "Other years":
            self._show_grid(year_tables.years_table(sizes, comparison))
        else:
            self._show_grid(year_tables.periods_table(sizes, comparison))

    def _show_grid(self, grid: Grid) -> None:
        self.display.show_grid(grid)
        self.display.grid.setVisible(bool(grid.rows))  # the headline says why there are none

    def _say(self, takeaway: Answer, cautions: list[str]) -> None:
        self.lead.say(takeaway.figure, takeaway.meaning, "warning" if takeaway.is_weak else "plain")
        self._cautions.say("\n".join(f"⚠ {caution}" for caution in cautions), "note")
        self._cautions.setVisible(bool(cautions))
