"""Deleting what has expired: sessions, counts of attempts, uploads and, if so set, old runs."""

import logging
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.core.cache import cache
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from projects.models import Comment, Review, Run, System, Upload
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict
from projects.services.systems.imports import UPLOAD_LIFE
from projects.services.systems.saving import lock

logger = logging.getLogger(__name__)

# Other writers wait while one batch is deleted.
RUNS_AT_ONCE = 200


def clear_expired() -> None:
    SessionStore.clear_expired()
    cache.clear_expired()  # type: ignore[attr-defined]
    Upload.objects.filter(created_at__lt=timezone.now() - UPLOAD_LIFE).delete()
    if days := settings.NINEFOLD_RUN_RETENTION_DAYS:
        for system in System.objects.filter(pk__in=expired_runs(days).values("system")):
            with suppress(Conflict):  # The system was deleted meanwhile.
                while count := _delete_some(system, days):
                    logger.info("Deleted %d old runs of system %d", count, system.pk)


def expired_runs(days: int) -> QuerySet[Run]:
    """A run and its analyses are shown together, so they stay while any of them is wanted."""
    wanted = Run.objects.filter(
        ~Q(name="")
        | Q(starred=True)
        | Q(finished_at=None)
        | Q(finished_at__gt=timezone.now() - timedelta(days=days))
        | Exists(Review.objects.filter(run=OuterRef("pk")))
        | Exists(Comment.objects.filter(run=OuterRef("pk")))
    )
    return Run.objects.filter(
        ~Exists(wanted.filter(pk=OuterRef("pk"))),
        ~Exists(wanted.filter(pk=OuterRef("parent"))),
        ~Exists(wanted.filter(parent=OuterRef("pk"))),
        ~Exists(wanted.filter(parent=OuterRef("parent"))),
        sweep=None,
    )


@transaction.atomic
def _delete_some(system: System, days: int) -> int:
    lock(system)
    # Newest first, so that no analysis is left without its run.
    expired = expired_runs(days).filter(system=system).order_by("-pk").select_for_update()
    ids = list(expired.values_list("pk", flat=True)[:RUNS_AT_ONCE])
    if ids:
        Run.objects.filter(pk__in=ids).delete()
        detail = f"{len(ids)} unnamed runs of “{system}”, older than {days} days"
        audit(Action.RUN_DELETED, None, detail, system.project)
    return len(ids)
