"""Work too heavy for the web process: done in a child process, with caps on time and memory.

Each web process has one such child, started when it is needed and ended when it has been idle.
"""

import atexit
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from django.conf import settings

from projects.runner.jobs import Job, JobResult, call_job, returned_by
from projects.runner.solver import SolverProcess

from .errors import Busy, TooMuchWork

T = TypeVar("T")

IDLE_SECONDS = 60
# One at work and one in line. More would leave no thread for ordinary requests.
MOST_REQUESTS = 2
BUSY = "The server is busy with other large requests. Try again in a few seconds."


class CappedProcess:
    def __init__(self) -> None:
        self.places = threading.Semaphore(MOST_REQUESTS)
        self.turn = threading.Lock()
        self.child: SolverProcess | None = None
        self.idle_timer: threading.Timer | None = None

    def run(self, job: Job) -> JobResult:
        if not self.places.acquire(blocking=False):
            raise Busy(BUSY)
        try:
            with self.turn:
                self.child = self.child or SolverProcess(settings.NINEFOLD_REQUEST_MEMORY_MB, 0)
                try:
                    return self.child.run(job, lambda _: True)
                finally:
                    self._end_when_idle()
        finally:
            self.places.release()

    def end(self) -> None:
        if self.turn.acquire(blocking=False):
            child, self.child = self.child, None
            self.turn.release()
            if child:
                child.stop()

    def _end_when_idle(self) -> None:
        if self.idle_timer:
            self.idle_timer.cancel()
        self.idle_timer = threading.Timer(IDLE_SECONDS, self.end)
        self.idle_timer.daemon = True
        self.idle_timer.start()


process = CappedProcess()
atexit.register(process.end)


def capped(function: Callable[..., T], *arguments: Any, heavy: bool, otherwise: str) -> T:
    """Call a function of the engine, in the capped process if `heavy`.

    Raises TooMuchWork, whose message ends with the way forward in `otherwise`.
    """
    if not heavy:
        return function(*arguments)
    seconds = settings.NINEFOLD_REQUEST_SECONDS
    done = process.run(call_job(partial(function, *arguments), seconds))
    if done.result is not None:
        answer: T = returned_by(done.result)
        return answer
    if done.ending == "internal":
        raise RuntimeError(f"The capped process raised an exception\n{done.detail}")
    if done.ending == "died":
        raise Busy(f"The process doing this was stopped. Try again. {otherwise}")
    memory = f"{settings.NINEFOLD_REQUEST_MEMORY_MB:,} MB of memory"
    cap = f"{seconds} s" if done.ending == "out_of_time" else memory
    raise TooMuchWork(f"This needs more than the {cap} that one request may take. {otherwise}")
