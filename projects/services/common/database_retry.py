"""Carrying on through a database that drops its connections, is full or takes no writes."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.db import Error, InterfaceError, InternalError, OperationalError, connection

logger = logging.getLogger(__name__)

T = TypeVar("T")

# A PostgreSQL that is read-only, as in a failover, raises the last.
DATABASE_ERRORS = (OperationalError, InterfaceError, InternalError)
OUTAGE_MESSAGE = (
    "The database is not answering, or cannot store anything just now. Try again in a moment. "
    "If this lasts, tell whoever operates this portal: its disk may be full."
)
RETRY_SECONDS = 0.5


def forget_connection(error: Exception) -> None:
    """Drop this thread's connection, so that the next query opens a new one."""
    logger.warning("The database did not answer: %s", " ".join(str(error).split()))
    if not connection.in_atomic_block:
        with suppress(Error):
            connection.close()


def persist(action: Callable[[], T], stopping: threading.Event) -> T:
    """Repeat `action` until the database takes it, or the process is told to stop."""
    while True:
        try:
            return action()
        except DATABASE_ERRORS as error:
            if connection.in_atomic_block:
                raise
            forget_connection(error)
            if stopping.wait(RETRY_SECONDS):
                raise
