"""What the checks may ask about the rest of the survey."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from db.records import Fish, Lift, OlderTag, Species, TagNote
from db.tag_key import tag_key
from fieldapp.protocol.fish_tags import (
    older_tag_id,
    tags_applied,
    tags_seen,
    was_given,
    with_prefix,
)
from fieldapp.protocol.setup import Setup

SEXES = {"M": "male", "F": "female", "U": "sex unknown"}


@dataclass(frozen=True)
class Evidence:
    """A survey's setup, its lifts, and a way to find its tagged fish.

    `with_tags` returns the fish that were seen with, or given, a tag that has any of some keys. It
    reads the file while a crew types, and looks in memory when a whole survey is checked.
    """

    setup: Setup
    lifts: Mapping[str, Lift]
    with_tags: Callable[[Sequence[str]], list[Fish]]
    older_tags: Callable[[str], OlderTag | None] = lambda _: None  # by the record's id
    older_prefixes: Callable[[], Sequence[str]] = list  # such as the older tags' colours
    tag_notes: Callable[[], Iterable[TagNote]] = list

    def older_tag(self, tag: str) -> OlderTag | None:
        """Return what an earlier survey knew of a tag, if this one was started from that."""
        return self.older_tags(older_tag_id(tag))

    def tags_like(self, tag: str) -> list[str]:
        """Return each coloured or older tag, as printed, that a tag of no series could be."""
        keys = [tag, *(key for prefix in self.older_prefixes() for key in with_prefix(tag, prefix))]
        older = [found.tag for found in map(self.older_tag, keys) if found]
        return list(dict.fromkeys([*self.setup.coloured_tags_like(tag), *older]))

    def purpose(self, fish: Fish) -> str:
        return self.lifts[fish.lift_id].purpose or "marking"

    def species(self, fish: Fish) -> Species:
        return self.setup.species.by_id[fish.species_id]

    def day(self, fish: Fish) -> dt.date:
        """Return the day of a capture. One in a net that is still set comes after all others."""
        return self.lifts[fish.lift_id].day or dt.date.max

    def crew_id(self, fish: Fish) -> str | None:
        return self.lifts[fish.lift_id].crew_id

    def order(self, fish: Fish) -> tuple[dt.date, bool, int, str]:
        """Return the key that sorts captures by time.

        Within a day the true order is unknown, except that a marking comes before a recapture.
        """
        return self.day(fish), fish.tag_seen is not None, fish.entered, fish.id

    def where(self, fish: Fish) -> str:
        """Name a fish's lift, such as: F01 on Apr 12."""
        return self.setup.lift_name(self.lifts[fish.lift_id])

    def sketch(self, fish: Fish) -> str:
        """Describe a fish in a few words, such as: 16.5 in male walleye."""
        length = self.setup.units.show(fish.length) if fish.length else "unmeasured"
        sex = "" if fish.sex == "U" else f" {SEXES[fish.sex]}"
        return f"{length}{sex} {self.species(fish).name.lower()}"

    def history(self, tag: str, leave_out: str = "") -> list[Fish]:
        """Return every capture of the fish that wears a tag, oldest first, across any retagging.

        `leave_out` is the id of a capture to ignore, which is usually the one being checked.
        """
        captures: dict[str, Fish] = {}
        asked: set[str] = set()
        keys = {tag_key(tag)}
        while keys:
            asked |= keys
            for capture in self.with_tags(sorted(keys)):
                if capture.id == leave_out:
                    continue
                captures[capture.id] = capture
                if capture.tag_applied and (capture.tag_seen or capture.second_tag_applied):
                    # It was retagged or given two tags, so the others lead to more of its captures.
                    keys.update(map(tag_key, tags_seen(capture) + tags_applied(capture)))
            keys -= asked
        return sorted(captures.values(), key=self.order)

    def markings(self, key: str, leave_out: str = "") -> list[Fish]:
        """Return the captures at which a tag was applied. More than one is an error."""
        markings = [
            fish for fish in self.with_tags([key]) if fish.id != leave_out and was_given(fish, key)
        ]
        return sorted(markings, key=self.order) if len(markings) > 1 else markings


class FishFacts(NamedTuple):
    """What every check of a fish is given, besides the fish."""

    species: Species
    setup: Setup
    evidence: Evidence
    before: Sequence[Fish]  # the fish that were entered ahead of it in its lift
    sharing_sample: Sequence[Fish]  # any other fish that have its sample number
