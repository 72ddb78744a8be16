"""Each reader's age for a sample, and the ages that are chosen for a catch curve."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from db.records import AgeReading, CurveAges, Fish, Record, derived_id
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.protocol.ages import age_list, age_words
from fieldapp.rules.ages import age_in_range
from fieldapp.rules.findings import Finding
from fieldapp.rules.fish import override
from fieldapp.survey.open_survey import Survey


def annuli_of(text: str, age: int | None, number: Callable[[str], float] = values.number) -> str:
    """Check the distances measured along a structure, and return them as they are stored.

    They are millimetres to each annulus and then to the edge. In spring the edge may be the last
    annulus, so there are as many as the age, or one more.
    """
    radii = [number(part) for part in re.split(r"[\s;]+|, ", text.strip()) if part]
    if radii and (age is None or len(radii) - age not in (0, 1)):
        raise InputError(
            f"{values.plural(len(radii), 'distance')} cannot go with that age. Give one for each "
            "annulus, and then the edge if it lies beyond the last.",
            "annuli",
        )
    if any(inner >= outer for inner, outer in pairwise([0, *radii])):
        raise InputError("Each distance is from the origin, so they must rise.", "annuli")
    return " ".join(map(values.figure, radii))


def reading(fish: Fish, reader: str, age: int | None, annuli: str = "") -> AgeReading:
    """Make a reading. Its id comes from the fish and the reader, so it replaces their last."""
    if not values.folded(reader):
        raise InputError("Give the reader's name.", "reader")
    return AgeReading(
        id=derived_id("age", fish.id, values.folded(reader)),
        fish_id=fish.id,
        reader=reader,
        age=age,
        annuli=annuli,
    )


def save(
    survey: Survey, fish: Fish, reader: str, age: int | None, annuli: str, *, anyway: bool = False
) -> Finding | None:
    """Check and save one reader's age for a fish, with any distances as they were typed.

    An implausible age is not saved unless `anyway`, and its finding is returned.
    """
    record = reading(fish, reader, age, annuli=annuli_of(annuli, age))
    records: list[Record] = [record]
    if finding := age_in_range(age, survey.setup.species.by_id[fish.species_id]):
        if not anyway:
            return finding
        records.append(override(record.id, finding))
    survey.commit(f"age sample {fish.sample}", records)
    return None


def curve(species_id: str, sex: str, ages: Iterable[int] = ()) -> CurveAges:
    """Make the record of a catch curve's ages. A species has one for each sex, or `all`."""
    return CurveAges(
        id=derived_id("curve", species_id, sex),
        species_id=species_id,
        sex=sex,
        ages=age_words(sorted(ages)),
    )


def curve_ages(survey: Survey, species_id: str, sex: str) -> list[int] | None:
    """Return the ages that have been chosen for a catch curve, or None if none have."""
    chosen = survey.store.get(CurveAges, curve(species_id, sex).id)
    return age_list(chosen.ages) if chosen else None


def choose_curve_ages(
    survey: Survey, species_id: str, sex: str, ages: Sequence[int] | None
) -> None:
    """Save the ages to put on a catch curve. None goes back to the default ages."""
    chosen = curve(species_id, sex, ages or ())
    if ages is not None:
        survey.commit("choose a catch curve's ages", [chosen])
    elif survey.store.get(CurveAges, chosen.id):
        survey.commit("reset a catch curve's ages", delete=[chosen])
