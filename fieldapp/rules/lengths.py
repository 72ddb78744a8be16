"""Checks of a fish's length, weight, sex and fate against its species."""

import re
from collections.abc import Sequence

from db.records import Fish, Species
from fieldapp.protocol.setup import Setup
from fieldapp.protocol.units import INCHES, METRIC, Units
from fieldapp.rules.findings import Finding, Fix

DEATH_WORDS = re.compile(r"\b(morts?|mortality|dead|died|doa|killed)\b", re.IGNORECASE)
_LONGEST = 10_000 * 100  # ten metres, for a species that has no limits of its own


def plausible(species: Species, length: int) -> bool:
    return (species.plausible_from or 1) <= length <= (species.plausible_to or _LONGEST)


def _meant(species: Species, length: int, units: Units) -> tuple[Fix, ...]:
    """Plausible lengths that a slipped decimal or the other unit would explain."""
    written = length / units.stored_per_length
    guesses = {length / 10: "", length * 10: ""}
    if units is INCHES:
        guesses |= {METRIC.stored(mm): f" ({mm:g} mm)" for mm in (written, written * 10)}
    else:
        guesses |= {
            INCHES.stored(inches): f" ({inches:g} in)" for inches in (written, written / 10)
        }
    middle = ((species.plausible_from or 0) + (species.plausible_to or 0)) / 2
    rounded = {round(guess / units.step) * units.step: note for guess, note in guesses.items()}
    likely = [guess for guess in rounded if plausible(species, guess)]
    likely.sort(key=lambda guess: abs(guess - middle) * (1.2 if rounded[guess] else 1))
    return tuple(Fix(units.show(guess) + rounded[guess], "length", guess) for guess in likely[:2])


def length_in_range(fish: Fish, species: Species, setup: Setup) -> Finding | None:
    length, units = fish.length, setup.units
    if length is None:
        return None
    possible = 0 < length <= (species.possible_to or _LONGEST)
    if possible and plausible(species, length):
        return None
    fixes = _meant(species, length, units)
    advice = f"Was it {fixes[0].label}?" if fixes else "Check the length and the species."
    name = species.name.lower()
    if not possible:
        message = f"No {name} is {units.show(length)} long. {advice}"
        return Finding("length-impossible", message, "length", fixes)
    way = "short" if length < (species.plausible_from or 0) else "long"
    message = f"{units.show(length)} is unusually {way} for {name}. {advice}"
    return Finding("length-unusual", message, "length", fixes)


def length_missing(fish: Fish, species: Species, setup: Setup) -> Finding | None:
    if fish.length is not None or species.role == "other":
        return None
    message = f"Every {species.name.lower()} should be measured. Add the length if you can."
    return Finding("length-missing", message, "length")


def weight_unusual(fish: Fish, species: Species, setup: Setup) -> Finding | None:
    if not (fish.weight_g and fish.length and plausible(species, fish.length)):
        return None
    condition = 1e11 * fish.weight_g / fish.length**3  # Fulton's K
    least, most = setup.settings.least_condition, setup.settings.most_condition
    # A scale that reads to 10 g says little about a minnow.
    if least <= condition <= most or (condition > most and fish.weight_g < 30):
        return None
    units = setup.units
    message = (
        f"{units.weight_digits(fish.weight_g)} {units.weight} is very "
        f"{'heavy' if condition > most else 'light'} for {units.show(fish.length)}. Check both."
    )
    return Finding("weight-unusual", message, "weight_g")


def death_in_comment(fish: Fish, species: Species, setup: Setup) -> Finding | None:
    if not fish.comment or fish.fate != "released" or not DEATH_WORDS.search(fish.comment):
        return None
    message = "The note suggests that this fish died, but it is recorded as released."
    return Finding("fate-doubtful", message, "fate", (Fix("Dead", "fate", "dead"),))


def sex_unlikely(fish: Fish, species: Species, setup: Setup) -> Finding | None:
    if fish.sex == "U":
        return None
    if not species.sexable:
        cause = f"{species.name} cannot be sexed at this season."
    elif fish.length and 0 < fish.length < (species.mature_from or 0):
        cause = f"{species.name} seldom mature below {setup.units.show(species.mature_from or 0)}."
    else:
        return None
    message = f"{cause} Record a sex only if gametes flowed."
    return Finding("sex-unlikely", message, "sex", (Fix("Sex unknown", "sex", "U"),))


def repeated_entry(fish: Fish, before: Sequence[Fish], setup: Setup) -> Finding | None:
    """`before` is the lift's fish up to this one. A true run is asked about once in each seven."""
    run, limit = 1, setup.settings.repeated_entries
    while fish.length and run <= len(before) and before[-run].length == fish.length:
        run += 1
    if not fish.length or run % limit:
        return None
    message = (
        f"{run} fish in a row are {setup.units.show(fish.length)}. Check for a stuck key or board."
    )
    return Finding("repeated-entry", message, "length")
