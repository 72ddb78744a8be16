"""A species' growth and mortality."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from db.records import Species
from fieldapp.entry.ages import readings
from fieldapp.protocol.ages import age_list, age_words
from fieldapp.reports.tables import age_tables as tables
from fieldapp.reports.tables import growth_tables, mortality_tables
from fieldapp.reports.tables.age_cells import GROUPS
from fieldapp.reports.tables.answer import Answer
from fieldapp.reports.tables.grid import Grid
from fieldapp.survey.setup.create import SUFFIX
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.survey.snapshot import read as read_snapshot
from fieldapp.ui import files
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import TextField
from fieldapp.ui.kit.form import Form
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.season import assumptions
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.tab_page import Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.reports.plots.plotting import Plot
    from fieldapp.results.ages.ages import Ages


_CURVE_VIEWS = ("Catch curve", "Choice of ages")
_VIEWS_BY_SEX = ("Age-length key", *_CURVE_VIEWS)


class _AgedSpecies(NamedTuple):
    """What the worker finds for a page."""

    offered: list[Species]
    ages: "Ages | None"  # of the chosen species; None if no species has been aged


def _aged_species(species_id: str | None, snapshot: Snapshot, _: Progress) -> _AgedSpecies:
    from fieldapp.results.ages import ages

    offered = ages.aged_species(snapshot)
    if not offered:
        return _AgedSpecies(offered, ages=None)
    chosen = next((one for one in offered if one.id == species_id), offered[0])
    return _AgedSpecies(offered, ages=ages.ages(snapshot, chosen))


def _plot(view: str, ages: "Ages", sex: str, _: Snapshot) -> "Plot":
    from fieldapp.reports.plots import age_plots as plots

    if view == "Catch curve":
        return partial(plots.catch_curve, ages, sex)
    others = {
        "Growth curves": plots.growth,
        "Age bias": plots.age_bias,
        "Year-class strength": plots.year_classes,
    }
    return partial(others[view], ages)


class _AgePage(SpeciesTabPage):
    """A page of views of one species' ages. A subclass names its views and their keys."""

    VIEWS: ClassVar[dict[str, str]]

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection, self.VIEWS)
        self.species: Species | None = None
        self.ages: Ages | None = None
        self.display, self._summary = Display(owner.background), Text(tone="quiet")
        self.lead = Lead()
        self._sexes = Tabs(lambda _: self.refresh())
        self._sexes.offer(list(zip(GROUPS.values(), "123", strict=True)))
        for at in range(3):
            shortcut(self._sexes, str(at + 1), partial(self._sexes.choose, at))
        buttons = {
            label: Button(label, act, key, look="light", focus=False)
            for key, (label, act) in self.button_actions().items()
        }
        for button in buttons.values():
            shortcut(button, button.hint, button.click)
        self.buttons = buttons
        self.lay_out(
            column(
                self.lead,
                row(self._sexes, (self._summary, 1), *buttons.values(), gap=8),
                (self.display, 1),
            )
        )
        self.setFocusProxy(self.display)
        self.setProperty("key_help", "S shows the next species")

    def button_actions(self) -> dict[str, tuple[str, Callable[[], None]]]:
        """Return the label and the action of each button, by its key."""
        return {"A": ("Assumptions", self._edit_assumptions)}

    def answer(self, ages: "Ages") -> Answer:
        """Return the page's headline."""
        raise NotImplementedError

    def _edit_assumptions(self) -> None:
        if self.species:
            assumptions.ageing_form(self.owner, self.species)

    @property
    def sex(self) -> str:
        """The sex that is chosen, or all fish in a view that offers no choice."""
        return list(GROUPS)[self._sexes.at] if self.view in _VIEWS_BY_SEX else "all"

    def refresh(self) -> None:
        self.owner.background.run(partial(_aged_species, self.selection.species_id), self._show)

    def _number_aged(self, ages: "Ages") -> str:
        key = ages.groups[self.sex].key
        return (
            f"{sum(c.aged for c in key.classes):,} fish aged, of "
            f"{sum(g.caught for g in key.groups):,} measured."
        )

    def _show(self, result: _AgedSpecies) -> None:
        self.species = self.offer(result.offered)
        self.ages = ages = result.ages
        if not ages:
            return
        answer = self.answer(ages)
        self.lead.say(answer.figure, answer.meaning, "warning" if answer.is_weak else "plain")
        group = ages.groups[self.sex]
        title = f"{ages.name}: age-length key, {GROUPS[self.sex].lower()}"
        grids: dict[str, Callable[[], Grid]] = {
            "Length at age": partial(tables.classes_table, ages),
            "Parameters": partial(growth_tables.growth_table, ages),
            "Age-length key": partial(
                tables.key_table, title, group.key, ages.length_symbol, group.gaps
            ),
            "Back-calculation": partial(tables.annuli_table, ages),
            "Readers": partial(tables.readers_table, ages),
            "Choice of ages": partial(mortality_tables.choice_table, ages, self.sex),
            "Methods compared": partial(mortality_tables.mortality_table, ages),
            "Correlations": partial(tables.correlations_table, ages),
        }
        self._sexes.setVisible(self.view in _VIEWS_BY_SEX)
        for label, views in (
            ("Choose ages", _CURVE_VIEWS),
            ("Compare body types", ("Back-calculation",)),
        ):
            if label in self.buttons:
                self.buttons[label].setVisible(self.view in views)
        is_row_full = self.view in _CURVE_VIEWS
        self._summary.setText("" if is_row_full else self._number_aged(ages))
        if self.view in grids:
            self.display.show_grid(grids[self.view]())
        else:
            name = f"{ages.name}: {self.view}, {self.sex}"
            self.display.show_plot(name, partial(_plot, self.view, ages, self.sex))


class GrowthPage(_AgePage):
    """Growth curves, the age-length key, and how well the readers agree."""

    VIEWS: ClassVar = {
        "Growth curves": "C",
        "Length at age": "L",
        "Parameters": "F",
        "Age-length key": "K",
        "Back-calculation": "N",
        "Readers": "R",
        "Age bias": "B",
    }

    def button_actions(self) -> dict[str, tuple[str, Callable[[], None]]]:
        return {"T": ("Compare body types", self._compare_body_types), **super().button_actions()}

    def answer(self, ages: "Ages") -> Answer:
        return growth_tables.growth_answer(ages)

    def _compare_body_types(self) -> None:
        from fieldapp.results.ages.ages import body_types

        paths = files.ask_to_open(self.owner, "Other lakes' surveys", f"Surveys (*{SUFFIX})")
        if paths and (species := self.species):
            self.owner.background.run(
                lambda snapshot, _: body_types([snapshot, *map(read_snapshot, paths)], species),
                lambda types: self.display.show_grid(tables.body_types_table(types)),
            )


class MortalityPage(_AgePage):
    """Catch curves, whose ages the biologist chooses, and year-class strength."""

    VIEWS: ClassVar = {
        "Catch curve": "C",
        "Choice of ages": "G",
        "Methods compared": "E",
        "Year-class strength": "Y",
        "Correlations": "R",
    }

    def __init__(self, owner: Workspace, selection: Selection) -> None:
        super().__init__(owner, selection)
        self.display.plot.tapped.connect(self._toggle_age)
        self.setProperty(
            "key_help",
            "Click an age on the catch curve to take it in or out  ·  S shows the next species",
        )

    def button_actions(self) -> dict[str, tuple[str, Callable[[], None]]]:
        return {"T": ("Choose ages", self._choose_ages), **super().button_actions()}

    def answer(self, ages: "Ages") -> Answer:
        answer = mortality_tables.mortality_answer(ages, self.sex)
        if self.view == "Methods compared":  # its table says as much, and needs the room
            return answer._replace(meaning="")
        return answer

    def _toggle_age(self, x: float) -> None:
        """Take the age that was clicked out of the catch curve, or put it in."""
        if not (self.ages and self.species and self.view == "Catch curve"):
            return
        group, survey = self.ages.groups[self.sex], self.owner.survey
        clicked = round(x)
        if not any(age_class.age == clicked for age_class in group.key.classes):
            return
        # What is saved comes first, since the plot may not have caught up with the last click.
        saved = readings.curve_ages(survey, self.species.id, self.sex)
        chosen = set(group.mortality.choice.ages if saved is None else saved)
        if clicked in chosen:
            chosen.remove(clicked)
        else:
            chosen.add(clicked)
        with self.owner.shell.showing_errors():
            readings.choose_curve_ages(survey, self.species.id, self.sex, sorted(chosen))

    def _choose_ages(self) -> None:
        if self.ages and (species := self.species):
            sex = self.sex
            text = age_words(self.ages.groups[sex].mortality.choice.ages)
            Form(
                self.owner.shell,
                self.owner,
                f"{species.name} catch curve, {GROUPS[sex].lower()}",
                [TextField("ages", "Ages, like 5-9, 11", text, parse=age_list, blank=None)],
                save=lambda answers: readings.choose_curve_ages(
                    self.owner.survey, species.id, sex, answers["ages"]
                ),
                intro="Start at the first age that is fully caught and of legal size. Leave it "
                "empty to go back to the suggested ages.",
            )
