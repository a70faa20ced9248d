import pytest

from projects.models import Project
from tests.support.api import client_for


def test_a_project_from_creation_to_deletion(api):
    made = api.post("projects/", {"name": "Pompe à eau 水 <script>"})
    assert (made.status_code, made.json()["role"]) == (201, "owner")
    url = f"projects/{made.json()['id']}/"
    assert api.patch(url, {"description": "Wet"}).json()["name"] == "Pompe à eau 水 <script>"
    assert api.post(f"{url}archive/").json()["archived_at"]
    assert api.patch(url, {"name": "Other"}).status_code == 403
    assert [p["id"] for p in api.get("projects/?archived=true").json()["results"]] == [
        made.json()["id"]
    ]
    assert made.json()["id"] not in [
        p["id"] for p in api.get("projects/?archived=false").json()["results"]
    ]
    assert api.delete(f"{url}archive/").json()["archived_at"] is None
    assert api.get(f"{url}activity/").json()["results"][0]["text"].endswith("restored the project")
    assert api.delete(url).status_code == 204
    assert not Project.objects.filter(pk=made.json()["id"]).exists()


def test_a_stale_edit_of_a_project_is_refused(api, project):
    url = f"projects/{project.pk}/"
    read = {"If-Match": api.get(url)["ETag"]}
    assert api.patch(url, {"name": "Mine"}, headers=read).status_code == 200
    assert api.patch(url, {"name": "Theirs"}, headers=read).status_code == 412
    assert api.delete(url, headers=read).status_code == 412
    assert api.get(url).json()["name"] == "Mine"


@pytest.mark.parametrize("path", ["projects/", "systems/", "runs/", "reviews/"])
def test_an_outsiders_lists_are_empty(api, outsider, system, path):
    run = api.post(f"systems/{system.pk}/runs/").json()["id"]
    api.post(f"runs/{run}/propose/")
    assert api.get(path).json()["count"] == 1
    assert client_for(outsider).get(path).json()["count"] == 0


class TestMembers:
    def url(self, project, user):
        return f"members/{project.memberships.get(user=user).pk}/"

    def test_an_owner_adds_promotes_and_removes(self, api, project, outsider):
        members = f"projects/{project.pk}/members/"
        new = {"username": outsider.username, "role": "viewer"}
        url = f"members/{api.post(members, new).json()['id']}/"
        assert api.post(members, new).status_code == 409
        assert api.post(members, {**new, "username": "nobody"}).status_code == 400
        assert api.patch(url, {"role": "editor"}).json()["role"] == "editor"
        assert api.get(f"{members}?role=editor").json()["count"] == 2
        assert api.delete(url).status_code == 204
        assert client_for(outsider).get(members).status_code == 404

    def test_others_may_only_leave(self, project, editor, viewer):
        api = client_for(editor)
        assert api.patch(self.url(project, editor), {"role": "owner"}).status_code == 403
        assert api.delete(self.url(project, viewer)).status_code == 403
        assert api.delete(self.url(project, editor)).status_code == 204

    def test_the_last_owner_hands_over_before_leaving(self, api, project, owner, editor):
        assert api.delete(self.url(project, owner)).status_code == 409
        assert api.post(f"{self.url(project, editor)}transfer/").json()["role"] == "owner"
        assert api.delete(self.url(project, owner)).status_code == 204

    def test_an_invitation_works_once(self, api, project, outsider):
        invitations = f"projects/{project.pk}/invitations/"
        link = {"link": api.post(invitations, {"role": "editor"}).json()["link"]}
        assert link["link"] not in api.get(invitations).content.decode()
        guest = client_for(outsider)
        assert guest.post("invitations/accept/", link).json()["role"] == "editor"
        assert guest.post("invitations/accept/", link).status_code == 400

    def test_a_withdrawn_invitation_does_not(self, api, project, outsider):
        invited = api.post(f"projects/{project.pk}/invitations/", {"role": "viewer"}).json()
        assert api.delete(f"invitations/{invited['invitation']['id']}/").status_code == 204
        reply = client_for(outsider).post("invitations/accept/", {"link": invited["link"]})
        assert reply.status_code == 400


def test_comments_on_a_system_and_its_runs(api, system, editor):
    comments = f"systems/{system.pk}/comments/"
    run = api.post(f"systems/{system.pk}/runs/").json()["id"]
    first = api.post(comments, {"body": "On the system"}).json()["id"]
    api.post(comments, {"body": "On the run", "run": run})
    assert api.post(comments, {"body": "Lost", "run": run + 1}).status_code == 400
    assert [c["body"] for c in api.get(f"{comments}?run={run}").json()["results"]] == ["On the run"]
    assert client_for(editor).delete(f"comments/{first}/").status_code == 403
    assert api.delete(f"comments/{first}/").status_code == 204


def test_an_editor_proposes_and_only_an_owner_answers(api, system, editor):
    theirs = client_for(editor)
    run = theirs.post(f"systems/{system.pk}/runs/").json()["id"]

    def propose():
        return f"reviews/{theirs.post(f'runs/{run}/propose/').json()['id']}/"

    assert theirs.post(f"{propose()}withdraw/").json()["state"] == "withdrawn"
    asked = api.post(f"{propose()}request-changes/", {"comment": "Too dear"})
    assert asked.json()["state"] == "changes_requested"
    review = propose()
    assert theirs.post(f"{review}approve/").status_code == 403
    assert api.post(f"{review}approve/").json()["run"] == run
    assert api.post(f"{review}approve/").status_code == 409
    assert api.get(f"systems/{system.pk}/").json()["status"] == "approved"
    assert api.delete(f"runs/{run}/").status_code == 409

    api.put(f"systems/{system.pk}/", {**system.current.document, "limits": {"cost": 99}})
    assert api.get(review).json()["out_of_date"] is True
