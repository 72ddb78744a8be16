"""Setting the surveys' figures side by side, and marking those that cannot be compared."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fieldapp.results.comparing.conditions import Condition
from fieldapp.results.comparing.of_catch import NETTING
from fieldapp.results.comparing.of_growth import AT_AGE, CURVE
from fieldapp.results.comparing.of_season import ABUNDANCE, DENSITY
from fieldapp.results.comparing.values import TOPICS, Entry, Index, Subject, Value
from fieldapp.values import folded

_SAME_AREA = 0.02  # as a share: acres and hectares are each rounded
_BY_SEX = ("M", "F")


@dataclass(frozen=True)
class ComparedSurvey:
    """One of the surveys. Its title is unique in the comparison."""

    title: str
    lake: str
    year: int
    file: str | None
    area: float | None  # in the comparison's unit
    unit: str  # of its own lengths
    length_kind: str
    simulated: bool


@dataclass(frozen=True)
class Mismatch:
    """A reason why a figure cannot be compared with the baseline's."""

    aspect: str  # one of conditions.ASPECTS
    here: str
    baseline: str


@dataclass(frozen=True)
class Difference:
    """A figure less the baseline's, with 95% limits."""

    value: float
    lower: float
    upper: float

    @property
    def is_clear(self) -> bool:
        return self.lower > 0 or self.upper < 0


@dataclass(frozen=True)
class Cell:
    """One survey's figure, and how it stands to the baseline's."""

    survey: str
    value: float | None
    lower: float | None
    upper: float | None  # None beside a `lower` is unbounded
    method: str
    is_minimum: bool
    weakness: str | None
    lacks: str | None
    not_comparable: list[Mismatch]
    difference: Difference | None  # only between two sound and comparable figures


@dataclass(frozen=True)
class Column:
    """One index in every survey."""

    index: Index
    baseline: str  # the survey that the others are checked against
    cells: list[Cell]  # one for each survey, in their order

    @property
    def known(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.value is not None]


@dataclass(frozen=True)
class Table:
    """A subject's indices, of which at least one survey has one."""

    subject: Subject
    columns: list[Column]

    @property
    def surveys_with_figures(self) -> int:
        return len({cell.survey for column in self.columns for cell in column.known})


def tables(
    surveys: Sequence[ComparedSurvey],
    entries: Mapping[str, Sequence[Entry]],
    *,
    first: ComparedSurvey,
    lacks: Mapping[str, Mapping[str, str]] | None = None,
) -> list[Table]:
    """Make a table of each subject. `entries` are by title, for those that list the species.

    `lacks` says, by title and topic, why a survey has nothing on a whole topic.
    """
    # The first survey names things, and is the baseline if it can be. Next come its neighbours.
    ranked = sorted(surveys, key=lambda one: (one is not first, *nearness(one, first)))
    subjects: dict[str, Subject] = {}
    indices: dict[str, dict[str, Index]] = {}
    found: dict[tuple[str, str, str], Value] = {}
    for survey in ranked:
        for subject, index, value in entries.get(survey.title, ()):
            subjects.setdefault(subject.key, subject)
            indices.setdefault(subject.key, {}).setdefault(index.key, index)
            found[subject.key, index.key, survey.title] = value

    def missing(subject: Subject, title: str) -> Value:
        if title not in entries:
            return Value(lacks="species not in its list")
        return Value(lacks=(lacks or {}).get(title, {}).get(subject.topic, subject.lacking))

    def column(subject: Subject, index: Index) -> Column | None:
        of_survey = {}
        for one in ranked:
            of_survey[one] = found.get(
                (subject.key, index.key, one.title), missing(subject, one.title)
            )
        known = [one for one in ranked if of_survey[one].value is not None]
        if not known:
            return None
        baseline = min(known, key=lambda one: of_survey[one].is_minimum)
        cells = [_cell(one, baseline, of_survey) for one in surveys]
        return Column(index, baseline=baseline.title, cells=cells)

    made = []
    for key, subject in subjects.items():
        columns = [one for index in indices[key].values() if (one := column(subject, index))]
        if any(cell.value for one in columns for cell in one.cells):  # zeros alone say nothing
            made.append(Table(subject, columns))
    is_one_lake = len({folded(one.lake) for one in surveys}) == 1
    return sorted(_worth_showing(made, is_one_lake=is_one_lake), key=_place)


def nearness(survey: ComparedSurvey, to: ComparedSurvey) -> tuple[bool, int, int]:
    """Give a key that sorts the same lake first, and then by the gap in years, earlier first."""
    return folded(survey.lake) != folded(to.lake), abs(survey.year - to.year), survey.year


def _cell(
    survey: ComparedSurvey, baseline: ComparedSurvey, of_survey: Mapping[ComparedSurvey, Value]
) -> Cell:
    value, against = of_survey[survey], of_survey[baseline]
    mismatches, difference = [], None
    if survey is not baseline and value.value is not None:
        is_same_lake = folded(survey.lake) == folded(baseline.lake)
        mismatches = _mismatches(value, against, is_same_lake=is_same_lake)
        if not (mismatches or value.weakness or against.weakness):
            difference = difference_of(value, against)
    return Cell(
        survey=survey.title,
        value=value.value,
        lower=value.lower,
        upper=value.upper,
        method=value.method,
        is_minimum=value.is_minimum,
        weakness=value.weakness,
        lacks=value.lacks or ("no estimate" if value.value is None else None),
        not_comparable=mismatches,
        difference=difference,
    )


def _mismatches(value: Value, against: Value, *, is_same_lake: bool) -> list[Mismatch]:
    def agree(ours: Condition, theirs: Condition) -> bool:
        if ours.aspect == "area":
            is_close = math.isclose(ours.amount or 0, theirs.amount or 0, rel_tol=_SAME_AREA)
            return is_close or not is_same_lake
        return ours.agrees_with(theirs)

    mismatches = []
    if value.is_minimum:  # two minimums cannot be compared either
        theirs = "also only a minimum" if against.is_minimum else "an estimate"
        mismatches.append(Mismatch("minimum", "only a minimum", theirs))
    of_baseline = {one.aspect: one for one in against.conditions}
    for ours in value.conditions:
        if (other := of_baseline.get(ours.aspect)) and not agree(ours, other):
            mismatches.append(Mismatch(ours.aspect, ours.words, other.words))
    return mismatches


def difference_of(value: Value, against: Value) -> Difference | None:
    """Subtract two independent estimates, and work the limits out from theirs, however lopsided.

    Each side's distance to its limit stands for its error on that side, and two errors add as
    squares. With even limits, this is the usual interval for a difference.
    """
    a, b = value, against
    if a.value is None or a.lower is None or a.upper is None:
        return None
    if b.value is None or b.lower is None or b.upper is None:
        return None
    gap = a.value - b.value
    return Difference(
        gap,
        lower=gap - math.hypot(a.value - a.lower, b.upper - b.value),
        upper=gap + math.hypot(a.upper - a.value, b.value - b.lower),
    )


def _worth_showing(made: Sequence[Table], *, is_one_lake: bool) -> list[Table]:
    """Keep one age, each sex rather than both together, and the gears that surveys share."""
    by_key = {table.subject.key: table for table in made}

    def surveys_in(*keys: str) -> int:
        return max((by_key[key].surveys_with_figures for key in keys if key in by_key), default=0)

    at_age = [table for table in made if table.subject.key.startswith(AT_AGE)]
    netting = [table for table in made if table.subject.key.startswith(NETTING)]
    shared_gears = [table for table in netting if table.surveys_with_figures > 1]
    dropped = {table.subject.key for table in at_age}
    if shared_gears:
        dropped |= {table.subject.key for table in netting if table.surveys_with_figures == 1}
    if not is_one_lake and surveys_in(DENSITY.key) == surveys_in(ABUNDANCE.key):
        dropped.add(ABUNDANCE.key)  # between lakes, totals serve only where an area is lacking
    if surveys_in(*(CURVE + sex for sex in _BY_SEX)) >= surveys_in(f"{CURVE}all"):
        dropped.add(f"{CURVE}all")
    kept = [table for table in made if table.subject.key not in dropped]
    if at_age:
        kept.append(_sexes_apart(max(at_age, key=_how_well_sampled)))
    return [table if is_one_lake else _without_totals(table) for table in kept]


def _how_well_sampled(table: Table) -> tuple[int, float]:
    """Rank an age by its sound figures, and then by how close their limits are."""
    sound = [cell for column in table.columns for cell in column.known if not cell.weakness]
    widths = [((cell.upper or 0) - (cell.lower or 0)) / (cell.value or 1) for cell in sound]
    return len(sound), -sum(widths)


def _sexes_apart(table: Table) -> Table:
    of_sexes = Table(table.subject, [one for one in table.columns if one.index.key in _BY_SEX])
    return of_sexes if of_sexes.surveys_with_figures == table.surveys_with_figures else table


def _without_totals(table: Table) -> Table:
    """Drop the columns of whole-lake totals, if every survey also has its figure per area."""

    def is_total(column: Column) -> bool:
        return any(one.aspect == "lake" for cell in column.cells for one in cell.not_comparable)

    rest = Table(table.subject, [one for one in table.columns if not is_total(one)])
    return rest if rest.surveys_with_figures == table.surveys_with_figures else table


def _place(table: Table) -> tuple[int, bool, bool]:
    """Sort by topic. Within one, tables that compare something lead, and of those the plainest."""
    subject = table.subject
    is_leading = subject is DENSITY or subject.key.startswith((AT_AGE, NETTING))
    return list(TOPICS).index(subject.topic), table.surveys_with_figures < 2, not is_leading
