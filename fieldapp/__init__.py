"""The application. Its command line, its table formats and `read_survey` are public.

Its other Python names are internal.
"""

import importlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

import resources

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["read_survey"]

RESOURCES = Path(resources.__file__).parent


def read_survey(
    path: str | os.PathLike[str], *, with_names: bool = False
) -> "dict[str, DataFrame]":
    """Read a survey into pandas frames, by the names of its tables.

    It only reads, so it works while the window has the survey open, and leaves a file of an older
    format as it is. Every frame is always there, with no rows if the survey has none.

    Args:
        path: A `.fishdb` file.
        with_names: Whether to include anglers' names and addresses, and the answers to personal
            fields.

    Returns:
        The tables of an export, with the same column names: `catch`, `sites`, `tag_series`,
        `tag_notes`, `tag_returns`, `ages`, `periods`, `counts`, `missed_counts`, `interviews`,
        `interview_catch`, `creel_fish`, `refusals`, `spearing`, `speared_fish`, `years` and
        `choices`. Beside them are `survey` (one row), `species`, `lifts` (a row for each lift), and
        `daily` (the C, R and M behind each multiple census).

        Tags are text. Dates are datetimes, and times of day are timedeltas since midnight. Whole
        numbers and yes-or-no columns are nullable. A measure is in the survey's own unit, which
        ends its column's name, as in `length_in`.

    Raises:
        Exception: With the cause in plain words, if the file is missing, damaged, of a newer
            format or not a survey.

    Warns:
        UserWarning: If the file lacks saved work, or has conflicts that nobody has settled.
    """
    # Every part of the program imports this package, and none of them may wait for pandas.
    reader = importlib.import_module("fieldapp.exchange.frames")
    frames: dict[str, DataFrame] = reader.read_frames(
        Path(path).expanduser(), with_names=with_names
    )
    return frames
