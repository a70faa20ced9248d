"""The editor's help: a part that is given an entry's name takes its figures."""

from collections.abc import Iterable

from projects.models import LibraryEntry, System
from projects.services.common.text import storable
from projects.services.documents.drafts import Document

from .updating import by_name, unit_clashes


def names_for(system: System) -> list[str]:
    entries = LibraryEntry.objects.filter(project=system.project_id)
    return list(entries.values_list("name", flat=True))


def entries_named(system: System, names: Iterable[str]) -> dict[str, LibraryEntry]:
    wanted = {storable(name) for name in names if name}
    return by_name(LibraryEntry.objects.filter(project=system.project_id, name__in=wanted))


def taken_from(entry: LibraryEntry, part: Document, head: Document) -> Document:
    """Raises ValueError if the system has other units."""
    for clash in unit_clashes(entry, head):
        raise ValueError(f"{clash} Its figures were not copied.")
    return entry.copy_for(part)
