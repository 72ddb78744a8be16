"""What every workspace has in common."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from db.records import Edit
from fieldapp.survey import Survey
from fieldapp.ui.kit.parts import Pages
from fieldapp.ui.shell import Shell

if TYPE_CHECKING:
    from fieldapp.ui.background import Background


class Workspace(Pages):
    """A page may set a `key_help` property, which the foot of the window then shows."""

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__()
        self.shell, self.survey = shell, survey
        survey.listeners.append(self.changed)

    @property
    def unsaved(self) -> str | None:
        """What is under way here that an undo could pull the ground from under."""
        pages = map(self.widget, range(self.count()))
        return "an open form" if any(page and page.inherits("Form") for page in pages) else None

    @cached_property
    def background(self) -> "Background":
        from fieldapp.ui.background import Background

        return Background(self.shell, self.survey.path)

    def open_record(self, record: object) -> None:
        """Show one of this workspace's records, ready to edit."""

    def changed(self, edits: Sequence[Edit]) -> None:
        """The survey has been written to, from here or from another workspace."""

    def shut(self) -> None:
        """The survey is about to close."""
        if "background" in self.__dict__:
            self.background.shut()
