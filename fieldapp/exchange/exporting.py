"""Writing a survey's tables to a folder."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from db.records import new_id
from fieldapp.analysis.snapshot import Snapshot
from fieldapp.errors import Refusal
from fieldapp.exchange import catch, tag_series
from fieldapp.exchange.table import defused
from fieldapp.protocol import file
from fieldapp.values import figure


def export_folder(snapshot: Snapshot, folder: Path) -> list[Path]:
    if folder.suffix.lower() == ".xlsx":
        raise Refusal("Export writes CSV files. Name a folder for them.")
    setup = snapshot.setup
    protocol = file.Protocol(setup.settings, list(setup.species.by_id.values()))
    contents = {
        "catch.csv": _csv(catch.headings(setup.units), catch.rows(snapshot)),
        "tag_series.csv": _csv(tag_series.LAYOUT.fields, tag_series.rows(snapshot)),
        "protocol.toml": file.dumps(protocol).encode(),
    }
    return write_files({folder / name: content for name, content in contents.items()})


def _cell(value: object) -> str:
    if isinstance(value, str):
        return defused(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return figure(value, 9)
    return "" if value is None else str(value)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    writer.writerows(map(_cell, row) for row in rows)
    # Excel needs the byte-order mark to read accents. R and Python are happier without it.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def write_files(contents: Mapping[Path, bytes]) -> list[Path]:
    """Write every file in full before any takes its name, so that none is left half written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{new_id()}.part")
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise Refusal(f"Could not write {path}: {error.strerror}.") from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return list(contents)
