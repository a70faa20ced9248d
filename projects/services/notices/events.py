"""Who is told of each event, and what a webhook carries."""

from datetime import date
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from projects.models import Review, Run, System, User, Webhook
from projects.services.common.run_figures import figures_in_measure

from .notifications import Kind, notify, owners_of
from .webhooks import announce

Event = Webhook.Event


def proposed(review: Review) -> None:
    system, actor = review.system, review.proposed_by
    notify(
        [*owners_of(system), system.assignee_id],
        Kind.PROPOSAL,
        system,
        f"{actor} proposed a design for “{system}”",
        actor=actor,
        run=review.run,
        quote=review.note,
    )
    announce(system.project_id, Event.PROPOSED, lambda: _of_review(review))


def answered(review: Review, actor: User, text: str, quote: str = "") -> None:
    """`text` follows the actor's name. An approval that is not the last leaves the review open."""
    system = review.system
    people = [review.proposed_by_id, system.assignee_id]
    people += review.approvals.values_list("user", flat=True)
    if review.state == Review.State.WITHDRAWN:
        people += owners_of(system)
    notify(people, Kind.ANSWER, system, f"{actor} {text}", actor=actor, run=review.run, quote=quote)
    if (event := f"review.{review.state}") in Event.values:
        announce(system.project_id, event, lambda: _of_review(review))


def planned(system: System, actor: User, assignee: int | None, due_date: date | None) -> None:
    """`assignee` and `due_date` are as they were before."""
    due = system.due_date
    day = f"{due.day} {due:%b %Y}" if due else ""
    if system.assignee_id != assignee:
        text = f"{actor} assigned “{system}” to you" + (f", due on {day}" if due else "")
        notify([system.assignee_id], Kind.ASSIGNMENT, system, text, actor=actor)
    elif due != due_date:
        change = f"set the due date {day} for" if due else "cleared the due date of"
        notify([assignee], Kind.DUE, system, f"{actor} {change} “{system}”", actor=actor)


def run_ended(run_id: int) -> None:
    """A sweep is told of once, when its last run ends."""
    run = Run.objects.select_related("system", "sweep").get(pk=run_id)
    system, sweep = run.system, run.sweep
    announce(system.project_id, Event.RUN_FINISHED, lambda: _of_run(run))
    waited = timezone.now() - (sweep or run).created_at
    if waited.total_seconds() < settings.NINEFOLD_LONG_RUN_SECONDS:
        return
    if sweep is None:
        ending = "has finished" if run.state == Run.State.SUCCEEDED else "has failed"
        if run.status == "infeasible":
            ending += ": no design meets the requirements"
        text = f"{run} of “{system}” {ending}"
        notify([run.created_by_id], Kind.RUN, system, text, run=run, quote=run.error)
    elif not sweep.runs.filter(state__in=Run.ACTIVE_STATES).exists():
        text = f"{sweep} of “{system}” has finished"
        notify([sweep.created_by_id], Kind.RUN, system, text, key=f"sweep {sweep.pk}")


def _of_run(run: Run) -> dict[str, Any]:
    keys = ("id", "number", "kind", "state", "reliability", "failure_probability", "measure")
    return {
        "system": {"id": run.system_id, "name": run.system.name},
        "run": {key: getattr(run, key) for key in keys}
        | {
            "totals": run.resource_totals,
            "figures": figures_in_measure(run),
            "status": run.status or None,
            "error": run.error or None,
            "revision": run.revision.number,
            "url": settings.NINEFOLD_BASE_URL + reverse("run", args=[run.pk]),
        },
    }


def _of_review(review: Review) -> dict[str, Any]:
    return _of_run(review.run) | {
        "review": {key: getattr(review, key) for key in ("id", "state", "note", "comment")}
        | {
            "proposed_by": review.proposed_by.username,
            "decided_by": review.decided_by and review.decided_by.username,
            "approved_by": list(review.approvals.values_list("user__username", flat=True)),
        }
    }
