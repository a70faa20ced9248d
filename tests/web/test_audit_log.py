"""What is written to the audit log, who reads it, and its exports."""

import csv
import io
import json

import pytest
from django.core.management import call_command

from projects.models import AuditEvent, User
from projects.services.accounts import audit_export, tokens
from projects.services.runs import actions
from projects.services.teams import approvals, members, projects
from tests.support.api import client_for, client_with
from tests.support.cast import signed_in
from tests.web.test_accounts import sign_in


@pytest.fixture
def operator(outsider):
    User.objects.filter(pk=outsider.pk).update(is_staff=True, is_superuser=True)
    return outsider


@pytest.fixture
def logged(cast):
    """The events since the cast was made."""
    before = AuditEvent.objects.first().pk
    events = AuditEvent.objects.filter(pk__gt=before).order_by("pk")
    return lambda *fields: list(events.values_list(*fields))


def test_sign_ins_and_failures_are_logged_without_what_was_typed(logged):
    sign_in("OLIVE", "wrong"), sign_in("my secret phrase")
    sign_in("olive")[0].post("/accounts/logout/")
    assert logged("action", "actor", "detail", "address") == [
        ("sign_in_failed", "olive", "Wrong password", "127.0.0.1"),
        ("sign_in_failed", "", "No such account", "127.0.0.1"),
        ("signed_in", "olive", "By password", "127.0.0.1"),
        ("signed_out", "olive", "", "127.0.0.1"),
    ]


def test_a_tokens_life_is_logged_and_a_refused_one_cannot_flood_the_log(owner, logged):
    token, text = tokens.create_token(owner, "Nightly")
    tokens.revoke_token(token)
    assert {client_with(text).get("me/").status_code for _ in range(3)} == {401}
    assert logged("action") == [("token_created",), ("token_revoked",), ("token_refused",)]
    assert all(
        token.public_id in detail and text[-9:] not in detail for (detail,) in logged("detail")
    )


def test_roles_approvals_and_deletions_outlive_their_project(cast, logged):
    members.set_role(cast.project.memberships.get(user=cast.viewer), cast.owner, "editor")
    approvals.approve(
        approvals.propose(actions.start_run(cast.system, cast.editor), cast.editor), cast.owner
    )
    actions.delete_run(actions.start_run(cast.system, cast.editor), cast.editor)
    members.remove_member(cast.project.memberships.get(user=cast.editor), cast.owner)
    signed_in(cast.owner).post(f"/projects/{cast.project.pk}/delete/", {"name": "Plant"})
    assert logged("action", "actor") == [
        ("role_changed", "olive"),
        ("proposed", "eddie"),
        ("approved", "olive"),
        ("run_deleted", "eddie"),
        ("role_removed", "olive"),
        ("project_deleted", "olive"),
    ]
    assert set(logged("project_id", "project_name")) == {(cast.project.pk, "Plant")}


def test_what_an_operator_does_to_an_account_is_logged(cast, operator, logged):
    form = {"username": "vera", "date_joined_0": "2026-01-01", "date_joined_1": "00:00"}
    signed_in(operator).post(f"/admin/projects/user/{cast.viewer.pk}/change/", form)
    ((actor, detail),) = logged("actor", "detail")
    assert (actor, "Active" in detail, "vera (disabled)" in detail) == ("otto", True, True)


@pytest.mark.parametrize("ending", ["", "export/"])
def test_only_an_operator_reads_it(owner, operator, ending):
    User.objects.filter(pk=owner.pk).update(is_staff=True)
    for user, status in ((owner, 403), (operator, 200)):
        assert signed_in(user).get(f"/account/audit/{ending}").status_code == status
        assert client_for(user).get(f"audit/{ending}").status_code == status


def test_page_api_and_command_give_the_same_events_and_text_stays_text(owner, operator):
    name = '=cmd|"<b>é'
    projects.delete_project(projects.create_project(owner, name), owner)
    query = {"action": "project_deleted", "search": "CMD", "since": "2020-01-01"}
    client, api, printed = signed_in(operator), client_for(operator), io.StringIO()
    call_command("audit_log", *(f"--{key}={value}" for key, value in query.items()), stdout=printed)
    assert client.get("/account/audit/export/", query).getvalue().decode() == printed.getvalue()
    (row,) = csv.DictReader(io.StringIO(printed.getvalue()))
    assert row["project_name"] == f"'{name}"
    line = json.loads(api.get("audit/export/", query | {"format": "jsonl"}).getvalue())
    (listed,) = api.get("audit/", query).json()["results"]
    assert (line["id"], line["project_name"]) == (listed["id"], name)
    assert "&lt;b&gt;é" in client.get("/account/audit/", query).text
    assert api.get("audit/", {"until": "2020-01-01"}).json()["count"] == 0
    assert client.get("/account/audit/export/", {"since": "soon"}).status_code == 422


def test_a_download_past_the_limit_is_refused(operator, monkeypatch):
    monkeypatch.setattr(audit_export, "MOST_ROWS_DOWNLOADED", 1)
    assert "ninefold audit_log" in client_for(operator).get("audit/export/").json()["detail"]
