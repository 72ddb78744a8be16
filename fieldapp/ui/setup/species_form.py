"""The form for a species, where its relation between total and fork length can be fitted."""

from db.records import Species
from fieldapp.protocol.fields.record_field import named
from fieldapp.protocol.fields.setup import SPECIES
from fieldapp.survey.setup import edit, lengths
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import TextField, yearly_day_field
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.kit.parts import shortcut
from fieldapp.ui.kit.record_fields import record_fields
from fieldapp.ui.workspace import Workspace

_RELATION = named(SPECIES, "total_from_fork")


def species_form(owner: Workspace, species: Species | None) -> None:
    survey, shell = owner.survey, owner.shell
    old = species or Species(id="", code="", name="")
    notes: list[str] = []

    def fit() -> None:
        shell.busy("Fitting the relation", lambda _: lengths.fit(survey, old), show_fit)

    def show_fit(fitted: lengths.Fit) -> None:
        Form(
            shell,
            owner,
            f"Total and fork length of {old.name.lower()}",
            fields=[],
            save=lambda _: relation.line.setText(str(fitted.relation)),
            verb="Take it",
            intro="\n\n".join([*fitted.lines, "Nothing changes until the species is saved."]),
            then=relation.setFocus,
        )

    def save(answers: Values) -> None:
        notes.append(edit.save_species(survey, old._replace(**answers)))

    fit_button = Button("Fit from fish", fit, "Ctrl+R", focus=False)
    relation = TextField(
        _RELATION.name,
        f"{_RELATION.label}: give a ({survey.setup.units.length}), b",
        old.total_from_fork,
        fit_button,
        example=_RELATION.example,
    )
    instead = {relation.name: relation.wide(_RELATION.span)}
    for name in ("season_opens", "season_closes"):
        instead[name] = yearly_day_field(name, named(SPECIES, name).label, getattr(old, name))
    fields = record_fields(old, SPECIES, survey.setup, instead=instead)
    form = Form(
        shell,
        owner,
        old.name or "New species",
        fields,
        save,
        columns=4,
        then=lambda: shell.notify(" ".join(notes)),
    )
    shortcut(form, fit_button.hint, fit_button.click)
