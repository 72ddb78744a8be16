"""What a check reports."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "prompt"]

# Worst first.
_CHECKS: dict[str, tuple[Severity, str]] = {
    "work-missing": ("error", "Saved work is missing"),
    "merge-conflict": ("error", "Laptops disagree"),
    "twins-deleted": ("error", "Both copies deleted"),
    "lift-twins": ("error", "Lift entered twice"),
    "lift-undated": ("error", "Fish in an unlifted net"),
    "series-overlap": ("error", "Tag series overlap"),
    "length-impossible": ("error", "Impossible length"),
    "tag-duplicate": ("error", "Tag used twice"),
    "recapture-species": ("error", "Species changed"),
    "recapture-after-death": ("error", "Caught after death"),
    "recapture-before-marking": ("error", "Caught before tagging"),
    "harvested-twice": ("error", "Harvested twice"),
    "reward-twice": ("error", "Two vouchers for a tag"),
    "trip-times": ("error", "Impossible trip times"),
    "date-outside-survey": ("warning", "Date outside survey"),
    "date-in-future": ("warning", "Date yet to come"),
    "night-unsure": ("warning", "Run after midnight"),
    "record-unproved": ("warning", "Recovered from damage"),
    "changed-after-sign-off": ("warning", "Changed since sign-off"),
    "net-overdue": ("warning", "Net overdue"),
    "tag-unknown": ("warning", "Unknown tag"),
    "recapture-length": ("warning", "Length changed"),
    "recapture-sex": ("warning", "Sex changed"),
    "length-unusual": ("warning", "Unusual length"),
    "lift-duplicate": ("warning", "Net lifted twice"),
    "tag-sublegal": ("warning", "Tag on a short fish"),
    "tag-missing": ("warning", "Legal fish, no tag"),
    "tag-wrong-size": ("warning", "Wrong size of tag"),
    "tag-out-of-series": ("warning", "Tag out of order"),
    "length-missing": ("warning", "Not measured"),
    "fate-doubtful": ("warning", "Perhaps dead"),
    "tag-removed": ("warning", "Tag taken off"),
    "weight-unusual": ("warning", "Unusual weight"),
    "sex-unlikely": ("warning", "Unlikely sex"),
    "repeated-entry": ("warning", "Repeated length"),
    "lift-position": ("warning", "Doubtful position"),
    "lift-duration": ("warning", "Long set"),
    "creel-fish-count": ("warning", "More examined than kept"),
    "party-size": ("warning", "Party too small"),
    "return-duplicate": ("warning", "Return entered twice"),
    "interview-duplicate": ("warning", "Interview entered twice"),
    "sample-duplicate": ("warning", "Sample number used twice"),
    "count-duplicate": ("warning", "Counted twice"),
    "harvest-over-bag": ("warning", "Over the bag limit"),
    "harvest-out-of-season": ("warning", "Kept out of season"),
    "harvest-sublegal": ("warning", "Kept at an illegal size"),
    "trip-long": ("warning", "Long trip"),
    "schedule-mixed": ("warning", "Two schedules mixed"),
    "trip-short": ("warning", "Short trip"),
    "tags-unaccounted": ("warning", "Tags unaccounted for"),
    "lift-unfinished": ("prompt", "Lift not finished"),
    "net-still-set": ("prompt", "Net still set"),
    "tag-lost": ("prompt", "Lost tag"),
    "take-structure": ("prompt", "Age structure wanted"),
    "subsample-full": ("prompt", "Subsample full"),
    "reward-ratio": ("prompt", "Reward ratio"),
    "series-low": ("prompt", "Tags running low"),
}
SEVERITY = {code: severity for code, (severity, _) in _CHECKS.items()}
TITLES = {code: title for code, (_, title) in _CHECKS.items()}
RANK = {code: rank for rank, code in enumerate(_CHECKS)}


class Fix(NamedTuple):
    """A likely correction: give one field of the record this value."""

    label: str
    field: str
    value: object

    def offer(self, place: int) -> tuple[str, str]:
        """For a button: the value, and under it the key and the reason."""
        value, _, about = self.label.partition(": ")
        return f"{value}?", f"Alt+{place + 1}  {about}".strip()


class Finding(NamedTuple):
    code: str
    message: str
    field: str | None = None  # the doubtful value
    fixes: tuple[Fix, ...] = ()

    @property
    def severity(self) -> Severity:
        return SEVERITY[self.code]
