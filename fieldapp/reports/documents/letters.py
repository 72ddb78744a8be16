"""Anglers' letters and vouchers."""

from fieldapp.entry.returns.mail import Batch
from fieldapp.protocol.setup import Setup
from fieldapp.reports.documents.document import Document, fill


def letters(batch: Batch, setup: Setup, stamp: str = "") -> Document:
    """Put each letter and voucher on a page of its own.

    The stamp marks those that are not to be paid on, such as a copy.
    """
    stamps = [stamp] if stamp else []
    if setup.info.simulated:
        stamps.append("SIMULATED")
    document = fill(
        "letters.html", f"{setup.title}: tag returns", batch=batch, stamp=", ".join(stamps)
    )
    return document._replace(numbered=False)
