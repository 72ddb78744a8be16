"""Undo and Redo in the window. A large change is taken back behind a bar of progress."""

from collections.abc import Callable

from fieldapp.survey.open_survey import Survey
from fieldapp.ui.shell import Shell

_MOST_AT_ONCE = 500  # records, which take about a third of a second


def undo(shell: Shell, survey: Survey) -> None:
    with shell.showing_errors():
        size = survey.size_of_next("undo")
        _revert(shell, survey.undo, size, title=f"Undoing: {survey.next_undo}", done="Undone")


def redo(shell: Shell, survey: Survey) -> None:
    with shell.showing_errors():
        size = survey.size_of_next("redo")
        _revert(shell, survey.redo, size, title=f"Redoing: {survey.next_redo}", done="Redone")


def _revert(shell: Shell, revert: Callable[..., str], size: int, *, title: str, done: str) -> None:
    def announce(label: str) -> None:
        shell.notify(f"{done}: {label}.")

    if size > _MOST_AT_ONCE:
        shell.busy(title, revert, announce)
    else:
        announce(revert())
