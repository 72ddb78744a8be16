"""The keys of the two field workspaces, for the screen and for a printed card."""

from typing import TYPE_CHECKING

from db.records import Fish
from fieldapp.entry.own_keys import how_to_type
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import Units
from fieldapp.reports.tables.grid import Grid

if TYPE_CHECKING:
    from fieldapp.reports.documents.document import Document


def key_groups(units: Units) -> dict[str, list[tuple[str, str]]]:
    """List what to type and press in Netting, with each one's meaning, under headings."""
    typed, meant = ("420", "420 mm") if units.is_metric else ("165", "16.5 in")
    return {
        "Type a fish, then Enter": [
            (f"{typed}+", f"{meant} male; − is female; neither is unknown"),
            (f"{typed}+/4417", "recapture wearing tag 4417"),
            (f"{typed}+/", "recapture with the clip and no tag"),
            (f"{typed}+t4420", "apply tag 4420, not the one proposed"),
            (f"{typed}+d", "dead; k is kept"),
            (f"{typed}+n", "released with no mark; x is clipped only"),
            (f"{typed}+/9001c", "an older tag, with this survey's clip"),
            (f"{typed}+s", "take a numbered age structure"),
            (f"{typed}+w2", f"weighs 2 {units.weight}"),
            (f"{typed}+#scar", "with a note"),
            ("*25", "25 fish, counted and not measured"),
            ("nop", "change species, by code or name"),
            ("**12", "correct the last 12 fish at once"),
            ("**3-14", "or fish 3 to 14; Shift+↓ also ticks"),
            ("..417", "read back the next tag; ..− if it is lost"),
        ],
        "Keys": [
            ("F1 to F8", "species"),
            ("F9", "swap reward and non-reward tags"),
            ("Ins", "the next tag is lost or spoilt"),
            ("F10", "take an age structure from the last fish"),
            ("F12", "save a fish anyway, despite its warning"),
            ("Alt+1 to 3", "take a suggested correction"),
            (".+ .00 .− .01", "for a held fish: save anyway, correct, discard, or suggestion 1"),
            ("↓ ↑", "choose a fish; Enter edits, Delete deletes"),
            ("Esc", "clear the line, and any ticks"),
            ("Ctrl+Z, Ctrl+Y", "undo and redo"),
            ("Ctrl+E", "edit the lift"),
            ("Ctrl+F", "finish the lift"),
            ("Ctrl+B", "back to the nets, leaving the lift open"),
            ("Ctrl+T", "sunlight or night theme"),
        ],
    }


def netting_key_groups(setup: Setup) -> dict[str, list[tuple[str, str]]]:
    """List the keys of Netting, with those that this survey's protocol adds."""
    typed = "420" if setup.units.is_metric else "165"
    added = [
        (field.key, f"{field.label}: {how_to_type(field)}")
        for field in own_fields(Fish, setup)
        if field.key
    ]
    for number, rule in enumerate(setup.settings.clips, 1):
        added.append((f"c{number}", f"came with the {rule['fin']} clip"))
    if setup.settings.second_tags:
        added.append((f"{typed}/12/13", "came with two tags; t12 t13 applies two"))
    if colour := next((one.record.colour for one in setup.series if one.record.colour), ""):
        added.append((f"{typed}/{colour[0].lower()}12", f"came with {colour} tag 12"))
    groups = key_groups(setup.units)
    if added:
        groups["This protocol adds"] = added
    return groups


def creel_key_groups(units: Units) -> dict[str, list[tuple[str, str]]]:
    """List what to type and press in Creel, with each one's meaning, under headings."""
    typed = "420" if units.is_metric else "165"
    return {
        "An interview, with Enter after each": [
            ("2", "anglers in the party"),
            ("630", "when they started"),
            ("1415", "until when; nothing for now; add + if finished"),
            ("2+3−", "this angler kept 2 and released 3"),
            (typed, "a kept fish's length; it has no mark"),
            (f"{typed}/4417", "with tag 4417; / alone is the clip"),
            (f"−{typed}", "a released fish's length"),
            ("bluegill", "a species with no key, by its name or code"),
            ("#windy", "a note"),
            ("Enter", "on an empty line saves the angler"),
        ],
        "Keys": [
            ("F1 to F8", "the target, or the species of what you type next"),
            ("*", "they are fishing for anything"),
            ("F9, F10", "mode; bait"),
            ("Ctrl+G", "section"),
            ("Ctrl+R", "an angler refused"),
            ("Ctrl+E", "edit this angler's trip"),
            ("F12", "save an interview anyway, despite its warning"),
            ("Backspace", "take back the last line, or go back"),
            ("← →", "choose a value on the card, to change it"),
            ("↑", "open the party's angler before this one"),
            ("Esc", "leave the rest of the party"),
            ("F1 to F4", "in Counts, add one; with Shift, take one off"),
            ("Alt+N", "go to the count that is due"),
            ("PgUp, PgDn", "another day"),
        ],
    }


def key_card(setup: Setup) -> "Document":
    from fieldapp.reports.documents.document import fill

    def grids(groups: dict[str, list[tuple[str, str]]]) -> list[Grid]:
        return [Grid(title, headings=(), rows=keys, left=2) for title, keys in groups.items()]

    cards = {
        "Netting": grids(netting_key_groups(setup)),
        "Creel": grids(creel_key_groups(setup.units)),
    }
    return fill("keys.html", "fieldapp key card", simulated="", cards=cards)
