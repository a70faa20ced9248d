from django.contrib import admin
from django.urls import reverse

from projects.services.runs import actions
from projects.services.teams import invitations
from tests.support.api import client_for


def test_every_list_and_row_opens(cast, admin_client):
    actions.start_run(cast.system, cast.owner)
    invitations.invite(cast.project, cast.owner, "viewer")
    client_for(cast.owner)
    for model in admin.site._registry:
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert admin_client.get(reverse(f"{name}_changelist"), {"q": "o"}).status_code == 200
        if row := model.objects.first():
            page = admin_client.get(reverse(f"{name}_change", args=[row.pk]))
            assert page.status_code == 200
            assert "_hash" not in page.text


def test_an_operator_gives_a_project_a_new_owner_but_cannot_take_its_last(cast, admin_client):
    old = cast.project.memberships.get(user=cast.owner)
    change = f"/admin/projects/membership/{old.pk}/change/"
    page = admin_client.post(change, {"role": "viewer"}, follow=True)
    assert [str(message)[:24] for message in page.context["messages"]] == [
        "A project needs an owner"
    ]
    new = {"project": cast.project.pk, "user": cast.outsider.pk, "role": "owner"}
    admin_client.post("/admin/projects/membership/add/", new)
    admin_client.post(change, {"role": "viewer"})
    assert cast.project.memberships.get(role="owner").user == cast.outsider


def test_an_operator_cancels_a_run(cast, admin_client, no_worker):
    run = actions.start_run(cast.system, cast.owner)
    admin_client.post("/admin/projects/run/", {"action": "cancel", "_selected_action": run.pk})
    run.refresh_from_db()
    assert run.state == "cancelled"
