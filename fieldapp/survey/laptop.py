"""This laptop's identity, its habits and its unsaved entries.

They stay out of the survey file, which gets copied. They are kept in `laptop.json`.
"""

import contextlib
import getpass
import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Unpack

from db import disk
from db.history import Author
from db.records import new_id
from fieldapp.survey import machine
from fieldapp.survey.place import Place

_READ_PAUSES = (0.05, 0.2, 0.5)  # seconds; a virus scanner can hold the file for a moment
# A file in which any of these settings has another type is taken to be spoilt.
_TYPES = {"id": str, "survey": str, "recent": list, "places": dict, "devices": dict}


def home() -> Path:
    """Return the folder of this laptop's settings."""
    if chosen := os.environ.get("FIELDAPP_HOME"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_data_path("fieldapp", appauthor=False)


def survey_folder() -> Path:
    """Return the folder that is offered for a new survey."""
    if os.environ.get("FIELDAPP_HOME"):
        return home() / "surveys"
    import platformdirs

    folder = platformdirs.user_documents_path() / "fieldapp"
    # Windows often keeps Documents in OneDrive, which is no place for a live survey.
    return Path.home() / "fieldapp" if machine.sync_client(folder) else folder


class Laptop:
    """The settings of this laptop, which are written as soon as they change.

    A laptop that cannot write its settings must still record fish, so nothing here raises. Instead
    `failure` says why the last write failed, and the next `remember` tries again.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home()
        self.failure = ""
        self.on_failure_changed: Callable[[], None] = lambda: None
        self._path = self.folder / "laptop.json"
        self._values: dict[str, Any] = {}
        self._unwritten: set[str] = set()  # the names of settings that the file does not have yet
        self._unwritten_places: set[str] = set()  # by the survey's origin
        self._notices: list[str] = []
        with contextlib.suppress(OSError):
            self._values = self._read()
        self._settle_identity()

    def _read(self) -> dict[str, Any]:
        """Return what the file holds. One that is spoilt is put aside, for it may hold fish."""
        try:
            content = self._read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return {}
        with contextlib.suppress(ValueError, RecursionError):
            values = json.loads(content)
            if _is_well_formed(values):
                return dict(values)
        aside = disk.unused_name(self._path, "unreadable")
        disk.replace(self._path, aside)
        self._notices.append(
            "This laptop's settings could not be read, and have been started afresh. Check the "
            f"crew in Setup. Any fish that were held or waiting are in {aside}."
        )
        return {}

    def _read_bytes(self) -> bytes:
        """Read the file, and wait a little for one that is locked."""
        # Once writing has failed, waiting at every fish would only slow the crew down.
        pauses = () if self.failure else _READ_PAUSES
        for pause in pauses:
            with contextlib.suppress(PermissionError):
                return self._path.read_bytes()
            time.sleep(pause)
        return self._path.read_bytes()

    def _settle_identity(self) -> None:
        """Give the laptop an id: a new one, if its settings were copied from another laptop."""
        here = machine.fingerprint(self.folder)
        if self.get("machine", here) != here:
            for origin, place in self.get("places", {}).items():
                place.pop("crew", None)
                place.pop("lift", None)
                self._unwritten_places.add(origin)
            self._notices.append(
                "This laptop's settings were copied from another, or it has been renamed. Check "
                "the crew and who is recording, in Setup."
            )
            self.remember(id=new_id(), machine=here)
        else:
            self.remember(id=self.get("id") or new_id(), machine=here)
        if self._notices:  # they are kept for the window, since a command may have run first
            self.remember(notices=[*self.get("notices", []), *self._notices])

    def take_notices(self) -> list[str]:
        """Return, once, what the user should be told about these settings."""
        notices = list(dict.fromkeys([*self.get("notices", []), *self._notices]))
        if notices:
            self._notices = []
            self.remember(notices=[])
        return notices

    @property
    def author(self) -> Author:
        """Who is recording, and on which laptop, as the history will name them."""
        return Author(self.get("recorder") or _login(), self.get("id"))

    @property
    def report_author(self) -> str:
        """The author of the last lake report, or else the recorder, if one has been named."""
        return str(self.get("report_author") or self.get("recorder") or "")

    def get(self, name: str, default: Any = None) -> Any:
        return self._values.get(name, default)

    def remember(self, **values: object) -> None:
        """Change some of the laptop's own settings, which are the same for every survey."""
        self._unwritten |= {name for name, value in values.items() if self.get(name) != value}
        self._values.update(values)
        self.write()

    def place(self, origin: str) -> Place:
        """Return a copy of where this laptop was in the survey that has this origin."""
        place: Place = self.get("places", {}).get(origin, {})
        return place.copy()

    def remember_place(self, origin: str, **changes: Unpack[Place]) -> None:
        """Change some keys of this laptop's place in a survey, and write it if it differs."""
        before = self.place(origin)
        after = before | changes
        if after != before:
            self._values.setdefault("places", {})[origin] = after
            self._unwritten_places.add(origin)
        self.write()

    def write(self) -> None:
        """Write what has changed, over what the file holds now: another window may share it."""
        if not (self._unwritten or self._unwritten_places):
            return
        failure = ""
        try:
            # If the file has gone, a deep copy of all that is known here takes its place.
            stored = self._read() or json.loads(json.dumps(self._values))
            stored |= {name: self._values[name] for name in self._unwritten}
            for origin in self._unwritten_places:
                stored.setdefault("places", {})[origin] = self.place(origin)
            self.folder.mkdir(parents=True, exist_ok=True)
            # Once it has failed, waiting at every fish would only slow the crew down.
            with disk.drafted(self._path, patient=not self.failure) as draft:
                draft.write_text(json.dumps(stored, indent=1), encoding="utf-8")
            self._unwritten.clear()
            self._unwritten_places.clear()
        except OSError as error:
            failure = f"Could not write {self._path}: {error.strerror or error}."
        if failure != self.failure:
            self.failure = failure
            self.on_failure_changed()


def _is_well_formed(values: object) -> bool:
    if not isinstance(values, dict):
        return False
    for name, kind in _TYPES.items():
        if values.get(name) is not None and not isinstance(values[name], kind):
            return False
    return all(isinstance(place, dict) for place in (values.get("places") or {}).values())


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
