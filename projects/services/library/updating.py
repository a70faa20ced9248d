"""Bringing a system's copies into line with the library."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from projects.models import LibraryEntry, Revision, System, User
from projects.services.common.errors import Conflict
from projects.services.documents.diff import Change, diff_documents
from projects.services.documents.drafts import Document, items_of, without
from projects.services.systems import saving
from solvers.formats.resource_units import converted, unit_or_label
from solvers.vocabulary import join_words

Entries = Mapping[str, LibraryEntry]
# By the names of a subsystem and of its part, the entry that the part names.
Links = Mapping[tuple[str, str], str]


@dataclass(frozen=True)
class Update:
    document: Document
    changes: list[Change]
    entries: list[str]
    # Why the library's amounts cannot be copied, if they cannot.
    clashes: list[str]


def by_name(entries: Iterable[LibraryEntry]) -> dict[str, LibraryEntry]:
    return {entry.name: entry for entry in entries}


def differs(part: Document, entry: LibraryEntry) -> bool:
    """In its figures. A default that is written out makes no difference."""
    own, copy = without(part, "library"), without(entry.copy_for(part), "library")
    own, copy = ({"subsystems": [{"parts": [without(p, "description")]}]} for p in (own, copy))
    return own != copy and bool(diff_documents(own, copy))


def unit_clashes(entry: LibraryEntry, head: Document) -> Iterator[str]:
    """Labels convert nothing, so 500 g must not become 500 kg. EUR and € are one unit."""
    for resource, unit in (head.get("resource_units") or {}).items():
        own = entry.units.get(resource, unit)
        if converted(Decimal(1), unit_or_label(own), unit_or_label(unit)) != 1:
            yield f"“{entry}” gives {resource} in {own}, and the system in {unit}."


def updated(
    document: Document, entries: Entries, *, link: bool = False, links: Links | None = None
) -> Update:
    """With `link`, a part that names no entry takes the one of its own name."""
    taken: dict[str, LibraryEntry] = {}

    def copy(subsystem: Document, part: Document) -> Document:
        name = (links or {}).get((subsystem.get("name", ""), part.get("name", "")))
        entry = entries.get(name or part.get("library") or (part.get("name", "") if link else ""))
        if entry is None or (part.get("library") == entry.name and not differs(part, entry)):
            return part
        taken[entry.name] = entry
        return entry.copy_for(part)

    subsystems = [
        each | {"parts": [copy(each, part) for part in each["parts"]]}
        if each.get("parts")
        else each
        for each in items_of(document, "subsystems")
    ]
    if not taken:
        return Update(document, [], [], [])
    new = document | {"subsystems": subsystems}
    clashes = [clash for entry in taken.values() for clash in unit_clashes(entry, document)]
    return Update(new, diff_documents(document, new), list(taken), clashes)


def pending_update(system: System, *, link: bool = False, only: Collection[str] = ()) -> Update:
    entries = system.project.library.filter(name__in=only) if only else system.project.library.all()
    return updated(system.current.document, by_name(entries), link=link)


def update_parts(
    system: System,
    actor: User,
    *,
    link: bool = False,
    only: Collection[str] = (),
    base: int | None = None,
) -> Revision:
    """Save the library's figures as one revision, or nothing if the system has them.

    Raises Conflict, StaleEdit or ProblemError.
    """
    saving.refuse_if_stale(system, base)
    update = pending_update(system, link=link, only=only)
    if update.clashes:
        raise Conflict(" ".join([*update.clashes[:5], "Give both the same unit first."]))
    note = f"Updated from the library: {join_words(update.entries, 5)}" if update.entries else ""
    return saving.save_system(
        system, actor, update.document, base=system.current.number, unfinished=True, note=note
    )
