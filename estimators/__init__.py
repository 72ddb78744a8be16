"""Fisheries statistics: numbers and frames in, frozen results out.

The names in `__all__` are public and keep working from release to release. Anything else in these
modules is internal.
"""

from estimators.daily import Capture, DailyTable, captures_from_frame, daily_tables
from estimators.multiple import (
    MultipleCensus,
    likelihood,
    multiple_census,
    schnabel,
    schumacher_eschmeyer,
)
from estimators.results import CensusDay, EstimatorError, Interval, Notice
from estimators.tabulated import census_days

__all__ = [
    "Capture",
    "CensusDay",
    "DailyTable",
    "EstimatorError",
    "Interval",
    "MultipleCensus",
    "Notice",
    "captures_from_frame",
    "census_days",
    "daily_tables",
    "likelihood",
    "multiple_census",
    "schnabel",
    "schumacher_eschmeyer",
]
