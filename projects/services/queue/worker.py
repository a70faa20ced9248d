"""What a worker does when it is woken: one run after another, until none is waiting."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist

from config.logs import labelled
from projects.models import Run
from projects.runner.jobs import Job, JobResult
from projects.runner.solver import Solver
from projects.runner.stopwatch import Stopwatch
from projects.services.common.background import surviving
from projects.services.common.database_retry import persist
from projects.services.documents.drafts import Document

from . import attempts, quotas

logger = logging.getLogger(__name__)

# The heartbeat also finds out that a run was cancelled.
BEAT_SECONDS = 0.4


@dataclass
class Executor:
    name: str
    solver: Solver
    stopping: threading.Event = field(default_factory=threading.Event)
    # The run that is being solved, for the quick lane to see.
    current: Run | None = None

    def work_until_idle(self) -> None:
        claim = partial(attempts.claim_next, self.name)
        while not self.stopping.is_set() and (run := persist(claim, self.stopping)):
            self.execute(run)

    def execute(self, run: Run) -> None:
        self.current = run
        try:
            with labelled(run_id=run.pk):
                self._execute(run)
        finally:
            self.current = None

    def _execute(self, run: Run) -> None:
        logger.info("Attempt %d started: %s, method %s", run.attempt, run.kind, run.method)
        if persist(partial(quotas.out_of_time, run.created_by_id), self.stopping):
            message = quotas.out_of_time_message()
            persist(partial(attempts.fail, run, Run.Failure.OVER_QUOTA, message), self.stopping)
            return
        try:
            job = persist(partial(_job, run), self.stopping)
        except ObjectDoesNotExist:
            return  # Its system was deleted a moment ago.
        stopwatch = Stopwatch()
        outcome = self.solver.run(job, self._watcher(run, stopwatch))
        seconds = stopwatch.read()
        if outcome.ending == "internal":
            logger.error("The solver raised an exception\n%s", outcome.detail)
        kept = self._settle(run, job, outcome, seconds)
        ending = outcome.ending if kept else "no longer wanted"
        logger.info("Attempt %d ended after %.3f s: %s", run.attempt, seconds, ending)

    def _settle(self, run: Run, job: Job, outcome: JobResult, seconds: float) -> bool:
        persist(partial(quotas.charge, run.created_by_id, seconds), self.stopping)
        return persist(partial(_record, run, job, outcome, seconds), self.stopping)

    def _watcher(self, run: Run, stopwatch: Stopwatch) -> Callable[[Document], bool]:
        beaten_at = 0.0

        def wanted(progress: Document) -> bool:
            nonlocal beaten_at
            if self.stopping.is_set():
                return False
            if stopwatch.read() - beaten_at < BEAT_SECONDS:
                return True
            is_held = True
            with surviving():
                is_held = attempts.beat(run, progress)
            beaten_at = stopwatch.read()
            return is_held

        return wanted


def _job(run: Run) -> Job:
    time_limit = run.time_limit or settings.NINEFOLD_DEFAULT_TIME_LIMIT
    return Job(run.kind, run.problem_document, run.method, time_limit, run.params, run.locks)


def _record(run: Run, job: Job, outcome: JobResult, seconds: float) -> bool:
    if outcome.result is not None:
        return attempts.succeed(run, outcome.result, seconds)
    if outcome.ending == "abandoned":
        return attempts.hand_back(run)
    if outcome.ending == "died":
        return attempts.interrupt(run)
    messages = {
        "refused": outcome.detail,
        "out_of_memory": (
            f"The solver needed more than its {settings.NINEFOLD_SOLVER_MEMORY_MB:,} MB of memory. "
            "Lower the most units or the upgrade steps, or try another method."
        ),
        "out_of_time": (
            f"The solver had no answer soon after its time limit of {job.time_limit:g} s, and was "
            "stopped. Allow more time, or try another method."
        ),
        "internal": f"The solver met a fault of its own. The log has it under run {run.pk}.",
    }
    return attempts.fail(run, outcome.ending, messages[outcome.ending], seconds)
