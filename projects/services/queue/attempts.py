"""A worker's changes to a run.

Each is an UPDATE on the condition that the run is still on this attempt, so a late worker, or one
whose run was cancelled, changes nothing.
"""

from datetime import UTC, datetime
from typing import Any

from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from projects.models import Run, RunResult, RunTally, Usage
from projects.services.common.amounts import amounts_of
from projects.services.common.text import PROSE_LENGTH, storable
from projects.services.documents.drafts import Document
from projects.services.notices import events

MOST_INTERRUPTIONS = 3
NEVER = datetime.min.replace(tzinfo=UTC)
ANY = Q()


def claim_next(worker: str, among: Q = ANY) -> Run | None:
    """Take the run whose turn it is, if any is waiting."""
    while (run := next_in_turn(among)) is not None:
        if Run.objects.filter(pk=run.pk).left_behind().exists():
            Run.objects.filter(pk=run.pk).cancel()
            continue
        waiting = Run.objects.filter(pk=run.pk, state=Run.State.QUEUED, attempt=run.attempt)
        run.state, run.attempt, run.worker = Run.State.RUNNING, run.attempt + 1, worker
        run.started_at = timezone.now()
        with transaction.atomic():
            Usage.objects.filter(pk=run.created_by_id).update(served_at=run.started_at)
            if waiting.update(
                state=run.state,
                attempt=run.attempt,
                worker=worker,
                started_at=run.started_at,
                heartbeat_at=Now(),
            ):
                return run
    return None


def next_in_turn(among: Q = ANY) -> Run | None:
    """People take turns: first whoever holds the fewest workers, then whoever has waited longest.

    A person's own single runs go ahead of their sweeps.
    """
    people = (
        Run.objects.filter(state__in=Run.ACTIVE_STATES)
        .values_list("created_by", "created_by__usage__served_at")
        .annotate(running=Count("pk", filter=Q(state=Run.State.RUNNING)))
        .order_by()
    )
    for person, _, _ in sorted(people, key=lambda row: (row[2], row[1] or NEVER)):
        waiting = Run.objects.filter(among, state=Run.State.QUEUED, created_by=person).order_by(
            "pk"
        )
        if run := waiting.filter(sweep=None).first() or waiting.first():
            return run
    return None


def beat(run: Run, progress: Document) -> bool:
    """Show that the attempt is alive. False when it is no longer wanted."""
    return bool(_held(run).update(heartbeat_at=Now(), progress=progress))


@transaction.atomic
def succeed(run: Run, result: Document, seconds: float) -> bool:
    summary: dict[str, Any] = {"seconds": seconds}
    if run.kind in Run.DESIGN_KINDS:
        copied = ("status", "reliability", "failure_probability", "gap", "seconds")
        summary = {key: result[key] for key in copied}
        summary |= {"method_used": result["method"], "totals": amounts_of(result)}
    if not _end(run, Run.State.SUCCEEDED, **summary):
        return False
    RunResult.objects.create(run=run, document=result)
    RunTally.add(Run.State.SUCCEEDED, seconds)
    events.run_ended(run.pk)
    return True


@transaction.atomic
def fail(run: Run, code: str, message: str, seconds: float | None = None) -> bool:
    if not _end(run, Run.State.FAILED, error_code=code, error=storable(message[:PROSE_LENGTH])):
        return False
    RunTally.add(code, seconds)
    events.run_ended(run.pk)
    return True


def hand_back(run: Run, interruptions: int | None = None) -> bool:
    """Let the run wait for another worker."""
    return bool(
        _held(run).update(
            state=Run.State.QUEUED,
            interruptions=run.interruptions if interruptions is None else interruptions,
            worker="",
            progress={},
            started_at=None,
        )
    )


@transaction.atomic
def outgrow_quick_lane(run: Run) -> bool:
    """Let the run wait for a worker of its own."""
    return bool(_held(run).update(too_long_for_quick_lane=True)) and hand_back(run)


def interrupt(run: Run) -> bool:
    """The attempt's process died. Try again, unless the run itself seems to be the cause."""
    if run.interruptions + 1 < MOST_INTERRUPTIONS:
        return hand_back(run, run.interruptions + 1)
    return fail(
        run,
        Run.Failure.INTERRUPTED,
        f"The process solving this run died {MOST_INTERRUPTIONS} times, so it was given up. "
        "The server may be short of memory, or have been restarted each time.",
    )


def _end(run: Run, state: str, **fields: Any) -> bool:
    return bool(_held(run).update(state=state, finished_at=timezone.now(), progress={}, **fields))


def _held(run: Run) -> QuerySet[Run]:
    return Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=run.attempt)
