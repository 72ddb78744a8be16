"""Tallies of the answers to the protocol's own questions, in interviews and in counts."""

import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from db import own_values
from db.records import Count, Interview
from fieldapp.protocol.fields.own import OWNERS, own_fields, plain_text
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.settings import OwnField
from fieldapp.survey.snapshot import Snapshot


class Question(NamedTuple):
    """The answers to one own field. A personal one has only how many were asked and answered."""

    of: str  # "interview" or "count"
    name: str
    label: str
    personal: bool
    asked: int
    answered: int
    answers: dict[str, int]  # how often each was given, unless they are numbers
    mean: float | None = None
    least: float | None = None
    most: float | None = None


def questions(snapshot: Snapshot) -> list[Question]:
    """Tally each question of the interviews, and then each of the counts."""
    setup = snapshot.setup
    tallies = []
    for kind in (Interview, Count):
        fields = own_fields(kind, setup)
        if not fields:
            continue
        records: Sequence[Interview | Count] = [angler.interview for angler in snapshot.anglers]
        if kind is Count:
            records = _one_for_each_round(snapshot.of(Count).values())
        for field in fields:
            declared = setup.settings.fields[OWNERS[kind]][field.stem]
            given = [own_values.value_of(record, field.name) for record in records]
            tallies.append(_tally(OWNERS[kind], field, declared, given))
    return tallies


def _one_for_each_round(counts: Iterable[Count]) -> list[Count]:
    """Keep one record of each count, whose answers were saved with the number of every mode."""
    rounds = {}
    seen = Counter[object]()
    for count in sorted(counts, key=lambda count: (count.day, count.time or 0, count.id)):
        occasion = (count.day, count.time, count.section, count.own)
        seen[occasion, count.mode] += 1  # a day can have several counts that give no time
        rounds[occasion, seen[occasion, count.mode]] = count
    return list(rounds.values())


def _tally(owner: str, field: RecordField, declared: OwnField, given: Sequence[object]) -> Question:
    answers = [value for value in given if value is not None]
    question = Question(
        of=owner,
        name=field.stem,
        label=field.label,
        personal=field.is_personal,
        asked=len(given),
        answered=len(answers),
        answers={},
    )
    if field.is_personal:
        return question
    if declared["type"] in ("whole", "number"):
        return _with_numbers(question, answers)
    offered = ["yes", "no"] if declared["type"] == "yes-no" else declared.get("choices", [])
    return question._replace(answers=_times_given(answers, offered))


def _with_numbers(question: Question, answers: Sequence[object]) -> Question:
    """Sum up the numbers. An answer from when the field had another type is tallied as a word."""
    numbers, words = [], []
    for answer in answers:
        if isinstance(answer, int | float) and not isinstance(answer, bool):
            numbers.append(answer)
        else:
            words.append(answer)
    question = question._replace(answers=_times_given(words, offered=[]))
    if not numbers:
        return question
    return question._replace(mean=statistics.fmean(numbers), least=min(numbers), most=max(numbers))


def _times_given(answers: Sequence[object], offered: Sequence[str]) -> dict[str, int]:
    """Count the offered answers in their order, and then any others, the commonest first.

    Answers that differ only in capitals or spacing are one answer.
    """
    spellings = {word.casefold(): word for word in offered}
    times = Counter[str]()
    for answer in answers:
        word = " ".join(plain_text(answer).split())
        if word not in offered:
            word = spellings.setdefault(word.casefold(), word)
        times[word] += 1
    return {word: times[word] for word in offered} | dict(times.most_common())
