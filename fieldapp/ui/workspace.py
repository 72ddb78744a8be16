"""What every workspace has in common."""

from collections.abc import Sequence

from db.records import Edit
from fieldapp.survey import Survey
from fieldapp.ui.kit.parts import Pages
from fieldapp.ui.shell import Shell


class Workspace(Pages):
    """A page may set a `key_help` property, which the foot of the window then shows."""

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__()
        self.shell, self.survey = shell, survey
        survey.listeners.append(self.changed)

    @property
    def has_form(self) -> bool:
        return any(page and page.inherits("Form") for page in map(self.widget, range(self.count())))

    def changed(self, edits: Sequence[Edit]) -> None:
        """The survey has been written to, from here or from another workspace."""

    def shut(self) -> None:
        """The survey is about to close."""
