"""What the biologist settles for the season's results, and the wording of letters."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from db.records import Species
from fieldapp.protocol import templates
from fieldapp.protocol.typed_dates import in_year
from fieldapp.reports.tables.season_tables import METHODS
from fieldapp.survey import snapshot
from fieldapp.survey.setup import edit
from fieldapp.ui.kit.fields import (
    ChoiceField,
    DateField,
    ProseField,
    TextField,
    length_field,
    yes_no_field,
)
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.setup.forms import setting_field
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.results.season.results import SeasonChoices


def choices(next_year: Path | None) -> "SeasonChoices":
    """Return what the season's results need beyond the survey: next year's file, if any."""
    from fieldapp.results.season.results import SeasonChoices

    return SeasonChoices(next_year=snapshot.read(next_year) if next_year else None)


def assumptions_form(owner: Workspace, species: Species) -> None:
    survey, setup = owner.survey, owner.survey.setup
    number = partial(setting_field, setup.settings)
    fields = [
        length_field(
            "growth", f"{species.code} growth a month", species.monthly_growth, setup.units
        ),
        number("growth_starts", "Growth starts in month"),
        number("growth_months", "Months of growth"),
        DateField(
            "ends",
            "Marking ended on",
            setup.info.marking_ends,
            required=False,
            year_of=in_year(setup.info.year),
        ),
        number("summer_gap_days", "Or else at a gap of over (days)"),
        ChoiceField("single_method", "Single-census form", METHODS, setup.settings.single_method),
        number("default_tag_loss", "Default tag loss, as a share"),
        number("tag_loss_sample", "Used below (marked fish)"),
        number("single_min_recaptures", "Fewest recaptures"),
        number("length_class", f"Length class ({setup.units.length})"),
        number("census_accuracy", "Estimate wanted within"),
        number("return_match_days", "Angler and clerk may differ (days)"),
    ]

    def save(answers: Values) -> None:
        grown = species._replace(monthly_growth=answers.pop("growth"))
        info = setup.info._replace(marking_ends=answers.pop("ends"))
        edit.save_assumptions(survey, grown, info, setup.settings._replace(**answers))

    Form(
        owner.shell,
        owner,
        "Assumptions",
        fields=fields,
        save=save,
        intro="Growth is that of fish just under legal size; left empty, it comes from the ages. "
        "Lifts after marking ended are summer netting: they join the second sample, and leave "
        "the daily table.",
    )


def ageing_form(owner: Workspace, species: Species) -> None:
    survey, setup = owner.survey, owner.survey.setup
    number, unit = partial(setting_field, setup.settings), setup.units.length_symbol
    averages = f"State average {species.code} lengths, as age: {unit}"
    fields = [
        number("age_readers", "Readers who must agree"),
        number("average_ages_from", "Average three readings from age"),
        number("average_ages_within", "If within this share of their mean"),
        number("least_aged", "Fewest aged, for the growth index"),
        number("most_key_gap", "Share allowed in gaps of the key"),
        yes_no_field("growth_origin", "Add the origin to fits", setup.settings.growth_origin),
        number("intercept_fish_mm", "Biological intercept: fish (mm)"),
        number("intercept_structure_mm", "Biological intercept: structure (mm)"),
        number("longest_l_inf", f"Keep a fish's L∞ under ({unit})"),
        number("most_l_inf_cv", "And its CV under"),
        TextField("standard_lengths", averages, species.standard_lengths).wide(2),
    ]

    def save(answers: Values) -> None:
        changed = species._replace(standard_lengths=answers.pop("standard_lengths"))
        edit.save_assumptions(survey, changed, setup.info, setup.settings._replace(**answers))

    intro = (
        "The bundled intercept, 15 and 1.5 mm, is for muskellunge cleithra. Other structures "
        "need their own."
    )
    Form(owner.shell, owner, "Assumptions about ages", fields=fields, save=save, intro=intro)


def wording_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    placeholders = " ".join("{" + name + "}" for name in templates.NAMES)
    Form(
        owner.shell,
        owner,
        "Letter and voucher",
        fields=[
            ProseField("letter", "Letter", old.letter),
            ProseField("voucher", "Voucher", old.voucher),
        ],
        save=lambda answers: edit.save_settings(owner.survey, old._replace(**answers)),
        columns=2,
        intro=f"Tab leaves a box. These are filled in: {placeholders}",
    )
