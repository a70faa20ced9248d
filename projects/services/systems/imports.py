"""Importing a file as a system or a revision, all or nothing."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from projects.models import Project, Revision, System, Upload, User
from projects.services.common.capped import capped
from projects.services.common.errors import Conflict
from projects.services.common.locks import lock_project
from projects.services.common.text import NAME_LENGTH, storable
from solvers import Problem, load_problem
from solvers.formats.importing import Reading, read_problem
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings

from . import saving

UPLOAD_LIFE = timedelta(days=1)
UPLOADS_KEPT = 5
LIGHT_TEXT_BYTES = 200_000
# A workbook is compressed, so a small one can hold far more.
LIGHT_WORKBOOK_BYTES = 20_000
CONVERT_FIRST = "Convert the file with `ninefold export FILE system.json`, and import that."


def read(
    content: bytes, filename: str, answers: Answers, settings: Settings, system: System | None
) -> Reading:
    """For a revision, the system's name, mission, limits and goal fill in for a parts list."""
    defaults = system.current.head if system else None
    heavy = len(content) > (LIGHT_WORKBOOK_BYTES if content[:2] == b"PK" else LIGHT_TEXT_BYTES)
    arguments = content, storable(filename), answers, settings, defaults
    return capped(read_problem, *arguments, heavy=heavy, otherwise=CONVERT_FIRST)


def save(
    problem: Problem, filename: str, target: Project | System, actor: User, base: int | None = None
) -> System:
    """A new system in a project, or a new revision of a system. Raises StaleEdit."""
    document = problem.to_dict()
    note = f"Imported from {storable(filename)[:NAME_LENGTH] or 'pasted text'}"
    if isinstance(target, Project):
        return saving.create_system(target, actor, document, note=note)
    saving.refuse_if_stale(target, base)
    if not _says_the_same(target.current, problem):
        saving.save_system(target, actor, document, base=base, note=note)
    return target


def _says_the_same(revision: Revision, problem: Problem) -> bool:
    """A file may spell out a default that the revision leaves unsaid."""
    if revision.fault_count:
        return False
    return load_problem(revision.document).model_dump() == problem.model_dump()


@transaction.atomic
def keep_upload(content: bytes, filename: str, target: Project | System, owner: User) -> Upload:
    """Hold a file while its owner settles how to read it. Old uploads make way."""
    _lock(target)
    Upload.objects.filter(created_at__lt=timezone.now() - UPLOAD_LIFE).delete()
    older = owner.uploads.order_by("-pk").values_list("pk", flat=True)[UPLOADS_KEPT - 1 :]
    Upload.objects.filter(pk__in=list(older)).delete()
    return Upload.objects.create(
        owner=owner,
        project=target if isinstance(target, Project) else target.project,
        system=target if isinstance(target, System) else None,
        filename=storable(filename)[-NAME_LENGTH:],
        content=content,
    )


def _lock(target: Project | System) -> None:
    if isinstance(target, Project):
        lock_project(target.pk)
    else:
        saving.lock(target)


def uploads_for(target: Project | System, owner: User) -> QuerySet[Upload]:
    fresh = owner.uploads.filter(created_at__gte=timezone.now() - UPLOAD_LIFE)
    if isinstance(target, System):
        return fresh.filter(system=target)
    return fresh.filter(project=target, system=None)


@transaction.atomic
def finish_upload(
    upload: Upload, problem: Problem, target: Project | System, base: int | None
) -> System:
    """Deleting the upload claims it, so a double click imports once."""
    _lock(target)
    claimed, _ = Upload.objects.filter(pk=upload.pk).delete()
    if not claimed:
        raise Conflict("This file has been imported already.")
    return save(problem, upload.filename, target, upload.owner, base)
