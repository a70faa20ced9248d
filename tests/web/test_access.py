"""Every route, with every method, as every kind of person.

The expectations are written here and not read from the rules, so a wrong rule fails too.
Unless a table says otherwise, a viewer may read and an editor may write.
"""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse

from projects import models
from projects.services.library import entries
from projects.services.runs import actions
from projects.services.teams import approvals, comments, invitations, members, projects
from tests.support.api import Client as ApiClient
from tests.support.api import client_for
from tests.support.cast import person, signed_in
from tests.support.routes import routes

ROLES = ["viewer", "editor", "owner"]
PUBLIC = {"join", "script", "api:index", "api:schema", "api:docs"}
# The least role that may read, and that may write.
STRICTER_OR_LOOSER = {
    ("viewer", "owner"): """project_people member_role member_remove member_hand_over review_answer
        api:project api:archive api:members api:member api:transfer_ownership api:approve
        api:request_changes""",
    ("owner", "owner"): """project_settings project_archive project_delete invitation_withdraw
        api:invitations api:invitation project_webhooks webhook webhook_ping webhook_delete
        delivery_again api:webhooks api:webhook api:webhook_ping api:deliveries
        api:delivery_again""",
    ("editor", "editor"): """system_new system_delete edit_goal add_subsystem edit_subsystem
        arrange_subsystem add_part edit_part arrange_part import_system import_revision
        library_new library_fill library_edit grid_save grid_paste grid_summary""",
    ("viewer", "viewer"): """project_leave system_copy run_what_if system_design api:evaluate
        system_comment run_comment comment_edit comment_delete api:comments api:comment""",
}
LEAST_ROLES = {name: roles for roles, names in STRICTER_OR_LOOSER.items() for name in names.split()}
WRITABLE_WHEN_ARCHIVED = """project_archive project_delete project_leave member_remove system_copy
    invitation_withdraw run_cancel api:project api:archive api:member api:invitation api:copy_system
    api:cancel_run api:cancel_sweep run_what_if system_design api:evaluate webhook_delete
    api:webhook"""
SECRET = "Cooling loop"

ADMIN = [route for route in routes() if route.name.startswith("admin:")]
ALLAUTH = [route for route in routes() if route.view.__module__.startswith("allauth.")]
OURS = [route for route in routes() if route not in ADMIN + ALLAUTH]
GUARDED = [route for route in OURS if route.name not in PUBLIC]


@pytest.fixture
def rows(cast, settings):
    """One row of every kind that a route can name."""
    run = actions.start_run(cast.system, cast.editor)
    webhook = cast.project.webhooks.create(url="http://127.0.0.1/", created_by=cast.owner)
    found = [
        entries.add_entry(cast.project, cast.editor, {"name": "P-100", "reliability": 0.9}),
        webhook,
        webhook.deliveries.create(event="ping", payload={}),
        cast.project,
        cast.system,
        cast.system.subsystems.first(),
        run,
        approvals.propose(run, cast.editor),
        comments.add_comment(cast.system, cast.editor, f"About the {SECRET}"),
        members.add_member(cast.project, cast.owner, person("bystander"), "viewer"),
        invitations.invite(cast.project, cast.owner, "viewer").invitation,
        models.Sweep.objects.create(system=cast.system, created_by=cast.editor),
    ]
    settings.CELERY_TASK_ALWAYS_EAGER = False
    return {type(row): row for row in found}


def clients_of(user):
    if user is None:
        return {True: ApiClient(), False: Client()}
    return {True: client_for(user), False: signed_in(user)}


def ask(clients, route, method, rows):
    """Each request is undone, so that a delete leaves the row for the next."""
    with transaction.atomic():
        response = getattr(clients[route.is_api], method)(route.url(rows))
        transaction.set_rollback(True)
    return response


def verdict(response):
    if response.status_code == 401 or response.get("Location", "").startswith("/accounts/login/"):
        return "sign in"
    return {403: "forbidden", 404: "hidden"}.get(response.status_code, "admitted")


def surprises(user, rows, expected):
    clients, found = clients_of(user), []
    for route in GUARDED:
        for method in route.methods:
            wanted = expected(route, method)
            if wanted and (got := verdict(ask(clients, route, method, rows))) != wanted:
                found.append(f"{method} {route.name}: {got}, not {wanted}")
    return found


def test_every_route_has_a_rule():
    assert [route.pattern for route in OURS if route.rule is None] == []


def test_a_route_that_names_a_row_loads_it_through_the_gate():
    assert [r.pattern for r in OURS if ("<int:pk>" in r.pattern) != bool(r.rule.model)] == []


def test_only_the_listed_routes_are_public():
    assert {route.name for route in OURS if route.rule.public} == PUBLIC


def test_the_tables_name_real_routes():
    assert {*LEAST_ROLES, *WRITABLE_WHEN_ARCHIVED.split()} - {r.name for r in OURS} == set()


def test_anonymous_must_sign_in(rows):
    assert surprises(None, rows, lambda route, method: "sign in") == []


def test_an_outsider_finds_nothing(cast, rows):
    assert surprises(cast.outsider, rows, lambda route, _: route.rule.model and "hidden") == []


def test_being_an_operator_opens_no_project(cast, rows):
    models.User.objects.filter(pk=cast.outsider.pk).update(is_staff=True, is_superuser=True)
    assert surprises(cast.outsider, rows, lambda route, _: route.rule.model and "hidden") == []


def test_lists_and_search_show_an_outsider_nothing(cast, rows):
    query = {"q": "ool", "ids": f"{rows[models.Run].pk},{rows[models.Run].pk}"}

    def telling(user):
        clients = clients_of(user)
        lists = [route for route in GUARDED if not route.rule.model and "get" in route.methods]
        replies = {
            route.name: clients[route.is_api].get(route.url(rows), data).content
            for route in lists
            for data in [query if route.name == "search" or "compare" in route.name else {}]
            if "example" not in route.name
        }
        return {name for name, body in replies.items() if re.search(b"Cooling loop|Plant", body)}

    assert telling(cast.viewer) >= {"home", "search", "projects", "api:systems"}
    assert telling(cast.outsider) == set()


@pytest.mark.parametrize("role", ROLES)
def test_members_may_do_what_their_role_allows(cast, rows, role):
    def expected(route, method):
        least = LEAST_ROLES.get(route.name, ("viewer", "editor"))[method != "get"]
        allowed = ROLES.index(role) >= ROLES.index(least)
        return route.rule.model and ("admitted" if allowed else "forbidden")

    # A comment is its author's to change, whatever their role.
    models.Comment.objects.update(author=getattr(cast, role))
    assert surprises(getattr(cast, role), rows, expected) == []


def test_an_archived_project_is_read_but_not_changed(cast, rows):
    projects.set_archived(cast.project, cast.owner, True)
    models.Comment.objects.update(author=cast.owner)

    def expected(route, method):
        if route.rule.model and method == "get":
            return "admitted"
        if route.rule.model and route.name not in WRITABLE_WHEN_ARCHIVED.split():
            return "forbidden"

    assert surprises(cast.owner, rows, expected) == []


def test_removal_ends_sessions_and_tokens_at_once(cast, rows):
    clients = clients_of(cast.editor)
    pages = [route for route in GUARDED if route.name in ("system", "api:system")]
    assert [verdict(ask(clients, route, "get", rows)) for route in pages] == ["admitted"] * 2
    members.remove_member(cast.project.memberships.get(user=cast.editor), cast.owner)
    assert [verdict(ask(clients, route, "get", rows)) for route in pages] == ["hidden"] * 2


@pytest.mark.parametrize("who", [None, "owner"])
def test_the_admin_is_for_operators(cast, who):
    client = signed_in(cast.owner) if who else Client()
    for route in ADMIN:
        url = "/" + re.sub(r"<[^>]+>", "1", route.pattern) if "(?P" not in route.pattern else None
        response = client.get(url or "/admin/projects/", follow=True)
        assert response.status_code == 403 or response.request["PATH_INFO"] == "/accounts/login/"


def test_account_pages_need_a_signed_in_person_or_are_ways_in(db):
    ways_in = re.compile("login|signup|inactive|reset|verification_sent|confirm_email")
    for route in ALLAUTH:
        if route not in ADMIN and not ways_in.search(route.name):
            response = Client().get(reverse(route.name), follow=True)
            assert response.request["PATH_INFO"] == "/accounts/login/", route.name


def test_a_fragment_sends_the_whole_page_to_sign_in(cast):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://testserver/systems/1/"}
    response = Client().get(reverse("edit_goal", args=[cast.system.pk]), headers=headers)
    assert response["HX-Redirect"] == "/accounts/login/?next=/systems/1/"
