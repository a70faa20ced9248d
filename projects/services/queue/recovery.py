"""Makes up for dead workers and lost messages. Any number of sweepers may run at once."""

import logging

from config.logs import labelled
from projects.models import Run, Worker

from . import attempts
from .health import live_workers, silent_since
from .wake_up import wake_workers

logger = logging.getLogger(__name__)


def recover_orphans() -> None:
    """Requeue the runs whose worker fell silent."""
    for run in Run.objects.filter(state=Run.State.RUNNING, heartbeat_at__lt=silent_since()):
        if attempts.interrupt(run):
            with labelled(run_id=run.pk):
                logger.warning("Attempt %d lost its worker, %s", run.attempt, run.worker)
    gone = Worker.objects.filter(seen_at__lt=silent_since())
    if gone.exists():
        gone.delete()


def wake_idle_workers() -> None:
    """Calls go only to workers that are free, so they cannot pile up behind a long run."""
    if waiting := Run.objects.filter(state=Run.State.QUEUED).count():
        idle = live_workers() - Run.objects.filter(state=Run.State.RUNNING).count()
        if idle > 0:
            wake_workers(min(idle, waiting))
