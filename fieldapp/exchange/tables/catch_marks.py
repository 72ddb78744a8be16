"""What a fish came with and what the crew did, from the several ways that sheets record it."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, Protocol

from db.records import Fish
from db.tag_key import tag_key
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.exchange.reading.column_questions import mapping
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.questions import Prompt, Question, answer, ask
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.tables import cells, tallies
from fieldapp.exchange.tables.cells import TagCell
from fieldapp.exchange.tables.intake import Intake
from fieldapp.protocol.setup import OWN_CLIP

MARK_HEADINGS = (
    "tag_seen",
    "clip_seen",
    "tag_applied",
    "clip_applied",
    "tag",
    "clip",
    "recapture",
    "tag_lost",
    "second_tag_seen",
    "second_tag_applied",
    "second_tag",
)
_NO_TAG = TagCell()


class Marks(NamedTuple):
    """A fish's marks, by the record's own names for them."""

    tag_seen: str | None = None
    clip_seen: str | None = None
    tag_applied: str | None = None
    clip_applied: str | None = None
    second_tag_seen: str | None = None
    second_tag_applied: str | None = None


UNMARKED = Marks()
TAG_FIELDS = [name for name in Marks._fields if "tag" in name]


def is_recapture_word(text: str) -> bool:
    written = cells.word(text)
    if re.fullmatch(r"1|true|t|yes|y|x|r|rc|re|recap|recaptured?", written):
        return True
    if re.fullmatch(
        r"0|false|f|no|n|m|mark|marked|new|newtag|unmarked|u|initial|tagged|first|notrecap|capture|c",
        written,
    ):
        return False
    raise InputError(f"“{text}” does not say whether this is a recapture. Write yes or no.")


class MarkReader:
    """Reads the marks of each row, whichever columns a table has for them."""

    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._columns, self._setup = columns, intake.setup
        self._has_recapture_column = tallies.tells_recaptures(columns)
        # With one tag column and no flag, only the dates can tell a marking from a recapture.
        self.by_date = (
            columns.has("tag")
            and not self._has_recapture_column
            and not (columns.has("tag_seen") or columns.has("tag_applied"))
        )
        if self.by_date:
            columns.assume(
                "with no column for recaptures, each tag's earliest row was taken for its marking."
            )
        if not self._has_recapture_column and any(map(_is_clip, columns.texts("clip"))):
            ask([_question_about_clip(columns)])

    def roughly(self, row: Row) -> str | None:
        """Say which total a rejected row would have been in, as far as its cells can tell."""

        def has(name: str, read: Callable[[str], object] = _is_a_mark) -> bool:
            try:
                return bool(row.value(name, read))
            except InputError:
                return name != "recapture"

        if has("tag_seen") or has("clip_seen", cells.clip) or has("recapture", is_recapture_word):
            return "rejected_recaptures"
        if has("tag_applied") or has("clip_applied", cells.clip) or has("clip", cells.clip):
            return "rejected_marks"
        if has("tag"):
            return "rejected_tagged" if self.by_date else "rejected_marks"
        return None

    def _tag_cell(self, row: Row, name: str) -> TagCell:
        """Read one of a row's tags. A stray word costs only the cell."""
        if name not in row.cells:
            return _NO_TAG
        cell = row.value(name, cells.tag_cell) or _NO_TAG
        if cell.is_stray:
            row.set_aside(name)
        elif cell.remark:
            row.remarks += (f"tag given as {row.text(name)}",)
            words = "a tag had something written beside it, which is copied to the comment"
            self._columns.note_row(words, row.number, row.text(name))
        if cell.was_shortened:
            words = "a PIT code that a spreadsheet had shortened was filled out with zeros"
            self._columns.note_row(words, row.number, row.text(name))
        return cell

    def of(self, row: Row) -> tuple[Marks, bool]:
        """Return a row's marks, and whether a tag cell says that the fish died."""
        if row.cells.keys().isdisjoint(MARK_HEADINGS):  # most of a catch is of unmarked species
            return UNMARKED, False
        seen = self._tag_cell(row, "tag_seen")
        applied = self._tag_cell(row, "tag_applied")
        either = self._tag_cell(row, "tag")
        clip_seen = row.value("clip_seen", cells.clip)
        clip_applied = row.value("clip_applied", cells.clip)
        either_clip = row.value("clip", cells.clip)
        is_recapture = row.value("recapture", is_recapture_word)
        if not self._has_recapture_column and not self.by_date:
            # A plain tag column beside a named one holds whichever tag is not named.
            is_recapture = not self._columns.has("tag_seen")

        second_seen, second_applied, either_second = (
            self._tag_cell(row, name).tag
            for name in ("second_tag_seen", "second_tag_applied", "second_tag")
        )
        tag_seen, tag_applied = seen.tag, applied.tag
        has_lost_tag = row.value("tag_lost", values.yes_no)
        if has_lost_tag and not (second_seen or either_second):  # so any tag is its new one
            tag_applied = tag_applied or either.tag
            clip_seen = OWN_CLIP
        elif is_recapture:
            second_seen = second_seen or either_second
            tag_seen = tag_seen or either.tag
            clip_seen = clip_seen or either_clip
        else:
            second_applied = second_applied or either_second
            tag_applied = tag_applied or either.tag
            clip_applied = clip_applied or either_clip

        is_lost = seen.is_untold or applied.is_untold or either.is_untold
        # Any word in the column for tags that were seen says that the fish had one.
        if (is_lost or seen.is_stray) and not second_seen:
            self._columns.assume(
                "a fish with a word like TL or Recap for its tag was taken for a recapture with "
                "the clip."
            )
            clip_seen = clip_seen or OWN_CLIP
        elif (
            is_recapture
            and self._has_recapture_column
            and not (tag_seen or second_seen or clip_seen)
        ):
            self._columns.assume("a recapture with no tag was taken to have this survey's clip.")
            clip_seen = OWN_CLIP
        for clip in (clip_seen, clip_applied):
            if clip and not (self._setup.is_own_clip(clip) or self._setup.is_run_clip(clip)):
                words = (
                    f"a clip that is not this survey's ({self._setup.settings.clip}) is no mark, "
                    "unless Setup is changed"
                )
                self._columns.note_row(words, row.number, clip)
        died = seen.dead or applied.dead or either.dead
        if died:
            self._columns.assume(
                "a fish with a word like DIED for its tag was recorded as dead, with no tag."
            )
        if (
            "clip_applied" not in self._columns.index
            and (tag_seen or clip_seen)
            and not either_clip
        ):
            clip_applied = None  # a clip that is set for every row is not made on a fish twice
        if colour := row.value("tag_colour", str):
            tag_seen, tag_applied = (self._coloured(colour, tag) for tag in (tag_seen, tag_applied))
        marks = Marks(tag_seen, clip_seen, tag_applied, clip_applied, second_seen, second_applied)
        return marks, died

    def _coloured(self, colour: str, tag: str | None) -> str | None:
        """Write a row's type or colour before its tag, unless the tag's series needs none."""
        if not tag or self._setup.series_of(tag_key(tag)):
            return tag
        in_full = self._setup.coloured_tags_like(f"{colour} {tag}")
        if len(in_full) == 1:
            return in_full[0]
        self._columns.assume("each tag's type or colour was written before its number.")
        return self._setup.printed(f"{colour.lower()} {tag}")


def _is_clip(text: str) -> bool:
    """Say whether a cell holds anything but a plain “no clip”."""
    try:
        return bool(cells.clip(text))
    except InputError:
        return True


def _is_a_mark(text: str) -> bool:
    cell = cells.tag_cell(text)
    return bool(cell.tag or cell.is_untold)


def _question_about_clip(columns: Columns) -> Question:
    column = columns.profile("clip")
    answers = [
        mapping(column.heading, "clip_seen", "the fish came with it, so it is a recapture"),
        mapping(column.heading, "clip_applied", "the crew made it"),
    ]
    return Question(
        file=columns.table.name,
        column=column.heading,
        text=f"is “{column.heading}” the clip that the fish came with, or one that the crew made?",
        prompts=[Prompt(answers, stand_in=answers[0])],
        samples=column.samples,
    )


def require_some_marks(intake: Intake) -> None:
    """Ask which fish were marked, of a table that tells recaptures but has no column for marks."""
    for table in intake.tables:
        columns = table.columns
        says_marks = any(map(columns.has, ("tag", "clip", "tag_applied", "clip_applied")))
        has_others = table.totals["fish"] > table.totals["recaptures"]
        tells_recaptures = table.kind == "catch" and tallies.tells_recaptures(columns)
        if tells_recaptures and has_others and not says_marks:
            ask([_question_about_marks(columns)])
        if table.totals["recaptures"] and not _has_marked_fish(intake):
            has_several_days = len(table.distinct["days"]) > 1
            if has_several_days and columns.has("clip_seen") and not says_marks:
                ask([_question_about_marks(columns)])
            columns.warn("it has recaptures, but the survey has no fish that were marked.")


def _has_marked_fish(intake: Intake) -> bool:
    return any(fish.tag_applied or fish.clip_applied for fish in intake.known(Fish).values())


def _question_about_marks(columns: Columns) -> Question:
    answers = [
        answer("every fish that was not a recapture was given the clip", "set", "clip_applied=yes"),
        answer("none of them were marked", "set", "clip_applied=no"),
    ]
    names = ("recapture", "count_recaptures", "of_which_recaptures")
    return Question(
        file=columns.table.name,
        column=columns.heading(next(filter(columns.has, names), "clip_seen")),
        text="it tells recaptures apart, but does not say which fish were marked. Which were?",
        prompts=[Prompt(answers, likely=answers[0])],
    )


def require_agreement(row: Row, heading: str, marks: Marks) -> None:
    """Refuse a row whose only word of being a recapture stands in some other column."""
    text = row.text(heading)
    if cells.says_recapture(text) and not (marks.tag_seen or marks.clip_seen):
        raise InputError(
            f"“{text}” is not a number, and nothing else in the row says that the fish is a "
            "recapture.",
            heading,
        )


class HasFish(Protocol):
    fish: Fish


def later_tags_to_recaptures(
    rows: Iterable[tuple[dt.date, HasFish]], tagged_on: Mapping[str, dt.date]
) -> None:
    """Turn each row of a tag after its earliest into a recapture.

    `tagged_on` has the day on which the survey has applied each tag already, by the tag's key.
    """
    in_order = sorted(rows, key=lambda day_and_row: day_and_row[0])
    printed: dict[str, str] = {}
    for _, row in in_order:
        tag = row.fish.tag_applied or ""
        printed[tag_key(tag)] = max(printed.get(tag_key(tag), ""), tag, key=len)  # zeros get lost
    met = set()
    for day, row in in_order:
        key = tag_key(row.fish.tag_applied or "")
        if key in met or tagged_on.get(key, dt.date.max) <= day:
            row.fish = row.fish._replace(
                tag_seen=printed[key],
                second_tag_seen=row.fish.second_tag_applied or row.fish.second_tag_seen,
                tag_applied=None,
                second_tag_applied=None,
            )
        else:
            row.fish = row.fish._replace(tag_applied=printed[key])
        met.add(key)
