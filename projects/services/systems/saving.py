"""Creating and saving systems. Every save writes a revision."""

import hashlib
import json
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

import solvers
from projects.models import Project, Revision, RevisionBody, Role, System, User
from projects.models.fields import dump_document
from projects.services.common.activity import record
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Conflict, Refused, StaleEdit
from projects.services.common.locks import lock_project
from projects.services.common.text import PROSE_LENGTH, clean_text, storable
from projects.services.documents.answer_digest import answer_digest
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import Document, resources_of, without
from projects.services.notices import events

from .subsystem_rows import sync_rows

FAULTS_KEPT = 50
BURST_PAUSE = timedelta(minutes=10)
UNNAMED = "Untitled system"

# Says which faults stop a save. The others are kept on the revision, for Solve to show.
Blocks = Callable[[solvers.Fault], bool]


def create_system(
    project: Project, actor: User, document: Any, *, unfinished: bool = False, note: str = ""
) -> System:
    """Raises ProblemError. With `unfinished`, what is merely missing is let through."""
    faults = checked(document, _blocks(unfinished))
    return _create(project, actor, document, faults, note or "Created")


def copy_system(system: System, project: Project, actor: User, name: str = "") -> System:
    """A new system with this one's current inputs, and none of its history."""
    document = system.current.document
    document["name"] = name or name_for_copy(system)
    faults = checked(document, lambda fault: fault.path == ("name",))
    note = f"Copied from “{system.name}”, revision {system.current.number}"
    return _create(project, actor, document, faults, note)


def name_for_copy(system: System) -> str:
    return f"{system.name[:190]} (copy)"


def save_system(
    system: System,
    actor: User,
    document: Any,
    *,
    base: int | None = None,
    unfinished: bool = False,
    note: str = "",
    sheet: str = "",
) -> Revision:
    """Save a whole document. `base` is the number of the revision that the edit began from.

    Raises StaleEdit or ProblemError. An unchanged document writes nothing. Saves from one open
    grid, which `sheet` names, replace each other for as long as the burst of them lasts.
    """
    blocks = _blocks(unfinished)
    return save_checked(system, actor, document, blocks, base=base, note=note, sheet=sheet)


def save_checked(
    system: System,
    actor: User,
    document: Any,
    blocks: Blocks,
    *,
    base: int | None,
    note: str,
    sheet: str = "",
) -> Revision:
    """`save_system`, for a caller that decides which faults stop the save."""
    refuse_if_stale(system, base)
    # Checked before the lock: on SQLite the lock stops every other writer.
    faults = checked(document, blocks)
    with transaction.atomic():
        lock(system)
        refuse_if_stale(system, base)
        if _digest(document) == system.current.digest:
            return system.current
        number = system.current.number
        if _continues_burst(system, actor, sheet):
            _drop_current(system)
        else:
            number += 1
            record(system.project, actor, f"saved revision {number} of", system)
        return _write(system, actor, document, faults, note, number, sheet)


def _continues_burst(system: System, actor: User, sheet: str) -> bool:
    """Any other request about the system ends a burst, so no other edit can rest on it."""
    revision = system.current
    return (
        system.in_burst
        and (revision.sheet, revision.author_id) == (sheet, actor.pk)
        and timezone.now() - revision.created_at < BURST_PAUSE
        and not revision.runs.exists()
    )


def _drop_current(system: System) -> None:
    dropped = system.current
    system.revision = system.revisions.get(number=dropped.number - 1)
    dropped.delete()


def restore_revision(system: System, actor: User, number: int, base: int | None = None) -> Revision:
    """Save an earlier revision's document as a new revision."""
    old = system.revisions.filter(number=number).first()
    if old is None:
        raise Refused(f"This system has no revision {number}.", "revision")
    note = f"Restored revision {number}"
    return save_checked(system, actor, old.document, lambda _: False, base=base, note=note)


@transaction.atomic
def plan_system(
    system: System, actor: User, *, assignee: User | None, due_date: date | None
) -> System:
    """Set who works on the system, and by when."""
    lock(system)
    project = system.project
    if assignee != system.assignee:
        editors = project.memberships.filter(role__in=Role.EDITOR.and_above())
        if assignee and not editors.filter(user=assignee).exists():
            raise Refused("Choose an editor or an owner of this project.", "assignee")
        record(project, actor, f"assigned {assignee or 'nobody'} to", system)
    if due_date != system.due_date:
        text = (
            f"set the due date {due_date.day} {due_date:%b %Y} for"
            if due_date
            else "cleared the due date of"
        )
        record(project, actor, text, system)
    before = system.assignee_id, system.due_date
    system.assignee, system.due_date = assignee, due_date
    system.save(update_fields=["assignee", "due_date"])
    events.planned(system, actor, *before)
    return system


@transaction.atomic
def delete_system(system: System, actor: User) -> None:
    lock(system)
    owns = system.project.memberships.filter(user=actor, role=Role.OWNER).exists()
    if not owns and system.reviews.filter(state="approved").exists():
        raise Conflict("This system has an approved design, so only an owner may delete it.")
    record(system.project, actor, "deleted", system)
    audit(Action.SYSTEM_DELETED, actor, f"“{system}” (system {system.pk})", system.project)
    system.runs.cancel()  # A result that arrived in the middle would point at nothing.
    system.delete()


def lock(system: System) -> None:
    """Hold the system's row until the transaction ends, and bring `system` up to date."""
    try:
        system.refresh_from_db(from_queryset=System.objects.select_for_update(no_key=True))
    except System.DoesNotExist:
        raise Conflict("This system has been deleted.") from None


def refuse_if_stale(system: System, base: int | None) -> None:
    current = system.current
    if base is None or base == current.number:
        return
    began = system.revisions.filter(number=base).first()
    changes = diff_documents(began.document, current.document) if began else []
    raise StaleEdit(base, current.number, changes)


def checked(document: Any, blocks: Blocks) -> list[solvers.Fault]:
    faults = solvers.check_draft(document)
    if blocking := [fault for fault in faults if blocks(fault)]:
        raise solvers.ProblemError(blocking)
    return faults


def _blocks(unfinished: bool) -> Blocks:
    return lambda fault: not (unfinished and fault.missing)


@transaction.atomic
def _create(
    project: Project, actor: User, document: Document, faults: list[solvers.Fault], note: str
) -> System:
    lock_project(project.pk)
    system = System.objects.create(project=project)
    _write(system, actor, document, faults, note, number=1)
    record(project, actor, "created", system)
    return system


def _write(
    system: System,
    actor: User,
    document: Document,
    faults: list[solvers.Fault],
    note: str,
    number: int,
    sheet: str = "",
) -> Revision:
    subsystems = document.get("subsystems") or []
    revision = Revision.objects.create(
        system=system,
        number=number,
        digest=_digest(document),
        answer_digest=answer_digest(document),
        sheet=sheet,
        author=actor,
        note=clean_text(note, "note", PROSE_LENGTH),
        head=without(document, "subsystems"),
        resources=resources_of(document),
        subsystem_count=len(subsystems),
        fault_count=len(faults),
        faults=[
            {"path": list(fault.path), "place": fault.place, "message": fault.message}
            for fault in faults[:FAULTS_KEPT]
        ],
    )
    RevisionBody.store(revision, dump_document(document), system.revision)
    sync_rows(system, subsystems)
    system.revision = revision
    system.name = storable(document.get("name") or system.name or UNNAMED)
    system.updated_at = timezone.now()
    system.in_burst = bool(sheet)
    system.save(update_fields=["revision", "name", "updated_at", "in_burst"])
    return revision


def _digest(document: Document) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
