import pytest

from projects.models import System
from projects.web.editor.inputs import key_of
from tests.support.editor import HTMX, Editor, OpenForm

COST = f"use_{key_of('cost')}"


@pytest.fixture
def colleague(cast):
    return Editor(cast.owner, System.objects.get(pk=cast.system.pk))


def test_a_stale_edit_says_what_changed_and_loses_neither_edit(editor, colleague):
    mine = editor.open("edit_part", 0, 0)
    colleague.save("edit_part", 0, 0, **{COST: "12"})
    colleague.arrange("down", 0)

    refusal = mine.save(reliability="0.95")
    assert refusal.status_code == 409
    assert "olive changed this system" in refusal.text
    assert "Pump › P-100: Use of cost 10 → 12" in refusal.text
    assert editor.revision().number == 3

    assert OpenForm(editor.client, refusal).save().status_code == 200
    valve, pump = editor.document()["subsystems"]
    assert pump["parts"] == [{"name": "P-100", "reliability": 0.95, "uses": {"cost": 12}}]
    assert valve["parts"][0]["reliability"] == 0.8


def test_a_part_that_was_deleted_can_be_saved_anew(editor, colleague):
    mine = editor.open("edit_part", 0, 0)
    colleague.arrange("delete", 0, 0)
    refusal = mine.save(reliability="0.95")
    assert "Save adds it anew" in refusal.text
    OpenForm(editor.client, refusal).save()
    part = {"name": "P-100", "reliability": 0.95, "uses": {"cost": 10}}
    assert editor.document()["subsystems"][0]["parts"] == [part]


def test_a_part_of_a_deleted_subsystem_never_lands_in_another(editor, colleague):
    mine = editor.open("edit_part", 0, 0)
    colleague.arrange("delete", 0)
    refusal = mine.save(reliability="0.95")
    assert 'value="0.95"' in refusal.text
    assert OpenForm(editor.client, refusal).save().status_code == 409
    assert editor.revision().number == 2


def test_a_stale_table_deletes_nothing(editor, colleague):
    colleague.arrange("down", 0)
    response = editor.arrange("delete", 0, base=1)
    assert response.status_code == 409
    assert "Position" in response.text
    assert editor.revision().subsystem_count == 2


def test_a_stale_table_opens_the_item_that_was_clicked(cast, editor, colleague):
    url = f"/systems/{cast.system.pk}/subsystems/0/?base=1"
    colleague.arrange("down", 0)
    assert editor.client.get(url, headers=HTMX).context["title"] == "Pump"
    colleague.arrange("delete", 1)
    assert "has been deleted" in editor.client.get(url, headers=HTMX).text


def test_what_was_typed_into_a_field_that_has_gone_is_still_shown(editor, colleague):
    mine = editor.open("edit_part", 0, 0)
    colleague.save("edit_goal", **{f"resource_{key_of('cost')}": "euros"})
    colleague.save("edit_part", 0, 0, model="failure_probability", failure_probability="0.2")
    refusal = mine.save(reliability="0.95", **{COST: "17"})
    assert "<li>Reliability: 0.95</li><li>cost: 17</li>" in refusal.text
