"""Adding, changing and deleting entries. None of this changes a system."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone

import solvers
from projects.models import LibraryEntry, Part, Project, User
from projects.services.common.activity import record
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project
from projects.services.common.text import NAME_LENGTH, PROSE_LENGTH, clean_text
from projects.services.documents.drafts import Document, resources_of, without
from solvers.base.size_limits import MAX_UNIT_LENGTH
from solvers.documents.parts import FAILURE_KEYS, MEASURE_FAILURE_KEYS
from solvers.validation.lone_part import check_part

MOST_ENTRIES = 5000
FULL = f"A library holds up to {MOST_ENTRIES:,} entries."
WRITTEN = ("name", "part", "units", "supplier", "source", "updated_by", "updated_at")


def resources_of_part(part: Document) -> list[str]:
    return resources_of({"subsystems": [{"parts": [part]}]})


def drafted(
    project: Project,
    actor: User,
    part: Any,
    supplier: str = "",
    source: str = "",
    units: Mapping[str, str] | None = None,
) -> LibraryEntry:
    """A checked entry, not yet saved. Raises ProblemError or Refused."""
    if faults := check_part(part):
        raise solvers.ProblemError(faults)
    used = resources_of_part(part)
    return LibraryEntry(
        project=project,
        name=clean_text(part["name"], "name", NAME_LENGTH),
        part={k: v for k, v in without(part, "library").items() if v is not None}
        | {"name": part["name"].strip()},
        units={
            name: clean_text(unit, "units", MAX_UNIT_LENGTH)
            for name, unit in (units or {}).items()
            if name in used and unit.strip()
        },
        supplier=clean_text(supplier, "supplier", NAME_LENGTH),
        source=clean_text(source, "source", PROSE_LENGTH),
        updated_by=actor,
        updated_at=timezone.now(),
    )


def add_entry(project: Project, actor: User, part: Any, **facts: Any) -> LibraryEntry:
    """`facts` are the supplier, the source and the units."""
    entry = drafted(project, actor, part, **facts)
    with transaction.atomic():
        lock_project(project.pk)
        _require_free(entry)
        if project.library.count() >= MOST_ENTRIES:
            raise Conflict(FULL)
        entry.save()
        record(project, actor, f"added “{entry}” to the library")
    return entry


def change_entry(entry: LibraryEntry, actor: User, part: Any, **facts: Any) -> LibraryEntry:
    """Facts that are left out stay as they are."""
    kept: Document = {"supplier": entry.supplier, "source": entry.source, "units": entry.units}
    new = drafted(entry.project, actor, part, **kept | facts)
    with transaction.atomic():
        lock_project(entry.project_id)
        if not LibraryEntry.objects.filter(pk=entry.pk).exists():
            raise Conflict("This entry has been deleted.")
        if new.name != entry.name:
            _require_free(new)
            copies = Part.objects.filter(subsystem__system__project=entry.project_id)
            if copies.filter(library=entry.name).exists():
                raise Conflict(
                    "Systems name this entry, so it keeps its name. Add a new entry instead.",
                    "name",
                )
        if not _says_the_same(entry, new):
            for name in WRITTEN:
                setattr(entry, name, getattr(new, name))
            entry.save(update_fields=WRITTEN)
            record(entry.project, actor, f"changed “{entry}” in the library")
    return entry


def _says_the_same(one: LibraryEntry, other: LibraryEntry) -> bool:
    stated = ("part", "units", "supplier", "source")
    return all(getattr(one, name) == getattr(other, name) for name in stated)


def patched(part: Document, changes: Document) -> Document:
    """A key that is None goes, `uses` is merged, and a new way to fail replaces the old."""
    ways = (*FAILURE_KEYS, *MEASURE_FAILURE_KEYS)
    if any(changes.get(key) is not None for key in ways):
        part = without(part, *ways)
    if isinstance(changes.get("uses"), dict):
        changes = changes | {"uses": _given(part.get("uses", {}) | changes["uses"])}
    return _given(part | changes)


@transaction.atomic
def delete_entry(entry: LibraryEntry, actor: User) -> None:
    """Systems keep their copies."""
    lock_project(entry.project_id)
    record(entry.project, actor, f"deleted “{entry}” from the library")
    entry.delete()


def _given(document: Document) -> Document:
    return {key: value for key, value in document.items() if value is not None}


def _require_free(entry: LibraryEntry) -> None:
    if entry.project.library.filter(name=entry.name).exists():
        raise Refused("The library has an entry of this name already.", "name")
