"""From the tables that files hold to columns that are ready to take, or else to questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from db.records import Record
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange.judging import joins, judge, own_columns, value_questions
from fieldapp.exchange.judging.joins import Join
from fieldapp.exchange.judging.table_kinds import Clues
from fieldapp.exchange.reading import column_questions, dittos, selecting, split_dates, split_times
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.headings import mapped_fields
from fieldapp.exchange.reading.options import IGNORE, Flag, Options
from fieldapp.exchange.reading.profiles import Profile, words_of
from fieldapp.exchange.reading.questions import (
    Answer,
    Prompt,
    Question,
    TypedAnswer,
    answer,
    ask,
    for_one_table,
    gathering,
)
from fieldapp.exchange.reading.table import CHECK, Table
from fieldapp.exchange.tables.kinds import KINDS
from fieldapp.protocol.setup import Setup
from fieldapp.survey.snapshot import Snapshot

_CREEL_CHILDREN = ("interview_catch", "creel_fish")


class FoundTable(NamedTuple):
    """A table as its file has it."""

    table: Table
    optional: bool  # one of a workbook's several sheets, which need not all be tables


class Prepared(NamedTuple):
    """Tables that can be taken as they are, in the order in which their kinds are imported."""

    tables: list[tuple[str, Columns]]
    setup: Setup  # with any columns that are kept as own fields
    records: Sequence[Record]  # which store those fields
    about_bad_rows: list[Question]


@dataclass(eq=False)
class _Part:
    """One table on its way, with the table that it points to, if it points to one."""

    table: Table
    optional: bool
    clues: Clues
    kind: str | None
    parent: "_Part | None" = None
    join: Join | None = None


def prepare(
    found: Sequence[FoundTable], snapshot: Snapshot, options: Options, notes: list[str]
) -> Prepared:
    setup = snapshot.setup
    wanted = [one for one in found if options.kinds.get(one.table.name) != IGNORE]

    def reshaped(one: FoundTable) -> Table:
        table = dittos.filled_down(one.table, options)
        table = split_dates.with_full_years(table, options, setup.info.year)
        table = split_dates.with_whole_date(table, options, setup.info.year)
        return split_times.with_whole_times(table, options)

    tables = gathering(reshaped, wanted)
    selecting.require_found(tables, options)
    parts = []
    for one, table in zip(wanted, tables, strict=True):
        clues = Clues(table, setup, options)
        kind = options.kinds.get(table.name) or options.kind or clues.kind()
        parts.append(_Part(selecting.selected(table, options), one.optional, clues, kind))
    _find_parents(parts, snapshot, options)
    parts = _without_other_sheets(parts, options, notes)

    chosen = setup.settings
    for part in parts:
        assert part.kind
        part.table, chosen = own_columns.with_kept_columns(part.table, part.kind, chosen, options)
    setup, records = own_columns.setup_with(chosen, snapshot)
    about_bad_rows = _judge(parts, setup, options, notes)
    _join_fish_to_lifts(parts, setup, options)
    notes += _notes_on_unjoined(parts)

    def columns_of(part: _Part) -> tuple[str, Columns]:
        assert part.kind
        columns = Columns(part.table, KINDS[part.kind].layout_in(setup), options, notes)
        missing = [name for name in KINDS[part.kind].needs if not columns.has(name)]
        has_catch = any(map(columns.has, ("harvested", "released", "caught")))
        if part.kind == "interviews" and has_catch and not columns.has("species"):
            missing.append("species")
        is_one_of_many = sum(other.kind == part.kind for other in parts) > 1
        ask(
            [_about_missing(name, columns, part, setup, by_file=is_one_of_many) for name in missing]
        )
        return part.kind, columns

    ready = sorted(gathering(columns_of, parts), key=lambda pair: list(KINDS).index(pair[0]))
    return Prepared(ready, setup, records, about_bad_rows)


def _find_parents(parts: Sequence[_Part], snapshot: Snapshot, options: Options) -> None:
    """Find the table that each table of fish points to. That can settle the kinds of both."""
    parents = [
        one for one in parts if one.kind in ("lifts", "interviews", None) and one.clues.has_date
    ]
    for child in parts:
        if child in parents or child.kind not in ("catch", None, *_CREEL_CHILDREN):
            continue
        is_dated = child.clues.has_date and child.kind == "catch"
        found = []
        for parent in parents:
            if is_dated and parent.kind == "interviews":
                continue
            has_key = "lift_key" in mapped_fields(child.table, options.maps).values()
            by_values = has_key or not child.clues.has_date
            if join := joins.find_join(parent.table, child.table, options, by_values=by_values):
                found.append((parent, join))
        if not found and child.kind == "catch" and not is_dated:
            table = joins.lifts_in_survey(snapshot.lifts, snapshot.setup)
            if table.rows and (join := _join_by_key(table, child.table, options)):
                found.append((_Part(table, False, child.clues, "lifts"), join))
        # Where two parents fit alike, the one in the same file or folder is meant.
        found.sort(key=lambda pair: (pair[1].share, _nearness(pair[0].table, child.table)))
        for parent, join in found:
            _adopt(parent, child, join, options)


def _join_by_key(lifts: Table, fish: Table, options: Options) -> Join | None:
    join = joins.find_join(lifts, fish, options, by_values=True)
    return join if join and list(join.in_parent) == [0] else None


def _nearness(one: Table, other: Table) -> int:
    return len(set(Path(one.path).parents) & set(Path(other.path).parents)) + (
        one.path == other.path
    )


def _adopt(parent: _Part, child: _Part, join: Join, options: Options) -> None:
    if parent.kind is None:
        is_creel = child.kind in _CREEL_CHILDREN or parent.clues.likely_kind() == "interviews"
        if is_creel and child.kind not in _CREEL_CHILDREN:
            return  # a lift has times too, so the user is asked which it is
        parent.kind = "interviews" if is_creel else "lifts"
    if parent.kind == "lifts" and child.kind in _CREEL_CHILDREN:
        return
    if parent.kind == "interviews" and child.kind not in _CREEL_CHILDREN:
        if options.kinds.get(child.table.name) or options.kind:
            return
        child.kind = "creel_fish" if child.clues.has_lengths_or_tags else "interview_catch"
    child.kind = child.kind or "catch"
    child.parent, child.join = parent, join
    child.table = joins.without_unchosen(child.table, parent.table, join)
    if parent.kind == "lifts":
        _name_key(parent, join.in_parent, "lift_key", options)
        # The fish get the key from their lift, along with its other columns.
        in_child = _name_columns(child, join.in_child, options)
        child.table = child.table.judging(dict.fromkeys(in_child, IGNORE))
    else:
        _name_key(parent, join.in_parent, "interview", options)
        _name_key(child, join.in_child, "interview", options)


def _fields(part: _Part, options: Options) -> dict[int, str]:
    assert part.kind
    return judge.fields_of(part.table, KINDS[part.kind].layout, options)


def _name_columns(part: _Part, positions: Sequence[int], options: Options) -> list[int]:
    """Return those columns of a key that are the lift's or the interview's own name."""
    fields = _fields(part, options)
    others = ("date", "site", "gear", "crew", "lift", "clerk", "section", "mode")
    names = [at for at in positions if fields.get(at) not in others]
    return [at for at in names if not Profile(part.table, at).has_dates]


def _name_key(part: _Part, positions: Sequence[int], name: str, options: Options) -> None:
    """Read a join's key as a field, in place of any column whose heading seemed to be it."""
    if keys := _name_columns(part, positions, options):
        rivals = [at for at, field in _fields(part, options).items() if field == name]
        part.table = part.table.judging(dict.fromkeys(rivals, judge.UNUSED) | {keys[-1]: name})


def _without_other_sheets(
    parts: Sequence[_Part], options: Options, notes: list[str]
) -> list[_Part]:
    """Pass over a workbook's notes and summaries, and ask about other tables of no known kind."""
    kept, passed_over = [], []
    for part in parts:
        is_undated = not (part.clues.has_date or part.parent)
        if part.optional and is_undated and part.kind in (None, "catch"):
            passed_over.append(part)
        else:
            kept.append(part)
    if not kept:  # so one of them must be the table
        kept = [part for part in passed_over if part.kind] or passed_over[:1]
    for part in passed_over:
        if part not in kept:
            start = CHECK if part.clues.has_lengths_or_tags else ""
            headings = values.listed([heading for heading in part.table.headings if heading])
            notes.append(
                f"{start}Passed over: {part.table.name}, which has no dates and joins no other "
                f"table. Its headings seem to be: {headings}."
            )
    for part in kept:
        if part.kind is None and not part.clues.has_date and len(part.table.headings) < 2:
            raise InputError(f"{part.table.name} is no kind of table that is known here.")
    ask([part.clues.question() for part in kept if part.kind is None])
    return kept


def _judge(
    parts: Sequence[_Part], setup: Setup, options: Options, notes: list[str]
) -> list[Question]:
    """Judge every table's columns and values. Return the questions that may go unanswered."""
    questions, about_bad_rows = [], []
    fields: dict[_Part | None, set[str]] = {}
    for part in sorted(parts, key=lambda part: part.parent is not None):
        assert part.kind
        provided: set[str] = set()
        if part.parent and part.kind == "catch":
            provided = {*fields.get(part.parent, ()), *_GIVEN_BY_LIFTS}
        elif any(one.parent is part for one in parts):  # so its fish are in another table
            provided = {"species"} if part.kind == "lifts" else {"catch"}
        judged = judge.judged(part.table, part.kind, setup, options, provided)
        part.table = judged.facts.table
        fields[part] = set(judged.facts.held) - {"comment"}
        of_values = value_questions.questions_about(judged.facts, part.kind)
        others = {h for one in parts if one.kind != part.kind for h in one.table.headings}
        questions += [for_one_table(question, others) for question in judged.questions]
        questions += of_values.needed
        about_bad_rows += of_values.about_bad_rows
        notes += [f"{CHECK}{part.table.name}: {note}" for note in judged.notes]
        if part.join and part.parent and not part.join.is_by_heading:
            ours = part.table.headings[part.join.in_child[0]]
            theirs = part.parent.table.headings[part.join.in_parent[0]]
            notes.append(
                f"{CHECK}{part.table.name}: “{ours}” was joined to “{theirs}” of "
                f"{part.parent.table.name}, which has the same values."
            )
    ask(questions)
    return about_bad_rows


# A table of lifts speaks for these, whether or not it has a column for each.
_GIVEN_BY_LIFTS = ("date", "site", "lift_key", "nights")


def _join_fish_to_lifts(parts: Sequence[_Part], setup: Setup, options: Options) -> None:
    with_fish: dict[_Part, set[int]] = {}
    for part in parts:
        if part.parent and part.join and part.kind == "catch":
            fish_fields = judge.fields_of(part.table, KINDS["catch"].layout_in(setup), options)
            layout = KINDS["lifts"].layout_in(setup)
            part.table, used = joins.joined(
                part.table, part.parent.table, part.join, fish_fields, layout, options
            )
            with_fish.setdefault(part.parent, set()).update(used)
    for parent, numbers in with_fish.items():
        parent.table = parent.table.without(numbers, joins.JOINED)


def _notes_on_unjoined(parts: Sequence[_Part]) -> list[str]:
    """Warn of a table of lifts to which no fish were joined, since its effort may count twice."""
    if all(part.parent for part in parts if part.kind == "catch"):
        return []
    parents = {part.parent for part in parts}
    return [
        f"{CHECK}{part.table.name}: no key joins these lifts to the fish, so only their dates and "
        "sites can. Check the numbers of lifts and of empty ones."
        for part in parts
        if part.kind == "lifts" and part not in parents
    ]


def _about_missing(
    name: str, columns: Columns, part: _Part, setup: Setup, *, by_file: bool
) -> Question:
    """Ask for a field that a table lacks. One value can be given for all of its rows."""
    table = columns.table
    question = column_questions.about_missing(table, name, columns.unused)
    answers: list[Answer] = list(question.prompts[0].answers)
    if part.optional:
        answers.insert(0, answer("leave this sheet out", "kind", f"{table.name}={IGNORE}"))
    start = f"{table.name}:" if by_file else ""
    typed = TypedAnswer("the same for every row", Flag("set", f"{start}{name}="), name.upper())
    details, likely, stand_in = [], None, None
    if name == "date":
        typed = typed._replace(placeholder="YYYY-MM-DD")
        stand_in = typed.with_text(f"{setup.info.year}-06-15")
        details.append("If its dates are in a table of lifts, import the two files together.")
    elif name == "species":
        in_name = _species_in(table.title, setup)
        likely = typed.with_text(in_name) if in_name else None
        stand_in = Answer(
            "", (*typed.with_text("unnamed").flags, Flag("code", "species:unnamed=new"))
        )
        details.append("For a species that the survey does not list, give --add-species too.")
    return question._replace(
        text=f"it has no {name} column. Which column holds it, or what is it for every row?",
        prompts=[Prompt(answers, likely=likely, typed=typed, stand_in=stand_in)],
        details=[
            f"Its headings: {values.listed([h for h in table.headings if h], most=15)}",
            *details,
        ],
    )


def _species_in(title: str, setup: Setup) -> str | None:
    """Return the code of the species that a file or a sheet is named after, if there is one."""
    words = words_of(title).split()
    names = [" ".join(words[at : at + size]) for size in (2, 1) for at in range(len(words))]
    species = next(filter(None, map(setup.species.get, names)), None)
    return species.code if species else None
