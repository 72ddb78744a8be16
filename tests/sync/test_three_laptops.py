"""Three laptops and an archive, put through everything that can happen to them, in any order.

The truth is a set of paper sheets, on which every fish has a length of its own. The laptops type or
import the sheets, and the test notes each record that a laptop confirmed, and each that a person
deleted with it in view. Set FIELDAPP_EXAMPLES for a longer run.
"""

import contextlib
import os
import random
import shutil
from collections import defaultdict
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from db import backups, examine
from db.errors import OvertakenError
from db.records import Fish, new_id
from fieldapp.entry.netting import lifts
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.errors import InputError
from fieldapp.exchange.importing import import_files
from fieldapp.exchange.reading.options import Options
from fieldapp.review import conflicts, review
from fieldapp.review.twins.settling import Comparison
from fieldapp.survey import snapshot
from fieldapp.survey.laptop import Laptop
from fieldapp.survey.open_survey import Survey
from fieldapp.survey.setup import create, edit
from fieldapp.sync import archiving, restoring
from fieldapp.sync.merging import merge
from tests.support import APRIL, AUTHOR, add_lift, contents, csv_file, sql

# Each sheet's site, gear and lengths in tenths of an inch. The first is of a net that is set.
SHEETS = [
    ("F01", "fyke", (61, 94, 77)),
    ("F02", "fyke", (103, 68, 85)),
    ("Shore", "electrofishing", (112, 72, 99, 81)),
]
DAY, TENTH = 14, 254
laptops, sheets, picks = st.integers(0, 2), st.sampled_from(SHEETS), st.integers(0, 10**6)


class Field(RuleBasedStateMachine):
    def __init__(self, folder, address):
        super().__init__()
        self.folder, self.address, self.surveys = folder, address, []
        self.old_files = []  # what a restore or a new disk put aside, to be merged at the end
        self.past = defaultdict(list)  # each laptop's file, after each of its acts
        self.confirmed = {}  # each confirmed revision's fish, and who confirmed it
        self.excused = set()  # the revisions whose fish a person deleted knowingly
        self.relied_on_twin = set()  # the lengths that were deleted because a twin remained
        self.given_up = set()  # the lengths of which a person deleted the last in view

    @initialize()
    def hand_out(self):
        # A new lake each time, so that all the examples can share one archive.
        draft = create.draft(self.folder / "0.fishdb", create.new_info(f"Lake {new_id()}", 2024))
        create.create_survey(draft, AUTHOR, edit.crew_with_tags("North", {}))
        first = self.open(draft.path, self.folder / "0")
        net = lifts.blank(first, "fyke")._replace(set_day=APRIL(DAY - 1))
        lifts.save(first, lifts.plan(first, net, "F01", "North"))
        self.net_id, self.surveys = net.id, [first]
        for name in "12":
            path = shutil.copy(first.path, self.folder / f"{name}.fishdb")
            self.surveys.append(self.open(path, self.folder / name))
        for at in range(3):
            self.past[at].append(first.path.read_bytes())
        self.first_file = self.past[0][0]

    def open(self, path, home):
        return Survey(Path(path), Laptop(home))

    def spare(self, content):
        path = self.folder / f"{new_id()}.fishdb"
        path.write_bytes(content)
        return path

    def revisions(self, survey):
        rows = sql(
            survey.path, "SELECT id, record_id FROM revision WHERE kind = 'fish' AND data > ''"
        )
        return dict(rows)

    @contextlib.contextmanager
    def acting(self, at, *, only_own=False):
        """Note what a person's act confirms and deletes. An undo may delete only their own."""
        survey = self.surveys[at]
        before, known = {f.id: f for f in survey.store.all(Fish)}, self.revisions(survey)
        with contextlib.suppress(InputError, OvertakenError):
            yield survey
        after, who = {f.id: f for f in survey.store.all(Fish)}, survey.laptop.get("id")
        for revision_id, fish_id in self.revisions(survey).items():
            if revision_id not in known and fish_id in after:
                self.confirmed[revision_id] = (after[fish_id], who)
        lengths_left = {fish.length for fish in after.values()}
        for fish in (before[key] for key in before.keys() - after.keys()):
            (self.relied_on_twin if fish.length in lengths_left else self.given_up).add(fish.length)
            own = {key for key, fish_id in known.items() if fish_id == fish.id}
            if only_own:
                firsts = sql(survey.path, "SELECT id FROM revision WHERE parents IS NULL")
                own -= {key for (key,) in firsts if self.confirmed.get(key, (0, who))[1] != who}
            self.excused |= own
        self.past[at].append(survey.path.read_bytes())

    @rule(at=laptops, sheet=sheets)
    def type_a_sheet(self, at, sheet):
        site, gear, tenths = sheet
        with self.acting(at) as survey:
            net = survey.lifts.get(self.net_id)
            if site == "F01" and net and not net.day:
                lift = lifts.as_lifted(net, APRIL(DAY))
                lifts.save(survey, lifts.plan(survey, lift, site, "North"))
            elif any(fish.length // TENTH in tenths for fish in survey.store.all(Fish)):
                return  # nobody types a sheet that they can see is in
            else:
                lift = add_lift(survey, DAY, site, gear=gear)
            recorder = Recorder(survey, lift.id)
            for length in tenths:
                recorder.submit(f"yep {length}")
            assert not recorder.queue
            recorder.close()

    @rule(at=laptops, sheet=sheets)
    def import_a_sheet(self, at, sheet):
        site, gear, tenths = sheet
        rows = [(APRIL(DAY), site, gear, "YEP", length / 10) for length in tenths]
        table = csv_file(
            self.folder / "sheet.csv", [("date", "site", "gear", "species", "length"), *rows]
        )
        with self.acting(at) as survey:
            import_files(survey, [table], Options())

    @rule(at=laptops, pick=picks, comment=st.sampled_from(["torn fin", "thin"]))
    def edit_a_fish(self, at, pick, comment):
        with self.acting(at) as survey:
            for fish in chosen(survey.store.all(Fish), pick):
                survey.commit("edit", [fish._replace(comment=comment)])

    @rule(at=laptops, pick=picks)
    def delete_a_fish(self, at, pick):
        with self.acting(at) as survey:
            survey.commit("delete", delete=chosen(survey.store.all(Fish), pick))

    @rule(at=laptops, pick=picks)
    def delete_a_lift(self, at, pick):
        with self.acting(at) as survey:
            for lift in chosen([lift for lift in survey.lifts.values() if lift.day], pick):
                lifts.delete(survey, lift)

    @rule(at=laptops)
    def undo(self, at):
        label = self.surveys[at].next_undo
        if label in (None, "set a net at F01"):
            return
        with self.acting(at, only_own=label.startswith(("add", "import"))) as survey:
            survey.undo()

    @rule(at=laptops)
    def redo(self, at):
        with self.acting(at) as survey:
            survey.redo()

    @rule(at=laptops, pick=picks)
    def settle_something(self, at, pick):
        with self.acting(at) as survey:
            data = snapshot.read(survey.path)
            pairs = [item.twins for item in review.review(data) if item.twins]
            if data.contested:
                sides = conflicts.sides(survey, record := data.contested[0])[1]
                conflicts.settle(survey, record, sides[pick % len(sides)])
            elif pairs:
                Comparison(pairs[0], data).settle(survey, ("left", "right")[pick % 2])

    @rule(at=laptops, other=laptops)
    def merge_another(self, at, other):
        merged = merge(self.surveys[at], [self.spare(self.surveys[other].path.read_bytes())])
        assert merged.damaged == []

    @rule(at=laptops)
    def sync(self, at):
        archiving.sync(self.surveys[at], self.address)

    @rule(at=laptops, other=laptops, pick=picks, is_torn=st.booleans())
    def merge_a_bad_copy(self, at, other, pick, is_torn):
        chance, now = random.Random(pick), self.surveys[other].path.read_bytes()
        content = bytearray(now)
        if is_torn:
            cut = chance.randrange(1, len(self.first_file) // 4096) * 4096
            content[:cut] = chance.choice(self.past[other])[:cut]
        else:
            place = now.find(b'"length":', chance.randrange(len(now))) + chance.randrange(-60, 20)
            content[place] ^= 1 << chance.randrange(8)
        with contextlib.suppress(InputError):
            merge(self.surveys[at], [self.spare(content)])

    @rule(at=laptops, pick=picks)
    def have_an_older_copy_put_over_the_file(self, at, pick):
        survey = self.surveys[at]
        backups.back_up(survey.path, "daily")
        survey.path.write_bytes(random.Random(pick).choice(self.past[at]))
        survey.guard()

    @rule(at=laptops, pick=picks)
    def restore(self, at, pick):
        old = self.surveys[at]
        old.close()
        backup = self.spare(random.Random(pick).choice(self.past[at]))
        self.old_files.append(restoring.restore(backup, old.path, old.laptop).previous)
        self.surveys[at] = self.open(old.path, old.laptop.folder)

    @rule(at=laptops, other=laptops)
    def clone(self, at, other):
        """One laptop's disk is copied to a new laptop, which takes another's place."""
        source, old = self.surveys[other], self.surveys[at]
        home = shutil.copytree(source.laptop.folder, self.folder / new_id())
        path = self.spare(source.path.read_bytes())
        old.close()
        self.old_files.append(old.path)
        self.surveys[at], self.past[at] = self.open(path, home), list(self.past[other])

    def teardown(self):
        try:
            if self.surveys:
                self.bring_together()
                self.check_the_fish(self.surveys[0])
        finally:
            for survey in self.surveys:
                survey.close()

    def bring_together(self):
        first, second, third = self.surveys
        archiving.sync(third, self.address)
        merge(first, [*self.old_files, self.spare(second.path.read_bytes())])
        archiving.sync(first, self.address)
        merge(second, [self.spare(first.path.read_bytes())])
        archiving.sync(third, self.address)
        fetched = self.folder / "fetched.fishdb"
        archiving.fetch(self.address, first.setup.title, fetched)
        for path in (first.path, second.path, third.path, fetched):
            assert contents(path) == contents(first.path)
            condition = examine.examine(path)
            assert (condition.is_whole, condition.known_gaps) == (True, [])

    def check_the_fish(self, survey):
        data = snapshot.read(survey.path)
        lost = [
            fish
            for key, (fish, _) in self.confirmed.items()
            if fish.id not in data.fish and key not in self.excused
        ]
        assert lost == []

        items = [item for item in review.review(data) if item.twins and item.status != "accepted"]
        named = defaultdict(set)
        for item in items:
            for row in (*item.twins.left.rows, *item.twins.right.rows):
                named[item.finding.code == "twins-deleted"].add(row.length)
        lengths = [fish.length for fish in data.fish.values()]
        assert set(lengths) <= {tenth * TENTH for sheet in SHEETS for tenth in sheet[2]}
        assert {length for length in lengths if lengths.count(length) > 1} <= named[False]
        assert self.relied_on_twin - self.given_up - set(lengths) <= named[True]


def chosen(records, pick):
    """Return a list of one record, or of none if there are none. Ids are random, so go by entry."""
    ordered = sorted(records, key=lambda record: (record.entered, getattr(record, "length", 0)))
    return [ordered[pick % len(ordered)]] if ordered else []


def test_they_converge_and_no_fish_is_lost_or_doubled_unseen(url, tmp_path_factory):
    examples = int(os.environ.get("FIELDAPP_EXAMPLES", 8))
    run_state_machine_as_test(
        lambda: Field(tmp_path_factory.mktemp("field"), url),
        # Ids are random, so a failure cannot be replayed exactly in order to shrink it.
        settings=settings(max_examples=examples, stateful_step_count=30, phases=[Phase.generate]),
    )
