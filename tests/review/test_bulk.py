"""Correcting many fish at once. Walleyes are legal from 15 in, and pike from 24."""

from functools import partial

import pytest

from db.records import AgeReading, Fish, Lift, Override, new_id
from fieldapp.entry.netting import choosing, lifts
from fieldapp.errors import InputError
from fieldapp.review.bulk import dates, fish, species, wording
from fieldapp.review.bulk.preview import preview, save
from fieldapp.review.review import review
from fieldapp.survey import snapshot
from fieldapp.sync.merging import merge
from tests.support import APRIL, add_lift, contents, record, sql


def catch(survey, day, *lines, **options):
    recorder = record(survey, day, *lines, **options)
    recorder.close()
    assert len(recorder.open_lift.fish) == len(lines)
    return recorder.open_lift.fish


def tried(survey, correction, *args, **options):
    return preview(partial(correction, *args, **options), snapshot.read(survey.path))


def as_species(survey, chosen, code, keep_marks=False):
    new = survey.setup.species.named(code)
    return tried(survey, species.change_species, chosen, new, keep_marks=keep_marks)


def field(survey, name):
    return next(one for one in fish.shared_fields(survey.setup) if one.name == name)


def stored(survey, columns):
    query = f"SELECT {columns} FROM fish JOIN species s ON s.id = species_id ORDER BY entered"
    return sql(survey.path, query)


def said(shown):
    return "\n".join(paragraph.text for paragraph in wording.paragraphs(shown))


def codes(findings):
    return sorted(finding.code for _, finding in findings)


def records(survey):
    return {name: rows for name, rows in contents(survey.path).items() if name != "revisions"}


def test_marks_that_the_right_species_would_not_get_go_and_one_undo_brings_all_back(survey):
    chosen = catch(survey, 13, "165+", "200+", "210+", "250-")[1:]
    before = records(survey)
    shown = as_species(survey, chosen, "NOP")
    assert records(survey) == before
    assert "never put on: 2 tags (04402 to 04403)" in said(shown)
    assert "Numbers after 04402 are recorded on 1 fish, from 04404" in said(shown)
    assert codes(shown.brought) == ["tag-out-of-series", "tags-unaccounted"]
    with pytest.raises(InputError, match="brings warnings"):
        save(survey, shown)
    save(survey, shown, anyway=True)
    assert stored(survey, "code, tag_applied, clip_applied") == [
        ("WAE", "04401", "yes"),
        ("NOP", None, "yes"),
        ("NOP", None, "yes"),
        ("NOP", "04404", "yes"),
    ]
    assert survey.undo() == "change 3 fish to northern pike"
    assert records(survey) == before


def test_marks_stay_if_the_crew_made_them_or_a_recapture_proves_it(survey):
    chosen = catch(survey, 13, "170+", "180+")
    kept = as_species(survey, chosen, "NOP", keep_marks=True)
    assert codes(kept.brought) == ["tag-sublegal"] * 2
    sucker, walleye = catch(survey, 14, "170+/4401", "180+/4402")
    survey.commit("edit", [sucker._replace(species_id=survey.setup.species.named("WHS").id)])
    shown = as_species(survey, chosen, "WHS")
    assert [(new.tag_applied, new.clip_applied) for _, new in shown.proposal.rewrites] == [
        ("04401", "yes"),
        (None, None),
    ]
    # Both findings are on fish of another lift, which were not chosen.
    assert (sucker.id, "recapture-species") in [(one.id, f.code) for one, f in shown.cleared]
    assert (walleye.id, "tag-unknown") in [(one.id, f.code) for one, f in shown.brought]


def test_an_error_is_saved_only_on_purpose_and_stays_open_in_the_review(survey):
    shown = as_species(survey, catch(survey, 13, "250-"), "YEP")
    assert "✖ Brings 1 × Impossible length. F01 on Apr 13, fish 1" in said(shown)
    with pytest.raises(InputError):
        save(survey, shown)
    save(survey, shown, anyway=True)
    first = review(snapshot.read(survey.path))[0]
    assert (first.finding.code, first.state) == ("length-impossible", "error")


def test_a_cleared_warning_takes_its_override_and_no_other(survey):
    chosen = catch(survey, 13, "340-", "345-", keep=True)
    shown = as_species(survey, chosen[:1], "NOP")
    assert (codes(shown.cleared), shown.brought) == (["length-unusual"], [])
    save(survey, shown)
    assert [kept.record_id for kept in survey.store.all(Override)] == [chosen[1].id]


@pytest.mark.parametrize("what", ["species", "fate", "sex", "move", "delete"])
def test_the_preview_foretells_what_a_whole_review_finds_afterwards(survey, what):
    chosen = catch(survey, 13, "165+", "170+", "180+")[1:]
    catch(survey, 14, "190+", site="F02")
    catch(survey, 15, "170+/4402", "180-/4403", keep=True)
    late = add_lift(survey, 16)
    shown = {
        "species": lambda: as_species(survey, chosen, "NOP"),
        "fate": lambda: tried(survey, fish.set_field, chosen, field(survey, "fate"), "dead"),
        "sex": lambda: tried(survey, fish.set_field, chosen, field(survey, "sex"), "F"),
        "move": lambda: tried(survey, fish.move, chosen, late.id),
        "delete": lambda: tried(survey, fish.delete, chosen),
    }[what]()

    def findings():
        items = review(snapshot.read(survey.path))
        return {(item.record.id, item.finding.code) for item in items if item.state != "prompt"}

    before = findings()
    save(survey, shown, anyway=True)
    assert {(one.id, found.code) for one, found in shown.brought} == findings() - before != set()
    assert {(one.id, found.code) for one, found in shown.cleared} == before - findings()


def test_a_merge_during_the_preview_is_never_overwritten(pair):
    ours, theirs = pair
    first, second = chosen = sorted(ours.store.all(Fish), key=lambda one: one.entered)
    stale = as_species(ours, chosen, "NOP")
    bass = theirs.setup.species.named("SMB")
    theirs.commit("edit", [first._replace(species_id=bass.id), second._replace(comment="scar")])
    merge(ours, [theirs.path])
    with pytest.raises(InputError, match="changed since the preview"):
        save(ours, stale, anyway=True)
    again = as_species(ours, chosen, "NOP")
    assert "Left alone: 1 fish changed" in said(again)
    save(ours, again, anyway=True)
    assert stored(ours, "code, comment") == [("SMB", ""), ("NOP", "scar")]


def test_a_fish_that_two_laptops_disagree_on_is_left_for_the_review(pair):
    ours, theirs = pair
    for laptop, note in zip(pair, "AB", strict=True):
        first = min(laptop.store.all(Fish), key=lambda one: one.entered)
        laptop.commit("edit", [first._replace(comment=note)])
    merge(ours, [theirs.path])
    save(
        ours,
        tried(ours, fish.set_field, ours.store.all(Fish), field(ours, "fate"), "dead"),
        anyway=True,
    )
    assert stored(ours, "fate") == [("released",), ("dead",)]
    assert len(snapshot.read(ours.path).contested) == 1


def test_deleting_takes_readings_too_but_none_that_the_preview_did_not_show(survey):
    chosen = catch(survey, 13, "165+s", "340-", keep=True)
    stale = tried(survey, fish.delete, chosen)
    survey.commit("read", [AgeReading(id=new_id(), fish_id=chosen[0].id, reader="A", age=4)])
    with pytest.raises(InputError, match="changed since the preview"):
        save(survey, stale)
    shown = tried(survey, fish.delete, chosen)
    assert "1 age reading" in said(shown)
    assert "No fish will be left at F01 on Apr 13" in said(shown)
    save(survey, shown)
    assert [survey.store.all(kind) for kind in (Fish, AgeReading, Override)] == [[], [], []]


def test_a_crews_day_is_redated_with_its_nights_and_the_nets_reset_then(survey):
    ours = catch(survey, 13, "165+", set_day=APRIL(12))
    add_lift(survey, 13, site="F02", set_day=APRIL(11), nights=1)  # one night was given by hand
    add_lift(survey, 13, site="F03", crew="South")
    add_lift(survey, 16, set_day=APRIL(13), nights=3)
    second = next(lift for lift in survey.lifts.values() if lift.entered == 2)
    lifts.finish(survey, second, reset=True)
    sets = dates.lift_sets(ours, survey)
    assert [len(one.lifts) for one in sets] == [3, 2, 1, 1]
    before = records(survey)
    save(survey, tried(survey, dates.change_date, sets[1], APRIL(14)), anyway=True)
    after = sorted(survey.store.all(Lift), key=lambda lift: lift.entered)
    assert [(lift.set_day, lift.day, lift.nights) for lift in after] == [
        (APRIL(12), APRIL(14), 2),
        (APRIL(11), APRIL(14), 1),
        (None, APRIL(13), 1),
        (APRIL(14), APRIL(16), 2),
        (APRIL(14), None, None),
    ]
    assert survey.undo() == "move 2 lifts from Apr 13 to Apr 14"
    assert records(survey) == before


def test_the_right_date_clears_a_recapture_before_its_marking(survey):
    misdated = catch(survey, 20, "165+", set_day=APRIL(19))
    recorder = record(survey, 14)
    recorder.close()
    again = misdated[0]._replace(id=new_id(), tag_applied=None, tag_seen="04401")
    survey.commit("merge", [again._replace(lift_id=recorder.open_lift.lift_id)])
    shown = tried(survey, dates.change_date, dates.lift_sets(misdated, survey)[0], APRIL(13))
    assert (codes(shown.cleared), shown.brought) == (["recapture-before-marking"], [])
    assert wording.row(shown.proposal.rewrites[0], shown)[2] == "2024-04-13, set Apr 12"


def test_a_line_chooses_a_run_or_fish_by_their_numbers():
    assert choosing.chosen_rows("**3", 10, start=2) == [2, 3, 4]
    assert choosing.chosen_rows("**4-2+10", 10) == [0, 6, 7, 8]
    for text in ("**11", "**0", "**3-11", "**3-", "**x", "***"):
        with pytest.raises(InputError):
            choosing.chosen_rows(text, 10)


def test_tag_notes_follow_the_lifts_in_which_they_were_made(survey):
    first = record(survey, 13, "160+", "..-", "180+", "..04")
    first.close()
    second = record(survey, 13, "200+", "..-", "170+t4406", site="F02")
    second.close()
    query = "SELECT tag, event, substr(day, 9) FROM tag_note ORDER BY tag"
    before = sql(survey.path, query)

    for chosen, days in ((0, "15 15 15 15"), (-1, "15 15 13 13")):
        lift_set = dates.lift_sets(first.open_lift.fish, survey)[chosen]
        save(survey, tried(survey, dates.change_date, lift_set, APRIL(15)), anyway=True)
        assert [day for *_, day in sql(survey.path, query)] == days.split()
        survey.undo()
        assert sql(survey.path, query) == before

    edited = second.open_lift.lift._replace(day=APRIL(14))
    lifts.save(survey, lifts.plan(survey, edited, "F02", "North"))
    assert sql(survey.path, query) == [
        ("04402", "lost", "13"),
        ("04404", "read", "13"),
        ("04405", "lost", "14"),
        ("04406", "typed", "14"),
    ]
