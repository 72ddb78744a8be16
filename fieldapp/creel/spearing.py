"""The spearing census: each night's complete count, and a measured sample."""

import datetime as dt
from collections.abc import Sequence

from db import queries
from db.records import CreelFish, Record, Spearing, Species, derived_id, new_id
from fieldapp import values
from fieldapp.creel import line, records
from fieldapp.netting.bench import evidence_of
from fieldapp.rules.creel import check_examined
from fieldapp.rules.findings import Finding
from fieldapp.rules.fish import override, set_aside
from fieldapp.survey import Survey


def night_id(day: dt.date, species_id: str) -> str:
    return derived_id("spearing", str(day), species_id)


def tonight(survey: Survey, day: dt.date) -> list[tuple[Spearing, list[CreelFish]]]:
    nights = records.on_day(survey, Spearing, day)
    fish = sorted(
        queries.matching(survey.store, CreelFish, "spearing_id", [n.id for n in nights]),
        key=lambda f: -f.entered,
    )
    return [(night, [f for f in fish if f.spearing_id == night.id]) for night in nights]


def sample_findings(night: Spearing, measured: int) -> list[Finding]:
    if night.number is None:
        return [
            Finding(
                "creel-fish-count",
                "Fish were measured, but the night's count is missing. Type it after *.",
            )
        ]
    if measured > night.number:
        return [
            Finding(
                "creel-fish-count",
                f"{measured} fish were measured, but only {night.number} counted.",
            )
        ]
    return []


def enter(
    survey: Survey, day: dt.date, species: Species, text: str, *, keep: bool = False
) -> Sequence[Finding]:
    """Save `*25` as the count, or a line as a measured fish. Findings mean it was not saved."""
    key = night_id(day, species.id)
    night = survey.store.get(Spearing, key) or Spearing(key, day, species.id, None)
    name = species.name.lower()
    of_night = records.unkept_date_findings(survey, key, day)
    kept_date = [override(key, finding) for finding in of_night]
    if text.startswith("*"):
        counted = night._replace(number=values.whole(text[1:], 0, 99_999))
        if of_night and not keep:
            return of_night
        survey.commit(f"count speared {name}", [counted, *kept_date])
        return ()
    sample = queries.matching(survey.store, CreelFish, "spearing_id", [key])
    evidence = evidence_of(survey)
    blank = CreelFish(
        new_id(), None, key, species.id, max((f.entered for f in sample), default=0) + 1
    )
    fish = records.examined_fish(blank, line.examined(text, survey.setup.units), evidence)
    findings = check_examined(fish, day, evidence)
    if (of_night or findings) and not keep:
        return [*of_night, *findings]
    put: list[Record] = [
        set_aside(fish, findings, survey.setup),
        *(override(fish.id, f) for f in findings),
        *kept_date,
    ]
    survey.commit(
        f"add a speared {name}", put if survey.store.get(Spearing, key) else [night, *put]
    )
    return ()
