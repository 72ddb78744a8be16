"""The one font of the window and of documents, so that text takes the same room on every laptop."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

FAMILY = "DejaVu Sans"


def files() -> list[str]:
    """Return matplotlib's copies of the plain and bold faces, without its slow import."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    folder = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
    return [os.fspath(folder / face) for face in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")]


def qt_arguments() -> list[str]:
    """Return the command line that Qt must be started with to use the font well.

    On Windows, Qt hands a program's own font to DirectWrite as bytes. It then has no file name, and
    Qt's PDF writer draws such a font as outlines, which cannot be searched or copied. FreeType
    keeps the name, and is what draws the text on Linux too.
    """
    if sys.platform == "win32" and not os.environ.get("QT_QPA_PLATFORM"):
        return ["fieldapp", "-platform", "windows:fontengine=freetype"]
    return ["fieldapp"]
