"""The season's warnings about the data that its estimates were made from."""

from collections.abc import Mapping, Sequence

from estimators import Notice
from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.species import legal_from
from fieldapp.results.netting import abundance, wording
from fieldapp.results.season import tag_loss
from fieldapp.results.season.marked import Marks
from fieldapp.results.season.measure import Measure
from fieldapp.results.season.preference import RATE_NAMES
from fieldapp.results.season.second_sample import Examined
from fieldapp.survey.snapshot import Snapshot

_EXPLOITATION_RATES = (*RATE_NAMES, "spearing")


def of_growth(
    snapshot: Snapshot, marks: Marks, sample: Sequence[Examined], growth: int | None
) -> list[Notice]:
    """Warn if the monthly growth is needed but unknown, or is belied by the tagged fish."""
    setup = snapshot.setup
    if not legal_from(marks.species):
        return []
    if growth is not None:
        return _of_slow_growth(sample, growth, setup)
    # A run that follows the marking at once leaves no time to grow.
    if not any(fish.source != "run" or fish.months for fish in sample):
        return []
    message = (
        "Monthly growth is not known, so fish that grew into legal size are still in C, and "
        "the single census is too high. Read ages, or give it under Assumptions or with "
        "--growth."
    )
    return [Notice("no-growth", message)]


def _of_slow_growth(sample: Sequence[Examined], growth: int, setup: Setup) -> list[Notice]:
    # Legal fish grow more slowly than short ones, so only a faster growth contradicts it.
    seen = tag_loss.seen_growth(sample)
    if seen is None or seen.monthly < max(growth + 3 * seen.se, 1.3 * growth):
        return []
    scale, unit = setup.units.stored_per_length, setup.units.length_symbol
    message = (
        f"Monthly growth is taken as {values.figure(growth / scale)} {unit}, but {seen.fish:,} "
        f"tagged fish that were measured again grew {seen.monthly / scale:.2f} {unit} a month. "
        "So the single census is likely too high."
    )
    return [Notice("growth-too-low", message)]


def of_sample(
    snapshot: Snapshot, marks: Marks, sample: Sequence[Examined], next_year: Snapshot | None
) -> list[Notice]:
    """Warn of whatever else may have put the wrong fish in C or R."""
    setup = snapshot.setup
    warnings = []
    if unmeasured := sum(fish.is_counted and fish.spring_length is None for fish in sample):
        message = f"{unmeasured:,} examined fish had no length, and were taken as legal in spring."
        warnings.append(Notice("unmeasured", message))
    if any(
        setup.is_own_clip(fish.clip_applied) and snapshot.evidence.day(fish) > marks.marking_ends
        for fish in snapshot.catch_by_species().get(marks.species.id, [])
        if snapshot.purposes[fish.lift_id] != "recapture"  # a run has a warning of its own
    ):
        message = (
            "The survey's clip was also given in summer, so a clip alone may not be a spring mark."
        )
        warnings.append(Notice("summer-clips", message))
    if next_year and next_year.setup.settings.clip.upper() == setup.settings.clip.upper():
        message = (
            "Both years use the same clip, so a fish that lost its tag between them is missed."
        )
        warnings.append(Notice("same-clip", message))
    return warnings


def of_harvest(
    rates: Mapping[str, Measure], *, is_creel_short: bool, unused_returns: int
) -> list[Notice]:
    warnings = []
    if unused_returns:
        message = (
            f"Left out: {values.plural(unused_returns, 'return')} not from a legal fish marked in "
            "spring and caught in the year after netting, or of the wrong species."
        )
        warnings.append(Notice("returns-unused", message))
    if any((rates[name].value or 0) > 1 for name in _EXPLOITATION_RATES if name in rates):
        message = "An exploitation rate is over 100%: abundance is too low, or harvest too high."
        warnings.append(Notice("exploitation-over-one", message))
    if is_creel_short:
        message = "The creel totals are incomplete, so harvest and its rates are too low."
        warnings.append(Notice("creel-incomplete", message))
    return warnings


def of_netting(estimate: abundance.Estimate) -> list[Notice]:
    """Pass on those of the leading estimate's warnings that must go wherever its number goes."""
    if run := estimate.leading_run:
        return [warning for warning in run.warnings if warning.code not in wording.RUN_DETAILS]
    codes = (*wording.REASONS_FOR_DOUBT, *wording.LEADING)
    return [warning for warning in estimate.census.warnings if warning.code in codes]
