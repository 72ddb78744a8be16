"""The window's words for what the command line calls by the names of fields and options."""

import re

from fieldapp.exchange.reading.headings import spread_of
from fieldapp.exchange.reading.options import IGNORE, OWN, OWN_OF_LIFT
from fieldapp.protocol.calendar import MODES
from fieldapp.protocol.setup import Setup

KIND_LABELS = {
    "catch": "fish caught",
    "lifts": "lifts or runs",
    "interviews": "interviews",
    "interview_catch": "interviews' catch",
    "creel_fish": "fish examined at interviews",
    "counts": "counts of anglers or boats",
    "periods": "creel periods",
    "spearing": "nights of spearing",
    "ages": "age readings",
    "years": "series by year",
    "choices": "choices for the analysis",
}
_UNITS = {"in": "inches", "mm": "millimetres", "cm": "centimetres"}
# A field that is not here is called by its own name.
_FIELD_LABELS = {
    IGNORE: "leave it out",
    OWN: "keep it as one of the protocol's own fields",
    OWN_OF_LIFT: "keep it as an own field of the lift",
    **{f"length_{unit}": f"total length in {word}" for unit, word in _UNITS.items()},
    **{f"fork_length_{unit}": f"fork length in {word}" for unit, word in _UNITS.items()},
    "weight_g": "weight in grams",
    "weight_kg": "weight in kilograms",
    "weight_lb": "weight in pounds",
    "weight_oz": "weight in ounces",
    "water_f": "water temperature in °F",
    "water_c": "water temperature in °C",
    "distance_km": "distance in kilometres",
    "distance_miles": "distance in miles",
    "site": "site or net",
    "nights": "nights set",
    "minutes": "minutes fished",
    "seconds": "seconds fished",
    "effective": "whether the net fished properly",
    "set_date": "date the net was set",
    "lift": "lift's number, within its site and day",
    "lift_key": "lift's own ID",
    "fish_key": "fish's own ID",
    "lift_comment": "comment on the lift",
    "lift_finished": "whether the lift was finished",
    "count": "number counted",
    "tag": "tag, whether new or recaptured",
    "tag_seen": "tag that the fish came with",
    "tag_applied": "tag that the crew put on",
    "second_tag_seen": "second tag that the fish came with",
    "second_tag_applied": "second tag that the crew put on",
    "tag_lost": "whether it had lost a tag",
    "clip": "clip, whether new or recaptured",
    "clip_seen": "clip that the fish came with",
    "clip_applied": "clip that the crew made",
    "recapture": "whether it was a recapture",
    "dead": "whether it died",
    "net_count": "number of nets",
    "count_males": "number of males",
    "count_females": "number of females",
    "count_unsexed": "number of unknown sex",
    "count_unmarked": "number unmarked",
    "count_recaptures": "number of recaptures, besides the others",
    "count_unmeasured": "number not measured, besides the others",
    "of_which_recaptures": "how many of them were recaptures",
    "of_which_dead": "how many of them died",
    "sample": "ageing sample's number",
    "interview": "interview's number",
    "party": "party's number",
    "party_size": "anglers in the party",
    "whole_party": "whether the row is a whole party",
    "mode": "mode: boat, shore or ice",
    "section": "section of the lake",
    "complete": "whether the trip was complete",
    "target": "species sought",
    "angler_hours": "hours of all the party's anglers together",
    "harvested": "fish kept",
    "released": "fish released",
    "caught": "fish caught, kept or not",
    "first": "first tag",
    "last": "last tag",
    "day": "day of the month",
    "cpe": "catch per effort",
}
# What to do in the window, in place of each phrase that names an option. The first to fit is used.
_INSTEAD = (
    (r",? or with --kind shoreline", ""),
    (r"Correct them, or leave them out with --skip-bad-rows\.", ""),
    (r"--add-species adds every unknown name", "Options can add every unknown species"),
    (r"give --add-deleted", "choose that under Options"),
    (r"give --set (\w+)=[A-Z]+\b", r"give the \1 under Options"),
    (r"give --set (\w+)=(\w+)", r"give \2 as the \1 under Options"),
    (r"with --map COLUMN=\w+", "under Columns"),
    (r"give --bare-rows \w+", "say so under Options"),
    (r"give --encoding", "choose the encoding under Options"),
    (r"with --(decimal|sheet)", "under Options"),
    (r"left out by --where", "left out by the choice of rows"),
    (r"left out by --code", "left out by their codes"),
    (r" for --where to choose by", " to choose rows by"),
)
_OPTION = (
    r"--(map|set|code|where|kind|blanks|sheet|encoding|decimal|times|lookalikes|recipe|species|by"
    r"|date-order|add-\w+|bare-rows|rows-are|on-difference|skip-bad-rows)\b"
)


def in_window_words(text: str) -> str:
    """Reword a message that names options. A sentence that still names one is left out."""
    for phrase, instead in _INSTEAD:
        text = re.sub(phrase, instead, text)
    sentences = re.split(r"(?<=[.?]) (?=[A-Z-])", text)
    return " ".join(one for one in sentences if not re.search(_OPTION, one)).strip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def kind_label(kind: str) -> str:
    return KIND_LABELS.get(kind, kind.replace("_", " "))


def field_label(name: str, setup: Setup) -> str:
    """Return what a column holds in plain words, given its field or a name like harvested:WAE."""
    if name in _FIELD_LABELS:
        return _FIELD_LABELS[name]
    if spread := spread_of(name):
        stem, subject = spread
        species = setup.species.get(subject)
        subject = species.name if species else MODES.get(subject, subject)
        return f"{field_label(stem, setup)}: {subject}"
    return name.replace("_", " ")
