"""What every workspace has in common."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from db.records import Edit
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.kit.parts import Pages
from fieldapp.ui.shell import Shell

if TYPE_CHECKING:
    from fieldapp.ui.background import Background


class Workspace(Pages):
    """One of the window's five parts: a stack of pages, with any forms open on top.

    A page may set a `key_help` property, which the foot of the window then shows.
    """

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__()
        self.shell, self.survey = shell, survey
        survey.listeners.append(self.changed)

    @property
    def unsaved_work(self) -> str | None:
        """Words for an entry under way here that an undo could break, or None if there is none."""
        return "an open form" if self._forms() else None

    def _forms(self) -> list[QWidget]:
        # Asking Qt for the class by name saves importing the forms at start-up.
        pages = map(self.widget, range(self.count()))
        return [
            page for page in pages if page and (page.inherits("Form") or page.inherits("SlipPage"))
        ]

    @property
    def has_edited_form(self) -> bool:
        return any(form.property("edited") for form in self._forms())

    def keep_drafts(self) -> None:
        """Put whatever is half typed into the laptop's settings."""

    @cached_property
    def background(self) -> "Background":
        from fieldapp.ui.background import Background

        background = Background(self.shell, self.survey.path)
        self.survey.store.before_replacing.append(background.release_file)
        return background

    def show_tab(self, name: str) -> None:
        """Go to the tab of this name, in a workspace that has tabs."""
        raise NotImplementedError

    def open_record(self, record: object, field: str) -> None:
        """Show one of this workspace's records, ready to edit. `field` is any that is in doubt."""

    def changed(self, edits: Sequence[Edit]) -> None:
        """Follow a write to the survey, whether it was made here or in another workspace."""

    def shut(self) -> None:
        """Keep the drafts and stop all work, since the survey is about to close."""
        self.keep_drafts()
        if "background" in self.__dict__:  # or asking for it would start one
            self.background.shut()
