"""Starting a run or a sweep just once, however often the request is sent."""

from collections.abc import Callable
from typing import TypeVar

from django.db import IntegrityError

from projects.models import RequestKey, Run, Sweep, User
from projects.services.common.errors import Refused

Started = TypeVar("Started", Run, Sweep)


class KeyReused(Refused):
    """The key came earlier with a different request."""


def start_once(
    user: User, key: str, fingerprint: str, start: Callable[[RequestKey], Started]
) -> tuple[Started, bool]:
    """What the request started, and whether that happened earlier.

    `start` saves the key in the transaction that stores its work.
    """
    known = RequestKey.objects.filter(user=user, key=key)
    if (earlier := known.first()) is None:
        try:
            return start(RequestKey(user=user, key=key, fingerprint=fingerprint)), False
        except IntegrityError:
            # Its twin, sent at the same moment, committed first.
            if (earlier := known.first()) is None:
                raise
    if earlier.fingerprint != fingerprint:
        raise KeyReused("This Idempotency-Key was used for a different request. Choose a new one.")
    return earlier.run or earlier.sweep, True  # type: ignore[return-value]
