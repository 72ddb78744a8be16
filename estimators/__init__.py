"""Fisheries statistics: numbers and frames in, frozen results out.

The names in `__all__` are public and keep working from release to release. Anything else in these
modules is internal.

Each public function's docstring has the same five parts, so that it can be audited from its file:

    Formula          What is computed.
    Source           Where that comes from. Full references are at the top of the file.
    Departures       How it differs from the source.
    Example          A call whose answer is published, or was worked out separately. The examples
                     take the public names as imported, and the test suite runs them.
    Checked against  What the tests compare it with, and the names of those tests.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from estimators.creel import Trip, catch_rate, count_effort, pooled_rate
from estimators.daily import Capture, DailyTable, captures_from_frame, daily_tables
from estimators.diagnostics import Closure, closure
from estimators.forecasting import DayRange, Forecast, forecast
from estimators.headline import BySex, Headline, SexEstimate
from estimators.mixing import Excess, Mixing, mixing_warnings
from estimators.multiple import likelihood, schnabel, schumacher_eschmeyer
from estimators.netting import MultipleCensus, multiple_census, netting_census
from estimators.planning import expected_from_area, fish_to_examine
from estimators.quantities import Quantity, mean_of, product, quotient, total
from estimators.results import CensusDay, EstimatorError, Interval, Notice
from estimators.tabulated import census_days

# The methods for the end of a season load when first used, so that a crew's estimate never waits
# for them. Type checkers and the bundler see the imports below, and Python uses __getattr__.
_LAZY_MODULES = (
    "single",
    "strata",
    "stratifying",
    "recapture",
    "exploitation",
    "tag_loss",
    "regression",
    "lengths",
    "size_indices",
    "size_comparisons",
    "ageing",
    "age_keys",
    "growth",
    "growth_intervals",
    "histories",
    "mortality",
    "catch_curves",
    "yields",
    "trophy_inputs",
    "trophy_selectivity",
    "trophy",
    "biomass",
    "landings",
)

if TYPE_CHECKING:
    from estimators.age_keys import (
        AgeClass,
        AgeLengthKey,
        LengthGroup,
        age_length_key,
        growth_index,
        plus_group,
        yearly_growth_below,
    )
    from estimators.ageing import BiasPoint, Consensus, Precision, age_bias, consensus, precision
    from estimators.biomass import (
        SweptStratum,
        area_swept,
        exploitation_rate,
        numbers_at_age,
        paloheimo,
        standing_crop,
    )
    from estimators.catch_curves import (
        catch_curve_through_key,
        chapman_robson,
        weighted_catch_curve,
    )
    from estimators.exploitation import (
        Share,
        adjusted_harvest,
        expected_returns,
        harvest_exploitation,
        proportion,
        reporting_rate,
        tag_exploitation,
    )
    from estimators.growth import (
        Growth,
        GrowthDifference,
        compare_growth,
        length_weight,
        von_bertalanffy,
    )
    from estimators.growth_intervals import GrowthLimits, growth_limits
    from estimators.histories import BodyType, back_calculate, body_types, individual_fit
    from estimators.landings import LandedCatch, LandedFish, Landing, catch_from_landings
    from estimators.lengths import LeftOutPair, LengthRelation, length_relation
    from estimators.mortality import (
        CatchCurve,
        Correlation,
        catch_curve,
        pauly_mortality,
        year_class_correlations,
    )
    from estimators.recapture import RecaptureRun, RunEstimate, StratumEstimate, recapture_run
    from estimators.regression import Line, straight_line
    from estimators.single import SingleCensus, single_census
    from estimators.size_comparisons import (
        LengthDifference,
        PeriodDifference,
        compare_lengths,
        compare_periods,
    )
    from estimators.size_indices import (
        CatchShare,
        RelativeWeight,
        StandardWeight,
        catch_share,
        relative_weight,
        size_distribution,
    )
    from estimators.strata import StratumCounts
    from estimators.stratifying import StratifyingTest
    from estimators.tag_loss import DoubleTagLoss, double_tag_loss
    from estimators.trophy import Spread, TrophyFishery, TrophyScenario, trophy_scenario
    from estimators.trophy_inputs import GrowthSpread, Selectivity, fit_selectivity, growth_spread
    from estimators.trophy_selectivity import AgeSelectivity, selectivity_by_age
    from estimators.yields import (
        Stock,
        Yield,
        fishing_mortality,
        overfishing_starts,
        yield_per_recruit,
    )
else:

    def __getattr__(name: str) -> object:
        """Load the lazy modules in turn, until one has the public name that was asked for."""
        if name in __all__:
            for module_name in _LAZY_MODULES:
                module = import_module(f"{__name__}.{module_name}")
                if hasattr(module, name):
                    globals()[name] = getattr(module, name)  # so that it is looked up only once
                    return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "AgeClass",
    "AgeLengthKey",
    "AgeSelectivity",
    "BiasPoint",
    "BodyType",
    "BySex",
    "Capture",
    "CatchCurve",
    "CatchShare",
    "CensusDay",
    "Closure",
    "Consensus",
    "Correlation",
    "DailyTable",
    "DayRange",
    "DoubleTagLoss",
    "EstimatorError",
    "Excess",
    "Forecast",
    "Growth",
    "GrowthDifference",
    "GrowthLimits",
    "GrowthSpread",
    "Headline",
    "Interval",
    "LandedCatch",
    "LandedFish",
    "Landing",
    "LeftOutPair",
    "LengthDifference",
    "LengthGroup",
    "LengthRelation",
    "Line",
    "Mixing",
    "MultipleCensus",
    "Notice",
    "PeriodDifference",
    "Precision",
    "Quantity",
    "RecaptureRun",
    "RelativeWeight",
    "RunEstimate",
    "Selectivity",
    "SexEstimate",
    "Share",
    "SingleCensus",
    "Spread",
    "StandardWeight",
    "Stock",
    "StratifyingTest",
    "StratumCounts",
    "StratumEstimate",
    "SweptStratum",
    "Trip",
    "TrophyFishery",
    "TrophyScenario",
    "Yield",
    "adjusted_harvest",
    "age_bias",
    "age_length_key",
    "area_swept",
    "back_calculate",
    "body_types",
    "captures_from_frame",
    "catch_curve",
    "catch_curve_through_key",
    "catch_from_landings",
    "catch_rate",
    "catch_share",
    "census_days",
    "chapman_robson",
    "closure",
    "compare_growth",
    "compare_lengths",
    "compare_periods",
    "consensus",
    "count_effort",
    "daily_tables",
    "double_tag_loss",
    "expected_from_area",
    "expected_returns",
    "exploitation_rate",
    "fish_to_examine",
    "fishing_mortality",
    "fit_selectivity",
    "forecast",
    "growth_index",
    "growth_limits",
    "growth_spread",
    "harvest_exploitation",
    "individual_fit",
    "length_relation",
    "length_weight",
    "likelihood",
    "mean_of",
    "mixing_warnings",
    "multiple_census",
    "netting_census",
    "numbers_at_age",
    "overfishing_starts",
    "paloheimo",
    "pauly_mortality",
    "plus_group",
    "pooled_rate",
    "precision",
    "product",
    "proportion",
    "quotient",
    "recapture_run",
    "relative_weight",
    "reporting_rate",
    "schnabel",
    "schumacher_eschmeyer",
    "selectivity_by_age",
    "single_census",
    "size_distribution",
    "standing_crop",
    "straight_line",
    "tag_exploitation",
    "total",
    "trophy_scenario",
    "von_bertalanffy",
    "weighted_catch_curve",
    "year_class_correlations",
    "yearly_growth_below",
    "yield_per_recruit",
]
