import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from projects.models import Upload
from projects.services.documents.labels import LABELS
from projects.services.runs.actions import start_run
from projects.services.systems.imports import UPLOADS_KEPT
from projects.services.systems.saving import save_system
from solvers.formats.importing import read_problem
from solvers.formats.sheets.fields import BY_RESOURCE, FIELDS
from solvers.formats.sheets.headings import UNCLEAR, guess_meaning
from tests.support.cast import cooling_loop, signed_in
from tests.support.spreadsheets import PUMP, PUMP_CSV, as_workbook, pump_rows

NEW_PARTS = "Subsystem\tPart\tReliability\tPrice\nPump\tP-200\t95%\t12\n"


@pytest.fixture
def client(editor):
    return signed_in(editor)


def preview_url(client, target, content, filename="parts.csv"):
    route = "import_revision" if hasattr(target, "current") else "import_system"
    pasted = isinstance(content, str)
    data = {"text": content} if pasted else {"file": SimpleUploadedFile(filename, content)}
    return client.post(reverse(route, args=[target.pk]), data).url


def limit(resource):
    return f"limit_{resource.encode().hex()}"


def test_a_workbook_becomes_a_new_system_once(client, project):
    url = preview_url(client, project, as_workbook(pump_rows()), "Pump station.xlsx")
    assert "mission_hours" in client.get(url).context["form"].errors
    given = {"mission_hours": " 8760 ", limit("cost"): "6e4", limit("weight"): "900", "import": ""}
    client.post(url, given)
    client.post(url, given)
    system = project.systems.get(name="Pump station")
    assert system.current.document | {"format": 1} == PUMP | {"resource_units": {"weight": "kg"}}
    assert not Upload.objects.exists()


def test_one_bad_cell_imports_nothing_and_is_shown_in_place(client, project):
    url = preview_url(client, project, PUMP_CSV.replace("87000", "<b>soon</b>"))
    page = client.post(url, {"mission_hours": "8760", "name": "Kept", "import": ""})
    assert project.systems.count() == 1
    assert "Row 8, column C" in page.text
    assert "<b>soon" not in page.text
    assert 'value="Kept"' in page.text
    (row,) = (row for row in page.context["file"]["rows"] if row.number == 8)
    assert row.cells[2].tone == "bad"


@pytest.mark.parametrize(("language", "typed"), [("en", "60,000"), ("de", "60.000")])
def test_a_limit_is_read_as_the_locale_writes_it(client, project, language, typed):
    url, data = preview_url(client, project, NEW_PARTS), {limit("cost"): typed, "import": ""}
    client.post(url, data, headers={"Accept-Language": language})
    assert project.systems.latest("pk").current.head["limits"] == {"cost": 60000}


def test_a_mistyped_limit_stops_the_import(client, project):
    url = preview_url(client, project, NEW_PARTS)
    assert "is not a number" in client.post(url, {limit("cost"): "6O,000", "import": ""}).text
    assert project.systems.count() == 1


def test_questions_are_answered_and_columns_corrected(client, project):
    url = preview_url(client, project, "Part,Failure rate,Footprint\nPump,4,2\n")
    assert "gives no unit" in client.get(url).text
    answers = {"reply_B": "Failure rate (FIT)", "column_C": "resource"}
    client.post(url, answers | {"name": "New", "mission_hours": "10", "import": ""})
    (subsystem,) = project.systems.get(name="New").current.document["subsystems"]
    assert subsystem["parts"] == [{"name": "Pump", "fit": 4, "uses": {"footprint": 2}}]


def test_a_revision_keeps_the_name_and_limits(client, cast):
    url = preview_url(client, cast.system, NEW_PARTS)
    assert client.get(url).context["change_count"] > 0
    client.post(url, {"base": 1, "import": ""})
    part = {"name": "P-200", "reliability": 0.95, "uses": {"cost": 12}}
    assert cast.document() == cooling_loop() | {"subsystems": [{"name": "Pump", "parts": [part]}]}


def test_a_limit_on_a_resource_that_is_gone_can_be_cleared(client, cast):
    url = preview_url(client, cast.system, "Part,Reliability,Max units\nPump,0.9,2\n")
    assert limit("cost") in client.get(url).context["form"].errors
    client.post(url, {limit("cost"): "", "import": ""})
    assert cast.document()["limits"] == {}


def test_a_revision_saved_meanwhile_is_not_overwritten(client, cast):
    url = preview_url(client, cast.system, NEW_PARTS)
    save_system(cast.system, cast.owner, cooling_loop() | {"name": "Renamed"})
    assert "saved revision 2 meanwhile" in client.post(url, {"base": 1, "import": ""}).text
    assert len(cast.document()["subsystems"]) == 2
    assert Upload.objects.exists()


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_importing_an_export_changes_nothing(client, system, extension):
    content = client.get(reverse("export_system", args=[system.pk, extension])).content
    page = client.post(preview_url(client, system, content), {"import": ""}, follow=True)
    assert "matches the current revision" in page.text
    assert system.revisions.count() == 1


def test_an_upload_is_its_owners_alone_and_few_are_kept(client, cast):
    urls = [preview_url(client, cast.project, NEW_PARTS) for _ in range(UPLOADS_KEPT + 1)]
    assert [client.get(urls[0]).status_code, client.get(urls[1]).status_code] == [302, 200]
    assert signed_in(cast.owner).get(urls[1]).status_code == 302


def test_an_oversized_file_is_not_kept(client, project):
    file = SimpleUploadedFile("big.csv", b"a" * (20 * 2**20 + 1))
    assert (
        "limit of 20 MB"
        in client.post(reverse("import_system", args=[project.pk]), {"file": file}).text
    )
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    "content", [b"PK\x03\x04", b'{"name": "\\ud800"}', b"[1]", b"a,b\n\x00,\xff"]
)
@pytest.mark.parametrize(
    "answers", [{}, {"column_ZZ": "\x00", "limit_zz": "1", "encoding": "\x00"}]
)
def test_bad_input_gets_a_message(client, project, content, answers):
    page = client.post(preview_url(client, project, content), answers | {"import": ""})
    assert "Nothing was imported" in page.text


def test_an_earlier_revision_downloads_under_a_safe_name(client, cast):
    save_system(cast.system, cast.owner, cooling_loop() | {"name": '../"A"; b'})
    url = reverse("export_system", args=[cast.system.pk, "xlsx"])
    response = signed_in(cast.viewer).get(url, {"revision": 1})
    assert response["Content-Disposition"] == 'attachment; filename="A-b-r1.xlsx"'
    assert read_problem(response.content).checked().to_dict() == cooling_loop()
    assert client.get(url, {"revision": 9}).status_code == 404


@pytest.mark.parametrize(
    ("extension", "sign"),
    [
        ("csv", b"Proved optimal"),
        ("xlsx", b"xl/workbook"),
        ("json", b'"optimal"'),
        ("lp", b"<= 15.0"),
    ],
)
def test_a_run_downloads(client, cast, extension, sign):
    run = start_run(cast.system, cast.editor, overrides={"limits": {"cost": 15}})
    assert sign in client.get(reverse("export_result", args=[run.pk, extension])).content


def test_a_waiting_run_has_nothing_to_download(client, cast, no_worker):
    run = start_run(cast.system, cast.editor)
    assert (
        "no result" in client.get(reverse("export_result", args=[run.pk, "csv"]), follow=True).text
    )


def test_a_column_may_be_headed_as_the_editor_labels_it():
    no_column_of_its_own = {"name", "description", "quantity", *BY_RESOURCE}
    for field in FIELDS.values():
        if (key := ".".join(field.path)) in LABELS.keys() - no_column_of_its_own:
            guess = guess_meaning(LABELS[key])
            assert guess, LABELS[key]
            assert guess.meaning.path == field.path
            assert guess.meaning.unit != UNCLEAR
