"""Keeps one person's long runs from holding up everyone else's short ones.

While a worker is on a long run, it tries other people's waiting runs for a few seconds each in a
second solver process. Most end there. The rest go back to the queue, and the long run goes on.
"""

import time
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from projects.models import Run
from projects.runner.jobs import Job, JobResult
from projects.runner.solver import SolverProcess
from projects.services.common.database_retry import persist

from . import attempts, health
from .worker import Executor

TURN_SECONDS = 4
LOOK_SECONDS = 0.25
# Behind a shorter run than this, waiting is quicker than starting a process.
LONG_RUN = timedelta(seconds=1)
WARM_SECONDS = 30


class QuickLane:
    def __init__(self, main: Executor) -> None:
        self.main = main
        self.solver: SolverProcess | None = None
        self.used_at = 0.0

    def look(self) -> None:
        """Try runs until none is left to try. An idle lane keeps no process."""
        while not self.main.stopping.is_set() and (run := self._claim()):
            self.solver = self.solver or SolverProcess(
                settings.NINEFOLD_SOLVER_MEMORY_MB, settings.NINEFOLD_GRACE_SECONDS, TURN_SECONDS
            )
            _Trial(run.worker, self.solver, self.main.stopping).execute(run)
            self.used_at = time.monotonic()
        if time.monotonic() - self.used_at > WARM_SECONDS:
            self.close()

    def close(self) -> None:
        if self.solver:
            self.solver.stop()
            self.solver = None

    def _claim(self) -> Run | None:
        long = self.main.current
        if not (long and long.started_at and timezone.now() - long.started_at > LONG_RUN):
            return None
        among = worth_trying() & ~Q(created_by=long.created_by_id)
        if not Run.objects.filter(among, state=Run.State.QUEUED).exists() or health.idle_workers():
            return None
        return attempts.claim_next(self.main.name + health.QUICK_LANE, among)


def worth_trying() -> Q:
    """One run of a sweep speaks for the rest."""
    too_long = Run.objects.filter(state__in=Run.ACTIVE_STATES, too_long_for_quick_lane=True)
    long_sweeps = too_long.filter(sweep__isnull=False).values("sweep")
    return Q(too_long_for_quick_lane=False) & ~Q(sweep__in=long_sweeps)


class _Trial(Executor):
    def _settle(self, run: Run, job: Job, outcome: JobResult, seconds: float) -> bool:
        too_long = outcome.ending == "abandoned" and not self.stopping.is_set()
        if too_long and persist(partial(attempts.outgrow_quick_lane, run), self.stopping):
            return True  # Its owner is not charged for a turn that they did not ask for.
        return super()._settle(run, job, outcome, seconds)
