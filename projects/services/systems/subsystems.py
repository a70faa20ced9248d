"""Saving one subsystem, given as a whole document. Each change writes a revision of its system."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db import transaction

import solvers
from projects.models import Subsystem, System, User
from projects.services.common.errors import Conflict, Refused
from projects.services.documents.drafts import Document, items_of
from projects.services.documents.references import kept_sound

from .saving import lock, save_checked


@transaction.atomic
def add_subsystem(system: System, actor: User, document: Any, unfinished: bool) -> Subsystem:
    lock(system)
    position = system.current.subsystem_count
    return _put(system, actor, position, document, unfinished)


@transaction.atomic
def replace_subsystem(row: Subsystem, actor: User, document: Any, unfinished: bool) -> Subsystem:
    _lock(row)
    return _put(row.system, actor, row.position, document, unfinished)


@transaction.atomic
def move_subsystem(row: Subsystem, actor: User, position: int) -> Subsystem:
    _lock(row)
    if not 0 <= position < (count := row.system.current.subsystem_count):
        raise Refused(f"Give a position from 0 to {count - 1:,}.", "position")
    _save(row.system, actor, lambda items: items.insert(position, items.pop(row.position)))
    return row.system.subsystems.get(position=position)


@transaction.atomic
def remove_subsystem(row: Subsystem, actor: User) -> None:
    _lock(row)
    _save(row.system, actor, lambda items: items.pop(row.position))


def _lock(row: Subsystem) -> None:
    lock(row.system)
    try:
        row.refresh_from_db(fields=["position"])
    except Subsystem.DoesNotExist:
        raise Conflict("This subsystem has been deleted.") from None


def _put(system: System, actor: User, position: int, document: Any, unfinished: bool) -> Subsystem:
    """Faults have their paths within `document`, which is what the caller sent."""
    here = ("subsystems", position)

    def blocks(fault: solvers.Fault) -> bool:
        return not fault.missing or (fault.path[:2] == here and not unfinished)

    def put(items: list[Document]) -> None:
        items[position : position + 1] = [document]

    try:
        _save(system, actor, put, blocks, replaced=position)
    except solvers.ProblemError as error:
        raise solvers.ProblemError(
            [replace(f, path=f.path[2:] if f.path[:2] == here else ()) for f in error.faults]
        ) from None
    return system.subsystems.get(position=position)


def _save(
    system: System,
    actor: User,
    change: Callable[[list[Document]], object],
    blocks: Callable[[solvers.Fault], bool] = lambda _: False,
    replaced: int | None = None,
) -> None:
    old = system.current.document
    before = items_of(old, "subsystems")
    change(after := list(before))
    renamed = {}
    if replaced is not None and replaced < len(before) and isinstance(after[replaced], dict):
        was = before[replaced].get("name")
        renamed[was] = after[replaced].get("name") or was
    document = kept_sound(old, old | {"subsystems": after}, renamed)
    save_checked(system, actor, document, blocks, base=None, note="")
