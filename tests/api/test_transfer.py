import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from projects.services.runs.actions import start_run
from solvers.formats.importing import read_problem
from tests.support.cast import cooling_loop
from tests.support.spreadsheets import PUMP, PUMP_CSV

UNCLEAR = "Part,Failure rate,Cost,Supplier\nPump,4,2,Acme\n"


def send(api, path, text, headers=None, **fields):
    file = SimpleUploadedFile("parts.csv", text.encode())
    return api.post(path, {"file": file, **fields}, format="multipart", headers=headers)


def test_a_parts_list_becomes_a_system(api, project):
    fields = {"name": "Pump station", "mission_hours": "8760", "limit": ["cost=6e4", "weight=900"]}
    reply = send(api, f"projects/{project.pk}/import/", PUMP_CSV, **fields)
    assert reply.status_code == 201
    assert reply.json()["problem"] | {"format": 1} == PUMP | {"resource_units": {"weight": "kg"}}


def test_the_fields_set_a_measure_s_goal(api, db):
    text = "Part,MTBF (h),MTTR (h),Cost,Max units\nPump,9000,8,400,3\n"
    fields = {"downtime_minutes": "5", "minimize": "life_cycle_cost", "years": "10"}
    problem = send(api, "import/preview/", text, **fields).json()["problem"]
    assert problem["goal"] == {"minimize": "life_cycle_cost", "downtime_minutes_per_year": 5}
    assert problem["life_cycle"] == {"years": 10}
    assert send(api, "import/preview/", text, measure="nines").status_code == 400


def test_a_preview_gives_the_answers_that_an_import_takes(api, project):
    path = f"projects/{project.pk}/import/"
    assert "B=Failure rate (FIT)" in send(api, path, UNCLEAR).json()["detail"]
    preview = send(api, "import/preview/", UNCLEAR).json()
    assert preview["problem"] is None
    assert [column["meaning"] for column in preview["columns"]] == [
        "Part",
        None,
        "Uses: cost",
        None,
    ]
    assert project.systems.count() == 1
    (question,) = preview["questions"]
    answer = {question["field"]: next(option for option in question["options"] if "FIT" in option)}
    system = send(api, path, UNCLEAR, mission_hours="1", **answer).json()
    assert system["problem"]["subsystems"][0]["parts"][0]["fit"] == 4
    assert 'Ignored column D "Supplier".' in system["notes"]


def test_a_fault_has_its_row_and_column(api, project):
    reply = send(api, f"projects/{project.pk}/import/", "Part,Reliability\nA,0.9\nB,high\n")
    assert (reply.status_code, reply.json()["errors"][0]["path"]) == (400, ["file", 3, "B"])
    assert project.systems.count() == 1


@pytest.mark.parametrize("fields", [{"limits": "cost=1"}, {"limit": "cost"}, {"target": "1,000"}])
def test_a_bad_field_is_named(api, db, fields):
    reply = send(api, "import/preview/", PUMP_CSV, **fields)
    assert (reply.status_code, reply.json()["errors"][0]["path"][0]) == (400, *fields)


def test_an_oversized_file_is_refused(api):
    assert send(api, "import/preview/", "a" * (20 * 2**20 + 1)).status_code == 413


def test_a_revision_honours_if_match(api, system):
    path, parts = f"systems/{system.pk}/import/", "Part,Reliability,Cost\nPump,0.9,4\n"
    headers = {"If-Match": api.get(f"systems/{system.pk}/")["ETag"]}
    saved = send(api, path, parts, headers).json()
    assert (saved["revision"], saved["problem"]["limits"]) == (2, {"cost": 30})
    assert send(api, path, parts, headers).status_code == 412


def test_downloads(api, cast):
    workbook = api.get(f"systems/{cast.system.pk}/export/?format=xlsx").content
    assert read_problem(workbook).checked().to_dict() == cooling_loop()
    run = start_run(cast.system, cast.owner)
    assert api.get(f"runs/{run.pk}/export/").json() == run.result
    assert api.get(f"runs/{run.pk}/export/?format=pdf").status_code == 400
    assert read_problem(api.get("import/template/?format=csv").content).problem
