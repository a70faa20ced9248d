"""Which part of the manual explains each page of the portal."""

from django.http import HttpRequest
from django.urls import reverse

from projects.web.help import manual

# Each link is written as a page of docs/ would write it, beside the names of its routes.
_ROUTES = {
    "tutorial.md": "home project_new",
    "portal.md#accounts": "profile",
    "portal.md#roles": "project_people project_settings project_delete",
    "portal.md#what-matters": "system_new",
    "portal.md#forms": "edit_goal add_subsystem edit_subsystem add_part edit_part",
    "portal.md#structure": "system_structure",
    "portal.md#revisions": "system_revisions revision_compare revision_restore",
    "portal.md#review": "system_review",
    "portal.md#comments": "system_comment run_comment comment_edit",
    "spreadsheets.md#on-the-page": "import_system import_revision",
    "decisions.md#result": "run run_design",
    "decisions.md#lock-and-solve-again": "run_solve_again",
    "decisions.md#what-if": "run_what_if system_design",
    "decisions.md#trade-off": "run_trade_off",
    "decisions.md#sensitivity": "run_sensitivity",
    "decisions.md#alternatives": "run_alternatives",
    "decisions.md#history": "project_runs system_runs run_rename run_delete",
    "decisions.md#comparison": "compare",
    "decisions.md#report": "run_report",
    "uncertainty.md#targets-for-suppliers": "run_targets",
    "library.md": "project_library",
    "library.md#filling-it": "library_new library_fill",
    "library.md#changing-an-entry": "library_entry library_edit library_delete system_update_parts",
    "notifications.md#the-inbox": "inbox",
    "notifications.md#mail": "mail_choices",
    "notifications.md#webhooks": "project_webhooks webhook webhook_delete",
    "api.md": "tokens",
    "sign-in.md#audit-log": "audit_log",
    "sign-in.md#single-sign-on": "socialaccount_connections",
}
BY_ROUTE = {name: topic for topic, names in _ROUTES.items() for name in names.split()}

# For any other page, by the first part of its address.
BY_AREA = {
    "account": "portal.md#accounts",
    "accounts": "portal.md#accounts",
    "projects": "portal.md#overviews",
    "search": "portal.md#overviews",
    "systems": "portal.md#the-editor",
    "reviews": "portal.md#review",
    "runs": "decisions.md",
}


def help_url(request: HttpRequest) -> str:
    route = request.resolver_match.url_name if request.resolver_match else None
    topic = BY_ROUTE.get(route or "") or BY_AREA.get(request.path_info.split("/")[1])
    return (topic and manual.address(topic)) or reverse("help")
