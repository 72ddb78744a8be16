"""The fields of a note on a tag."""

from fieldapp.protocol.fields.choices import Choice
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import Date, Tag, Whole
from fieldapp.protocol.tag_notes import DOUBT, LOST, READ, TYPED

MOST_SLIP = 25  # a tag that is further than this from the proposed one was more likely misread

_EVENT = Choice(
    "tag event",
    {LOST: "Lost or spoilt", READ: "Read back", TYPED: "Typed or scanned", DOUBT: "In doubt"},
)
TAG_NOTE = (
    RecordField("day", "Date", Date(), heading="date", meaning="Day of the event", required=True),
    RecordField("tag", "Tag", Tag(), meaning="The tag, or the first in doubt", required=True),
    RecordField(
        "event",
        "What happened",
        _EVENT,
        heading="tag_event",
        meaning=(
            "lost (or spoilt); read (back, as the next to be used); typed (or scanned, as it was "
            "applied); or doubt (it is not known which fish wears which of these tags)"
        ),
        required=True,
    ),
    RecordField(
        "last_tag", "Last tag", Tag(), heading="last_in_doubt", meaning="The last tag in doubt"
    ),
    RecordField(
        "slip",
        "Slip",
        Whole(-MOST_SLIP, MOST_SLIP),
        meaning="What is to be added to the numbers in doubt, from wherever the slip began",
    ),
)
