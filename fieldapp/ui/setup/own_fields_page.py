"""The list of the protocol's own fields, and the form for one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLayout

from db.own_values import PREFIX
from db.records import Fish
from fieldapp.protocol import wording
from fieldapp.protocol.fields import own
from fieldapp.protocol.settings import FREE_KEYS, OwnField
from fieldapp.protocol.setup import Setup
from fieldapp.survey.setup import own_fields
from fieldapp.survey.setup.own_fields import Declaration
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Field, TextField, number_field, yes_no_field
from fieldapp.ui.kit.form import Form, Values, save_unless_warned
from fieldapp.ui.kit.parts import Text, row, shortcut
from fieldapp.ui.kit.table import Column
from fieldapp.ui.setup.lists import EditableList
from fieldapp.ui.workspace import Workspace

_OWNERS = {owner: nouns.capitalize() for owner, (_, nouns) in wording.OWNER_NOUNS.items()}
_TYPES = {
    "choice": "Choice",
    "whole": "Whole number",
    "number": "Number",
    "text": "Text",
    "yes-no": "Yes or no",
}
_LARGEST = 1e11


def own_fields_page(owner: Workspace) -> None:
    page = EditableList(
        owner,
        title="Own fields",
        columns=(Column("Field", 3), Column("For", 1.6), Column("Holds", 4), Column("Use", 5)),
        cells=lambda declared: _cells(declared, owner.survey.setup),
        records=lambda: own_fields.declarations(owner.survey.setup.settings),
        form=_field_form,
        remove=partial(_remove, owner),
        empty="None yet. Add each column of your own sheet that the program lacks, such as a "
        "fish's maturity or a net's depth.",
    )
    page.add_below(_ready_made_row(owner, page))
    page.open_as_page()


def _ready_made_row(owner: Workspace, page: EditableList[Declaration]) -> QLayout:
    """Make a button for each ready-made question, which adds it as it stands."""

    def add(question: Declaration) -> None:
        survey = owner.survey
        _, nouns = wording.OWNER_NOUNS[question.owner]
        if any(one.id == question.id for one in own_fields.declarations(survey.setup.settings)):
            owner.shell.notify(f"{question.label} is in the list already.")
            return
        with owner.shell.showing_errors():
            own_fields.save(survey, None, question)
            page.refresh()
            owner.shell.notify(f"{question.label} is now asked in {nouns}. Ctrl+Z takes it out.")

    buttons = []
    for number, question in enumerate(own_fields.ready_made(), start=1):
        button = Button(f"Add {question.label.lower()}", partial(add, question), f"F{number}")
        button.setMinimumWidth(230)
        shortcut(page, f"F{number}", button.click)
        buttons.append(button)
    return row(Text("Ready-made creel questions", bold=True, wrap=False), *buttons, 1)


def _cells(declared: Declaration, setup: Setup) -> Sequence[str]:
    use = wording.field_use(declared.field)
    if declared.owner == "fish" and not declared.field.get("key"):
        keys = {field.name: field.key for field in own.own_fields(Fish, setup)}
        if key := keys.get(PREFIX + declared.name):  # the program has chosen one
            use.append(f"key {key}")
    holds = wording.field_values(declared.field)
    return declared.label, _OWNERS[declared.owner], holds, ", ".join(use)


def _remove(owner: Workspace, declared: Declaration) -> None:
    """Remove a field. If it has values, first say what becomes of them."""
    remove = partial(own_fields.remove, owner.survey, declared)
    notify = partial(owner.shell.notify, "Removed. Ctrl+Z brings it back.")
    count = own_fields.recorded(owner.survey, declared).total()
    if not count:
        remove()
        notify()
        return
    exported = "are still exported"
    if declared.field.get("personal"):
        exported = "are exported only with anglers' names,"
    Form(
        owner.shell,
        owner,
        f"Remove {declared.label}?",
        fields=[],
        save=lambda _: remove(),
        verb="Remove",
        intro=f"It has a value for {declared.records(count)}. Those values stay, and {exported} "
        f"in the column {declared.name}. Nobody will be asked for it again.",
        then=notify,
    )


def _items(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _fields(old: Declaration, setup: Setup) -> list[Field]:
    field = old.field
    choices = field.get("choices", [])
    shown = ", ".join(choices)

    def read_choices(text: str) -> list[str]:
        return choices if text == shown else _items(text)  # a file's choice may hold a comma

    def read_species(text: str) -> list[str]:
        return list(dict.fromkeys(setup.species.typed(name).code for name in _items(text)))

    def limit(name: str, label: str, value: float | None) -> Field:
        return number_field(name, label, value, -_LARGEST, _LARGEST, example="No limit").wide(2)

    keys = {"": "None"} | {key: key for key in FREE_KEYS}
    return [
        TextField("label", "Label", old.label, required=True, example="Like Maturity").wide(2),
        ChoiceField("owner", "Recorded for", _OWNERS, old.owner),
        ChoiceField("type", "Type", _TYPES, field["type"]),
        TextField(
            "choices",
            "Choices, with commas between",
            shown,
            parse=read_choices,
            blank=[],
            example="Like green, ripe, spent",
        ).wide(4),
        limit("least", "Least", field.get("least")),
        limit("most", "Most", field.get("most")),
        yes_no_field("required", "Required", field.get("required", False)),
        yes_no_field("carried", "Carried over to the next", field.get("carried", False)),
        yes_no_field("personal", "Personal: not exported", field.get("personal", False)),
        TextField("name", "Column's name in tables", old.name, example="From the label"),
        ChoiceField("key", "Key on the boat", keys, field.get("key", "")),
        TextField(
            "species",
            "Only for these species, with commas between",
            ", ".join(field.get("species", [])),
            parse=read_species,
            blank=[],
            example="Every species",
        ).wide(3),
    ]


def _declaration(answers: Values) -> Declaration:
    """Make a field from the form's answers, leaving out whatever is not asked or is the default."""
    field = OwnField(label=answers["label"], type=answers["type"])
    for name in ("least", "most"):
        if answers.get(name) is not None:
            field[name] = answers[name]
    for name in ("choices", "required", "carried", "personal", "species", "key"):
        if answers.get(name):
            field[name] = answers[name]  # type: ignore[literal-required]
    name = answers["name"] or own_fields.column_name(answers["label"])
    return Declaration(answers["owner"], name, field)


def _field_form(owner: Workspace, old: Declaration | None) -> None:
    survey = owner.survey
    blank = Declaration(owner="fish", name="", field=OwnField(type="choice"))

    def save(answers: Values) -> None:
        new = _declaration(answers)
        own_fields.settings_with(survey, old, new)  # so that an error comes before any warning
        warnings = own_fields.warnings_about(survey, old, new)
        save_unless_warned(partial(own_fields.save, survey, old, new), warnings, field=None)

    def ask_what_applies() -> None:
        kind, is_of_fish = form.fields["type"].value(), form.fields["owner"].value() == "fish"
        form.ask_for("choices", wanted=kind == "choice")
        form.ask_for("least", "most", wanted=kind in ("whole", "number"))
        form.ask_for("key", "species", wanted=is_of_fish)

    intro = (
        "A fish's field needs a key to be typed on the entry line. One that is required or carried "
        "over is given a key if you choose none."
    )
    if old and (count := own_fields.recorded(survey, old).total()):
        intro = (
            f"It has a value for {old.records(count)}. Whatever you change, those values stay, "
            "so the column's name is now fixed."
        )
    title = f"Field {old.label}" if old else "New field"
    fields = _fields(old or blank, survey.setup)
    form = Form(owner.shell, owner, title, fields, save, columns=4, intro=intro)
    for name in ("type", "owner"):
        form.fields[name].changed.connect(ask_what_applies)
    ask_what_applies()
