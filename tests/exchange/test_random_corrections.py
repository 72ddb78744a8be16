"""Simulated sheets of one net's perch, which hold many equal fish: corrected, or another page."""

import random

import pytest

from fieldapp.exchange.importing import import_files
from fieldapp.exchange.reading.options import Options
from fieldapp.exchange.reading.questions import NeedsAnswers
from tests.support import sql

SEEDS = range(8)


class Net:
    """Makes sheets whose size, precision and sorting follow from a seed."""

    def __init__(self, seed, write):
        self.random, self._write = random.Random(seed), write
        self.size = self.random.choice([20, 60, 250])
        self.digits = self.random.choice([0, 1])
        self.is_sorted = self.random.random() < 0.4

    def length(self):
        return round(min(max(self.random.gauss(8, 1.3), 4), 12), self.digits)

    def page(self):
        lengths = [self.length() for _ in range(round(self.size * self.random.uniform(0.6, 1.4)))]
        return sorted(lengths) if self.is_sorted else lengths

    def file(self, lengths, name, day=13):
        rows = "".join(f"2024-04-{day},F01,YEP,{length}\n" for length in lengths)
        return self._write(f"date,site,species,length_in\n{rows}", name)


def take(survey, file, **options):
    import_files(survey, [file], Options(**options))


def lengths_in(survey):
    query = "SELECT length_in FROM catch WHERE species = 'YEP' ORDER BY 1"
    return [length for (length,) in sql(survey.path, query)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_second_page_is_never_taken_for_the_first(survey, write, seed):
    net = Net(seed, write)
    first, second = net.page(), net.page()
    take(survey, net.file(first, "perch.csv"))
    file = net.file(second, net.random.choice(["perch.csv", "more.csv"]))
    with pytest.raises(NeedsAnswers, match="others that are just alike"):
        take(survey, file, on_difference=net.random.choice([None, "replace"]))
    take(survey, file, lookalikes="other")
    take(survey, file)
    assert lengths_in(survey) == sorted(first + second)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_next_days_sheet_is_no_correction_of_the_date(survey, write, seed):
    net = Net(seed, write)
    first, second = net.page(), net.page()
    take(survey, net.file(first, "perch.csv"))
    take(survey, net.file(second, "perch.csv", day=14), on_difference="replace")
    assert lengths_in(survey) == sorted(first + second)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sheet_that_is_corrected_again_and_again_ends_as_its_last_version(survey, write, seed):
    net = Net(seed, write)
    lengths = net.page()
    take(survey, net.file(lengths, "perch.csv"))
    for version in range(3):
        changed = [net.random.randrange(len(lengths)), len(lengths) - 1]
        for at in changed:
            lengths[at] = net.length()
        lengths.insert(net.random.randrange(len(lengths)), net.length())
        lengths.append(net.length())
        file = net.file(lengths, f"perch {version}.csv")
        try:
            take(survey, file, on_difference="replace")
        except NeedsAnswers:
            take(survey, file, on_difference="replace", lookalikes="same")
        assert lengths_in(survey) == sorted(lengths)


def test_a_difference_names_the_row_that_changed_among_equal_fish(survey, write):
    net = Net(0, write)
    net.digits = 0
    lengths = [net.length() for _ in range(200)]
    take(survey, net.file(lengths, "perch.csv"))
    lengths[100] = 7 if lengths[100] == 8 else 8
    with pytest.raises(NeedsAnswers, match="row 102,"):
        take(survey, net.file(lengths, "perch.csv"))
