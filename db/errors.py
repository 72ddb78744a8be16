"""What storage raises. Every message is fit to show to the user."""


class StorageError(Exception):
    """The file could not be opened, read or written, and nothing in it changed."""


class StillReferencedError(StorageError):
    """The change would leave a record pointing at one that is gone."""


class DamagedError(StorageError):
    """The file is a survey, but part of it cannot be read."""


class NoSurveyError(StorageError):
    """The file is missing, or shows no sign of being a survey."""


class OvertakenError(StorageError):
    """A change cannot be undone, because another laptop has built on it."""


class ReplacedError(StorageError):
    """The open file has been moved, deleted or overwritten by something else."""


class BusyError(StorageError):
    """Another program is holding the file, for now."""
