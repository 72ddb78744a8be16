"""The form of a model's inputs, in the survey's units."""

from collections.abc import Callable, Mapping

from fieldapp.calculators import form_texts, from_survey
from fieldapp.calculators.inputs import Input, InputText, Model, ModelInputs
from fieldapp.calculators.units import ModelUnits
from fieldapp.ui import files
from fieldapp.ui.kit.button import Button
from fieldapp.ui.kit.fields import ChoiceField, Field, TextField
from fieldapp.ui.kit.form import Form, Values
from fieldapp.ui.workspace import Workspace

_GREY = "A grey value is the survey's, or a default. Type over it to change it."
_SEVERAL = "To compare several values of an input, put spaces between them."


class ModelForm(Form):
    """Shows the survey's values and the defaults in grey, under whatever has been typed."""

    def __init__(
        self,
        owner: Workspace,
        model: Model,
        *,
        subject: str,
        typed: Mapping[str, str],
        supplied: Mapping[str, InputText],
        keep: Callable[[dict[str, str]], object],
    ) -> None:
        """`typed`, `supplied` and what is given to `keep` are all in the model's own units."""
        self._owner, self._model = owner, model
        self._typed, self._supplied, self._keep_typed = typed, supplied, keep
        self._units = ModelUnits(owner.survey.setup.units)
        fallbacks = {one.name: one.default for one in model.inputs}
        fallbacks |= {name: one.text for name, one in supplied.items()}
        self._grey = form_texts.for_form(model.inputs, fallbacks, self._units)
        self._opened_with = form_texts.for_form(model.inputs, {**fallbacks, **typed}, self._units)
        super().__init__(
            owner.shell,
            owner,
            f"Inputs for {subject}",
            fields=list(map(self._field, model.inputs)),
            save=self._save_inputs,
            verb="Run",
            columns=4 if len(model.inputs) > 12 else 3,
        )
        if method := self.fields.get("method"):
            method.changed.connect(self._follow_method)
        self._follow_method()

    def _follow_method(self) -> None:
        """Ask only for what the chosen method reads, and say what that is."""
        model = self._model
        method = self.fields["method"].value() if "method" in self.fields else ""
        for one in model.inputs:
            if one.methods:
                self.ask_for(one.name, wanted=method in one.methods)
        hints = [model.method_help.get(method) or _GREY, model.symbols]
        if any(one.kind == "numbers" for one in model.inputs):
            hints.insert(1, _SEVERAL)
        self.intro.setText(" ".join(hints))

    def _field(self, one: Input) -> Field:
        label, grey = one.label_in(self._units), self._grey.get(one.name, "")
        typed = self._opened_with.get(one.name, "") if one.name in self._typed else ""
        if one.kind == "choice":
            choices = {choice: one.choice_label(choice) for choice in one.choices}
            return ChoiceField(one.name, label, choices, typed or grey)
        if one.kind != "file":
            return TextField(one.name, label, typed, example=grey)

        def browse() -> None:
            if paths := files.ask_to_open(
                self._owner, label, "Tables (*.csv *.tsv *.xlsx *.xls *.ods)"
            ):
                field.line.setText(str(paths[0]))

        field = TextField(one.name, label, typed, Button("Browse…", browse))
        return field

    def _save_inputs(self, answers: Values) -> None:
        on_show = self._grey | {name: text for name, text in answers.items() if text}
        typed = {}
        for one in self._model.inputs:
            name = one.name
            if name not in answers or name not in on_show:
                continue
            # An intercept's conversion depends on its slope, so the two are settled together.
            together = [name, one.slope] if one.slope else [name]
            if all(on_show.get(each) == self._grey.get(each) for each in together) and (
                name in self._supplied or not answers[name]
            ):
                continue
            is_unchanged = all(on_show.get(n) == self._opened_with.get(n) for n in together)
            if is_unchanged and name in self._typed:
                typed[name] = self._typed[name]  # not rounded to what the form shows
            else:
                typed[name] = form_texts.for_model(one, on_show, self._units)
        # Made only to be checked: a bad input raises here, and keeps the form open.
        ModelInputs(self._model.inputs, from_survey.under(typed, self._supplied))
        self._keep_typed(typed)
