"""Choosing many fish from the number pad, by a line that starts with two stars."""

import re

from fieldapp.errors import InputError

STARS = "**"
_PART = re.compile(r"(\d{1,6})(?:-(\d{1,6}))?", re.ASCII)


def is_choice(text: str) -> bool:
    return text.lstrip().startswith(STARS)


def chosen_rows(text: str, rows: int, start: int = 0, *, numbered: bool = True) -> list[int]:
    """Return the rows that a line chooses, in a table that has its newest fish in row 0.

    `**12` is twelve fish, from row `start` down. Where the fish are `numbered` from the oldest,
    `**3-14` is fish 3 to 14, and `**3-14+17` adds fish 17. `**` alone is the one at `start`.
    """
    wanted = "".join(text.split()).removeprefix(STARS) or "1"
    parts = [_PART.fullmatch(part) for part in wanted.split("+")]
    is_count = len(parts) == 1 and "-" not in wanted
    if not all(parts) or not (is_count or numbered):
        by_number = ", or **3-14+17 for fish by their numbers" if numbered else ""
        raise InputError(f"Type **12 for a run of twelve fish{by_number}.")
    if not rows:
        raise InputError("There are no fish to correct.")
    if is_count:
        if not 1 <= int(wanted) <= rows - start:
            raise InputError(f"Choose from 1 to {rows - start:,} fish.")
        return list(range(start, start + int(wanted)))
    numbers: set[int] = set()
    for part in filter(None, parts):
        first, last = sorted([int(part[1]), int(part[2] or part[1])])
        if first < 1 or last > rows:
            raise InputError(f"The fish of this lift are numbered 1 to {rows:,}.")
        numbers.update(range(first, last + 1))
    return sorted(rows - number for number in numbers)
