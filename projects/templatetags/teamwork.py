"""The comment thread and the approval panel, for any page about a system or a run."""

from typing import Any

from django import template

from projects.models import Run, System
from projects.services.teams.approvals import obstacle_to_proposing

register = template.Library()

COMMENTS_SHOWN = 200


@register.inclusion_tag("comments/thread.html", takes_context=True)
def comments(context: Any, system: System, run: Run | None = None, **typed: str) -> dict[str, Any]:
    """A run's comments, or all of a system's. `system` must have come through the gate."""
    thread = (run or system).comments.select_related("author", "run").order_by("-id")
    latest = list(thread[:COMMENTS_SHOWN])
    return {
        "system": system,
        "run": run,
        "comments": latest[::-1],
        "cut_short": len(latest) == COMMENTS_SHOWN,
        "user": context["user"],
        **typed,
    }


@register.inclusion_tag("reviews/panel.html")
def approval(system: System, run: Run, **typed: Any) -> dict[str, Any]:
    """This run's review, with the forms to propose it or to answer."""
    return {
        "system": system,
        "run": run,
        "review": run.reviews.select_related("proposed_by", "decided_by", "revision").first(),
        "obstacle": obstacle_to_proposing(run),
        "changed": not run.revision.is_current_for(system),
        **typed,
    }
