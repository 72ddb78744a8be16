"""Fisheries statistics: numbers and frames in, frozen results out.

The names in `__all__` are public and keep working from release to release. Anything else in these
modules is internal.
"""

from estimators.creel import (
    Quantity,
    Trip,
    catch_rate,
    count_effort,
    mean_of,
    pooled_rate,
    product,
    quotient,
    total,
)
from estimators.daily import Capture, DailyTable, captures_from_frame, daily_tables
from estimators.diagnostics import Closure, closure
from estimators.exploitation import (
    Share,
    adjusted_harvest,
    expected_returns,
    harvest_exploitation,
    proportion,
    reporting_rate,
    tag_exploitation,
)
from estimators.multiple import (
    MultipleCensus,
    likelihood,
    multiple_census,
    schnabel,
    schumacher_eschmeyer,
)
from estimators.planning import DayRange, Forecast, expected_from_area, fish_to_examine, forecast
from estimators.results import CensusDay, EstimatorError, Interval, Notice
from estimators.single import SingleCensus, single_census
from estimators.tabulated import census_days

__all__ = [
    "Capture",
    "CensusDay",
    "Closure",
    "DailyTable",
    "DayRange",
    "EstimatorError",
    "Forecast",
    "Interval",
    "MultipleCensus",
    "Notice",
    "Quantity",
    "Share",
    "SingleCensus",
    "Trip",
    "adjusted_harvest",
    "captures_from_frame",
    "catch_rate",
    "census_days",
    "closure",
    "count_effort",
    "daily_tables",
    "expected_from_area",
    "expected_returns",
    "fish_to_examine",
    "forecast",
    "harvest_exploitation",
    "likelihood",
    "mean_of",
    "multiple_census",
    "pooled_rate",
    "product",
    "proportion",
    "quotient",
    "reporting_rate",
    "schnabel",
    "schumacher_eschmeyer",
    "single_census",
    "tag_exploitation",
    "total",
]
