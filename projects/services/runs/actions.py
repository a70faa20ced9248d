"""What people do to runs. What workers do to them is in `attempts`."""

import logging
from collections.abc import Sequence

from django.conf import settings
from django.db import transaction

from config.logs import labelled
from projects.models import RequestKey, Revision, Run, System, User
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import require_run
from projects.services.common.text import NAME_LENGTH, clean_text
from projects.services.documents.drafts import Document
from projects.services.queue import quotas
from projects.services.queue.wake_up import announce
from projects.services.systems.saving import lock

from .checks import check_run

logger = logging.getLogger(__name__)


def start_run(
    system: System,
    actor: User,
    *,
    kind: str = Run.SOLVE,
    method: str = "auto",
    time_limit: float | None = None,
    params: Document | None = None,
    overrides: Document | None = None,
    name: str = "",
    revision: Revision | None = None,
    parent: Run | None = None,
    request_key: RequestKey | None = None,
) -> Run:
    """Queue a run of `revision`, by default the current one.

    Raises Refused (OverQuota among them) or ProblemError.
    """
    run = Run(
        system=system,
        revision=revision or system.current,
        created_by=actor,
        parent=parent,
        name=clean_text(name, "name", NAME_LENGTH),
        kind=kind,
        method=method,
        time_limit=settings.NINEFOLD_DEFAULT_TIME_LIMIT if time_limit is None else time_limit,
        params=params or {},
        overrides={} if overrides is None else overrides,
    )
    if run.revision.system_id != system.pk:
        raise Refused("That revision belongs to another system.", "revision")
    check_run(run)
    with transaction.atomic():
        enqueue(system, actor, [run])
        if request_key:
            request_key.run = run
            request_key.save()
        if parent is None:
            record(system.project, actor, "started a run of", system, run)
    announce(1)
    if settings.CELERY_TASK_ALWAYS_EAGER:
        run.refresh_from_db()
    return run


def enqueue(system: System, actor: User, runs: Sequence[Run]) -> None:
    """Store checked runs. The caller holds a transaction, and announces them after it."""
    lock(system)
    for parent in {run.parent_id for run in runs if run.parent_id}:
        require_run(parent)
    quotas.admit(actor, len(runs))
    for run in runs:
        if run.kind in Run.DESIGN_KINDS:
            system.last_run_number += 1
            run.number = system.last_run_number
    system.save(update_fields=["last_run_number"])
    for run in Run.objects.bulk_create(runs):
        with labelled(run_id=run.pk):
            logger.info("Queued for system %d by user %d", system.pk, actor.pk)


def run_again(
    run: Run, actor: User, *, latest: bool = True, request_key: RequestKey | None = None
) -> Run:
    """A new run with the same settings: on the system as it is now, or else on the same revision.

    An analysis of another run always stays with that run's revision.
    """
    return start_run(
        run.system,
        actor,
        kind=run.kind,
        method=run.method,
        time_limit=run.time_limit and min(run.time_limit, settings.NINEFOLD_MAX_TIME_LIMIT),
        params=run.params,
        overrides=run.overrides,
        revision=None if latest and run.parent is None else run.revision,
        parent=run.parent,
        request_key=request_key,
    )


@transaction.atomic
def cancel_run(run: Run, actor: User) -> Run:
    """Final at once; the worker notices at its next heartbeat. An ended run is left as it is."""
    lock(run.system)
    if Run.objects.filter(pk=run.pk).cancel() and run.parent_id is None:
        record(run.system.project, actor, "cancelled a run of", run.system, run)
    try:
        run.refresh_from_db()
    except Run.DoesNotExist:
        raise Conflict("This run has been deleted.") from None
    return run


def update_run(run: Run, *, name: str | None = None, starred: bool | None = None) -> Run:
    changes: dict[str, object] = {}
    if name is not None:
        changes["name"] = run.name = clean_text(name, "name", NAME_LENGTH)
    if starred is not None:
        changes["starred"] = run.starred = starred
    Run.objects.filter(pk=run.pk).update(**changes)
    return run


@transaction.atomic
def delete_run(run: Run, actor: User) -> None:
    """Its analyses go with it."""
    lock(run.system)
    require_run(run.pk)
    if run.reviews.exists():
        raise Conflict("This run was proposed for approval, so it stays on record.")
    analyses = run.children.exclude(kind__in=Run.DESIGN_KINDS)
    for doomed in (analyses, Run.objects.filter(pk=run.pk)):
        doomed.cancel()
        doomed.delete()
    record(run.system.project, actor, "deleted a run of", run.system)
    audit(Action.RUN_DELETED, actor, f"Run {run.pk} of “{run.system}”", run.system.project)
