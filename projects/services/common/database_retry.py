"""Carrying on through a database that drops its connections."""

import logging
import threading
from collections.abc import Callable
from typing import TypeVar

from django.db import InterfaceError, OperationalError, connection

logger = logging.getLogger(__name__)

T = TypeVar("T")

DATABASE_ERRORS = (OperationalError, InterfaceError)
OUTAGE_MESSAGE = "The database is not answering. Try again in a moment."
RETRY_SECONDS = 0.5


def forget_connection(error: Exception) -> None:
    """Drop this thread's connection, so that the next query opens a new one."""
    logger.warning("The database did not answer: %s", " ".join(str(error).split()))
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
