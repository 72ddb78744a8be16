"""An estimate that builds on the last one, or reads less, equals one worked out from scratch."""

import random
from contextlib import closing

import pytest

from db.mirror import Mirror
from db.records import Contact, Fish, Interview, TagReturn, new_id
from db.store import Store
from fieldapp.results.netting import abundance
from fieldapp.survey import snapshot
from fieldapp.sync import merging
from tests.results.two_events import wisconsin_run
from tests.support import APRIL, AUTHOR, add_lift


def random_fish(chance, survey, lift_id):
    """Few tags, so that there are recaptures, retaggings, deaths and contradictions."""

    def tag(share):
        return str(chance.randrange(7001, 7040)) if chance.random() < share else None

    return Fish(
        id=new_id(),
        lift_id=lift_id,
        species_id=survey.setup.species.named(chance.choice(["WAE"] * 5 + ["NOP"])).id,
        length=chance.choice([None, 30_000, 40_000, 45_000, 70_000]),
        sex=chance.choice("MFU"),
        tag_seen=tag(0.4),
        tag_applied=tag(0.5),
        clip_seen=chance.choice([None, None, "yes"]),
        clip_applied=chance.choice([None, "yes"]),
        fate=chance.choice(["released"] * 6 + ["dead"]),
    )


def act_at_random(chance, survey, other):
    lifts = sorted(survey.lifts.values(), key=lambda lift: (lift.day, lift.entered))
    lift = chance.choice([lifts[-1], chance.choice(lifts)])
    new = random_fish(chance, survey, lift.id)
    old = chance.choice(survey.store.all(Fish))
    act = chance.choice(["add", "edit", "edit", "delete", "undo", "merge", "redate", "limit"])
    if act == "edit":
        survey.commit(act, [new._replace(id=old.id, lift_id=old.lift_id)])
    elif act == "delete":
        survey.commit(act, delete=[old])
    elif act == "undo":
        survey.commit(act, [new], delete=[old])
        yield
        survey.undo()
    elif act == "merge":
        other.commit(act, [new, old._replace(sex="F")])
        merging.merge(survey, [other.path])
    elif act == "redate":
        survey.commit(act, [lift._replace(day=APRIL(chance.randrange(13, 19)))])
    elif act == "limit":
        walleye = survey.setup.species.named("WAE")
        survey.commit(act, [walleye._replace(minimum=chance.choice([35_000, 42_000]))])
    else:
        survey.commit(act, [new])
    yield


@pytest.mark.parametrize("seed", [1, 2])
def test_refreshed_estimates_equal_fresh_ones_through_every_kind_of_change(pair, seed):
    chance = random.Random(seed)
    ours, theirs = pair
    for day in range(14, 18):
        lift = add_lift(ours, day, site=f"F0{day % 2 + 1}")
        ours.commit("add", [random_fish(chance, ours, lift.id) for _ in range(25)])
    merging.merge(theirs, [ours.path])
    tables = set()
    with closing(snapshot.SnapshotReader(ours.path)) as reader:
        for _ in range(30):
            for _ in act_at_random(chance, ours, theirs):
                through = chance.choice([None, None, None, APRIL(16)])
                refreshed = abundance.estimates(reader.snapshot(), through=through)
                assert refreshed == abundance.estimates(snapshot.read(ours.path), through=through)
                tables.update(one.table for one in refreshed)
    assert len(tables) > 30  # the changes did move the estimates


def test_reading_only_what_estimates_need_changes_none_of_them(demo_path, tmp_path):
    run_path = tmp_path / "run.fishdb"
    Store.create(run_path, AUTHOR, wisconsin_run().records)
    for path, needs_returns in ((demo_path, False), (run_path, True)):
        partial = abundance.read_for_estimates(path)
        assert abundance.estimates(partial) == abundance.estimates(snapshot.read(path))
        with pytest.raises(KeyError):
            partial.of(Contact if needs_returns else TagReturn)


def test_a_kind_that_is_left_out_is_read_once_laptops_disagree_over_it(pair):
    ours, theirs = pair
    interview = Interview(new_id(), "party", APRIL(20), "North", "boat")
    with closing(Store.open(ours.path, read_only=True)) as store:
        mirror = Mirror(store, leave_out=[Interview])
        mirror.refresh()
        ours.commit("add", [interview])
        mirror.refresh()
        assert Interview not in mirror.records

        merging.merge(theirs, [ours.path])
        ours.commit("edit", [interview._replace(bait="leech")])
        theirs.commit("edit", [interview._replace(bait="minnow")])
        merging.merge(ours, [theirs.path])
        mirror.refresh()
        assert list(mirror.records[Interview]) == [interview.id]
    assert "disagree over 1 record" in str(
        abundance.estimates(abundance.read_for_estimates(ours.path))[0].warnings
    )
