"""What the letter and the voucher for a tag return say."""

import datetime as dt
from collections.abc import Sequence

from db.records import Contact, Fish, TagReturn
from fieldapp import values
from fieldapp.protocol import templates
from fieldapp.protocol.settings import Settings
from fieldapp.protocol.units import Units
from fieldapp.rules.evidence import SEXES, Evidence
from fieldapp.values import long_date


def text_of(kind: str, words: dict[str, str], settings: Settings) -> str:
    """Fill in the protocol's template for a `letter` or a `voucher`."""
    template = settings.letter if kind == "letter" else settings.voucher
    return templates.filled(template, words)


def words_for(
    returned: TagReturn,
    contact: Contact,
    history: Sequence[Fish],
    evidence: Evidence,
    *,
    dated: dt.date,
) -> dict[str, str]:
    """Return the text for each of `templates.NAMES`. `history` is the fish's captures, in order."""
    setup = evidence.setup
    first = history[0]
    return {
        "angler": contact.name,
        "address": "\n".join(part.strip() for part in contact.address.split(";")),
        "today": long_date(dated),
        "lake": setup.info.lake,
        "tag": returned.tag,
        "species": evidence.species(first).name.lower(),
        "sex": SEXES[first.sex],
        "tagged_on": long_date(evidence.day(first)),
        "tagged_at": _site_name(first, evidence),
        "tagged_length": _length_words(first.length, setup.units)
        if first.length
        else "not measured",
        "caught_on": long_date(returned.day),
        "story": _story(returned, history, evidence),
        "reward": f"${setup.settings.reward_dollars:,.2f}",
        "number": f"{setup.info.year}-{returned.tag}",
    }


def _story(returned: TagReturn, history: Sequence[Fish], evidence: Evidence) -> str:
    """Tell the angler what is known of the fish, from its tagging until they caught it."""
    first, units = history[0], evidence.setup.units
    tagged_on = evidence.day(first)
    at_large = values.plural((returned.day - tagged_on).days, "day")
    where = f", at {returned.location}" if returned.location else ""
    sentences = [
        f"Our crew first handled this {evidence.sketch(first)} on {long_date(tagged_on)}, "
        f"at {_site_name(first, evidence)}.",
        f"You caught it {at_large} later{where}.",
    ]
    netted_on = sorted({evidence.day(fish) for fish in history})
    between = [long_date(day) for day in netted_on if tagged_on < day <= returned.day]
    if between:
        sentences.append(f"In between, we netted it again on {values.listed(between)}.")
    if returned.length and first.length and returned.length > first.length:
        growth = _length_words(returned.length - first.length, units)
        sentences.append(f"By your measure it had grown {growth}.")
    if units.is_fork and first.length:
        sentences.append(
            "We measure fork length (FL), from the snout to the fork of the tail. It is a little "
            "less than total length."
        )
    return " ".join(sentences)


def _length_words(length: int, units: Units) -> str:
    """Write a length for an angler, who would take it for a total length unless told."""
    if units.is_fork:
        return f"{units.digits(length)} {units.length} in fork length"
    return units.show(length)


def _site_name(fish: Fish, evidence: Evidence) -> str:
    return evidence.setup.sites[evidence.lifts[fish.lift_id].site_id].name
