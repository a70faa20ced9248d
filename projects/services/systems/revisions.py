"""Who changed what between two revisions."""

from itertools import pairwise
from typing import NamedTuple

from projects.models import Revision
from projects.services.documents.diff import Change, diff_documents
from solvers.vocabulary import join_words

# Each change of author costs one comparison of whole documents.
TURNS_TRACED = 30
SUBSYSTEMS_TRACED = 30_000


class Credited(NamedTuple):
    change: Change
    author: str


def credited_changes(old: Revision, new: Revision) -> list[Credited]:
    """The changes from `old` to the later `new`, each with the last person to make it."""
    saves = list(
        new.system.revisions.filter(number__gt=old.number, number__lte=new.number)
        .select_related("author")
        .order_by("number")
    )
    authors = list(dict.fromkeys(str(save.author) for save in saves))
    changes = diff_documents(old.document, new.document)
    if len(authors) == 1:
        return [Credited(change, authors[0]) for change in changes]
    traced = _trace(old, saves)
    unknown = f"One of {join_words(authors)}"
    return [
        Credited(change, next((traced[key] for key in _keys(change) if key in traced), unknown))
        for change in changes
    ]


def _trace(old: Revision, saves: list[Revision]) -> dict[tuple[str, ...], str]:
    ends_of_turns = [save for save, after in pairwise(saves) if save.author_id != after.author_id]
    largest = max(save.subsystem_count for save in [old, *saves])
    turns = min(TURNS_TRACED, SUBSYSTEMS_TRACED // max(largest, 1))
    stops = [old, *ends_of_turns, *saves[-1:]][-turns - 1 :]
    traced = {}
    for (before, _), (after, save) in pairwise((stop.document, stop) for stop in stops):
        for change in diff_documents(before, after):
            traced.update(dict.fromkeys(_keys(change), str(save.author)))
    return traced


def _keys(change: Change) -> list[tuple[str, ...]]:
    """The second key still finds a change after its subsystem or part was renamed."""
    removed = change.before if change.kind == "removed" else ""
    return [
        (change.place, change.field, change.after, removed),
        (change.field, change.before, change.after),
    ]
