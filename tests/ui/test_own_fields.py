"""The protocol's own fields, purposes and efforts, on the boat and in forms."""

import pytest

from db.records import Count, Fish, Interview, Lift
from fieldapp.protocol.fields.choices import Choice
from fieldapp.protocol.fields.own import own_fields
from fieldapp.protocol.fields.record_field import RecordField
from fieldapp.protocol.fields.value_types import YesNo
from fieldapp.survey.setup import edit
from fieldapp.ui.evening.creel_page import CreelPage
from fieldapp.ui.evening.fish_form import fish_form
from fieldapp.ui.kit.record_fields import record_fields
from fieldapp.ui.setup.own_fields_page import own_fields_page
from tests.agency import FORK, OWN_FIELDS, new_survey


@pytest.fixture
def crew(launch, tmp_path):
    """At the list of nets of a fork-length survey that has fields of its own."""
    tags = edit.crew_with_tags("North", {"non-reward": ("101", "199")})
    return launch(new_survey(tmp_path, FORK + OWN_FIELDS, *tags))


def stored(user, kind):
    return sorted(user.window.survey.store.all(kind), key=lambda record: record.entered)


def test_a_lift_and_its_fish_take_their_own_fields_by_key_by_tile_and_in_the_form(crew):
    crew.press("Ctrl+L")
    crew.fill(site="F01", day="2024-04-13", **{"own.depth": "300"})
    crew.press("Return")
    assert "Depth (m): 300 is too large" in crew.text
    crew.fill(**{"own.depth": "3.5"})
    crew.press("Return")
    crew.enter("420+g2")
    crew.type("430-")
    crew.tap("Maturity", "Maturity", "Maturity", "Lamprey scars", "2", "Enter")
    [lift] = stored(crew, Lift)
    assert (lift.purpose, lift.own) == ("marking", '{"depth":3.5}')
    first, second = stored(crew, Fish)
    assert (first.own, second.own) == ('{"maturity":"ripe"}', '{"lamprey":2,"maturity":"spent"}')

    form = fish_form(crew.window.workspace, first)
    assert form.fields["length"].label == "Length (mm FL)"
    crew.fill(other_length="527", **{"own.lamprey": "0"}, length="")
    crew.press("Backspace", "Return")
    first, _ = stored(crew, Fish)
    # 527 mm total is (527 - 2) / 1.05 = 500 mm fork.
    assert (first.length, first.length_kind) == (50000, "fork from total")
    assert first.own == '{"lamprey":0,"maturity":"ripe"}'


@pytest.mark.parametrize("value_type", [Choice("lesion", {"sore": "Sore"}), YesNo()])
def test_a_form_invents_no_answer_to_an_optional_choice(qapp, survey, value_type):
    fish = Fish("", "", "")
    [field] = record_fields(fish, [RecordField("sample", "Lesion", value_type)], survey.setup)
    assert field.value() is None


def test_a_creel_surveys_evening_opens_on_the_creel(launch, tmp_path):
    user = launch(new_survey(tmp_path, 'unit = "in"\nwork = ["creel"]\n'))
    user.tap("End of day")
    assert isinstance(user.window.workspace.tab_page, CreelPage)


def test_setup_adds_each_ready_made_question_in_one_step(crew):
    crew.tap("Setup")
    own_fields_page(crew.window.workspace)
    crew.press("F1", "F1")
    assert "Home postal code is in the list already" in crew.text
    crew.tap("Add weather")
    setup = crew.window.survey.setup
    postal_code, weather = own_fields(Interview, setup)[-1], own_fields(Count, setup)[-1]
    assert (postal_code.label, postal_code.is_personal) == ("Home postal code", True)
    assert (weather.label, weather.is_carried, weather.is_personal) == ("Weather", True, False)


def test_a_field_is_marked_personal_in_its_form(crew):
    crew.tap("Setup")
    own_fields_page(crew.window.workspace)
    crew.press("Ctrl+N")
    crew.fill(label="Phone")
    for name, first_letter in (("owner", "I"), ("type", "T"), ("personal", "Y")):
        crew.page.fields[name].setFocus()
        crew.type(first_letter)
    crew.press("Return")
    phone = crew.window.survey.setup.settings.fields["interview"]["phone"]
    assert phone == {"label": "Phone", "type": "text", "personal": True}
