"""Signs of life. Their times come from the database's clock, the one that all machines share."""

from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.db.models import Expression
from django.db.models.functions import Now

from projects.models import Worker

from .wake_up import broker_answers


def silent_since() -> Expression:
    return Now() - timedelta(seconds=settings.NINEFOLD_SILENCE_SECONDS)


def note_worker(name: str) -> None:
    if not Worker.objects.filter(name=name).update(seen_at=Now()):
        Worker.objects.create(name=name, seen_at=Now())


def forget_worker(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def live_workers() -> int:
    return Worker.objects.filter(seen_at__gt=silent_since()).count()


def readiness() -> dict[str, bool]:
    """Whether each thing that a run needs is there."""
    try:
        database, workers = True, live_workers() > 0
    except (DatabaseError, InterfaceError):
        database = workers = False
    return {"database": database, "broker": broker_answers(), "workers": workers}
