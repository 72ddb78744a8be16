"""What the biologist settles for the season's results, and the wording of letters."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from db.records import Species
from fieldapp.analysis import snapshot
from fieldapp.protocol import templates
from fieldapp.reports.season_tables import METHODS
from fieldapp.setup import edit
from fieldapp.ui.kit.fields import ChoiceField, DateField, ProseField, length_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.setup.forms import setting_field
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.season.results import Choices


def choices(next_year: Path | None) -> "Choices":
    from fieldapp.season.results import Choices

    return Choices(next_year=snapshot.read(next_year) if next_year else None)


def assumptions_form(owner: Workspace, species: Species) -> None:
    survey, setup = owner.survey, owner.survey.setup
    number = partial(setting_field, setup.settings)
    fields = [
        length_field(
            "growth", f"{species.code} growth a month", species.monthly_growth, setup.units
        ),
        number("growth_starts", "Growth starts in month"),
        number("growth_months", "Months of growth"),
        DateField("ends", "Marking ended on", setup.info.marking_ends, required=False),
        number("summer_gap_days", "Or else at a gap of over (days)"),
        ChoiceField("single_method", "Single-census form", METHODS, setup.settings.single_method),
        number("default_tag_loss", "Default tag loss, as a share"),
        number("tag_loss_sample", "Used below (marked fish)"),
        number("single_min_recaptures", "Fewest recaptures"),
        number("length_class", f"Length class ({setup.units.length})"),
        number("census_accuracy", "Estimate wanted within"),
        number("return_match_days", "Angler and clerk may differ (days)"),
    ]

    def save(given: Values) -> None:
        grown = species._replace(monthly_growth=given.pop("growth"))
        info = setup.info._replace(marking_ends=given.pop("ends"))
        edit.save_assumptions(survey, grown, info, setup.settings._replace(**given))

    Form(
        owner.shell,
        owner,
        "Assumptions",
        fields,
        save,
        intro="Growth is that of fish just under legal size. Lifts after marking ended are summer "
        "netting: they join the second sample, and leave the daily table.",
    )


def wording_form(owner: Workspace) -> None:
    old = owner.survey.setup.settings
    Form(
        owner.shell,
        owner,
        "Letter and voucher",
        [ProseField("letter", "Letter", old.letter), ProseField("voucher", "Voucher", old.voucher)],
        lambda given: edit.save_settings(owner.survey, old._replace(**given)),
        columns=2,
        intro=(
            "Tab leaves a box. These are filled in: "
            f"{' '.join(f'{{{name}}}' for name in templates.NAMES)}"
        ),
    )
