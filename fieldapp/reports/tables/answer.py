"""The answer that goes above a page's tables."""

from typing import NamedTuple


class Answer(NamedTuple):
    """A figure in words, and a sentence or two that say what it means."""

    figure: str
    meaning: str
    is_weak: bool = False  # it is shown as a warning
