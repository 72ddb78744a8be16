"""The application. Its command line and table formats are public; its Python names are internal."""

from pathlib import Path

import resources

RESOURCES = Path(resources.__file__).parent
