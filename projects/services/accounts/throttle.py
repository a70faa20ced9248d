"""How many API requests one person may make in a minute, counted across all web processes.

A process takes permits from the database a hundredth of the limit at a time, so that most
requests write nothing. The limit is never passed; it may be met a few percent early.
"""

import threading
import time

from django.conf import settings
from django.db.models import Case, F, Q, Value, When

from projects.models import RequestCount, User

_lock = threading.Lock()
# By person: the minute, and the permits that this process has left for it.
_permits: dict[int, tuple[int, int]] = {}


def allow_request(user: User) -> bool:
    minute = _minute()
    with _lock:
        held_for, left = _permits.get(user.pk, (0, 0))
        if held_for == minute and left:
            _permits[user.pk] = (minute, left - 1)
            return True
    batch = max(1, settings.NINEFOLD_API_REQUESTS_PER_MINUTE // 100)
    if not _take(user, minute, batch):
        return False
    with _lock:
        held_for, left = _permits.get(user.pk, (0, 0))
        _permits[user.pk] = (minute, batch - 1 + (left if held_for == minute else 0))
    return True


def seconds_to_next_minute() -> float:
    return 60 - time.time() % 60


def forget_permits() -> None:
    _permits.clear()


def _minute() -> int:
    return int(time.time() // 60)


def _take(user: User, minute: int, batch: int) -> bool:
    RequestCount.objects.get_or_create(user=user)
    fits = Q(count__lte=settings.NINEFOLD_API_REQUESTS_PER_MINUTE - batch) | ~Q(minute=minute)
    count = Case(When(minute=minute, then=F("count") + batch), default=Value(batch))
    return bool(RequestCount.objects.filter(fits, user=user).update(count=count, minute=minute))
