"""Wake-up calls to the workers. One that is lost costs only time: the sweeper sends another."""

import logging
import threading
from collections.abc import Callable

from django.conf import settings
from django.db import transaction
from kombu import Connection

from config.broker import try_writing
from config.celery import WORK_TASK, app
from projects.runner.solver import InlineSolver

from .worker import Executor

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 1.0
# A woken worker goes on until nothing waits, so a sweep needs no call for each of its runs.
MOST_CALLS = 16
IMPATIENT = {"max_retries": 0, "socket_timeout": 1, "socket_connect_timeout": 1}


def announce(count: int) -> None:
    """Tell the workers of new runs, once those are committed."""
    if settings.CELERY_TASK_ALWAYS_EAGER:
        Executor("eager", InlineSolver()).work_until_idle()
    else:
        transaction.on_commit(lambda: wake_workers(count))


def wake_workers(count: int) -> bool:
    def publish(connection: Connection) -> None:
        for _ in range(min(count, MOST_CALLS)):
            app.send_task(WORK_TASK, connection=connection, ignore_result=True)

    return _with_broker(publish)


def broker_answers() -> bool:
    """Whether it would take a message. A full one still takes connections."""
    return _with_broker(try_writing)


def _with_broker(action: Callable[[Connection], object]) -> bool:
    done = threading.Event()

    def attempt() -> None:
        options = settings.CELERY_BROKER_TRANSPORT_OPTIONS | IMPATIENT
        try:
            with app.connection_for_write(transport_options=options) as connection:
                action(connection)
                done.set()
        except Exception as error:
            logger.warning("The broker did not answer: %s", error)

    # Socket timeouts do not cover looking up a host name; a thread bounds the whole wait.
    thread = threading.Thread(target=attempt, name="broker", daemon=True)
    thread.start()
    thread.join(PATIENCE_SECONDS)
    return done.is_set()
