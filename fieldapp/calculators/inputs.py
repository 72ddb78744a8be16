"""A model's inputs, declared once for its command, its form and the list beside its result."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from fieldapp import values
from fieldapp.calculators.units import AS_GIVEN, ModelUnits, Unit
from fieldapp.errors import InputError, refusing
from fieldapp.reports.tables.grid import Grid

if TYPE_CHECKING:
    from fieldapp.calculators.outcome import Outcome
    from fieldapp.calculators.tables.needs import WantedTable
    from fieldapp.calculators.tables.opening import OpenTable
    from fieldapp.exchange.reading.options import Options

Progress = Callable[[float], None]
_MOST_VALUES = 12


class Input(NamedTuple):
    """One input of a model: its option, its field on the form, and what it accepts."""

    name: str
    label: str  # also a cell of the exported workbook
    low: float = 0
    high: float = 1e12
    default: str = ""
    kind: Literal["number", "whole", "numbers", "choice", "file"] = "number"
    required: bool = False
    choices: Sequence[str] = ()
    published: bool = False  # the default is printed in the model's source
    assumed: bool = False  # the default is neither published nor a mere setting
    unit: Unit | None = None  # of its flag and its value. The label leaves the unit out
    slope: str = ""  # for the intercept of log10 g on log10 mm: the input that is its slope
    methods: Sequence[str] = ()  # the only values of the input "method" with which it is read
    choice_labels: Mapping[str, str] = {}  # plain words for any of the choices

    def label_in(self, units: ModelUnits) -> str:
        if self.slope:
            return f"{self.label} ({units.symbol('g')}, {units.symbol('mm')})"
        if not self.unit:
            return self.label
        symbol = units.symbol(self.unit)
        return f"{self.label} ({'a share, like 0.2' if symbol == 'share' else symbol})"

    def choice_label(self, choice: str) -> str:
        return self.choice_labels.get(choice, choice)

    def read(self, text: str) -> Any:
        """Turn typed text into this input's kind of value, or refuse it."""
        if self.kind == "file":
            return Path(text)
        if self.kind == "choice":
            if text not in self.choices:
                raise InputError(f"“{text}” is not {values.listed(self.choices, 'or')}.")
            return text
        if self.kind == "whole":
            return values.whole(text, int(self.low), int(self.high))
        if self.kind == "number":
            return values.number(text, self.low, self.high)
        numbers = [
            values.number(part, self.low, self.high) for part in text.replace(",", " ").split()
        ]
        if not 0 < len(numbers) <= _MOST_VALUES:
            raise InputError(f"Give from 1 to {_MOST_VALUES} values.")
        return list(dict.fromkeys(numbers))


class InputText(NamedTuple):
    """An input before it is read, with where it came from."""

    text: str
    source: str  # given, survey, default, assumed and so on
    weakness: str = ""  # a sentence on why the survey's figure is too weak to use, if it is


class ModelInputs:
    """The inputs of one run, each with where it came from."""

    def __init__(
        self, inputs: Sequence[Input], texts: Mapping[str, InputText], units: ModelUnits = AS_GIVEN
    ) -> None:
        self.units = units  # for tables, plots and sentences. The values stay in the model's own
        self._inputs = inputs
        self.tables: dict[str, OpenTable] = {}  # by the name of the input that gives the file
        self.values: dict[str, Any] = {}
        self.sources: dict[str, str] = {}
        self._weaknesses = {name: one.weakness for name, one in texts.items() if one.weakness}
        for one in inputs:
            default = InputText(one.default, "assumed" if one.assumed else "default")
            text, source, _ = texts.get(one.name, default)
            try:
                if text:
                    self.offer(one.name, one.read(text), source)
                elif one.required:
                    raise InputError("This is needed.")
            except InputError as error:
                raise InputError(f"{one.label}: {error}", one.name) from error

    def __getitem__(self, name: str) -> Any:
        """Give an input's value, or None if it was left blank."""
        return self.values.get(name)

    @property
    def weaknesses(self) -> dict[str, str]:
        """Say why each input that was used is too weak, for those that are."""
        return {name: why for name, why in self._weaknesses.items() if name in self.values}

    def offer(self, name: str, value: object, source: str) -> None:
        """Set an input, unless the user or the survey has given it already."""
        if self.sources.get(name) not in ("given", "survey", "example"):
            self.values[name], self.sources[name] = value, source

    def drop(self, *names: str) -> None:
        """Forget inputs that played no part, so that they are not listed with the result."""
        for name in names:
            self.values.pop(name, None)

    def grid(self, note: str) -> Grid:
        """List the inputs that were used, each with where it came from."""
        rows = []
        for one in self._inputs:
            if one.name in self.values:
                source = self.sources[one.name]
                if source == "thesis" or (source == "default" and one.published):
                    source = "published"  # the JSON keeps its released words
                if one.name in self.weaknesses:
                    source += " (too weak to use)"
                rows.append((one.label_in(self.units), self._in_units(one), source))
        return Grid("Inputs", ("Input", "Value", "Source"), rows, note=note, left=3)

    def _in_units(self, one: Input) -> str:
        value = self[one.name]
        if one.slope:
            return _shown(value + self.units.intercept_shift(self[one.slope]))
        if one.unit and self.units.survey:
            numbers = value if isinstance(value, list) else [value]
            return ", ".join(self.units.in_full(number, one.unit) for number in numbers)
        return one.choice_label(value) if one.kind == "choice" else _shown(value)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if isinstance(value, float):
        return values.figure(value, 5)
    if isinstance(value, Path):
        return value.name
    return str(value)


class Example(NamedTuple):
    """A worked example, which takes nothing from the survey."""

    name: str  # a few words, like "Lake Gogebic walleyes"
    source: str  # a sentence on where it is from, and what was printed there
    inputs: Mapping[str, str]  # as the flags would give them

    @property
    def texts(self) -> dict[str, InputText]:
        return {name: InputText(text, "example") for name, text in self.inputs.items()}


class Model(NamedTuple):
    """A management model, from which both its command and its page are made."""

    name: str
    about: str
    inputs: Sequence[Input]
    work: Callable[[ModelInputs, Progress], "Outcome"]
    symbols: str = ""  # explains the inputs' labels, under the table of those used
    tables: Callable[[ModelInputs], dict[str, "WantedTable"]] = lambda _: {}
    purpose: str = ""  # the question that it answers, in one line
    method_help: Mapping[str, str] = {}  # what each value of the input "method" does and needs
    examples: Sequence[Example] = ()  # its page opens on the first

    def read(
        self, texts: Mapping[str, InputText], options: "Options", units: ModelUnits = AS_GIVEN
    ) -> ModelInputs:
        """Read the inputs and open their tables, whose questions are all raised together."""
        inputs = ModelInputs(self.inputs, texts, units)
        if wanted := self.tables(inputs):
            from fieldapp.calculators.tables.opening import open_tables

            opened = open_tables(list(wanted.values()), options)
            inputs.tables = dict(zip(wanted, opened, strict=True))
        return inputs

    def run(
        self,
        texts: Mapping[str, InputText],
        options: "Options",
        progress: Progress = lambda _: None,
        units: ModelUnits = AS_GIVEN,
    ) -> "Outcome":
        """Read the inputs and work the model out. The inputs used are the last of its tables."""
        inputs = self.read(texts, options, units)
        with refusing():
            outcome = self.work(inputs, progress)
        used = {
            name: {"value": value, "from": inputs.sources[name]}
            for name, value in inputs.values.items()
        }
        if weaknesses := inputs.weaknesses:
            for name in weaknesses:
                used[name]["is_weak"] = True
            outcome = outcome._replace(
                notes=[*dict.fromkeys(weaknesses.values()), *outcome.notes],
                headline=outcome.headline and outcome.headline._replace(is_weak=True),
            )
        return outcome._replace(
            data=outcome.data | {"inputs": used}, grids=[*outcome.grids, inputs.grid(self.symbols)]
        )
