"""An ETag stands for all that an edit of the thing could overwrite."""

import hashlib

from projects.models import LibraryEntry, Membership, Project, Run, Subsystem, System

EDITABLE = {
    Project: ("name", "description", "archived_at", "approvals_needed", "independent_approval"),
    Membership: ("role",),
    System: ("revision_id", "assignee_id", "due_date"),
    LibraryEntry: ("updated_at",),
    Run: ("name", "starred"),
}


def etag_of(row: object) -> str | None:
    if isinstance(row, Subsystem):
        row = row.system
    if not isinstance(row, Project | Membership | System | Run | LibraryEntry):
        return None
    state = [row.pk, *(str(getattr(row, name)) for name in EDITABLE[type(row)])]
    return f'"{hashlib.sha256(ascii(state).encode()).hexdigest()[:16]}"'


def matches(header: str, row: object) -> bool:
    # A proxy that compresses replies marks their ETags as weak.
    offered = {tag.strip().removeprefix("W/").strip('"') for tag in header.split(",")}
    return str(etag_of(row)).strip('"') in offered
