"""The worker's side of the solver process."""

import json
import math
import os
import subprocess
import sys
from collections.abc import Callable
from multiprocessing import Pipe
from typing import Protocol

import psutil

from projects.runner.jobs import Document, Job, JobResult, perform
from projects.runner.stopwatch import Stopwatch

# Given the latest progress, says whether the job is still wanted.
Watcher = Callable[[Document], bool]

LOOK_SECONDS = 0.05
START_SECONDS = 120
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Solver(Protocol):
    def run(self, job: Job, wanted: Watcher) -> JobResult: ...


class InlineSolver:
    """For unit tests: nothing here can be killed or capped."""

    def run(self, job: Job, wanted: Watcher) -> JobResult:
        return perform(job, lambda _: None)


class SolverProcess:
    """A child that stays warm between jobs. Killing it is the only sure way to stop HiGHS."""

    def __init__(
        self, memory_mb: int, grace_seconds: float, turn_seconds: float = math.inf
    ) -> None:
        """A job that is not done in `turn_seconds` is abandoned."""
        self.turn_seconds = turn_seconds
        self.memory_bytes = memory_mb * 1024**2
        self.grace_seconds = grace_seconds
        self._start()

    def run(self, job: Job, wanted: Watcher) -> JobResult:
        if self.process.poll() is not None:
            self._replace()
        spent = True
        try:
            outcome = self._follow(job, wanted)
            # Freed memory is seldom given back, and must not count against the next job.
            spent = outcome.ending not in ("succeeded", "refused") or self._has_grown()
        except (EOFError, OSError, psutil.Error):
            outcome = JobResult("died")
        finally:
            if spent:
                self._replace()
        return outcome

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.connection.close()

    def _start(self) -> None:
        self.connection, theirs = Pipe()
        arguments = map(str, (theirs.fileno(), os.getpid(), self.memory_bytes))
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "projects.runner.child", *arguments],
                env=os.environ | ONE_THREAD,
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                # HiGHS prints, whatever it is told.
                stdout=subprocess.DEVNULL,
                start_new_session=True,
            )
        self.idle_bytes: int | None = None

    def _replace(self) -> None:
        self.stop()
        self._start()

    def _follow(self, job: Job, wanted: Watcher) -> JobResult:
        if not self._await_ready(wanted):
            return JobResult("abandoned")
        self.connection.send_bytes(json.dumps(vars(job)).encode())
        stopwatch = Stopwatch()
        progress: Document = {}
        while True:
            if self.connection.poll(LOOK_SECONDS):
                message = json.loads(self.connection.recv_bytes())
                if "outcome" in message:
                    return JobResult(**message["outcome"])
                progress = message["progress"]
            if stopwatch.read() > job.time_limit + self.grace_seconds:
                return JobResult("out_of_time")
            if self._resident_bytes() > self.memory_bytes:
                return JobResult("out_of_memory")
            if stopwatch.read() > self.turn_seconds or not wanted(progress):
                return JobResult("abandoned")

    def _await_ready(self, wanted: Watcher) -> bool:
        stopwatch = Stopwatch()
        while self.idle_bytes is None:
            if self.connection.poll(LOOK_SECONDS):
                self.connection.recv_bytes()
                self.idle_bytes = self._resident_bytes()
            elif stopwatch.read() > START_SECONDS:
                raise TimeoutError("The solver process did not start.")
            elif not wanted({}):
                return False
        return True

    def _resident_bytes(self) -> int:
        return int(psutil.Process(self.process.pid).memory_info().rss)

    def _has_grown(self) -> bool:
        idle = self.idle_bytes or 0
        return self._resident_bytes() - idle > (self.memory_bytes - idle) / 4
