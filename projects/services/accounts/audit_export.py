"""Finding events in the audit log, and writing them out."""

import codecs
import json
import tempfile
from collections.abc import Iterator
from datetime import UTC, date
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.http import FileResponse

from projects.models import AuditEvent, User
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import TooMuchWork
from projects.services.common.text_search import containing
from solvers.exports.csv_text import write_csv

COLUMNS = (
    *("id", "at", "action", "actor", "detail"),
    *("project_id", "project_name", "address", "request_id"),
)
CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "jsonl": "application/jsonl"}
SEARCHED = ("actor", "detail", "project_name", "address", "request_id")
ROWS_AT_ONCE = 1000
# A request writes no more than this. The command has no limit.
MOST_ROWS_DOWNLOADED = 200_000


def matching(
    search: str = "", action: str = "", since: date | None = None, until: date | None = None
) -> QuerySet[AuditEvent]:
    """Newest first. Both days are included, in the portal's time zone."""
    given = {"action": action, "at__date__gte": since, "at__date__lte": until}
    events = AuditEvent.objects.filter(**{key: value for key, value in given.items() if value})
    if search:
        events = events.filter(Q(*(containing(name, search) for name in SEARCHED), _connector=Q.OR))
    return events


def write(events: QuerySet[AuditEvent], extension: str) -> Iterator[bytes]:
    """Oldest first, a piece at a time."""
    if extension == "csv":
        yield write_csv([COLUMNS])
    rows = map(_plain, events.order_by("pk").values(*COLUMNS).iterator(ROWS_AT_ONCE))
    while some := list(islice(rows, ROWS_AT_ONCE)):
        if extension == "csv":
            yield write_csv(row.values() for row in some).removeprefix(codecs.BOM_UTF8)
        else:
            yield "".join(f"{json.dumps(row)}\n" for row in some).encode()


def download(events: QuerySet[AuditEvent], extension: str, actor: User) -> FileResponse:
    if (count := events.count()) > MOST_ROWS_DOWNLOADED:
        raise TooMuchWork(
            f"That is {count:,} events, and a download holds up to {MOST_ROWS_DOWNLOADED:,}. "
            "Choose fewer days, or run `ninefold audit_log` on the server."
        )
    file = tempfile.SpooledTemporaryFile(2**22)  # noqa: SIM115
    for piece in write(events, extension):
        file.write(piece)
    file.seek(0)
    audit(Action.LOG_EXPORTED, actor, f"{count:,} events as {extension}")
    return FileResponse(
        file,
        as_attachment=True,
        filename=f"ninefold-audit-log.{extension}",
        content_type=CONTENT_TYPES[extension],
        headers={"Cache-Control": "no-store"},
    )


def _plain(row: Any) -> dict[str, Any]:
    return {**row, "at": row["at"].astimezone(UTC).isoformat()}
