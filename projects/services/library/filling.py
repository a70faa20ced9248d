"""Filling a library from a system, a spreadsheet or another project: all of it or nothing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils import timezone

import solvers
from projects.models import LibraryEntry, Project, System, User
from projects.services.common.activity import record
from projects.services.common.capped import capped
from projects.services.common.errors import Conflict, Refused
from projects.services.common.locks import lock_project
from projects.services.common.text import storable
from projects.services.documents.drafts import Document, items_of
from projects.services.systems import imports, saving
from solvers.formats.importing import Reading, read_problem
from solvers.formats.questions import PAIRED_ANSWERS, SIMPLE_ANSWERS, Answers
from solvers.formats.sheets.grid import tidy
from solvers.vocabulary import join_words

from .entries import FULL, MOST_ENTRIES, WRITTEN, drafted
from .updating import by_name, differs, unit_clashes

LARGEST_FILE = 2_000_000
# By fact, the headings of the columns that a parts list has no use for but a library has.
HEADINGS = {
    "supplier": re.compile(r"(supplier|vendor|manufacturer|maker)( name)?", re.IGNORECASE),
    "source": re.compile(r"(data )?source( of (data|figures))?|data ?sheet", re.IGNORECASE),
}


@dataclass
class Filled:
    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    # The library has other figures for these, and keeps them.
    kept: list[str] = field(default_factory=list)
    linked: int = 0
    notes: list[str] = field(default_factory=list)


def from_project(project: Project, actor: User, other: Project, *, replace: bool = False) -> Filled:
    entries = list(other.library.all())
    for entry in entries:
        entry.pk, entry.project, entry.updated_by = None, project, actor
        entry.updated_at = timezone.now()
    return _store(project, actor, entries, Filled(), replace, "another project")


def from_system(
    project: Project, actor: User, system: System, *, replace: bool = False, link: bool = True
) -> Filled:
    """With `link`, the parts of a system of this project that equal their entries name them."""
    revision, filled = system.current, Filled()
    facts = {"source": f"“{system}”, revision {revision.number}"}
    entries = _entries_in(project, actor, revision.document, filled, {}, facts)
    with transaction.atomic():
        _store(project, actor, entries, filled, replace, f"“{system}”")
        if link and system.project_id == project.pk:
            filled.linked = _link(system, actor)
    return filled


def read_file(content: bytes, filename: str, replies: Iterable[str] = ()) -> Reading:
    """`replies` answer an earlier reading's questions, each as `field:reply`."""
    if len(content) > LARGEST_FILE:
        raise Refused(f"Use a file of at most {LARGEST_FILE // 10**6} MB.", "file")
    light = imports.LIGHT_WORKBOOK_BYTES if content[:2] == b"PK" else imports.LIGHT_TEXT_BYTES
    # A library has no mission, but rates are read only into a problem that has one.
    arguments = content, storable(filename), _answers(replies), None, {"mission_hours": 1}
    return capped(read_problem, *arguments, heavy=len(content) > light, otherwise="Split the file.")


def from_reading(
    project: Project, actor: User, reading: Reading, filename: str, *, replace: bool = False
) -> Filled:
    """Raises ProblemError for a reading with faults or open questions."""
    reading.checked()
    stated, headings = _facts_in(reading)
    filled = Filled()
    columns = reading.parts_list.columns if reading.parts_list else []
    if unread := [c.heading for c in columns if not c.sense and c.heading not in ("", *headings)]:
        filled.notes.append(f"These columns were not read: {join_words(unread, 10)}.")
    said = ("Ignored column", "No column names the subsystems")
    filled.notes += [note for note in reading.findings.notes if not note.startswith(said)]
    facts = {"source": storable(filename)}
    entries = _entries_in(project, actor, reading.document, filled, stated, facts)
    return _store(project, actor, entries, filled, replace, "a file")


def _answers(replies: Iterable[str]) -> Answers:
    # A library has no subsystems, so which rows are alternatives does not matter.
    given: dict[str, Any] = {"rows": "series"}
    for text in replies:
        flag, _, reply = text.partition(":")
        if flag in PAIRED_ANSWERS:
            about, _, answer = reply.partition("=")
            given.setdefault(PAIRED_ANSWERS[flag], {})[about] = answer
        elif flag in SIMPLE_ANSWERS:
            given[flag] = reply
        else:
            raise Refused("Write each answer as field:reply, as in column:B=MTBF (h).", "answers")
    return Answers(**given)


def _facts_in(reading: Reading) -> tuple[dict[str, Document], list[str]]:
    """By part, the supplier and the source on its row; and the headings that gave them."""
    sheet = reading.parts_list
    columns = sheet.columns if sheet else []
    naming = [c for sense in ("part", "subsystem") for c in columns if c.sense == sense]
    found = [
        (fact, column)
        for fact, heading in HEADINGS.items()
        for column in columns
        if not column.sense and heading.fullmatch(column.heading.strip())
    ]
    stated: dict[str, Document] = {}
    for row in sheet.table.body if sheet else ():
        name = next((tidy(str(row.cells[c.index])) for c in naming if c.index in row.cells), "")
        for fact, column in found:
            if column.index in row.cells:
                stated.setdefault(name, {}).setdefault(fact, storable(row.cells[column.index]))
    return stated, [column.heading for _, column in found]


def _entries_in(
    project: Project,
    actor: User,
    document: Document,
    filled: Filled,
    stated: dict[str, Document],
    facts: Document,
) -> list[LibraryEntry]:
    """An entry for each name. A name with two sets of figures gets none: either could be wrong."""
    parts = [part for each in items_of(document, "subsystems") for part in items_of(each, "parts")]
    entries: dict[str, LibraryEntry] = {}
    unlike, unfinished = {}, {}
    for part in parts:
        name = (part.get("library") or part.get("name") or "").strip()
        if name in entries:
            if differs(part, entries[name]):
                unlike[name] = True
            continue
        own: Document = (
            facts | stated.get(part.get("name", ""), {}) | {"units": document.get("resource_units")}
        )
        try:
            entries[name] = drafted(project, actor, part | {"name": name}, **own)
        except solvers.ProblemError:
            unfinished[name or "a part with no name"] = True
        if len(entries) > MOST_ENTRIES:
            raise Conflict(FULL)
    for names, why in ((unlike, "their copies differ"), (unfinished, "they are unfinished")):
        if names:
            filled.notes.append(f"Left out because {why}: {join_words(list(names), 10)}.")
    return [entry for name, entry in entries.items() if name not in unlike]


@transaction.atomic
def _store(
    project: Project,
    actor: User,
    entries: list[LibraryEntry],
    filled: Filled,
    replace: bool,
    origin: str,
) -> Filled:
    lock_project(project.pk)
    held = by_name(project.library.all())
    new, changed = [entry for entry in entries if entry.name not in held], []
    if len(held) + len(new) > MOST_ENTRIES:
        raise Conflict(FULL)
    for entry in entries:
        if (old := held.get(entry.name)) is None:
            continue
        entry.pk, entry.supplier = old.pk, entry.supplier or old.supplier
        if differs(entry.part, old) or (entry.units, entry.supplier) != (old.units, old.supplier):
            changed.append(entry)
    filled.added = [entry.name for entry in LibraryEntry.objects.bulk_create(new)]
    (filled.replaced if replace else filled.kept).extend(entry.name for entry in changed)
    if replace:
        LibraryEntry.objects.bulk_update(changed, WRITTEN, batch_size=100)
    if count := len(filled.added) + len(filled.replaced):
        record(project, actor, f"put {count} part{'s' * (count > 1)} from {origin} in the library")
    return filled


def _link(system: System, actor: User) -> int:
    document, entries, count = system.current.document, by_name(system.project.library.all()), 0
    for subsystem in items_of(document, "subsystems"):
        for part in items_of(subsystem, "parts"):
            entry = None if part.get("library") else entries.get((part.get("name") or "").strip())
            if entry and not differs(part, entry) and not any(unit_clashes(entry, document)):
                part["library"], count = entry.name, count + 1
    note, base = "Linked parts to the library", system.current.number
    saving.save_checked(system, actor, document, lambda _: False, base=base, note=note)
    return count
