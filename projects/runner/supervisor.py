"""Keeps a few `ninefold` commands running, and stops them together."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from projects.runner.lifetime import PARENT_VARIABLE, STOP_SECONDS

logger = logging.getLogger(__name__)

# A child that dies at once is not started again in a tight loop.
SHORTEST_LIFE_SECONDS = 2


class Child:
    def __init__(self, *arguments: str, descriptors: Sequence[int] = ()) -> None:
        self.arguments = arguments
        self.descriptors = descriptors

    def start(self, environment: Mapping[str, str]) -> None:
        self.started_at = time.monotonic()
        self.process = subprocess.Popen(
            # -P keeps a `config` folder in the working directory from being taken for ours.
            [sys.executable, "-P", "-m", "config", *self.arguments],
            env={**os.environ, **environment, PARENT_VARIABLE: str(os.getpid())},
            pass_fds=self.descriptors,
            stdin=subprocess.DEVNULL,
            # Ctrl-C then reaches only the supervisor, which stops each child once.
            start_new_session=True,
        )

    def is_due_again(self) -> bool:
        rested = time.monotonic() - self.started_at > SHORTEST_LIFE_SECONDS
        return rested and self.process.poll() is not None


class Supervisor:
    def __init__(self, children: Sequence[Child], environment: Mapping[str, str]) -> None:
        self.children = children
        self.environment = environment

    def __enter__(self) -> "Supervisor":
        for child in self.children:
            child.start(self.environment)
        return self

    def __exit__(self, *_: object) -> None:
        for child in self.children:
            child.process.terminate()
        deadline = time.monotonic() + STOP_SECONDS
        for child in self.children:
            try:
                child.process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                with suppress(ProcessLookupError):
                    os.killpg(child.process.pid, signal.SIGKILL)
                child.process.wait()

    def any_ended(self) -> bool:
        return any(child.process.poll() is not None for child in self.children)

    def keep_running(self, stopping: threading.Event) -> None:
        while not stopping.wait(0.2):
            for child in filter(Child.is_due_again, self.children):
                name, status = child.arguments[0], child.process.returncode
                logger.warning("The %s ended with status %d; starting it again", name, status)
                try:
                    child.start(self.environment)
                except OSError as error:
                    logger.error("The %s could not be started: %s", name, error)
