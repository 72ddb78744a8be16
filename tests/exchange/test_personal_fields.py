"""The answers to personal fields stay out of exports and the archive unless they are asked for."""

import csv
import zipfile

import pytest

from db import own_values
from db.records import Interview
from fieldapp.errors import InputError
from fieldapp.exchange.exporting import export
from fieldapp.protocol import file
from fieldapp.survey import personal, snapshot
from fieldapp.survey.setup import own_fields
from fieldapp.sync import archiving
from tests import agency
from tests.parties import save_interview

PROTOCOL = """unit = "in"
[fields.interview.postal_code]
type = "text"
personal = true
[fields.interview.guided]
type = "yes-no"
"""
SECRET = "K0J 1J0"


@pytest.fixture
def asked(tmp_path):
    with agency.opened(tmp_path, PROTOCOL) as survey:
        save_interview(survey, own=f'{{"guided":true,"postal_code":"{SECRET}"}}')
        yield survey


def postal_code(survey):
    return own_fields.declarations(survey.setup.settings)[0]


def exported(survey, folder, **options):
    """Return the exported interview, and all the text of the folder and of the workbook."""
    files = export(snapshot.read(survey.path), folder, **options)
    [workbook] = export(snapshot.read(survey.path), folder.with_suffix(".xlsx"), **options)
    with zipfile.ZipFile(workbook) as book:
        in_book = b"".join(book.read(name) for name in book.namelist()).decode()
    with (folder / "interviews.csv").open(encoding="utf-8-sig") as table:
        [interview] = csv.DictReader(table)
    return interview, "".join(one.read_text("utf-8") for one in files), in_book


@pytest.mark.parametrize("is_removed", [False, True])
def test_an_export_has_personal_answers_only_with_names(asked, tmp_path, is_removed):
    if is_removed:
        own_fields.remove(asked, postal_code(asked))
    interview, in_folder, in_book = exported(asked, tmp_path / "plain")
    assert (interview["guided"], "postal_code" in interview) == ("yes", False)
    assert SECRET not in in_folder + in_book

    interview, _, in_book = exported(asked, tmp_path / "named", with_names=True)
    assert (interview["postal_code"], SECRET in in_book) == (SECRET, True)
    travelling = file.load(str(tmp_path / "named" / "protocol.toml"))
    assert travelling.settings.fields["interview"]["postal_code"]["personal"]


def test_a_field_stops_being_personal_only_after_a_warning(asked, tmp_path):
    old = postal_code(asked)
    new = old._replace(field={"type": "text"})
    [warning] = own_fields.warnings_about(asked, old, new)
    assert "personal answers of 1 interview" in warning
    own_fields.save(asked, old, new)
    assert exported(asked, tmp_path / "plain")[0]["postal_code"] == SECRET


def test_importing_an_export_erases_no_personal_answer(asked, tmp_path, command):
    exported(asked, tmp_path / "plain")
    asked.close()
    command("import", asked.path, tmp_path / "plain" / "interviews.csv")
    [interview] = snapshot.read(asked.path).of(Interview).values()
    assert own_values.value_of(interview, "own.postal_code") == SECRET


def test_a_sync_is_refused_while_the_history_has_a_personal_answer(asked):
    [interview] = asked.store.all(Interview)
    asked.commit("erase the answers", [interview._replace(own=None)])
    # The refusal comes before the address is even read.
    with pytest.raises(InputError, match=r"Nothing was sent.*Postal code"):
        archiving.sync(asked, "no address")


def test_a_personal_field_that_nobody_answered_holds_up_no_sync(tmp_path):
    with agency.opened(tmp_path, PROTOCOL) as survey:
        save_interview(survey, own='{"guided":true}')
        assert personal.answered_in_history(survey) == []
