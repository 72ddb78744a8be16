"""One management model: its worked examples, and its result from the survey's own inputs."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from db.records import Species
from fieldapp.calculators import model_named
from fieldapp.calculators.inputs import Example, InputText
from fieldapp.calculators.units import ModelUnits
from fieldapp.errors import InputError
from fieldapp.reports.tables.grid import Grid
from fieldapp.survey.snapshot import Progress, Snapshot
from fieldapp.ui import files
from fieldapp.ui.display import Display
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.parts import Text, column, row, shortcut
from fieldapp.ui.kit.tabs import Tabs
from fieldapp.ui.season.lead import Lead
from fieldapp.ui.tab_page import Selection, SpeciesTabPage
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.calculators.outcome import Outcome
    from fieldapp.exchange.reading.options import Options
    from fieldapp.ui.season.model_tables import ModelTables

_EXAMPLES_TABLE = "Example's table"
_WORKING = "Working it out. If that is cancelled, choose a view to start again."


class _Run(NamedTuple):
    """One run of a model, which has either an outcome or the reason why it has none."""

    from_survey: dict[str, InputText]  # the inputs that the survey could supply
    outcome: "Outcome | None" = None
    why_none: str = ""
    is_error: bool = False
    has_questions: bool = False


def _run_model(
    name: str,
    species: Species,
    typed: dict[str, str],
    options: "Options | None",
    snapshot: Snapshot,
    progress: Progress,
) -> _Run:
    from fieldapp.calculators import from_survey
    from fieldapp.exchange.reading.options import Options
    from fieldapp.exchange.reading.questions import NeedsAnswers
    from fieldapp.ui.questions.wording import in_window_words

    model = model_named(name)
    supplied = from_survey.inputs(name, snapshot, species)
    inputs = from_survey.under(typed, supplied)
    notes = from_survey.length_notes(name, snapshot.setup, species)
    if missing := [one for one in model.inputs if one.required and one.name not in inputs]:
        labels = "; ".join(one.label for one in missing)
        notes.append(f"Choose Edit inputs, and give these: {labels}.")
        if "cm" in [one.name for one in missing]:
            notes.append(from_survey.WHY_NO_NATURAL_MORTALITY)
        return _Run(supplied, why_none=" ".join(notes))
    try:
        outcome = model.run(
            inputs, options or Options(), progress, ModelUnits(snapshot.setup.units)
        )
        return _Run(supplied, outcome=outcome._replace(notes=[*notes, *outcome.notes]))
    except NeedsAnswers:
        why_none = "Its table needs some answers first. Choose Questions."
        return _Run(supplied, why_none=why_none, has_questions=True)
    except InputError as error:
        return _Run(supplied, why_none=f"✖ {in_window_words(str(error))}", is_error=True)


def _run_example(name: str, example: Example, snapshot: Snapshot, progress: Progress) -> _Run:
    from fieldapp.calculators import examples

    units = ModelUnits(snapshot.setup.units)
    return _Run({}, outcome=examples.run(model_named(name), example, units, progress))


class ModelPage(SpeciesTabPage):
    """Runs the model of this name, again only when its inputs or the survey have changed."""

    def __init__(self, name: str, owner: Workspace, selection: Selection) -> None:
        views = {"Table": "T", "Plot": "P", "Inputs used": "U"}
        if name == "trophy":
            views["Trophy thresholds"] = "H"
        if name == "biomass":
            views[_EXAMPLES_TABLE] = "D"
        super().__init__(owner, selection, views)
        self._name = name
        self._species: Species | None = None
        self._asked: object = None  # what the outcome on show answers
        self._run = _Run(from_survey={})
        self._tables: dict[tuple[str, ...], ModelTables] = {}  # by the inputs that decide them
        self._was_just_edited = False
        self._example_at = 0
        self._lead, self._summary = Lead(), Text(size=15)
        self.display = Display(owner.background)
        # The page of all the models finds a place for this, beside their tabs.
        self.whose = Tabs(lambda _: self.refresh())
        self.whose.offer(
            [("Example", "E"), ("Your table" if name == "biomass" else "This survey", "Y")]
        )
        for at, button in enumerate(self.whose.buttons):
            shortcut(self, button.hint, partial(self.whose.choose, at))
        remembered = owner.survey.place.get("models", {})
        if any(typed for key, typed in remembered.items() if key.split()[0] == name):
            self.whose.mark(1)  # someone has been at work here, and needs no introduction
        actions: dict[str, tuple[str, Callable[[], None]]] = {
            "I": ("Edit inputs", self._edit),
            "N": ("Next example", self._next_example),
            "Q": ("Questions", self._ask),
            "R": ("Save PDF", partial(self._export, "pdf")),
            "X": ("Save Excel", partial(self._export, "xlsx")),
        }
        buttons = [
            Button(label, act, key, look="light", focus=False)
            for key, (label, act) in actions.items()
        ]
        for button in buttons:
            shortcut(button, button.hint, button.click)
        edit, self._next, self._questions, *exports = buttons
        self.lay_out(
            column(self._lead, self._summary, (self.display, 1)),
            self._next,
            edit,
            self._questions,
            row(*exports, gap=4),
        )
        self._next.hide()
        self._questions.hide()
        self.setFocusProxy(self.display)
        self.species_box.hide()

    @property
    def _example(self) -> Example | None:
        """The worked example on show, or None while the page is about the survey."""
        examples = model_named(self._name).examples
        if self.whose.at or not examples:
            return None
        return examples[self._example_at % len(examples)]

    def _next_example(self) -> None:
        self._example_at += 1
        self.refresh()

    @property
    def _modelled_species(self) -> Species | None:
        """The species that the model is of. The biomass model is of no one species."""
        return None if self._name == "biomass" else self._species

    @property
    def _key(self) -> str:
        """The name under which the laptop remembers what was typed for this model."""
        species = self._modelled_species
        return f"{self._name} {species.id}" if species else self._name

    @property
    def _typed(self) -> dict[str, str]:
        return dict(self.owner.survey.place.get("models", {}).get(self._key, {}))

    @property
    def _files(self) -> list[str]:
        """The files that the inputs name."""
        inputs, typed = model_named(self._name).inputs, self._typed
        return [typed[one.name] for one in inputs if one.kind == "file" and one.name in typed]

    @property
    def _tables_key(self) -> tuple[str, ...]:
        """What the answers are kept under, so that those for one table never serve another."""
        typed = self._typed
        return (typed.get("method", ""), *self._files) if typed else ()

    def _ask(self) -> None:
        from fieldapp.calculators import from_survey
        from fieldapp.ui.season.model_tables import ModelTables

        def run_again() -> None:
            self.mark_stale()
            self.refresh()

        tables = self._tables.setdefault(self._tables_key, ModelTables(self.owner))
        inputs = from_survey.under(self._typed, self._run.from_survey)
        tables.ask(model_named(self._name), inputs, self._files, then=run_again)

    def refresh(self) -> None:
        every = list(self.owner.survey.setup.species.by_id.values())
        if self._name == "trophy":  # its lengths are a muskellunge's
            from fieldapp.calculators.from_survey import grows_to_trophy

            large = filter(grows_to_trophy, every)
            every = sorted(large, key=lambda one: -(one.plausible_to or 0)) or every
        self._species = species = self.offer(every)
        example = self._example
        if example:
            asked: object = example
            work = partial(_run_example, self._name, example)
        elif species:
            asked = (self._key, self._typed)
            tables = self._tables.get(self._tables_key)
            options = tables.options if tables else None
            work = partial(_run_model, self._name, species, self._typed, options)
        else:
            self._run, self._asked = _Run(from_survey={}), None
            self._show()
            return
        if asked == self._asked:
            self._show()
            return

        def done(run: _Run) -> None:
            self._run = run
            self._asked = asked
            self._show()
            if run.has_questions and self._was_just_edited and self.isVisible():
                self._ask()
            self._was_just_edited = False

        self._run = _Run(from_survey={}, why_none=_WORKING)
        self._asked = None
        self._show()
        self.owner.background.run(work, done)

    def mark_stale(self) -> None:
        """Have the next refresh run the model again."""
        self._asked = None

    def _show(self) -> None:
        model, example, outcome = model_named(self._name), self._example, self._run.outcome
        if not model.examples:
            self.whose.mark(1)
        self.species_box.setVisible(not example and self._name != "biomass")
        self._next.setVisible(bool(example) and len(model.examples) > 1)
        self._questions.setVisible(bool(not example and self._typed and self._files))
        if self._name == "biomass":
            self.offer_view(_EXAMPLES_TABLE, is_offered=bool(example))
        self._lead.say("")
        if outcome:
            if headline := outcome.headline:
                tone = "warning" if headline.is_weak else "plain"
                self._lead.say(headline.figure, headline.meaning, tone)
            self._summary.say(" ".join(outcome.notes), "note")
            self._show_outcome(outcome)
        else:
            self._summary.say(self._run.why_none, "error" if self._run.is_error else "note")
            self.display.grid.table.empty = ""
            self.display.show_grid(Grid(title="", headings=(), rows=()))
        self._summary.setVisible(bool(self._summary.text()))

    def _show_outcome(self, outcome: "Outcome") -> None:
        from fieldapp.calculators.examples import table_of

        # An outcome's tables are its results first and its inputs last, with any others between.
        if self.view == "Plot" and (chart := outcome.chart):
            self.display.show_plot(chart.title, lambda _: chart.plot)
        elif self.view == _EXAMPLES_TABLE and (example := self._example):
            self.display.show_grid(table_of(example))
        elif self.view == "Inputs used":
            self.display.show_grid(outcome.grids[-1])
        elif self.view == "Trophy thresholds":
            self.display.show_grid(outcome.grids[1])
        else:
            self.display.show_grid(outcome.grids[0])

    @property
    def _subject(self) -> str:
        species = self._modelled_species
        return f"{species.name.lower() + ' ' if species else ''}{self._name} model"

    def _edit(self) -> None:
        """Open the survey's own inputs, even from an example, which lends them nothing."""
        from fieldapp.calculators import from_survey
        from fieldapp.ui.season.model_form import ModelForm

        survey, name, species = self.owner.survey, self._name, self._species
        if species is None:
            return

        def keep(typed: dict[str, str]) -> None:
            survey.remember(models=survey.place.get("models", {}) | {self._key: typed})
            self._was_just_edited = True
            self.whose.mark(1)
            self.mark_stale()

        def open_form(supplied: dict[str, InputText]) -> None:
            if self.isVisible():
                ModelForm(
                    self.owner,
                    model_named(name),
                    subject=f"the {self._subject}",
                    typed=self._typed,
                    supplied=supplied,
                    keep=keep,
                )

        if name == "biomass" or (self._asked and not self._example):
            open_form(self._run.from_survey)
        else:
            self.owner.background.run(
                lambda snapshot, _: from_survey.inputs(name, snapshot, species), open_form
            )

    def _export(self, kind: str) -> None:
        from fieldapp.calculators.saving import save

        outcome, owner = self._run.outcome, self.owner
        if outcome is None:
            owner.shell.notify("There is no result to export yet.", "warning")
            return
        setup = owner.survey.setup
        title, simulated = f"{setup.title}: {self._subject}", setup.info.simulated
        file_name = f"{self._name} model.{kind}"
        if example := self._example:
            title, simulated = f"Worked example of the {self._name} model: {example.name}", ""
            file_name = f"example of the {file_name}"
        path = files.ask_to_save(owner, "Export the model", file_name)
        if path:
            owner.background.run(
                lambda *_: save(outcome, title, path, simulated),
                lambda _: owner.shell.notify(f"✔ Wrote {path}", "good"),
                "file",
            )
