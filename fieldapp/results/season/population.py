"""How many fish there are: the single census, whole and by class, beside the other estimates."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import estimators
from estimators import EstimatorError, Headline, MultipleCensus, Quantity, SingleCensus
from estimators.headline import Verdict
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.results.netting import goals, wording
from fieldapp.results.netting.abundance import Estimate
from fieldapp.results.netting.recapture_run import SurveyRun
from fieldapp.results.season import second_sample
from fieldapp.results.season.marked import Marks
from fieldapp.results.season.second_sample import Examined
from fieldapp.rules.evidence import SEXES

_CAUTIONS = {"imprecise": "imprecise", "minimum-only": "only a minimum"}


@dataclass(frozen=True)
class Abundance:
    """The number of fish in one group by one method, or else what that method lacks."""

    group: str
    source: str  # recapture-run, multiple-census, single-census, or an area model's name
    status: str  # an estimator's own, or in-doubt, prediction or unestimated
    n: float | None = None
    lower: float | None = None
    upper: float | None = None
    cv: float | None = None
    per_acre: float | None = None
    lacks: str | None = None
    # What people are shown of a run or a multiple census. The latter's `n` is the protocol's.
    headline: Headline | None = None
    caution: str | None = None  # why it is too weak to use as the lake's number, if it is

    @property
    def shown(self) -> Headline:
        """These are the figures that people see. There are none with too few recaptures."""
        if self.status in ("too-few-recaptures", "unestimated"):
            return Headline()
        if self.headline:
            return self.headline
        verdict: Verdict = "usable" if self.status == "reliable" else "imprecise"
        return Headline(self.n, lower=self.lower, upper=self.upper, cv=self.cv, verdict=verdict)

    @property
    def verdict(self) -> str:
        return self.shown.verdict

    @property
    def shown_per_acre(self) -> float | None:
        if not (self.per_acre and self.n and self.shown.n):
            return None
        return self.per_acre * self.shown.n / self.n

    @property
    def quantity(self) -> Quantity:
        """This is the estimate to build on, which is empty if there were too few recaptures."""
        if self.n is None or self.status == "too-few-recaptures":
            return Quantity()
        variance = None if self.cv is None else (self.n * self.cv) ** 2
        return Quantity(self.n, variance)


@dataclass(frozen=True)
class ClassCensus:
    """The single census of one sex or length class."""

    marked: int
    caught: int
    recaptured: int
    estimate: Abundance


class SingleCensusResult(NamedTuple):
    """A single census, or else a phrase that says why there can be none."""

    census: SingleCensus | None = None
    lacks: str | None = None

    def scaled(self, ratio: float) -> "SingleCensusResult":
        return SingleCensusResult(self.census.scaled(ratio)) if self.census else self


class FishClass(NamedTuple):
    """A sex or a range of lengths. Classes sort into the order in which they are shown."""

    order: int
    name: str


def sex_class(sex: str) -> FishClass:
    return FishClass(list(SEXES).index(sex), SEXES[sex])


def single_census(
    marked: int, sample: Sequence[Examined], *, method: str, setup: Setup
) -> SingleCensusResult:
    """Estimate the legal fish from M and the second sample, or say what is missing."""
    caught, recaptured = second_sample.counts(sample)
    if not marked:
        return SingleCensusResult(lacks="no legal fish were marked")
    if not caught:
        return SingleCensusResult(lacks="no fish examined since netting")
    try:
        census = estimators.single_census(
            marked=marked,
            caught=caught,
            recaptured=recaptured,
            method=method,
            min_recaptures=setup.settings.single_min_recaptures,
            reliable_cv=setup.settings.reliable_cv,
        )
    except EstimatorError as error:
        return SingleCensusResult(lacks=error.cause)
    return SingleCensusResult(census)


def side_by_side(
    netted: Mapping[str, Estimate],
    single: SingleCensusResult,
    *,
    marks: Marks,
    sample: Sequence[Examined],
    lacks_growth: bool,
    setup: Setup,
) -> list[Abundance]:
    """List every method's estimate of legal fish, and then of adults."""
    predictions = goals.area_predictions(marks.species, setup)
    has_run_fish = any(fish.source == "run" for fish in sample)
    estimates = []
    # The single census is of legal fish. Adults are scaled up from it by their ratio in spring.
    for group, ratio in (("legal", 1), ("adult", marks.adult_ratio or 1)):
        if run := netted[group].run:
            estimates.append(_from_run(group, run, setup))
        estimates.append(_from_multiple_census(group, netted[group].census, setup))
        pooled = _from_single_census(group, single.scaled(ratio), setup)
        # The single census pools the run's fish, which its test may have shown to be unsound.
        is_unsound = has_run_fish and run and run.stratifying.matters == "yes"
        if is_unsound and pooled.quantity.estimate:
            caution = "too low, since it pools the sexes and lengths of the run"
            pooled = replace(pooled, status="in-doubt", caution=caution)
        elif lacks_growth and pooled.quantity.estimate:
            pooled = replace(pooled, caution="too high, since too little growth is allowed for")
        estimates.append(pooled)
        estimates += [_from_area(one, setup) for one in predictions if one.group == group]
    return estimates


def _from_area(prediction: goals.AreaPrediction, setup: Setup) -> Abundance:
    n, factor = prediction.n, prediction.limit_factor
    return Abundance(
        group=prediction.group,
        source=prediction.model,
        status="prediction",
        n=n,
        lower=n / factor if factor else None,
        upper=n * factor if factor else None,
        per_acre=_per_acre(n, setup),
    )


def _from_run(group: str, run: SurveyRun, setup: Setup) -> Abundance:
    total = run.total
    lacks = _recaptures_lacking(run.status, run.recaptured, setup.settings.stratum_recaptures)
    if run.status == "unestimated":
        lacks = "more recaptures than marks"
    return Abundance(
        group=group,
        source="recapture-run",
        status=run.status,
        n=total.n,
        lower=total.lower,
        upper=total.upper,
        cv=total.cv,
        per_acre=_per_acre(run.headline.n and total.n, setup),
        lacks=lacks,
        headline=run.headline,
        caution=_CAUTIONS.get(run.headline.verdict),
    )


def _from_multiple_census(group: str, census: MultipleCensus, setup: Setup) -> Abundance:
    status = "in-doubt" if wording.in_doubt(census) else census.status
    return Abundance(
        group=group,
        source="multiple-census",
        status=status,
        n=census.n,
        lower=census.lower,
        upper=census.upper,
        cv=census.cv,
        per_acre=_per_acre(census.n, setup),
        lacks=_recaptures_lacking(status, census.recaptures, setup.settings.min_recaptures),
        headline=census.headline,
        caution=_CAUTIONS.get(census.headline.verdict),
    )


def _from_single_census(group: str, result: SingleCensusResult, setup: Setup) -> Abundance:
    census = result.census
    if census is None:
        return Abundance(group, source="single-census", status="unestimated", lacks=result.lacks)
    needed = setup.settings.single_min_recaptures
    return Abundance(
        group=group,
        source="single-census",
        status=census.status,
        n=census.n,
        lower=census.lower,
        upper=census.upper,
        cv=census.cv,
        per_acre=_per_acre(census.n, setup),
        lacks=_recaptures_lacking(census.status, census.recaptured, needed),
        caution=_CAUTIONS.get(census.status),
    )


def _per_acre(n: float | None, setup: Setup) -> float | None:
    return n / setup.info.acres if n and setup.info.acres else None


def _recaptures_lacking(status: str, recaptures: int, needed: int) -> str | None:
    if status != "too-few-recaptures":
        return None
    return f"{recaptures} of the {needed} recaptures needed"


def by_sex(
    marks: Marks, sample: Sequence[Examined], *, method: str, setup: Setup
) -> list[ClassCensus]:
    """Give males and females a single census each."""

    def class_of(sex: str, _length: int | None) -> FishClass | None:
        return None if sex == "U" else sex_class(sex)

    return _by_class(class_of, marks, sample, method=method, setup=setup)


def by_length(
    marks: Marks, sample: Sequence[Examined], *, method: str, setup: Setup
) -> list[ClassCensus]:
    """Give each length class a single census. The first class starts at the legal size."""
    units = setup.units
    limit = legal_from(marks.species)
    width = units.stored(setup.settings.length_class)

    def class_of(_sex: str, length: int | None) -> FishClass | None:
        if not length:
            return None
        start = length - (length - limit) % width
        end = start + width - units.step
        return FishClass(start, f"{units.digits(start)} to {units.show(end)}")

    return _by_class(class_of, marks, sample, method=method, setup=setup)


def _by_class(
    class_of: Callable[[str, int | None], FishClass | None],
    marks: Marks,
    sample: Sequence[Examined],
    *,
    method: str,
    setup: Setup,
) -> list[ClassCensus]:
    """Give a single census for each class that `class_of` makes of a sex and a length."""
    marked = Counter[FishClass]()
    for fish, change in marks.changes:
        if fish_class := class_of(fish.sex, fish.length):
            marked[fish_class] += change
    # A recapture is classed as it was examined, and not as it was marked. The unmarked fish can
    # only be classed that way, and R would otherwise gain on C.
    examined = defaultdict(list)
    for one in sample:
        if one.is_counted and (fish_class := class_of(one.sex, one.spring_length)):
            examined[fish_class].append(one)

    classes = []
    for fish_class in sorted({*marked, *examined}):
        its_marks = max(marked[fish_class], 0)
        its_sample = examined[fish_class]
        if its_marks and sample and not its_sample:
            result = SingleCensusResult(lacks="no examined fish is known to be of this class")
        else:
            result = single_census(its_marks, its_sample, method=method, setup=setup)
        counts = second_sample.counts(its_sample)
        classes.append(
            ClassCensus(
                marked=its_marks,
                caught=counts.caught,
                recaptured=counts.recaptured,
                estimate=_from_single_census(fish_class.name, result, setup),
            )
        )
    return classes


def more_to_examine(
    estimates: Sequence[Abundance], *, marked: int, caught: int, setup: Setup
) -> int | None:
    """Say how many more fish the clerk must examine to reach the protocol's accuracy.

    The population is the recapture run's or the single census's once that stands, and until then
    the largest of the other estimates.
    """
    sizes = {one.source: one.quantity.estimate or 0 for one in estimates if one.group == "legal"}
    population = sizes.get("recapture-run") or sizes["single-census"] or max(sizes.values())
    if not 0 < marked < population:
        return None
    needed = estimators.fish_to_examine(population, marked, setup.settings.census_accuracy)
    return max(needed - caught, 0)
