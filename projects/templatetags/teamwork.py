"""The comment thread and the approval panel, for any page about a system or a run."""

from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from projects.models import Review, Run, System
from projects.services.teams import approvals, markup
from projects.services.teams.comments import colleagues
from projects.services.teams.review_changes import changes_of

register = template.Library()

COMMENTS_SHOWN = 200
SUBSYSTEMS_OFFERED = 200


@register.inclusion_tag("comments/thread.html", takes_context=True)
def comments(context: Any, system: System, run: Run | None = None, **typed: Any) -> dict[str, Any]:
    """A run's comments, or all of a system's. `system` must have come through the gate."""
    thread = (run or system).comments.select_related("author", "run").order_by("-id")
    latest = list(thread[:COMMENTS_SHOWN])
    return {
        "system": system,
        "run": run,
        "comments": latest[::-1],
        "cut_short": len(latest) == COMMENTS_SHOWN,
        "user": context["user"],
        "people": colleagues(system),
        "subsystems": system.subsystems.values_list("name", flat=True)[:SUBSYSTEMS_OFFERED],
        **typed,
    }


@register.inclusion_tag("reviews/panel.html", takes_context=True)
def approval(context: Any, system: System, run: Run, **typed: Any) -> dict[str, Any]:
    """This run's review, with the forms to propose it or to answer."""
    reviews = run.reviews.select_related("proposed_by", "decided_by", "revision")
    review = reviews.prefetch_related("approvals__user").first()
    shown: dict[str, Any] = {
        "system": system,
        "run": run,
        "review": review,
        "obstacle": approvals.obstacle_to_proposing(run),
        "changed": not run.revision.is_current_for(system),
    }
    if review and review.state == Review.State.OPEN:
        review.system = system
        shown |= {
            "needed": system.project.approvals_needed,
            "given": len(approvals.counted_approvers(review)),
            "possible": len(approvals.possible_approvers(review)),
            "barred": approvals.obstacle_to_approving(review, context["user"]),
            # The review page lists them itself. A design can be approved from its result too.
            "loosened": 0 if "changes" in context else changes_of(run, review).loosened,
        }
    return shown | typed


@register.filter
def markdown(text: str, people: markup.People) -> SafeString:
    return markup.render(text, people)


@register.filter
def pairs(mapping: Any) -> list[tuple[Any, Any]]:
    """In a template, `.items` would find a key of that name."""
    return list((mapping or {}).items())


@register.simple_tag(takes_context=True)
def include_with(context: Any, name: str, values: dict[str, Any]) -> SafeString:
    """Include a template of another page, whose names must not leak into this one."""
    with context.push(values):
        return mark_safe(context.template.engine.get_template(name).render(context))
