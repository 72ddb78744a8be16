"""What a check reports."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "prompt"]

SEVERITY: dict[str, Severity] = {
    "length-impossible": "error",
    "tag-duplicate": "error",
    "recapture-species": "error",
    "recapture-after-death": "error",
    "recapture-before-marking": "error",
    "date-outside-survey": "warning",
    "tag-unknown": "warning",
    "recapture-length": "warning",
    "recapture-sex": "warning",
    "length-unusual": "warning",
    "lift-duplicate": "warning",
    "tag-sublegal": "warning",
    "tag-missing": "warning",
    "tag-wrong-size": "warning",
    "tag-out-of-series": "warning",
    "length-missing": "warning",
    "sex-unlikely": "warning",
    "repeated-entry": "warning",
    "lift-position": "warning",
    "lift-duration": "warning",
    "tag-lost": "prompt",
    "take-structure": "prompt",
    "subsample-full": "prompt",
    "reward-ratio": "prompt",
    "series-low": "prompt",
}
RANK = {code: rank for rank, code in enumerate(SEVERITY)}  # worst first


class Fix(NamedTuple):
    """A likely correction: give one field of the record this value."""

    label: str
    field: str
    value: object


class Finding(NamedTuple):
    code: str
    message: str
    field: str | None = None  # the doubtful value
    fixes: tuple[Fix, ...] = ()

    @property
    def severity(self) -> Severity:
        return SEVERITY[self.code]
