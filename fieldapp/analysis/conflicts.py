"""Records that two laptops changed in different ways, and settling them."""

from typing import NamedTuple

from db import codec
from db.records import Edit, Record
from db.resolve import EXISTS, with_partners
from fieldapp.analysis import corrections
from fieldapp.errors import Refusal
from fieldapp.survey import Survey


class Side(NamedTuple):
    """One way to settle it."""

    label: str
    who: str
    edit: Edit


def sides(survey: Survey, record: Record) -> tuple[str, list[Side]]:
    """The first thing about a record that is in dispute, and each laptop's version of it."""
    kind, state = type(record), survey.store.state_of(record)
    authors = {r.id: r.change.author for r in survey.store.revisions_of(record.id)}
    keep, delete = Edit(kind, record.id, record), Edit(kind, record.id, None)
    if not state.live:
        who = authors[state.heads[0].id]
        return (
            f"{who} deleted this, but another laptop's records use it. To delete it, delete or "
            "move those.",
            [Side("Keep it", "", keep)],
        )
    if EXISTS in state.contested:
        (edited, _), (deleted, _) = state.contested[EXISTS]
        return "One laptop deleted this while another changed it.", [
            Side("Keep it", authors[edited.id], keep),
            Side("Delete it", authors[deleted.id], delete),
        ]
    if not state.contested:
        return "", []
    field = next(iter(state.contested))
    fields, options = sorted(with_partners(kind, {field})), []
    for node, _ in state.contested[field]:
        theirs = codec.decode(kind, record.id, node.data)
        assert theirs
        version = record._replace(**{name: getattr(theirs, name) for name in fields})
        version = version if codec.is_sound(version) else theirs
        label = ", ".join(corrections.shown(survey, name, getattr(theirs, name)) for name in fields)
        options.append(Side(label, authors[node.id], Edit(kind, record.id, version, tuple(fields))))
    about = getattr(record, "name", "") if field == "value" else " and ".join(fields)
    return (
        f"Two laptops disagree on its {about.removesuffix('_id').replace('_', ' ')}. The first is "
        "shown until you choose.",
        options,
    )


def settle(survey: Survey, record: Record, side: Side) -> None:
    if survey.store.get(type(record), record.id) != record:
        raise Refusal("That record has changed since the list was made. Look at it again.")
    # A lift or interview that is kept gets back the fish that were deleted along with it.
    with_it = survey.store.deleted_with(record) if side.edit.record else []
    edits = [*(Edit(type(part), part.id, part) for part in with_it), side.edit]
    survey.apply(f"settle a conflict over {corrections.describe(survey, record)}", edits)
