"""Failures that are the user's to mend, as opposed to bugs."""

from db.errors import StorageError


class Refusal(Exception):
    """Bad input, in plain words. `field` names the form field or column at fault."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


PLAIN_ERRORS = (Refusal, StorageError)
