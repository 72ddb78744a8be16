import random

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators import Capture, EstimatorError, captures_from_frame, daily_tables
from tests.support import APRIL


def new(day, tag=None, **more):
    return Capture(APRIL(day), tag_applied=tag, clip_applied=True, **more)


def seen(day, tag=None, **more):
    return Capture(
        APRIL(day), **{"tag_seen": tag, "clip_seen": True, "in_series": bool(tag), **more}
    )


def table(*captures, group="legal", days=(1, 2, 3)):
    found = daily_tables(captures, map(APRIL, days))[group]
    return [(day.caught, day.recaptured, day.marked_at_large) for day in found.days]


def test_a_tag_or_the_clip_is_a_mark():
    rows = table(new(1, "1"), new(1, "2"), seen(2, "1", clip_seen=False, in_series=False), seen(2))
    assert rows == [(2, 0, 0), (2, 2, 2), (0, 0, 2)]


def test_an_older_tag_is_unmarked_at_first_sight_and_marked_from_release():
    old = {"clip_seen": False, "in_series": False}
    assert table(new(1, "1"), seen(2, "old", **old), seen(3, "old", **old)) == [
        (1, 0, 0),
        (1, 0, 1),
        (1, 1, 2),
    ]


def test_a_tagged_fish_counts_once_a_day_whatever_the_order():
    assert table(seen(1, "1"), new(1, "1"), seen(2, "1"), seen(2, "1")) == [
        (1, 0, 0),
        (1, 1, 1),
        (0, 0, 1),
    ]


def test_a_tagged_fish_keeps_its_first_group():
    assert table(new(1, "1"), seen(2, "1", legal=False))[1] == (1, 1, 1)


def test_retagging_does_not_add_to_m():
    rows = table(new(1, "1"), seen(2, tag_applied="2"), seen(3, "2"))
    assert rows == [(1, 0, 0), (1, 1, 1), (1, 1, 1)]


def test_deaths():
    rows = table(
        new(1, "1"), new(1, "2"), Capture(APRIL(1), removed=True), seen(2, "1", removed=True)
    )
    assert rows == [(3, 0, 0), (1, 1, 2), (0, 0, 1)]


def test_a_fish_that_dies_on_the_day_it_was_marked_never_reaches_m():
    assert table(new(1, "1"), seen(1, "1", removed=True))[:2] == [(1, 0, 0), (0, 0, 0)]


def test_unmeasured_fish():
    captures = [new(1, legal=None, sexed=True), Capture(APRIL(1), legal=None, number=5)]
    assert [table(*captures, group=g)[0][0] for g in ("legal", "adult", "all")] == [0, 1, 6]
    assert daily_tables(captures)["legal"].warnings[0].message.startswith("6 unmeasured")


def test_tags_without_a_marking_record_are_recaptures_and_are_reported():
    captures = [new(1, "1"), seen(2, "99", removed=True)]
    assert table(*captures) == [(1, 0, 0), (1, 1, 1), (0, 0, 1)]
    assert daily_tables(captures)["all"].unrecorded_tags == ("99",)


def test_clipped_fish_are_left_out_while_m_is_zero():
    assert table(new(1, "1"), seen(1))[0] == (1, 0, 0)
    assert daily_tables([new(1, "1"), seen(1)])["legal"].warnings[0].code == "marked-before-marking"


def test_a_tally_cannot_wear_a_tag():
    with pytest.raises(EstimatorError, match="Row 1"):
        daily_tables([new(1, "1", number=3)])


def test_from_a_frame():
    frame = pd.DataFrame(
        {
            "date": pd.to_datetime(["2024-04-01", "2024-04-01", "2024-04-02"]),
            "legal": [True, None, True],
            "tag_applied": ["1", None, None],
            "tag_seen": [None, None, "1"],
        }
    )
    assert table(*captures_from_frame(frame), days=()) == [(1, 0, 0), (1, 1, 1)]


@given(st.integers(0, 10**6))
def test_the_table_matches_a_simulated_lakes_true_identities(seed):
    chance = random.Random(seed)
    alive, marked, tags, captures, truth = list(range(60)), set(), {}, [], []
    for day in range(1, 6):
        caught = chance.sample(alive, 12)
        truth.append((12, len(marked & set(caught)), len(marked)))
        for fish in caught:
            if chance.random() < 0.2:
                tags.pop(fish, None)
            dies, tag = chance.random() < 0.1, tags.get(fish)
            applied = None if dies or tag else tags.setdefault(fish, f"{day}-{fish}")
            capture = Capture(APRIL(day), True, False, tag, fish in marked, applied, not dies, dies)
            captures.append(capture._replace(in_series=bool(tag)))
            marked.add(fish)
            if dies:
                alive.remove(fish)
                marked.remove(fish)
            elif chance.random() < 0.1:
                captures.append(seen(day, tags[fish]))
    chance.shuffle(captures)
    assert table(*captures, days=()) == truth


def test_an_older_tag_clipped_and_then_retagged_in_one_day_is_one_new_fish():
    first = seen(2, "old", clip_seen=False, in_series=False, clip_applied=True)
    again = seen(2, "old", in_series=False, tag_applied="7")
    assert table(new(1, "1"), again, first) == [(1, 0, 0), (1, 0, 1), (0, 0, 2)]


def test_fish_that_were_left_out_do_not_lower_m():
    assert table(new(1, "1"), seen(1, removed=True, number=10), seen(2, "1"))[1] == (1, 1, 1)
