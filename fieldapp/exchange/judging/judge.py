"""Deciding what each column of one table holds, and asking about those that cannot be decided.

A column is passed over without a question only if its heading says that it is harmless, if it
merely numbers the rows, or if its values could be of no field that the table lacks.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fieldapp.exchange.judging import (
    catch_signs,
    count_signs,
    creel_signs,
    harvest_signs,
    mark_signs,
    signs,
    size_signs,
)
from fieldapp.exchange.judging.signs import Facts, Sign
from fieldapp.exchange.reading import dittos, selecting
from fieldapp.exchange.reading.beside import summary_columns
from fieldapp.exchange.reading.column_questions import leaving_out, mapping
from fieldapp.exchange.reading.headings import Layout, mapped_fields, plain, spread_of
from fieldapp.exchange.reading.options import IGNORE, OWN, OWN_OF_LIFT, Options
from fieldapp.exchange.reading.profiles import Profile, number_in, profiles_of
from fieldapp.exchange.reading.questions import Answer, Prompt, Question, answer
from fieldapp.exchange.reading.table import STATISTIC, Table
from fieldapp.exchange.tables import cells, gears
from fieldapp.exchange.tables.kinds import KINDS
from fieldapp.protocol.setup import Setup

UNUSED = ""  # a column that is judged to be this is listed among those that were not used
# If a column could be one of these, nobody should be led to leave it out.
_DECISIVE = (
    "species",
    "length",
    "tag",
    "sex",
    "count",
    "nights",
    "mode",
    "complete",
    "start",
    "end",
    "hours",
)


class _Rules(NamedTuple):
    signs: Sequence[Sign] = ()
    is_misnamed: Callable[[str, Profile, Facts], bool] = lambda *_: False


_RULES = {
    "catch": _Rules(catch_signs.OF_CATCH, catch_signs.is_misnamed),
    "lifts": _Rules(catch_signs.OF_LIFTS),
    "interviews": _Rules(creel_signs.OF_INTERVIEWS, creel_signs.is_misnamed),
    "interview_catch": _Rules(creel_signs.OF_CATCH, creel_signs.is_misnamed),
    "creel_fish": _Rules(creel_signs.OF_EXAMINED_FISH),
    "counts": _Rules(count_signs.OF_COUNTS),
}


class Judged(NamedTuple):
    """A table with its columns judged, as far as they can be without answers."""

    facts: Facts
    questions: list[Question]
    notes: list[str]


def judged(
    table: Table, kind: str, setup: Setup, options: Options, provided: Iterable[str] = ()
) -> Judged:
    """Judge a table's columns. `provided` has the fields that a joined table gives it."""
    return _Judge(table, kind, setup, options.for_table(table.name), provided).run()


def fields_of(table: Table, layout: Layout, options: Options) -> dict[int, str]:
    """Return the field of each column that has one, by its position."""
    said = {**mapped_fields(table, options.maps), **table.judged}
    names = {at: layout.field_of(said.get(at, text)) for at, text in enumerate(table.headings)}
    return {at: name for at, name in names.items() if name and not spread_of(said.get(at, ""))}


class _Judge:
    def __init__(
        self, table: Table, kind: str, setup: Setup, options: Options, provided: Iterable[str]
    ) -> None:
        self._table, self._kind, self._options = table, kind, options
        self._layout = KINDS[kind].layout_in(setup)
        self._rules = _RULES.get(kind, _Rules())
        self._decided = dict(table.judged)
        self._questions: list[Question] = []
        self._notes: list[str] = []
        self._said = {**mapped_fields(table, options.maps), **table.judged}
        labels = [*(label for label, text in table.above.items() if text), *options.sets]
        given = {name for label in labels if (name := self._layout.field_of(label))}
        if any(spread_of(name) and name != OWN_OF_LIFT for name in self._said.values()):
            given.add("spread")
        self._facts = Facts(table, setup, options, given=given | set(provided))
        self._facts.species_columns = [
            column.at
            for column in profiles_of(table)
            if kind in ("catch", "interviews", "interview_catch")
            and harvest_signs.species_in_heading(column, self._facts)
        ]

    def run(self) -> Judged:
        unknown = self._believe_headings()
        unknown = [one for one in unknown if one.filled and not self._is_about_lakes(one)]
        unknown = [column for column in unknown if not self._adds_up_the_species(column)]
        # Signs that are sure come first, since the others depend on which fields are left.
        for sign in self._rules.signs:
            unknown = self._read_if_proved(sign, unknown)
        unknown = [column for column in unknown if not self._ask_by_heading(column)]
        unknown = [column for column in unknown if not self._is_harmless(column)]
        for sign in self._rules.signs:
            unknown = [column for column in unknown if not self._ask_if_suggested(sign, column)]
        for column in unknown:
            if self._could_matter(column):
                self._ask(column, likely=None, is_slight=self._is_slight(column))
        self._leave_out_totals()
        self._facts.table = self._table._replace(judged=self._decided)
        return Judged(self._facts, self._questions, self._notes)

    def _is_slight(self, column: Profile) -> bool:
        """Say whether the likely answer is to leave out a column whose heading says nothing."""
        facts = self._facts
        if column.says(r"\btot|\bsum\b") and "spread" in facts.given:
            return True
        if facts.is_among_species(column) or mark_signs.speaks_of_marks_or_death(column):
            return False
        possible = {sign.field for sign in self._possible(column)}
        if self._kind != "catch":
            return not column.is_whole(0, 9999) and possible.isdisjoint(_DECISIVE)
        if mark_signs.is_flag(column, facts):
            return "recapture" not in possible
        return possible.isdisjoint(_DECISIVE)

    def _adds_up_the_species(self, column: Profile) -> bool:
        """Say whether a column is the total of those that are each of one species."""
        positions = self._facts.species_columns
        if len(positions) < 2 or column.at in positions or not column.numbers:
            return False
        others = range(positions[0], max(positions[-1] + 1, column.at))
        parts = [Profile(self._table, at).cells for at in others if at != column.at]
        sums = [sum(number_in(text) or 0 for text in row) for row in zip(*parts, strict=True)]
        return any(sums) and sums == [number_in(text) or 0 for text in column.cells]

    def _leave_out_totals(self) -> None:
        """Pass over the totals beside a column for each species, or the fish would count twice."""
        held = self._facts.held
        if "spread" in self._facts.given and self._layout.spread_over not in held:
            for name in ("harvested", "released", "caught", "count"):
                if name in held and self._kind != "counts":
                    self._decided[held.pop(name).at] = UNUSED

    def _believe_headings(self) -> list[Profile]:
        """Take each column whose heading names a field that its values fit, and return the rest."""
        table, facts = self._table, self._facts
        names = fields_of(table, self._layout, self._options)
        beside = summary_columns(table, [names.get(at) for at in range(len(table.headings))])
        columns = [
            one for one in profiles_of(table) if one.at in self._said or one.at not in beside
        ]
        for column in columns:
            if column.at in names:
                facts.held.setdefault(names[column.at], column)
        unknown = []
        believed: dict[str, Profile] = {}
        for column in columns:
            name = names.get(column.at)
            if column.at in self._said:
                is_believed = True
            elif name and self._rules.is_misnamed(name, column, facts):
                self._decided[column.at], is_believed = UNUSED, False
            else:
                is_believed = bool(name)
            if not is_believed:
                unknown.append(column)
            elif name and (name not in believed or column.at in self._said):
                believed[name] = column
        facts.held = believed
        self._prefer_names_of_species(columns)
        for name, fitness in (("gear", self._share_of_gears), ("site", _is_varied)):
            rivals = [one for one in columns if names.get(one.at) == name]
            unknown += self._prefer(name, rivals, fitness)
        return [column for column in unknown if column not in facts.held.values()]

    def _share_of_gears(self, column: Profile) -> float:
        return column.share(lambda text: gears.likely_gear(text, self._facts.setup))

    def _prefer(
        self, name: str, rivals: Sequence[Profile], fitness: Callable[[Profile], float]
    ) -> list[Profile]:
        """Give a field to the fittest column that seems to name it, and return the others."""
        if len(rivals) < 2 or any(column.at in self._said for column in rivals):
            return []
        best = max(rivals, key=fitness)
        if name == "site" and fitness(best) == min(map(fitness, rivals)):
            return []  # both may be needed to tell the nets apart, so the user is asked
        others = [column for column in rivals if column is not best]
        self._facts.held[name] = best
        self._decided |= {column.at: UNUSED for column in others}
        return others

    def _prefer_names_of_species(self, columns: Sequence[Profile]) -> None:
        """Of two columns that say the same of species, use the one with more names known here."""
        held, species = self._facts.held.get("species"), self._facts.setup.species
        if held is None or held.at in self._said or self._options.codes_of("species"):
            return
        alike = [
            column
            for column in columns
            if column is held
            or (
                column.at not in self._said
                and column.goes_with(held)
                and (
                    column.says(signs.SPECIES.words) or signs.has_species(column, self._facts.setup)
                )
                and not column.says("target|sought")
            )
        ]
        best = max(alike, key=lambda column: (column.share(species.get), column is held))
        if len(alike) > 1:
            self._decided |= {column.at: IGNORE for column in alike} | {best.at: "species"}
            self._facts.held["species"] = best
            self._said |= self._decided

    def _is_about_lakes(self, column: Profile) -> bool:
        """Say whether a column is settled by --where or names lakes. If it has several, ask."""
        table, lake = self._table, self._facts.setup.info.lake
        if column.at in self._said:
            return True
        if column.at in self._facts.species_columns:  # such as lake sturgeon
            return False
        if selecting.is_chosen_by(column, table, self._options) and (
            column.is_constant or not column.says(r"gear|spec|site|net|sex")
        ):
            return True
        has_this_lake = column.share(lambda text: selecting.is_same_lake(text, lake)) > 0
        are_lakes = column.share(re.compile(r"(?i)\b(lake|reservoir|flowage)$").search) >= 0.5
        if not (column.says(selecting.LAKE_HEADING) or has_this_lake or are_lakes):
            return False
        if len({plain(text) for text in column.counts}) > 1:
            if not (signs.has_categories(column, self._facts) or has_this_lake or are_lakes):
                return False
            if about_gaps := dittos.question_about(column, table, self._options, fewest=1):
                self._questions.append(about_gaps)
            self._questions.append(selecting.lake_question(column, table, lake))
        elif not has_this_lake:
            (name, *_) = column.counts
            self._notes.append(f"its {column.heading} is {name}, and this survey is of {lake}.")
        return True

    def _read_if_proved(self, sign: Sign, unknown: list[Profile]) -> list[Profile]:
        facts = self._facts
        if not sign.is_wanted(facts):
            return unknown
        proved = [one for one in unknown if sign.proved(one, facts) and sign.fits(one, facts)]
        if len(proved) > 1 and sign.field not in ("spread", "comment"):
            proved = [column for column in proved if column.says(sign.words)]
            if len(proved) != 1:
                return unknown
        for column in proved:
            self._decided[column.at] = name = _field_in(sign.answers(column, facts)[0])
            self._claim(name, column)
        return [column for column in unknown if column not in proved]

    def _claim(self, name: str, column: Profile) -> None:
        if spread_of(name):
            self._facts.given.add("spread")
        else:
            self._facts.held.setdefault(name, column)

    def _wanted(self) -> list[Sign]:
        return [sign for sign in self._rules.signs if sign.is_wanted(self._facts)]

    def _ask_by_heading(self, column: Profile) -> bool:
        facts = self._facts
        if self._is_a_statistic(column):
            return False
        if column.is_all_zeros:
            return False
        for sign in self._wanted():
            if column.says(sign.words) and sign.fits(column, facts) and sign.answers(column, facts):
                self._ask(column, likely=sign)
                return True
        is_risky = re.search(self._layout.risky_headings, column.heading, re.IGNORECASE)
        if is_risky and not STATISTIC.search(column.heading):
            self._ask(column, likely=None, is_slight=self._only_describes(column))
            return True
        return False

    def _is_a_statistic(self, column: Profile) -> bool:
        """Say whether a column has a few figures worked out beside the data."""
        could_be_tallies = column.says(r"freq|total|sum|^n$") and column.is_whole(1, 99_999)
        if could_be_tallies and not self._facts.has("count"):
            return False
        return bool(STATISTIC.search(column.heading)) and not column.is_full

    def _only_describes(self, column: Profile) -> bool:
        """Say whether a column's heading speaks of marks or lengths that are read from others."""
        if (
            column.says(r"type|colou?r|loc|side|unit|error|range|method|size")
            or column.share(cells.is_kind_of_tag) == 1
        ):
            return True
        if column.says(size_signs.LENGTH_WORDS):
            return self._facts.has("length", "fork_length") or self._kind == "interviews"
        return "spread" in self._facts.given and column.says(
            r"^(tot(al)? )?(catch|caught|harvest)$"
        )

    def _is_harmless(self, column: Profile) -> bool:
        if column.is_all_zeros:  # such as a species that was never caught
            return True
        if "spread" in self._facts.given and column.says(r"^(total|sum)( (catch|fish|count))?$"):
            return True
        if column.is_row_number or self._is_a_statistic(column):
            return True
        is_a_copy = any(column.cells == one.cells for one in self._facts.held.values())
        if is_a_copy and len(column.counts) > 6:  # with fewer values, that could be chance
            return True
        if self._kind in ("interviews", "counts") and column.says(r"\btime\b"):
            return self._facts.has("hours", "time") or (
                self._facts.has("start") and self._facts.has("end")
            )
        return column.says(signs.HARMLESS) and not mark_signs.speaks_of_marks_or_death(column)

    def _ask_if_suggested(self, sign: Sign, column: Profile) -> bool:
        facts = self._facts
        if not (sign.is_wanted(facts) and sign.suggest(column, facts) and sign.fits(column, facts)):
            return False
        if not sign.answers(column, facts):
            return False
        self._ask(column, likely=sign)
        return True

    def _possible(self, column: Profile) -> list[Sign]:
        facts = self._facts
        return [
            sign
            for sign in self._wanted()
            if (column.says(sign.words) or sign.allow(column, facts)) and sign.fits(column, facts)
        ]

    def _could_matter(self, column: Profile) -> bool:
        if not self._rules.signs:
            return False
        if column.says(signs.ROW_ID) and column.is_unique and column.is_full:
            return False
        if self._facts.is_among_species(column) and "spread" in self._facts.given:
            return True
        if self._could_be_lakes(column) or mark_signs.speaks_of_marks_or_death(column):
            return True
        if column.is_constant:  # only a number that counts something, or a trip's end, could matter
            if any(sign.field == "complete" for sign in self._possible(column)):
                return True
            return column.is_whole(2, 12) or (column.is_whole(1, 1) and self._kind != "catch")
        return bool(self._possible(column))

    def _could_be_lakes(self, column: Profile) -> bool:
        is_text = column.is_full and not column.numbers
        return is_text and signs.has_categories(column, self._facts) and len(column.counts) <= 200

    def _ask(self, column: Profile, likely: Sign | None, *, is_slight: bool = False) -> None:
        facts = self._facts
        answers: list[Answer] = []
        for sign in [likely] if likely and likely.choices else [likely, *self._possible(column)]:
            if sign:
                answers += sign.answers(column, facts)[: None if sign is likely else 2]
        if not likely and self._could_be_lakes(column):
            most_usual = column.counts.most_common(1)[0][0]
            label = "it names lakes or surveys: take only this one"
            answers.append(answer(label, "where", f"{column.heading}={most_usual}"))
        neither = [leaving_out(column.heading)]
        if KINDS[self._kind].with_own_fields:
            neither.append(
                mapping(column.heading, OWN, "keep it as one of the protocol's own fields")
            )
        chosen = answers[0] if likely else neither[0]
        is_likely = likely.is_likely(column, facts) if likely else is_slight
        # Two signs may offer one answer in different words, and the first has the aptest.
        by_flags = {one.flags: one for one in reversed(answers)}
        answers = [one for one in answers if by_flags[one.flags] is one]
        answers = [*answers[:5], *neither, *answers[5:]]
        if likely:
            self._claim(_field_in(chosen), column)
        self._questions.append(
            Question(
                file=self._table.name,
                column=column.heading,
                text=f"what does column “{column.heading}” hold?",
                prompts=[Prompt(answers, likely=chosen if is_likely else None, stand_in=chosen)],
                samples=column.samples,
                fields=self._layout.fields,
                is_slight=is_slight,
            )
        )


def _is_varied(column: Profile) -> float:
    return len(column.counts) > 1


def _field_in(mapped: Answer) -> str:
    """Return the field that an answer maps its column to."""
    return mapped.flags[0].value.rpartition("=")[2]
