"""Mending a file on the page, and keeping the answers for its next version."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from projects.services.documents.diff import diff_documents
from projects.services.runs.actions import start_run
from projects.web.editor.inputs import key_of
from projects.web.transfer.corrections import hex_key
from tests.support.api import client_for
from tests.support.cast import signed_in

FIRST = (
    "Pump skid\n"
    "Subsystem,Part,Failure rate,Weight (kg),Redundancy\n"
    "Pump,P-1,TBD,20,N+1\n"
    "Pump,P-2,11,25,N+1\n"
    "Pump,Old,90,30,N+1\n"
    "Total,,,75,\n"
)
# Rows and columns have moved, and a figure has changed.
SECOND = (
    "Subsystem,Redundancy,Part,Weight (lb),Failure rate\n"
    "Pump,N+1,Old,70,90\n"
    "Pump,N+1,P-2,50,12\n"
    "Pump,N+1,P-1,40,TBD\n"
)
ANSWERS = {
    "reply_C": "Failure rate (FPMH)",
    "typed_cell_C3": "24",
    "shown_cell_C3": "TBD",
    hex_key("reply_word_", "E:N+1"): "Cold standby, N+1",
    "leave_out": "5",
    "name": "Skid",
    "mission_hours": "100",
    hex_key("limit_", "weight"): "90",
}
BILL = "Assembly,Part,Qty,FIT,Cost (EUR)\nBoard,Chip,2,4000,4\nBoard,Cap,10,30,0.1\n"


@pytest.fixture
def client(editor):
    return signed_in(editor)


@pytest.fixture
def api(owner):
    return client_for(owner)


def upload(client, target, text):
    route = "import_revision" if hasattr(target, "current") else "import_system"
    return client.post(reverse(route, args=[target.pk]), {"text": text}).url


def rates(page):
    headings = [heading for heading, _ in page.context["understood"]["headings"]]
    part, rate = headings.index("Part"), headings.index("Failure rate (FPMH)")
    return {row[part][0]: row[rate][0] for row in page.context["understood"]["rows"]}


def test_the_preview_marks_each_row_and_groups_like_faults(client, project):
    context = client.get(upload(client, project, FIRST)).context
    rows = context["file"]["above"] + context["file"]["rows"]
    assert [row.role for row in rows] == ["title", "headings", "used", "used", "used", "total"]
    assert [len(group.others) for group in context["fault_groups"]] == [2, 0]
    assert len(context["form"].questions) == len(context["form"].words) == 1


def test_one_round_mends_the_file(client, project):
    client.post(upload(client, project, FIRST), ANSWERS | {"import": ""})
    (pump,) = project.systems.get(name="Skid").current.document["subsystems"]
    assert (pump["min_units"], pump["max_units"]) == (2, 2)
    assert [part["fpmh"] for part in pump["parts"]] == [24, 11]


def test_answers_follow_their_cells_to_a_new_upload(client, project):
    client.post(upload(client, project, FIRST), ANSWERS)
    page = client.get(upload(client, project, SECOND.replace("(lb)", "(kg)")))
    assert rates(page) == {"P-2": "12", "P-1": "24"}
    assert page.context["form"].settings().limits == {"weight": 90}
    url = upload(client, project, SECOND.replace("TBD", "31"))
    page = client.get(url)
    assert rates(page)["P-1"] == "31"
    assert page.context["form"].values[hex_key("limit_", "weight")] == "90 kg"
    assert client.post(url, {"forget": ""}).context["form"].questions


def test_another_list_starts_afresh(client, project):
    client.post(upload(client, project, FIRST), ANSWERS)
    page = client.get(upload(client, project, "Component,Failure rate,Price\nFan,4,1\n"))
    assert not page.context["recalled"]
    assert page.context["form"].questions


def test_a_systems_next_import_has_its_answers_on_the_page_and_in_the_api(client, cast, api):
    client.post(upload(client, cast.project, FIRST), ANSWERS | {"import": ""})
    system = cast.project.systems.get(name="Skid")
    assert (
        rates(signed_in(cast.owner).get(upload(signed_in(cast.owner), system, SECOND)))["P-1"]
        == "24"
    )
    file = SimpleUploadedFile("parts.csv", SECOND.encode())
    saved = api.post(f"systems/{system.pk}/import/", {"file": file}, format="multipart").json()
    assert saved["problem"]["limits"]["weight"] == pytest.approx(90 / 0.45359237)
    assert saved["problem"]["resource_units"] == {"weight": "lb"}
    assert "last import" in saved["notes"][-1]


def test_the_api_takes_the_same_answers(api, db):
    def preview(**fields):
        file = SimpleUploadedFile("parts.csv", FIRST.encode())
        return api.post("import/preview/", {"file": file, **fields}, format="multipart").json()

    first = preview()
    assert first["rows"][-1] == {"number": 6, "role": "total"}
    assert [word["text"] for word in first["words"]] == ["N+1", "TBD"]
    given = {"column": "C=FPMH", "cell": "C3=24", "row": "5=ignore", "word": "N+1=Active, N+1"}
    (pump,) = preview(mission_hours="1", **given)["problem"]["subsystems"]
    assert [part["fpmh"] for part in pump["parts"]] == [24, 11]


def test_a_limit_that_the_page_only_showed_follows_an_edit_of_its_cell(client, project):
    url = upload(client, project, "Budget,50\nPart,Reliability,Cost\nPump,0.9,4\n")
    limit = hex_key("limit_", "cost")
    page = client.post(url, {limit: "50", f"shown_{limit}": "50", "cell_B1": "70"})
    assert page.context["form"].values[limit] == "70"


@pytest.fixture
def board(client, project):
    given = {"rows": "assemblies", "name": "Rack", "mission_hours": "8760", "import": ""}
    client.post(upload(client, project, BILL), given | {hex_key("limit_", "cost"): "30"})
    return project.systems.get(name="Rack")


def test_pages_show_components_and_units(client, board, editor):
    inputs = client.get(board.get_absolute_url()).text
    assert "2 × Chip: 4,000 FIT, cost 4 EUR" in inputs
    run = start_run(board, editor)
    for route in ("run", "run_report"):
        page = client.get(reverse(route, args=[run.pk])).text
        assert "cost (EUR)" in page
        assert "96.4%" in page  # 8000 of 8300 FIT


def test_the_editor_changes_components_and_units(client, board):
    url, before = reverse("edit_part", args=[board.pk, 0, 0]), board.current.document
    form = {k: v for k, v in client.get(url).context["form"].initial.items() if v}

    def save(text):
        base = board.revisions.first().number
        return client.post(f"{url}?base={base}", form | {"components": text, "base": base})

    assert (
        "Chip"
        in save(form["components"].replace("4000", "-1")).context["form"].errors["components"][0]
    )
    assert "not understood" in save("Part,FIT,Colour\nA,1,red").text
    save(form["components"].replace("Cap,10", "Cap,12"))
    board.refresh_from_db()
    changes = diff_documents(before, board.current.document)
    assert list(map(str, changes)) == ["Board › Board › Cap: Quantity 10 → 12"]

    added = {"component_name": "Fuse", "component_quantity": "3", "component_fit": "5", "base": 2}
    client.post(f"{url}?base=2", form | added)
    board.refresh_from_db()
    fuse = board.current.document["subsystems"][0]["parts"][0]["components"][-1]
    assert fuse == {"name": "Fuse", "quantity": 3, "fit": 5}

    url, key = reverse("edit_goal", args=[board.pk]), key_of("cost")
    form = {k: v for k, v in client.get(url).context["form"].initial.items() if v}
    client.post(f"{url}?base=3", form | {f"resource_{key}": "price", f"unit_{key}": "€", "base": 3})
    board.refresh_from_db()
    assert board.current.head["resource_units"] == {"price": "€"}
    assert board.current.resources == ["price"]


REPAIRED = "Subsystem,Part,MTBF (h),MTTR (h),Cost,Max units\nPump,P,9000,8,400,3\n"


def test_the_preview_chooses_a_measure_and_its_goal_and_keeps_them(client, project):
    assert not client.get(upload(client, project, BILL)).context["form"].goal_places
    url = upload(client, project, REPAIRED)
    assert client.get(url).context["form"].goal_places == ["measure"]
    chosen = {"name": "Skid", "measure": "availability", "goal.downtime_minutes_per_year": "5"}
    assert "goal.sil" not in client.post(url, chosen).context["form"].goal_places
    # What was typed for another measure has no say.
    client.post(url, chosen | {"goal.sil": "2", "life_cycle.years": "10", "import": ""})
    system = project.systems.get(name="Skid")
    assert system.current.head["goal"] == {"minimize": "cost", "downtime_minutes_per_year": 5}
    assert system.current.head["life_cycle"] == {"years": 10}

    url = upload(client, system, REPAIRED.replace("9000", "8000"))
    assert client.get(url).context["form"].values["goal.downtime_minutes_per_year"] == "5"
    cleared = {"goal.downtime_minutes_per_year": "", "shown_goal.downtime_minutes_per_year": "5"}
    client.post(url, cleared | {"base": "1", "import": ""})
    assert project.systems.get(name="Skid").current.head["goal"] == {"maximize": "availability"}
