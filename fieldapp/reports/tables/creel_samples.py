"""The tables of what the clerk recorded, with no expansion to the season: lengths and answers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fieldapp import values
from fieldapp.protocol.setup import Setup
from fieldapp.reports.tables.creel_estimates import FATE_NAMES, with_errors
from fieldapp.reports.tables.grid import Grid, number

if TYPE_CHECKING:
    from fieldapp.results.creel.answers import Question
    from fieldapp.results.creel.lengths import Lengths

_MOST_ANSWERS = 12  # free text can have as many answers as anglers
_LONGEST_ANSWER = 40


def length_table(lengths: Sequence["Lengths"], setup: Setup) -> Grid:
    """Show the measured fish of each species: those harvested, and then those released."""
    places = setup.units.places
    rows = [
        [
            FATE_NAMES[one.fate],
            setup.species.named(one.species).name,
            number(one.measured),
            with_errors(one.mean, places),
            number(one.shortest, places),
            number(one.longest, places),
            number(one.under_limit),
        ]
        for one in lengths
    ]
    return Grid(
        f"Lengths of anglers' fish ({setup.units.length_symbol})",
        ["Fate", "Species", "Measured", "Mean", "Shortest", "Longest", "Sublegal"],
        rows,
        "Two standard errors are in brackets; (–) is unknown. These are the fish that were "
        "measured, and are not weighted by each stratum's catch.",
        left=2,
    )


def answer_table(questions: Sequence["Question"]) -> Grid:
    """Show how many answered each of the protocol's own questions, and what they said."""
    rows = []
    for question in questions:
        asked = values.plural(question.asked, question.of)
        rows.append([question.label, f"Answered, of {asked}", number(question.answered), ""])
        rows += [["", *cells] for cells in _answer_rows(question)]
    return Grid(
        "Answers to the protocol's questions",
        ["Question", "Answer", "Number", "Share"],
        rows,
        "A share is of those that were answered. A whole party's interview counts once, and so "
        "does a count of several modes.",
        left=2,
    )


def _answer_rows(question: "Question") -> list[list[str]]:
    if question.personal:
        return [["Personal, so the answers are not shown", "", ""]]
    rows = []
    if question.mean is not None:
        limits = f"{values.figure(question.least)} to {values.figure(question.most)}"
        rows.append([f"Mean {number(question.mean, 2)}, from {limits}", "", ""])
    tallies = list(question.answers.items())
    if len(tallies) > _MOST_ANSWERS + 1:
        rest = tallies[_MOST_ANSWERS:]
        others = (f"{len(rest):,} other answers", sum(times for _, times in rest))
        tallies = [*tallies[:_MOST_ANSWERS], others]
    for answer, times in tallies:
        shown = answer if len(answer) <= _LONGEST_ANSWER else f"{answer[:_LONGEST_ANSWER]}…"
        share = f"{times / question.answered:.0%}" if question.answered else "–"
        rows.append([shown, number(times), share])
    return rows
