import pytest

from tests.support.api import client_for
from tests.support.problems import case

FAN = {"name": "Fan", "max_units": 2, "parts": [{"name": "F", "reliability": 0.9}]}


@pytest.fixture
def url(api, project):
    made = api.post(f"projects/{project.pk}/systems/", case("three-stage"))
    assert made.status_code == 201
    return f"systems/{made.json()['id']}/"


def with_limit(cost):
    return {**case("three-stage"), "limits": {"cost": cost}}


def names(api, url):
    return [subsystem["name"] for subsystem in api.get(url).json()["problem"]["subsystems"]]


def test_the_document_comes_back_as_it_was_sent(api, url):
    assert api.get(url).json()["problem"] == case("three-stage")
    assert api.put(url, case("three-stage")).json()["revision"] == 1


def test_revisions_can_be_read_compared_and_restored(api, url):
    assert api.put(f"{url}?note=Richer", with_limit(40)).json()["revision"] == 2
    assert api.get(f"{url}revisions/").json()["results"][0]["note"] == "Richer"
    assert api.get(f"{url}revisions/1/").json()["problem"]["limits"] == {"cost": 30}
    (change,) = api.get(f"{url}revisions/2/changes/").json()["changes"]
    assert (change["before"], change["after"]) == ("30", "40")
    restored = api.post(f"{url}revisions/1/restore/").json()
    assert (restored["revision"], restored["problem"]) == (3, case("three-stage"))
    assert api.get(f"{url}revisions/3/changes/?since=1").json()["changes"] == []
    assert api.post(f"{url}revisions/{10**30}/restore/").status_code == 404


@pytest.mark.parametrize("form", ["{}", "W/{}", '"other", {}', "*"])
def test_if_match_takes_the_present_etag(api, url, form):
    headers = {"If-Match": form.format(api.get(url)["ETag"])}
    saved = api.put(url, with_limit(40), headers=headers)
    assert (saved.status_code, saved["ETag"]) == (200, api.get(url)["ETag"])


def test_every_edit_with_a_stale_etag_is_refused(api, url):
    stale = {"If-Match": api.get(url)["ETag"]}
    api.put(url, with_limit(40))
    subsystem = f"subsystems/{api.get(f'{url}subsystems/').json()['results'][0]['id']}/"
    before = api.get(url).json()
    replies = [
        api.put(url, with_limit(50), headers=stale),
        api.patch(url, {"due_date": "2030-01-01"}, headers=stale),
        api.post(f"{url}revisions/1/restore/", headers=stale),
        api.post(f"{url}subsystems/", FAN, headers=stale),
        api.put(subsystem, FAN, headers=stale),
        api.patch(subsystem, {"position": 1}, headers=stale),
        api.delete(subsystem, headers=stale),
        api.delete(url, headers=stale),
    ]
    assert {(reply.status_code, reply.json()["code"]) for reply in replies} == {(412, "stale")}
    assert api.get(url).json() == before


def test_an_unfinished_system_is_saved_on_request_but_not_solved(api, url):
    draft = {"name": "Draft", "subsystems": [{"name": "Pump"}]}
    assert api.put(url, draft).status_code == 400
    saved = api.put(f"{url}?unfinished=true", draft).json()
    assert [fault["path"] for fault in saved["faults"]] == [["subsystems", 0, "parts"]]
    refused = api.post(f"{url}runs/")
    assert (refused.status_code, refused.json()["errors"]) == (400, saved["faults"])


def test_subsystems_one_at_a_time(api, url):
    fan = f"subsystems/{api.post(f'{url}subsystems/', FAN).json()['id']}/"
    assert api.patch(fan, {"position": 1}).json()["position"] == 1
    assert api.patch(fan, {"position": 4}).status_code == 400
    assert api.put(fan, {**FAN, "name": "Blower"}).json()["subsystem"] == {**FAN, "name": "Blower"}
    assert names(api, url) == ["S1", "Blower", "S2", "S3"]
    assert api.delete(fan).status_code == 204
    assert names(api, url) == ["S1", "S2", "S3"]
    assert api.get(url).json()["revision"] == 5


@pytest.mark.parametrize(
    ("sent", "path"),
    [({**FAN, "required": 0}, ["required"]), ({"name": "Fan"}, ["parts"]), ([], [])],
)
def test_a_subsystems_faults_have_paths_within_it(api, url, sent, path):
    reply = api.post(f"{url}subsystems/", sent)
    assert [error["path"] for error in reply.json()["errors"]] == [path]


def test_assignee_and_due_date_change_apart(api, url, editor, viewer):
    api.patch(url, {"assignee": editor.username})
    planned = api.patch(url, {"due_date": "2030-01-31"}).json()
    assert (planned["assignee"], planned["due_date"]) == (editor.username, "2030-01-31")
    assert api.get(f"systems/?assignee={editor.username}&due_by=2030-01-31").json()["count"] == 1
    assert api.patch(url, {"assignee": viewer.username}).status_code == 400
    assert api.patch(url, {"assignee": None}).json()["assignee"] is None


def test_a_copy_needs_an_editor_of_the_project_that_gets_it(api, url, viewer):
    theirs = client_for(viewer)
    own = theirs.post("projects/", {"name": "Own"}).json()["id"]
    assert theirs.post(f"{url}copy/").status_code == 403
    assert api.post(f"{url}copy/", {"project": own}).status_code == 404
    copy = theirs.post(f"{url}copy/", {"project": own, "name": "Mine"}).json()
    assert copy["problem"] == {**case("three-stage"), "name": "Mine"}


def test_every_example_can_become_a_system(api, project):
    examples = api.get("examples/").json()
    path = f"projects/{project.pk}/systems/"
    assert {api.post(path, problem).status_code for problem in examples.values()} == {201}
