import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects.services.systems.saving import create_system
from tests.support.editor import Editor


def names(items):
    return [item["name"] for item in items]


def shown(response):
    return [row.subsystem.name for row in response.context["rows"]]


def chain(cast, length, parts=1):
    candidates = [
        {"name": f"P{n}", "reliability": 0.999, "uses": {"cost": 1}} for n in range(parts)
    ]
    subsystems = [{"name": f"S{n}", "max_units": 2, "parts": candidates} for n in range(length)]
    return Editor(cast.editor, create_system(cast.project, cast.owner, {"subsystems": subsystems}))


def test_duplicate_reorder_and_delete_subsystems(editor):
    for action, position in [("duplicate", 0), ("duplicate", 0), ("up", 3), ("delete", 0)]:
        assert editor.arrange(action, position).status_code == 200
    expected = ["Pump (copy 2)", "Valve", "Pump (copy)"]
    assert names(editor.document()["subsystems"]) == expected
    assert shown(editor.page()) == expected
    assert [row.document for row in editor.system.subsystems.all()] == editor.document()[
        "subsystems"
    ]


def test_duplicate_reorder_and_delete_parts(editor):
    editor.save("add_part", 0, part_name="P-200", reliability="0.99")
    for action, position in [("duplicate", 1), ("down", 0), ("delete", 0)]:
        editor.arrange(action, 0, position)
    assert names(editor.document()["subsystems"][0]["parts"]) == ["P-100", "P-200 (copy)"]


@pytest.mark.parametrize(("action", "position"), [("explode", 0), ("up", 9), ("up", 10**30)])
def test_a_senseless_arrangement_is_refused(editor, action, position):
    assert editor.arrange(action, position).status_code == 422
    assert editor.revision().number == 1


def test_the_bare_system_follows_the_edits(editor):
    bare = editor.page().context["overview"].bare
    assert (bare.failure_probability, bare.spends[0].used) == (pytest.approx(0.28), 15)
    bare = editor.save("edit_subsystem", 1, required="2").context["overview"].bare
    assert (bare.failure_probability, bare.spends[0].used) == (pytest.approx(1 - 0.9 * 0.64), 20)


def test_an_unfinished_system_is_saved_and_says_what_is_missing(cast, editor):
    editor.save("add_subsystem", name="Fan")
    editor.save("edit_part", 0, 0, model="mtbf_hours", mtbf_hours="1000")
    refusal = editor.client.post(f"/systems/{cast.system.pk}/solve/")
    assert refusal.status_code == 422
    assert [str(fault) for fault in refusal.context["overview"].faults] == [
        'Mission time (h) is needed, because a part of "Pump" has a rate or a life',
        "Fan › Fan needs a way to fail",
    ]
    assert not cast.system.runs.exists()


def test_the_bare_system_leaves_out_what_is_unfinished(editor):
    bare = editor.save("add_subsystem", name="Fan").context["overview"].bare
    assert (bare.failure_probability, bare.left_out) == (pytest.approx(0.28), 1)


def test_search_and_paging(cast):
    editor = chain(cast, 120)
    editor.save("edit_part", 77, 0, part_name="Écrou")
    assert shown(editor.page(page=3)) == [f"S{n}" for n in range(100, 120)]
    assert shown(editor.page(q="s11")) == ["S11", *(f"S{n}" for n in range(110, 120))]
    assert shown(editor.page(q="écrou")) == ["S77"]
    assert shown(editor.page(q="%\x00", page="x", only="1" * 30)) == []


def test_a_new_subsystem_is_brought_into_view(cast):
    response = chain(cast, 60).save("add_subsystem", name="Last", reliability="0.9")
    assert shown(response)[-1] == "Last"
    assert response["HX-Replace-Url"].endswith("/?page=2")


def test_a_long_list_of_parts_has_pages_of_its_own(cast):
    editor = chain(cast, 1, parts=60)
    assert "Show all 60 parts" in editor.page().text
    (row,) = editor.page(only=editor.system.subsystems.get().pk, page=2).context["rows"]
    assert [entry.part.name for entry in row.parts] == [f"P{n}" for n in range(50, 60)]


def test_queries_do_not_grow_with_the_system(cast):
    def counts(editor):
        steps = [
            editor.page,
            lambda: editor.page(q="S1"),
            lambda: editor.save("edit_part", 1, 0, reliability="0.5"),
            lambda: editor.arrange("duplicate", 0),
            lambda: editor.arrange("delete", 0),
        ]
        for step in steps:
            with CaptureQueriesContext(connection) as queries:
                step()
            yield len(queries)

    assert list(counts(chain(cast, 2000))) == list(counts(chain(cast, 4)))


def test_the_forms_work_without_scripts(cast, editor):
    url = f"/systems/{cast.system.pk}/subsystems/new/"
    assert "<html" in editor.client.get(url).text
    response = editor.client.post(url, {"name": "Fan", "scheme_active": "on"}, follow=True)
    assert shown(response) == ["Pump", "Valve", "Fan"]
