"""This laptop's identity and habits. They stay out of the survey file, which gets copied."""

import contextlib
import getpass
import json
import os
from pathlib import Path
from typing import Any

from db.history import Author
from db.records import new_id


def home() -> Path:
    if chosen := os.environ.get("FIELDAPP_HOME"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_data_path("fieldapp", appauthor=False)


def survey_folder() -> Path:
    """Where new surveys are offered a place."""
    if os.environ.get("FIELDAPP_HOME"):
        return home() / "surveys"
    import platformdirs

    return platformdirs.user_documents_path() / "fieldapp"


class Laptop:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home()
        self._path = self.folder / "laptop.json"
        self._values: dict[str, Any] = {}
        # Nothing here is survey data, so a lost or spoilt file only means starting afresh.
        with contextlib.suppress(OSError, ValueError, TypeError):
            self._values = dict(json.loads(self._path.read_text("utf-8")))
        if not self.get("id"):
            self.remember(id=new_id())

    @property
    def author(self) -> Author:
        return Author(self.get("recorder") or _login(), self.get("id"))

    def get(self, name: str, default: Any = None) -> Any:
        return self._values.get(name, default)

    def remember(self, **values: object) -> None:
        if all(self._values.get(name) == value for name, value in values.items()):
            return
        self._values.update(values)
        draft = self._path.with_suffix(f".{os.getpid()}")
        # A laptop that cannot keep its habits must still record fish.
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                json.dump(self._values, file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)

    def place(self, origin: str) -> dict[str, Any]:
        """Where this laptop was in a survey: its crew, workspace, lift and so on."""
        return dict(self.get("places", {}).get(origin, {}))

    def remember_place(self, origin: str, **values: object) -> None:
        self.remember(places={**self.get("places", {}), origin: self.place(origin) | values})


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
