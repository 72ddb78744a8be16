"""A slip in the words that the crew reads."""

from fieldapp import values
from fieldapp.protocol.tag_notes import READ
from fieldapp.rules.slips import Slip


def cause(by: int) -> str:
    """Say what must have happened, for the tags to be this far from the record."""
    tags = "A tag was" if abs(by) == 1 else f"{abs(by)} tags were"
    return f"{tags} lost unnoticed." if by > 0 else f"{tags} recorded, but never used."


def fish_and_lifts(slip: Slip, numbers: range) -> str:
    """Count the fish that have these numbers and name their lifts, like: 9 fish (F01 on Apr 13)."""
    ledger = slip.ledger
    given = sorted(number for number in ledger.given if number in numbers)
    fish = {one.id: one for number in given for one in ledger.given[number]}
    lifts = list(dict.fromkeys(map(ledger.evidence.where, fish.values())))
    return f"{len(fish):,} fish ({values.listed(lifts, most=3)})" if fish else "no fish"


def where_it_began(slip: Slip) -> str:
    """Say how closely the start of a slip is known, and from what."""
    likely, printed = slip.likely_starts(), slip.ledger.series.printed
    span = f"at {printed(likely[0])}"
    if len(likely) > 1:
        span = f"between {printed(likely[0])} and {printed(likely[-1])}"
    if likely != slip.starts:
        return f"By the recaptures, it began {span}."
    if check := slip.ledger.notes.checks.get(slip.numbers.start):
        how = "read back" if check.event == READ else "typed or scanned"
        return f"It began {span}, since {check.tag} was {how} on {values.day_name(check.day)}."
    return f"It began {span}."


def recapture_notes(slip: Slip) -> dict[int, str]:
    """Return what recaptures say of each fish, by its recorded number."""
    notes = {}
    for clue in slip.clues():
        tag = slip.ledger.series.printed(clue.number)
        if clue.shows_slip:
            notes[clue.number - slip.by] = f"✖ {tag}"
        else:
            notes[clue.number] = f"✔ {tag}"
    return notes
