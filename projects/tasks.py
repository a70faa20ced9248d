"""The Celery task, and the life of the worker process around it."""

import logging
import os
import socket
import uuid
from functools import partial
from typing import Any

from celery import signals
from django.conf import settings

from config.celery import WORK_TASK, app
from projects.runner.solver import SolverProcess
from projects.services.common.background import start_doing, surviving
from projects.services.queue import health, quick_lane
from projects.services.queue.worker import Executor

logger = logging.getLogger(__name__)

BEATS_PER_SILENCE = 5


class WorkerLife:
    """A worker does one run at a time, in its own solver process."""

    def start(self, **_: Any) -> None:
        name = f"{socket.gethostname()[:60]}:{os.getpid()}:{uuid.uuid4().hex[:6]}"
        self.solver = SolverProcess(
            settings.NINEFOLD_SOLVER_MEMORY_MB, settings.NINEFOLD_GRACE_SECONDS
        )
        self.executor = Executor(name, self.solver)
        self.quick_lane = quick_lane.QuickLane(self.executor)
        beat, stopping = partial(health.note_worker, name), self.executor.stopping
        self.heart = start_doing(
            beat, settings.NINEFOLD_SILENCE_SECONDS / BEATS_PER_SILENCE, stopping
        )
        self.lane_thread = start_doing(self.quick_lane.look, quick_lane.LOOK_SECONDS, stopping)
        logger.info("Worker %s started", name)

    def ask_to_stop(self, **_: Any) -> None:
        self.executor.stopping.set()

    def stop(self, **_: Any) -> None:
        self.ask_to_stop()
        self.solver.stop()
        self.heart.join(timeout=2)
        self.lane_thread.join(timeout=2)
        self.quick_lane.close()
        with surviving():
            health.forget_worker(self.executor.name)


life = WorkerLife()
signals.worker_init.connect(life.start)
signals.worker_shutting_down.connect(life.ask_to_stop)
signals.worker_shutdown.connect(life.stop)


@signals.setup_logging.connect
def keep_our_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@app.task(name=WORK_TASK)
def work() -> None:
    with surviving():
        life.executor.work_until_idle()
