"""Search across a person's projects."""

from typing import Any

from django.db.models import QuerySet

from projects.access import visible
from projects.models import Comment, Part, Project, Run, Subsystem, System, User
from projects.services.common.text_search import containing
from projects.services.systems.current_design import with_details

HITS_PER_KIND = 20


def search(user: User, term: str) -> dict[str, list[Any]]:
    """The first hits of each kind."""
    named = containing("name", term)
    hits: dict[str, QuerySet[Any]] = {
        "projects": visible(user, Project).filter(named | containing("description", term)),
        "systems": with_details(visible(user, System).filter(named)),
        "subsystems": visible(user, Subsystem).filter(named).select_related("system__project"),
        "parts": visible(user, Part).filter(named).select_related("subsystem__system"),
        "runs": visible(user, Run).filter(named).select_related("system"),
        "comments": visible(user, Comment)
        .filter(containing("body", term))
        .select_related("system", "author")
        .order_by("-id"),
    }
    return {kind: list(rows[:HITS_PER_KIND]) for kind, rows in hits.items()}
