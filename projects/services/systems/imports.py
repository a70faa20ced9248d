"""Importing a file as a system or a revision, all or nothing."""

from collections.abc import Mapping
from dataclasses import fields, replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from projects.models import ImportAnswers, Project, Revision, System, Upload, User
from projects.services.common.capped import capped
from projects.services.common.errors import Conflict
from projects.services.common.locks import lock_project
from projects.services.common.text import NAME_LENGTH, storable
from projects.services.documents.drafts import without
from solvers import Problem, load_problem
from solvers.documents.goals import measure_key
from solvers.formats.importing import Reading, read_problem
from solvers.formats.memory import Memory, recall
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings

from . import saving
from .imported_structure import with_structure_of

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
    defaults = without(system.current.head, "structure") if system else None
    heavy = len(content) > (LIGHT_WORKBOOK_BYTES if content[:2] == b"PK" else LIGHT_TEXT_BYTES)
    arguments = content, storable(filename), answers, settings, defaults
    reading = capped(read_problem, *arguments, heavy=heavy, otherwise=CONVERT_FIRST)
    return with_structure_of(system.current.document, reading) if system else reading


def settings_in(head: Mapping[str, Any]) -> dict[str, Any]:
    """The values that an import may set, by their places, such as `limits.cost`."""
    found = {key: head.get(key) for key in ("name", "mission_hours")}
    for owner in ("limits", "goal", "life_cycle"):
        found |= {f"{owner}.{key}": value for key, value in (head.get(owner) or {}).items()}
    return found | {"measure": measure_key(head)}


def remembered(system: System | None) -> Memory:
    """The answers of its last import, and the settings that it still has from then."""
    kept = ImportAnswers.objects.filter(system=system).first() if system else None
    if kept is None or system is None:
        return {}
    now = settings_in(system.current.head)
    settings = kept.answers.get("settings", {}).items()
    return kept.answers | {"settings": {k: v for k, v in settings if now.get(k) == v["saved"]}}


def recalled(
    memory: Memory, content: bytes, filename: str, system: System | None
) -> Answers | None:
    """The remembered answers that fit this file. None when it is another list."""
    if not memory:
        return None
    return recall(memory, lambda answers: read(content, filename, answers, Settings(), system))


def read_as_before(
    content: bytes, filename: str, answers: Answers, settings: Settings, system: System | None
) -> tuple[Reading, Answers]:
    """For a script: the last import's answers fill in only where the file cannot do without."""
    reading = read(content, filename, answers, settings, system)
    earlier = None if reading.problem else recalled(remembered(system), content, filename, system)
    if earlier is None or earlier == Answers() or reading.problem:
        return reading, answers
    if answers.columns and reading.parts_list:
        columns = reading.parts_list.columns
        left = {c.letter for c in columns if not c.answered}
        earlier = replace(earlier, columns={k: v for k, v in earlier.columns.items() if k in left})
    merged: dict[str, Any] = {}
    for key in (field.name for field in fields(Answers)):
        given, old = getattr(answers, key), getattr(earlier, key)
        merged[key] = (given or old) if isinstance(given, str) else {**old, **given}
    reading = read(content, filename, answers := Answers(**merged), settings, system)
    reading.findings.notes.append("The answers of this system's last import were used again.")
    return reading, answers


@transaction.atomic
def save(
    problem: Problem,
    filename: str,
    target: Project | System,
    actor: User,
    base: int | None = None,
    memory: Memory | None = None,
) -> System:
    """A new system in a project, or a new revision of a system. Raises StaleEdit."""
    system = _save(problem, filename, target, actor, base)
    if memory:
        saved = settings_in(system.current.head)
        settings = {k: v | {"saved": saved.get(k)} for k, v in memory.get("settings", {}).items()}
        answers = memory | {"settings": settings}
        ImportAnswers.objects.update_or_create(system=system, defaults={"answers": answers})
    return system


def _save(
    problem: Problem, filename: str, target: Project | System, actor: User, base: int | None
) -> System:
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
    saved = load_problem(revision.document)
    same_units = saved.resource_units == problem.resource_units
    return same_units and saved.model_dump() == problem.model_dump()


@transaction.atomic
def keep_upload(content: bytes, filename: str, target: Project | System, owner: User) -> Upload:
    """Hold a file while its owner settles how to read it. Old uploads make way.

    It starts from the answers given for the upload before it, or for the system's last import.
    """
    _lock(target)
    system = target if isinstance(target, System) else None
    latest = uploads_for(target, owner).order_by("-pk").values_list("answers", flat=True).first()
    answers = latest or remembered(system)
    Upload.objects.filter(created_at__lt=timezone.now() - UPLOAD_LIFE).delete()
    older = owner.uploads.order_by("-pk").values_list("pk", flat=True)[UPLOADS_KEPT - 1 :]
    Upload.objects.filter(pk__in=list(older)).delete()
    return Upload.objects.create(
        owner=owner,
        project=target if isinstance(target, Project) else target.project,
        system=system,
        answers=answers,
        filename=storable(filename)[-NAME_LENGTH:],
        content=content,
    )


def _lock(target: Project | System) -> None:
    if isinstance(target, Project):
        lock_project(target.pk)
    else:
        saving.lock(target)


def keep_answers(upload: Upload, memory: Memory) -> None:
    upload.answers = memory
    Upload.objects.filter(pk=upload.pk).update(answers=memory)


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
    # The uploads that led up to this one must not lend their answers to the next.
    uploads_for(target, upload.owner).update(answers={})
    return save(problem, upload.filename, target, upload.owner, base, upload.answers)
