import pytest

from projects.services.runs import actions
from projects.services.systems import saving
from tests.support.cast import cooling_loop, signed_in


@pytest.fixture
def edited(cast):
    """Revision 2 by the editor, 3 by the owner and 4 by the editor."""
    document = cooling_loop()
    pump, valve = document["subsystems"]
    pump["parts"][0]["reliability"], document["limits"]["cost"] = 0.95, 35
    saving.save_system(cast.system, cast.editor, document)
    pump["name"], document["limits"]["cost"] = "Main pump", 40
    saving.save_system(cast.system, cast.owner, document)
    valve["max_units"] = 3
    saving.save_system(cast.system, cast.editor, document)
    return cast


def compare(cast, query):
    return signed_in(cast.viewer).get(f"/systems/{cast.system.pk}/revisions/compare/?{query}")


def restore(cast, number, base):
    url = f"/systems/{cast.system.pk}/revisions/{number}/restore/"
    return signed_in(cast.editor).post(url, {"base": base}, follow=True)


@pytest.mark.parametrize("query", ["from=1&to=4", "from=4&to=1", "from=1"])
def test_who_changed_what_between_any_two(edited, query):
    assert [(str(change), who) for change, who in compare(edited, query).context["page"]] == [
        ("System: Limit on cost 30 → 40", "olive"),
        ("Main pump: Name Pump → Main pump", "olive"),
        ("Main pump › P-100: Reliability 0.9 → 0.95", "eddie"),
        ("Valve: Max units 3 added", "eddie"),
    ]


@pytest.mark.parametrize(("query", "status"), [("to=9", 404), ("to=x", 200), ("from=1&to=1", 200)])
def test_odd_numbers(cast, query, status):
    assert compare(cast, query).status_code == status


def test_restoring_adds_a_revision(edited):
    assert "Restored revision 1 as revision 5" in restore(edited, 1, base=4).text
    assert edited.document() == cooling_loop()
    assert [row.document for row in edited.system.subsystems.all()] == cooling_loop()["subsystems"]


def test_a_stale_restore_is_refused(edited):
    assert "Nothing was restored" in restore(edited, 1, base=3).text
    assert edited.system.revisions.count() == 4


def test_results_of_other_inputs_are_out_of_date(cast):
    run = actions.start_run(cast.system, cast.editor)
    pages = [cast.system.get_absolute_url(), f"/systems/{cast.system.pk}/runs/", f"/runs/{run.pk}/"]

    def marked():
        return ["out of date" in signed_in(cast.viewer).get(url).text.lower() for url in pages]

    assert not any(marked())
    saving.save_system(cast.system, cast.editor, cooling_loop() | {"limits": {"cost": 31}})
    assert all(marked())
    restore(cast, 1, base=2)
    assert not any(marked())
