import base64

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from projects.models import LibraryEntry
from projects.services.library import entries, filling
from projects.services.runs.actions import start_run
from projects.services.systems import saving
from projects.services.teams import approvals, projects
from projects.web.editor.inputs import key_of
from tests.support.api import client_for
from tests.support.cast import cooling_loop, signed_in
from tests.support.queries import query_counts

PUMP = {"name": "P-100", "reliability": 0.9, "uses": {"cost": 10}}
TARGET = {"goal": {"minimize": "cost", "reliability": 0.94}}


@pytest.fixture
def api(cast):
    return client_for(cast.editor)


def approve(cast, system):
    approvals.approve(approvals.propose(start_run(system, cast.editor), cast.editor), cast.owner)


def linked_pump(cast):
    filling.from_system(cast.project, cast.editor, cast.system)
    return cast.project.library.get(name="P-100")


def pump_of(cast):
    return cast.document()["subsystems"][0]["parts"][0]


def test_an_entry_is_a_part_that_the_engine_accepts(cast, api):
    url = f"projects/{cast.project.pk}/library/"
    entry = api.post(url, PUMP | {"supplier": "Acme", "source": "Sheet 4"}).json()
    assert (entry["part"], entry["supplier"], entry["source"]) == (PUMP, "Acme", "Sheet 4")
    assert entry["used_in"][0]["unlinked"] == 1
    for body, path in [
        (PUMP, ["name"]),
        ({"name": "A", "reliability": 2}, ["reliability"]),
        ({"name": "A"}, []),
        ({"name": "A", "fit": 1, "supplier": 5}, ["supplier"]),
    ]:
        reply = api.post(url, body)
        assert (reply.status_code, reply.json()["errors"][0]["path"]) == (400, path)
    changed = api.patch(f"library/{entry['id']}/", {"fit": 5, "uses": {"weight": 2}}).json()
    assert changed["part"] == {"name": "P-100", "fit": 5, "uses": {"cost": 10, "weight": 2}}
    assert api.put(f"library/{entry['id']}/", PUMP, headers={"If-Match": '"0"'}).status_code == 412


def test_a_change_reaches_a_system_only_by_an_update(cast, api):
    entry = linked_pump(cast)
    api.patch(f"library/{entry.pk}/", {"reliability": 0.85})
    assert pump_of(cast) == PUMP | {"library": "P-100"}
    url = f"systems/{cast.system.pk}/update-parts/"
    assert [change["after"] for change in api.get(url).json()["changes"]] == ["0.85"]
    assert [api.post(url).json()["revision"] for _ in range(2)] == [3, 3]
    assert pump_of(cast) == PUMP | {"library": "P-100", "reliability": 0.85}
    assert api.patch(f"library/{entry.pk}/", {"name": "P-101"}).status_code == 409
    api.delete(f"library/{entry.pk}/")
    assert api.post(url).json()["revision"] == 3


@pytest.mark.parametrize(
    ("change", "failure", "target", "over"),
    [
        ({"reliability": 0.89}, 1 - (1 - 0.11**2) * 0.96, True, []),
        ({"reliability": 0.85}, 1 - (1 - 0.15**2) * 0.96, False, []),
        ({"uses": {"cost": 11}}, 1 - 0.99 * 0.96, True, ["cost"]),
    ],
)
def test_whether_an_approved_design_would_still_do(cast, api, change, failure, target, over):
    saving.save_system(cast.system, cast.editor, cooling_loop() | TARGET)
    approve(cast, cast.system)
    entry = linked_pump(cast)
    assert not cast.system.changed_since_review
    check = api.patch(f"library/{entry.pk}/", change).json()["used_in"][0]["approved"]
    assert check["failure_probability"] == pytest.approx(failure)
    assert (check["meets_target"], check["over_limits"]) == (target, over)
    page = signed_in(cast.viewer).get(entry.get_absolute_url()).text
    assert ("Would miss its target" in page) != target


def test_grams_are_not_copied_into_kilograms(cast, api):
    saving.save_system(
        cast.system, cast.editor, cooling_loop() | {"resource_units": {"cost": "kg"}}
    )
    api.patch(f"library/{linked_pump(cast).pk}/", {"uses": {"cost": 900}, "units": {"cost": "g"}})
    assert api.post(f"systems/{cast.system.pk}/update-parts/").status_code == 409
    assert pump_of(cast)["uses"] == {"cost": 10}


def test_two_spellings_of_a_unit_do_not_clash(cast, api):
    document = cooling_loop() | {"resource_units": {"cost": "EUR"}}
    saving.save_system(cast.system, cast.editor, document)
    api.patch(f"library/{linked_pump(cast).pk}/", {"uses": {"cost": 9}, "units": {"cost": "€"}})
    api.post(f"systems/{cast.system.pk}/update-parts/")
    assert pump_of(cast)["uses"] == {"cost": 9}


def test_a_name_with_two_sets_of_figures_is_left_out(cast):
    document = cooling_loop()
    document["subsystems"][1]["parts"].append(PUMP | {"reliability": 0.5})
    saving.save_system(cast.system, cast.editor, document)
    filled = filling.from_system(cast.project, cast.editor, cast.system)
    assert (filled.added, filled.linked) == (["V-1"], 1)
    assert "P-100" in filled.notes[0]


def test_a_spreadsheet_is_asked_about_and_then_read(cast):
    client, url = signed_in(cast.editor), f"/projects/{cast.project.pk}/library/fill/"
    text = b"Part,MTBF,Cost (EUR),Supplier,Source\nF-1,2,5,,Field\nF-2,3,6,Acme,\n"
    asked = client.post(url, {"way": "file", "file": SimpleUploadedFile("fans.csv", text)})
    assert "gives no unit" in asked.text
    assert not cast.project.library.exists()
    held = {"content": asked.context["held"]["content"], "filename": "fans.csv"}
    client.post(url, held | {"way": "file", "reply": "column:B=MTBF (years)"})
    assert [
        (e.part["mtbf_hours"], e.supplier, e.source, e.units) for e in cast.project.library.all()
    ] == [
        (17520, "", "Field", {"cost": "EUR"}),
        (26280, "Acme", "fans.csv", {"cost": "EUR"}),
    ]


def test_a_systems_own_parts_list_is_read_too(cast, api):
    text = b"Subsystem,Part,Reliability,Vendor\nA,F,0.9,Acme\nA,G,0.8,\nB,F,0.9,Acme\n"
    body = {"file": base64.b64encode(text).decode()}
    assert api.post(f"projects/{cast.project.pk}/library/fill/", body).json()["added"] == ["F", "G"]
    assert [entry.supplier for entry in cast.project.library.all()] == ["Acme", ""]


def test_a_bad_row_adds_nothing(cast, api):
    content = base64.b64encode(b"Part,Reliability\nA,0.9\nB,abc\n").decode()
    reply = api.post(f"projects/{cast.project.pk}/library/fill/", {"file": content})
    assert (reply.status_code, "Row 3" in reply.text) == (400, True)
    assert not cast.project.library.exists()


def test_from_another_project_only_if_one_may_read_it(cast, api):
    other, url = (
        projects.create_project(cast.owner, "Other"),
        f"projects/{cast.project.pk}/library/fill/",
    )
    entries.add_entry(other, cast.owner, PUMP | {"reliability": 0.7}, supplier="Acme")
    entry, owners = linked_pump(cast), client_for(cast.owner)
    assert api.post(url, {"project": other.pk}).status_code == 404
    assert owners.post(url, {"project": other.pk}).json()["kept"] == ["P-100"]
    assert owners.post(url, {"project": other.pk, "replace": True}).json()["replaced"] == ["P-100"]
    entry.refresh_from_db()
    assert (entry.part["reliability"], entry.supplier, other.library.count()) == (0.7, "Acme", 1)


def test_the_form_shows_a_fault_at_its_field_and_a_colleagues_edit(cast):
    client, url = signed_in(cast.editor), f"/projects/{cast.project.pk}/library/new/"
    typed = {"part_name": "F", "model": "fit", "fit": "-1", f"use_{key_of('cost')}": "5 EUR"}
    assert list(client.post(url, typed).context["form"].errors) == ["fit"]
    client.post(url, typed | {"fit": "250", "supplier": "Acme"})
    entry = cast.project.library.get()
    assert (entry.part, entry.units) == (
        {"name": "F", "fit": 250, "uses": {"cost": 5}},
        {"cost": "€"},
    )
    stale = client.post(f"/library/{entry.pk}/edit/", typed | {"fit": "7", "version": "older"})
    assert "while you were editing" in stale.text


def test_the_editors_form_completes_a_name(cast):
    entries.add_entry(cast.project, cast.editor, PUMP | {"name": "P-200"})
    client, url = signed_in(cast.editor), f"/systems/{cast.system.pk}/subsystems/0/parts/new/"
    assert '<option value="P-200">' in client.get(url).text
    client.post(url, {"part_name": "P-200", "model": "reliability"})
    added = cast.document()["subsystems"][0]["parts"][1]
    assert added == PUMP | {"name": "P-200", "library": "P-200"}


def type_in_first_row(cast, typed):
    row = {"id": "a", "owner": 0, "part": [0, 0], "typed": typed}
    base = cast.system.current.number
    body = {"sheet": "0" * 32, "base": base, "shown": [[0, 0]], "rows": [row], "head": {}}
    signed_in(cast.editor).post(f"/systems/{cast.system.pk}/grid/", body, "application/json")


def test_a_renamed_part_is_no_longer_a_copy(cast):
    linked_pump(cast)
    type_in_first_row(cast, {"part": "P-300"})
    assert pump_of(cast) == PUMP | {"name": "P-300"}
    typed = {
        "part_name": "V-2",
        "model": "reliability",
        "reliability": "0.7",
        "part_library": "V-1",
    }
    signed_in(cast.editor).post(f"/systems/{cast.system.pk}/subsystems/1/parts/0/", typed)
    (valve,) = cast.document()["subsystems"][1]["parts"]
    assert (valve["name"], valve.get("library")) == ("V-2", None)


def test_the_grid_completes_a_name(cast):
    entries.add_entry(cast.project, cast.editor, PUMP | {"name": "P-200", "reliability": 0.95})
    type_in_first_row(cast, {"part": "P-200", "use:cost": "12"})
    taken = {"name": "P-200", "library": "P-200", "reliability": 0.95, "uses": {"cost": 12}}
    assert pump_of(cast) == taken


def test_queries_do_not_grow_with_the_uses(cast, api):
    entry, client = linked_pump(cast), signed_in(cast.editor)
    entries.change_entry(entry, cast.editor, PUMP | {"reliability": 0.8})

    def grow(step):
        approve(cast, saving.copy_system(cast.system, cast.project, cast.editor))
        entries.add_entry(cast.project, cast.editor, PUMP | {"name": f"P{step}"})

    paths = [f"library/{entry.pk}/", f"projects/{cast.project.pk}/library/"]
    requests = [lambda path=path: api.get(path) for path in paths]
    requests += [lambda path=path: client.get(f"/{path}") for path in paths]
    assert len(query_counts(grow, *requests)) == 1


@pytest.mark.parametrize("way", [{"availability": 0.99}, {"fit_du": 300, "fit_dd": 20}])
def test_an_entry_may_be_a_part_of_any_measure(cast, api, way):
    part = {"name": "Repaired", "mttr_hours": 8, **way}
    assert api.post(f"projects/{cast.project.pk}/library/", part).json()["part"] == part


def test_a_copy_keeps_the_repair_figures_that_its_entry_lacks():
    entry = LibraryEntry(name="P", part={"name": "P", "fit": 5, "repair_cost": 9})
    copy = entry.copy_for({"name": "P", "availability": 0.9, "mttr_hours": 8, "repair_cost": 1})
    assert copy == {"name": "P", "fit": 5, "repair_cost": 9, "mttr_hours": 8, "library": "P"}
