"""The solver process. It does one job after another until it is killed."""

import json
import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from projects.runner.jobs import Document, Job, perform
from projects.runner.lifetime import end_with_parent

PROGRESS_SECONDS = 0.1
# Pages must stay quick while every core is solving.
NICENESS = 5
# Thread stacks and buffers that libraries reserve and hardly touch.
RESERVED_BYTES = 1024**3
WARM_UP = {
    "limits": {"cost": 5},
    "subsystems": [
        {"name": name, "parts": [{"name": name, "reliability": r, "uses": {"cost": cost}}]}
        for name, r, cost in (("A", 0.9, 1), ("B", 0.8, 1.5))
    ],
}


class Line:
    """The pipe to the worker. A solver may report progress from any thread, at any rate."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.lock = threading.Lock()
        self.phase = ""
        self.reported_at = 0.0

    def send(self, **message: Any) -> None:
        with self.lock:
            self.connection.send_bytes(json.dumps(message, default=float).encode())

    def report(self, progress: Document) -> None:
        now = time.monotonic()
        if progress["phase"] != self.phase or now - self.reported_at >= PROGRESS_SECONDS:
            self.phase, self.reported_at = progress["phase"], now
            self.send(progress=progress)


def main(descriptor: int, parent: int, memory_bytes: int) -> None:
    end_with_parent(parent, signal.SIGKILL)
    line = Line(Connection(descriptor))
    perform(Job("solve", WARM_UP, "lmm-dp", 10, {}), lambda _: None)
    os.nice(NICENESS)
    # The worker enforces the cap on resident memory. This stops what grows between its looks.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (2 * memory_bytes + RESERVED_BYTES,) * 2)
    with suppress(EOFError, ConnectionError):
        line.send(ready=True)
        while True:
            job = Job(**json.loads(line.connection.recv_bytes()))
            line.send(outcome=vars(perform(job, line.report)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
