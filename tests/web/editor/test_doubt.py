"""Entering error factors and field data: in a part's form, in the grid and in the library."""

from projects.services.documents.diff import diff_documents
from projects.services.systems.saving import save_system
from tests.support.cast import cooling_loop, signed_in
from tests.web.editor.test_grid import Grid

SEEN = {"failures": 0, "unit_hours": 17_520}


def test_a_parts_form(cast, editor):
    save_system(cast.system, cast.owner, before := cooling_loop() | {"mission_hours": 100})
    assert "at least 1" in editor.errors("edit_part", 0, 0, error_factor="0.5")["error_factor"]
    editor.save("edit_part", 0, 0, error_factor="3")
    assert "Error factor" in str(*diff_documents(before, editor.document()))
    typed = {"model": "field_data", "field_data_failures": "0", "field_data_unit_hours": "2 years"}
    assert list(editor.errors("edit_part", 0, 0, **typed)) == ["error_factor"]
    editor.save("edit_part", 0, 0, **typed, error_factor="")
    assert editor.document()["subsystems"][0]["parts"][0]["field_data"] == SEEN


def test_the_grid(cast):
    save_system(cast.system, cast.owner, cooling_loop() | {"mission_hours": 100})
    cast.system.refresh_from_db()
    grid = Grid(cast.editor, cast.system)
    grid.type(1, "error_factor", "10")
    grid.rows[0]["typed"]["model"] = "Field"
    grid.type(0, "figure", "0 in 2 years")
    assert (grid.part()["field_data"], grid.part(1)["error_factor"]) == (SEEN, 10)
    grid.type(0, "figure", "3; 0")
    assert "more than 0" in grid.faults()[0, "figure"]


def test_a_new_library_entry_takes_the_keys_of_any_measure(cast):
    client, url = signed_in(cast.editor), f"/projects/{cast.project.pk}/library/new/"
    entries = {
        "fit": {
            "fit": 90,
            "error_factor": 3,
            "mttr_hours": 4,
            "lead_time_hours": 70,
            "repair_cost": 5,
        },
        "availability": {"availability": 0.999, "mttr_hours": 4},
        "fit_du": {"fit_du": 90, "fit_dd": 20, "mttr_hours": 8, "test_coverage": 0.9},
    }
    for model, figures in entries.items():
        page = client.post(url, {"part_name": model, "model": model, **figures}, follow=True)
        assert cast.project.library.get(name=model).part == {"name": model, **figures}
        assert "MTTR (h)" in page.content.decode()
