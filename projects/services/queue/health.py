"""Signs of life. Their times come from the database's clock, the one that all machines share."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.db.models import Expression, QuerySet
from django.db.models.functions import Now
from django.db.models.sql import Query

from projects.models import Run, Worker
from projects.services.common.database_retry import forget_connection

from .wake_up import broker_answers

# Ends the name under which a worker holds a run in its quick lane.
QUICK_LANE = "+quick"


def silent_since() -> Expression:
    return Now() - timedelta(seconds=settings.NINEFOLD_SILENCE_SECONDS)


def database_time() -> datetime:
    query = Query(None)
    query.add_annotation(Now(), "now")
    ((now,),) = query.get_compiler(connection=connection).results_iter()
    return now


def note_worker(name: str) -> None:
    if not Worker.objects.filter(name=name).update(seen_at=Now()):
        Worker.objects.create(name=name, seen_at=Now())


def forget_worker(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def live_workers() -> int:
    return Worker.objects.filter(seen_at__gt=silent_since()).count()


def busy_workers() -> QuerySet[Run]:
    """The run that each busy worker is on."""
    return Run.objects.filter(state=Run.State.RUNNING).exclude(worker__endswith=QUICK_LANE)


def idle_workers() -> int:
    return max(0, live_workers() - busy_workers().count())


def require_writable() -> None:
    """Raises what a write would, and changes nothing. A read-only database still answers reads."""
    Worker.objects.filter(name="").update(seen_at=Now())


def readiness() -> dict[str, bool]:
    """Whether each thing that a run needs is there."""
    try:
        require_writable()
        database, workers = True, live_workers() > 0
    except (DatabaseError, InterfaceError) as error:
        forget_connection(error)
        database = workers = False
    return {"database": database, "broker": broker_answers(), "workers": workers}
