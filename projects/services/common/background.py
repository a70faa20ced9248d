"""Loops that last as long as their process."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

from .database_retry import DATABASE_ERRORS, forget_connection

logger = logging.getLogger(__name__)

RETRY_SECONDS = 1.0


@contextmanager
def surviving() -> Iterator[None]:
    """Log any error and carry on, with a new database connection."""
    try:
        yield
    except DATABASE_ERRORS as error:
        forget_connection(error)
    except Exception:
        logger.exception("A background step failed, and will be tried again")
        with suppress(Error):
            connection.close()


def keep_doing(step: Callable[[], object], seconds: float, stopping: threading.Event) -> None:
    """Do `step` now, and again `seconds` after each time. A failure is tried again sooner."""
    pause, retry = 0.0, RETRY_SECONDS
    while not stopping.wait(pause):
        # The wait doubles while failures last, so that a rare task does not flood the log.
        pause, retry = min(retry, seconds), min(2 * retry, seconds)
        with surviving():
            step()
            pause, retry = seconds, RETRY_SECONDS


def start_doing(
    step: Callable[[], object], seconds: float, stopping: threading.Event
) -> threading.Thread:
    thread = threading.Thread(target=keep_doing, args=(step, seconds, stopping), daemon=True)
    thread.start()
    return thread
