"""An implausible age is questioned on import and in the review."""

import csv
import tomllib

import pytest

from fieldapp import RESOURCES
from fieldapp.results.ages import ages
from fieldapp.review import review
from fieldapp.survey import snapshot

# Six walleyes of each age from 2 to 9, from 12 to 26 inches.
USUAL = [f"2024-04-13,WAE,{8 + 2 * age + n / 10},{age}," for age in range(2, 10) for n in range(6)]


def import_catch(command, blank, write, *rows):
    lines = ["date,species,length_in,age,sample", *USUAL, *rows]
    return command("import", blank, write("\n".join(lines)))


def age_findings(path):
    data = snapshot.read(path)
    items = [item for item in review.review(data) if item.finding.code.startswith("age-")]
    return [(item.finding.code, review.where(item.record, data)) for item in items]


@pytest.mark.parametrize(
    ("length", "age", "codes"),
    [
        (30, 30, []),
        (30, 31, ["age-unusual"]),
        (14, 44, ["age-unusual"]),
        (14, 9, []),
        (14, 10, ["age-length"]),
        (27, 3, []),
        (27, 2, ["age-length"]),
        (5, 0, []),
    ],
)
def test_an_age_that_comes_with_the_catch(command, blank, write, length, age, codes):
    notes = str(import_catch(command, blank, write, f"2024-04-13,WAE,{length},{age},"))
    assert [code for code, _ in age_findings(blank)] == codes
    assert [code for code in ("age-unusual", "age-length") if code in notes] == codes
    data = snapshot.read(blank)
    assert ages.ages(data, data.setup.species.named("WAE")).doubted == len(codes)


def test_a_reading_meets_its_length_only_once_it_is_settled(command, blank, write):
    import_catch(command, blank, write, "2024-04-13,WAE,14,,N-1", "2024-04-13,WAE,15,,N-2")
    first = command("import", blank, write("sample,reader,age\nN-1,Ann,13\nN-2,Ann,44\n", "a.csv"))
    assert "1 age-unusual warning" in str(first)
    assert age_findings(blank) == [("age-unusual", "Sample N-2, read by Ann")]
    second = command("import", blank, write("sample,reader,age\nN-1,Bo,13\n", "b.csv"))
    assert "Sample N-1 is aged 13 at 14.0 in" in str(second)
    assert [code for code, _ in age_findings(blank)] == ["age-unusual", "age-length"]


def test_each_oldest_age_names_a_listed_species():
    with (RESOURCES / "species.csv").open(encoding="utf-8") as file:
        listed = {row["scientific"] for row in csv.DictReader(file)}
    assert tomllib.loads((RESOURCES / "oldest_ages.toml").read_text())["species"].keys() <= listed
