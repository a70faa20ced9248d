"""The schema is valid, and the API keeps to it whatever it is sent."""

import subprocess
import sys

import pytest
from django.core.management import call_command

from projects.api.about import openapi_schema
from projects.api.openapi import EXAMPLES
from projects.services.accounts.tokens import create_token
from projects.services.library import entries
from projects.services.runs import actions, sweeps
from projects.services.teams import approvals, comments, invitations
from tests.support.deployments import clean_environment

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


def test_the_schema_is_valid_and_raises_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")


def test_it_is_served_without_a_token_and_covers_both_documents(client):
    schemas = client.get("/api/v1/schema/").json()["components"]["schemas"]
    assert "mtbf_hours" in schemas["Part"]["properties"]
    assert schemas["Problem"]["required"] == ["subsystems"]
    assert {"status", "design", "failure_probability"} <= schemas["Result"]["properties"].keys()


def test_a_block_may_hold_blocks(client):
    schemas = client.get("/api/v1/schema/").json()["components"]["schemas"]
    for name in ("Problem", "Group", "Link"):
        assert "'#/components/schemas/Group'" in str(schemas[name])
    assert {"cut_sets", "cut_sets_complete"} <= schemas["DesignReview"]["properties"].keys()


def test_the_example_bodies_work(api, project):
    system = api.post(f"projects/{project.pk}/systems/", EXAMPLES["Problem"]).json()["id"]
    for route, name in (("subsystems", "Subsystem"), ("runs", "NewRun"), ("sweeps", "NewSweep")):
        assert api.post(f"systems/{system}/{route}/", EXAMPLES[name]).status_code in (201, 202)


def test_every_operation_is_explained():
    operations = [one for path in openapi_schema()["paths"].values() for one in path.values()]
    assert [one["operationId"] for one in operations if not one.get("description")] == []
    assert all(one["security"] == [{"token": []}] for one in operations)


def test_the_docs_page_calls_the_api_with_nothing_from_elsewhere(live_server, page, owner):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{live_server.url}/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(create_token(owner, "Docs")[1])
    page.locator(".auth-btn-wrapper .authorize").click()
    page.locator(".auth-btn-wrapper .btn-done").click()
    page.get_by_text("Read caller").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    assert owner.username in page.locator(".live-responses-table").inner_text()
    assert all(url.startswith((live_server.url, "data:")) for url in requested)


@pytest.fixture
def ids(project, system, owner, viewer):
    """A row of each kind, by the first part of its path, so that requests get past 404."""
    run = actions.start_run(system, owner)
    webhook = project.webhooks.create(url="http://127.0.0.1/", created_by=owner)
    return {
        "library": entries.add_entry(project, owner, {"name": "P-100", "reliability": 0.8}).pk,
        "webhooks": webhook.pk,
        "deliveries": webhook.deliveries.create(event="ping", payload={}).pk,
        "projects": project.pk,
        "systems": system.pk,
        "subsystems": system.subsystems.first().pk,
        "runs": run.pk,
        "sweeps": sweeps.start_sweep(system, owner, "limits", [1, 10**6]).pk,
        "reviews": approvals.propose(run, owner).pk,
        "comments": comments.add_comment(system, owner, "Why?").pk,
        "members": project.memberships.get(user=viewer).pk,
        "invitations": invitations.invite(project, owner, "viewer").invitation.pk,
    }


def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(
    live_server, owner, ids, settings, tmp_path
):
    settings.NINEFOLD_MAX_TIME_LIMIT = settings.NINEFOLD_DEFAULT_TIME_LIMIT = 2
    settings.NINEFOLD_API_REQUESTS_PER_MINUTE = 10**6
    (tmp_path / "schemathesis.toml").write_text(
        "".join(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/{kind}/"\n'
            f'parameters = {{ "path.id" = {pk}, "path.number" = 1, "If-Match" = "*" }}\n'
            for kind, pk in ids.items()
        )
    )
    # What these do would turn every later request into a 403 or a 404.
    last = "^(delete_(project|system|run)|archive_project|transfer_ownership|remove_member)$"
    for selection in ("--exclude-operation-id-regex", "--include-operation-id-regex"):
        done = subprocess.run(
            [
                *(sys.executable, "-m", "schemathesis.cli", "run"),
                f"{live_server.url}/api/v1/schema/",
                *("--header", f"Authorization: Bearer {create_token(owner, 'Fuzz')[1]}"),
                *("--checks", ",".join(CHECKS), "--phases", "examples,fuzzing", selection, last),
                *("--seed", "9", "--max-examples", "8", "--generation-database", "none"),
                *("--suppress-health-check", "all", "--no-shrink", "--no-color"),
            ],
            cwd=tmp_path,
            env=clean_environment() | {"no_proxy": "*"},
            capture_output=True,
            text=True,
        )
        print(done.stdout)
        assert done.returncode == 0, done.stderr
