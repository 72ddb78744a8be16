"""A fish that the clerk examined, as the tables of anglers' fish and of speared fish give it."""

from collections.abc import Sequence

from db.records import CreelFish
from db.tag_key import tag_key
from fieldapp.exchange.reading.columns import Columns
from fieldapp.exchange.reading.rows import Row
from fieldapp.exchange.repeats.pairing import Features
from fieldapp.exchange.tables import cells
from fieldapp.exchange.tables.field_columns import FieldReader, stated_in
from fieldapp.exchange.tables.intake import Intake
from fieldapp.exchange.tables.lengths import LENGTHS, Lengths
from fieldapp.exchange.tables.settling import Incoming, RecordTaker, ids_from_content
from fieldapp.protocol.fields.creel import EXAMINED_FISH, WAS_RELEASED
from fieldapp.protocol.setup import OWN_CLIP

_FIELDS = (*EXAMINED_FISH, WAS_RELEASED)


class ExaminedFishReader:
    def __init__(self, columns: Columns, intake: Intake) -> None:
        self._intake = intake
        self._lengths = Lengths(columns, intake)
        self._fields = FieldReader(
            columns, _FIELDS, skip=["length", "sex", "tag_seen", "clip_seen"]
        )

    def fish(self, row: Row) -> CreelFish:
        """Return a row's fish, which has no id and belongs to no interview or night yet."""
        species = row.required("species", self._intake.find_species)
        length, length_note = self._lengths.with_other_in_note(row, species)
        sex = row.if_readable("sex", cells.sex) or "U"
        tag = row.value("tag_seen", cells.tag_cell) or cells.TagCell()
        clip = row.value("clip_seen", cells.clip)
        if tag.is_stray or tag.remark:
            row.remarks += (f"tag given as {row.text('tag_seen')}",)
        if (tag.is_untold or tag.is_stray) and not clip:
            clip = OWN_CLIP
        fish = CreelFish(
            id="",
            interview_id=None,
            spearing_id=None,
            species_id=species.id,
            entered=row.number,
            length=length,
            sex=sex,
            tag_seen=tag.tag,
            clip_seen=clip,
            **self._fields.values(row),
        )
        self._intake.adopt(species)
        return fish._replace(comment=cells.joined_notes(fish.comment, length_note, *row.remarks))


def settle(rows: Sequence[Incoming[CreelFish]], columns: Columns, intake: Intake) -> None:
    """Add or correct some examined fish, each of which has its interview or its night."""

    def features(fish: CreelFish) -> Features:
        owner = fish.interview_id or fish.spearing_id
        tag = fish.tag_seen and tag_key(fish.tag_seen)
        content = (owner, fish.species_id, fish.length, fish.sex, tag, fish.clip_seen)
        return Features((owner,), content, details=(fish.comment,), is_telling=False)

    def words(fish: CreelFish) -> str:
        return f"an examined {intake.name_of(fish.species_id).lower()}"

    stated = {*stated_in(columns, _FIELDS), "interview_id", "spearing_id"}
    if any(map(columns.has, LENGTHS)):
        stated.add("length")
    taker = RecordTaker(CreelFish, features, words, sorted(stated))
    taker.take(rows, intake, ids_from_content(intake, CreelFish))
    intake.table.totals["examined"] += len(rows)
