"""What the checks may ask about the rest of the survey."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from db.records import Fish, Lift, Species
from db.tag_key import tag_key
from fieldapp.protocol.setup import Setup

SEXES = {"M": "male", "F": "female", "U": "sex unknown"}


@dataclass(frozen=True)
class Evidence:
    """`with_tags` looks up by tag keys: in the file while typing, in memory for a whole survey."""

    setup: Setup
    lifts: Mapping[str, Lift]
    with_tags: Callable[[Sequence[str]], list[Fish]]

    def species(self, fish: Fish) -> Species:
        return self.setup.species.by_id[fish.species_id]

    def day(self, fish: Fish) -> dt.date:
        return self.lifts[fish.lift_id].day or dt.date.max

    def order(self, fish: Fish) -> tuple[dt.date, bool, int, str]:
        """Within a day the true order is unknown, except that a marking comes first."""
        return self.day(fish), fish.tag_seen is not None, fish.entered, fish.id

    def where(self, fish: Fish) -> str:
        return self.setup.lift_name(self.lifts[fish.lift_id])

    def sketch(self, fish: Fish) -> str:
        """For example: 16.5 in male walleye."""
        length = self.setup.units.show(fish.length) if fish.length else "unmeasured"
        sex = "" if fish.sex == "U" else f" {SEXES[fish.sex]}"
        return f"{length}{sex} {self.species(fish).name.lower()}"

    def history(self, tag: str, leave_out: str = "") -> list[Fish]:
        """Every capture of the fish that wears a tag, oldest first, across any retagging."""
        found: dict[str, Fish] = {}
        asked: set[str] = set()
        keys = {tag_key(tag)}
        while keys:
            asked |= keys
            found |= {f.id: f for f in self.with_tags(sorted(keys)) if f.id != leave_out}
            linked = (f for f in found.values() if f.tag_seen and f.tag_applied)
            keys = {tag_key(t) for f in linked for t in (f.tag_seen, f.tag_applied) if t} - asked
        return sorted(found.values(), key=self.order)

    def markings(self, key: str, leave_out: str = "") -> list[Fish]:
        """The captures at which a tag was applied. More than one is an error."""
        found = [
            fish
            for fish in self.with_tags([key])
            if fish.tag_applied and fish.id != leave_out and tag_key(fish.tag_applied) == key
        ]
        return sorted(found, key=self.order) if len(found) > 1 else found
