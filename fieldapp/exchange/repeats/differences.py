"""How a row differs from the record that it stands for, and the questions that this raises."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from db import codec
from db.own_values import value_of
from db.records import Record
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.exchange.reading.options import Flag
from fieldapp.exchange.reading.questions import Answer, Prompt, Question, answer
from fieldapp.exchange.repeats.recognising import Lookalikes
from fieldapp.protocol.fields.catalog import field_named
from fieldapp.protocol.setup import Setup

_MOST_SHOWN = 10
_TAGS = {*codec.TAG_KEYS, "tag"}
# What a record holds where its row was empty.
_UNSAID = {"sex": "U", "fate": "released", "purpose": "marking"}
_OTHER_ROWS = answer("they are other records: add them all", "lookalikes", "other")


class Difference(NamedTuple):
    """One value that a file gives otherwise than the survey has it."""

    file: str
    row: int
    record: str  # in words
    field: str
    here: str
    in_file: str

    def __str__(self) -> str:
        return (
            f"row {self.row}, {self.record}: {self.field} is {self.here} here, but the file "
            f"has {self.in_file}"
        )


def is_unsaid(name: str, value: object) -> bool:
    return value is None or value in ("", _UNSAID.get(name))


def _are_equal(name: str, one: Any, other: Any) -> bool:
    if one == other or (is_unsaid(name, one) and is_unsaid(name, other)):
        return True
    if isinstance(one, float) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)
    if not (isinstance(one, str) and isinstance(other, str)):
        return False
    if name == "annuli":
        return list(map(float, one.split())) == list(map(float, other.split()))
    return tag_key(one) == tag_key(other) if name in _TAGS else one.split() == other.split()


def _are_exported_alike(record: Record, name: str, theirs: object, setup: Setup) -> bool:
    """Say whether a value differs from a record's only by the rounding of an export."""
    ours, field = value_of(record, name), field_named(type(record), name, setup)
    if not (field and isinstance(ours, float) and isinstance(theirs, float)):
        return False
    return field.type.typed(ours, setup) == field.type.typed(theirs, setup)


def changes(
    new: Record,
    current: Record,
    stated: Iterable[str],
    *,
    as_imported: Sequence[Record],
    is_export: bool,
    setup: Setup,
) -> dict[str, Any]:
    """Return the values in which a row corrects a record, among the fields that its table has.

    A value that the record's own sheet gave before is no correction, even if someone has changed it
    here since. Nor is an empty cell, unless it once had a value or the table is an export.
    """
    found = {}
    for name in stated:
        theirs = value_of(new, name)
        if theirs == value_of(current, name):  # as nearly every value is, so it is tried first
            continue
        if any(_are_equal(name, value_of(one, name), theirs) for one in (current, *as_imported)):
            continue
        if is_unsaid(name, theirs) and not (as_imported or is_export):
            continue
        if _are_exported_alike(current, name, theirs, setup):
            continue
        found[name] = theirs
    return found


class Compared(NamedTuple):
    """What is known of a file whose rows differ from their records."""

    rows: int
    is_judged: bool  # its rows were only judged to be those records, and may not be
    is_doubtful: bool  # they are too few or too alike for that to be sure, or may be out of date


def questions_about(
    differences: Sequence[Difference], files: Mapping[str, Compared]
) -> list[Question]:
    """Ask, for each file, what to do with its rows that differ."""
    by_file = defaultdict(list)
    for difference in differences:
        by_file[difference.file].append(difference)
    keep = answer("keep what is here", "on-difference", "keep")
    replace = answer("take the file's values", "on-difference", "replace")
    questions = []
    for file, of_file in by_file.items():
        rows = len({difference.row for difference in of_file})
        details = [str(difference) for difference in of_file[:_MOST_SHOWN]]
        if len(of_file) > _MOST_SHOWN:
            details.append(f"and {len(of_file) - _MOST_SHOWN:,} more")
        # With most rows changed, it may as well be another sheet of the same name.
        is_mostly_same = rows <= max(files[file].rows / 3, 1)
        likely = replace if is_mostly_same and not files[file].is_doubtful else None
        answers = [replace, keep, _OTHER_ROWS] if files[file].is_judged else [replace, keep]
        question = Question(
            file=file,
            column=None,
            text=f"it gives other values for {values.plural(rows, 'row')} that the survey has "
            "already. Which are right?",
            prompts=[Prompt(answers, likely=likely, stand_in=keep)],
            details=details,
        )
        questions.append(question)
    return questions


def question_about_lookalikes(
    file: str, lookalikes: Sequence[Lookalikes], row_numbers: Sequence[int]
) -> Question:
    rows = sorted({row_numbers[at] for one in lookalikes for at in one.rows})
    origins = values.listed(list(dict.fromkeys(one.origin.label for one in lookalikes)), most=3)
    same = [
        Answer(label, (Flag("lookalikes", "same"), Flag("on-difference", choice)))
        for choice, label in (
            ("keep", "it is the same sheet: add what is new, and keep what is here"),
            ("replace", "it is the same sheet, corrected: take its values"),
        )
    ]
    is_unlike = not any(one.may_be_same for one in lookalikes)
    prompt = Prompt([_OTHER_ROWS, *same], _OTHER_ROWS if is_unlike else None, stand_in=_OTHER_ROWS)
    return Question(
        file=file,
        column=None,
        text=f"{len(rows):,} of its {len(set(row_numbers)):,} rows equal records from {origins}, "
        "of the same day and place. Are they those records again, or others that are just alike?",
        prompts=[prompt],
        details=[f"The rows: {values.listed([str(row) for row in rows], most=12)}"],
    )
