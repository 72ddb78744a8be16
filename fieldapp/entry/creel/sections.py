"""The lake's creel sections. Records carry a section's name, so renaming must move them too."""

from db.records import Count, Decline, Interview, MissedCount
from fieldapp import values
from fieldapp.errors import InputError
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import protocol


def _records_with_a_section(survey: Survey) -> list[Count | Interview | Decline | MissedCount]:
    store = survey.store
    return [*store.all(Count), *store.all(Interview), *store.all(Decline), *store.all(MissedCount)]


def in_use(survey: Survey) -> list[str]:
    """Return the sections that the protocol lists, and then any others that records have."""
    recorded = sorted({record.section for record in _records_with_a_section(survey)})
    return list(dict.fromkeys([*survey.setup.settings.sections, *recorded]))


def rename(survey: Survey, old: str, new: str) -> None:
    """Rename a section in the protocol and in its records. Another's name joins the two."""
    if not values.folded(new) or "," in new:
        raise InputError("A section needs a name, with no comma in it.", "new")
    # A name that differs from another section's only in case or spacing is that section's.
    others = (name for name in in_use(survey) if name != old)
    new = next((name for name in others if values.folded(name) == values.folded(new)), new)
    settings = survey.setup.settings
    names = list(dict.fromkeys(new if name == old else name for name in settings.sections))
    moved = [
        record._replace(section=new)
        for record in _records_with_a_section(survey)
        if record.section == old
    ]
    changed = protocol.changed_settings(survey, settings._replace(sections=names))
    if new != old:
        survey.commit(f"rename a section to {new}", [*moved, *changed])
