"""Why a run has not started, in words that name no other project or person."""

from datetime import timedelta

from django.template.defaultfilters import pluralize
from django.utils import timezone

from projects.models import Run

from . import health
from .quick_lane import TURN_SECONDS, worth_trying

NO_WORKER = (
    "No worker is alive, so runs wait. Nothing is lost: they start as soon as a worker is back. "
    "If this lasts, tell whoever operates this portal."
)
NOT_TOLD = (
    "A worker is free, but the message that wakes it has not arrived. Nothing is lost. "
    "If this lasts, tell whoever operates this portal to look at the message broker."
)
USUAL_START = timedelta(seconds=5)


def why_waiting(run: Run) -> str | None:
    if run.state != Run.State.QUEUED:
        return None
    if not (workers := health.live_workers()):
        return NO_WORKER
    busy = list(health.busy_workers().only("created_by", "started_at", "time_limit"))
    if len(busy) < workers:
        overdue = timezone.now() - run.created_at > USUAL_START and not (busy or run.attempt)
        return NOT_TOLD if overdue else "A worker is free, and is about to take the next run."
    sentences = (_who_holds(run, busy), _ahead(run), _quick_lane(run, busy), _free_by(busy))
    return " ".join(filter(None, sentences))


def _owner(run: Run) -> str:
    return str(run.created_by or "its owner")


def _who_holds(run: Run, busy: list[Run]) -> str:
    own = sum(other.created_by_id == run.created_by_id for other in busy)
    if len(busy) == 1:
        whose = f"another run of {_owner(run)}’s" if own else "someone else’s run"
        return f"The only worker is busy with {whose}."
    whose = f"{own} of them with runs of {_owner(run)}’s" if own else "with other people’s runs"
    return f"All {len(busy)} workers are busy, {whose}."


def _ahead(run: Run) -> str:
    theirs = Run.objects.filter(state=Run.State.QUEUED, created_by=run.created_by_id)
    singles, earlier = theirs.filter(sweep=None), theirs.filter(pk__lt=run.pk)
    count = (singles | earlier if run.sweep_id else singles & earlier).count()
    if not count:
        return ""
    return f"It is behind {count:,} waiting run{pluralize(count)} of {_owner(run)}’s."


def _quick_lane(run: Run, busy: list[Run]) -> str:
    if run.too_long_for_quick_lane:
        return f"This run needs more than {TURN_SECONDS} s, so it waits for a worker of its own."
    has_lane = any(other.created_by_id != run.created_by_id for other in busy)
    if has_lane and Run.objects.filter(worth_trying(), pk=run.pk).exists():
        return f"It will be tried for {TURN_SECONDS} s beside them, which is enough for most runs."
    return ""


def _free_by(busy: list[Run]) -> str:
    now = timezone.now()
    seconds = min(
        (other.time_limit or 0) - (now - (other.started_at or now)).total_seconds()
        for other in busy
    )
    # Whole minutes, so that a screen reader is not told something new every second.
    minutes = max(0, int(seconds // 60)) + 1
    return f"People take turns, and a worker is free within {minutes} minute{pluralize(minutes)}."
