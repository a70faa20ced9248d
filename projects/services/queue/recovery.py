"""Makes up for dead workers and lost messages. Any number of sweepers may run at once."""

import logging
from collections import deque
from datetime import datetime, timedelta

from django.conf import settings

from config.logs import labelled
from projects.models import Run, Worker

from . import attempts
from .health import database_time, idle_workers, require_writable, silent_since
from .wake_up import wake_workers

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 1


class Sweeper:
    """Counts silence in its own sweeps, and not by the clock.

    While the database takes no writes, or the machine sleeps, no worker can be heard. No sweep
    passes then either, so that time is held against nobody.
    """

    def __init__(self) -> None:
        self.swept_at: deque[datetime] = deque(maxlen=settings.NINEFOLD_SILENCE_SECONDS + 1)

    def sweep(self) -> None:
        require_writable()
        self._note(database_time())
        recover_orphans(self.swept_at[0])
        if (left_behind := Run.objects.left_behind()).exists():
            left_behind.cancel()
        wake_idle_workers()

    def _note(self, now: datetime) -> None:
        if not self.swept_at:
            before = range(settings.NINEFOLD_SILENCE_SECONDS, 0, -1)
            self.swept_at.extend(now - timedelta(seconds=seconds) for seconds in before)
        self.swept_at.append(now)


def recover_orphans(heard_before: datetime | None = None) -> None:
    """Requeue the runs whose worker fell silent."""
    cutoff = heard_before or silent_since()
    for run in Run.objects.filter(state=Run.State.RUNNING, heartbeat_at__lt=cutoff):
        if attempts.interrupt(run):
            with labelled(run_id=run.pk):
                logger.warning("Attempt %d lost its worker, %s", run.attempt, run.worker)
    gone = Worker.objects.filter(seen_at__lt=cutoff)
    if gone.exists():
        gone.delete()


def wake_idle_workers() -> None:
    """Calls go only to workers that are free, so they cannot pile up behind a long run."""
    waiting = Run.objects.filter(state=Run.State.QUEUED).count()
    if waiting and (idle := idle_workers()):
        wake_workers(min(idle, waiting))
