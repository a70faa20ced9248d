"""One file that holds everything stored, and loads into SQLite or PostgreSQL alike.

It is gzipped JSON lines: a head that names each app's latest migration, then a line for each row.
"""

import gzip
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core import serializers
from django.core.management.color import no_style
from django.core.serializers.base import DeserializationError
from django.db import IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from projects.models import Invitation, User

from .errors import Refused

FORMAT = "ninefold-backup-1"
FLEETING = {"sessions.Session", "projects.Worker", "projects.RequestCount", "projects.Upload"}
ROWS_AT_ONCE = 20


def write_backup(path: Path) -> int:
    """An older file of that name is replaced only once the new one is whole."""
    count = 0
    # A temporary file can be read by its owner alone, as befits password hashes.
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with open(descriptor, "wb") as file:
            with gzip.open(file, "wt", compresslevel=6) as lines, _snapshot():
                print(json.dumps({"format": FORMAT, "migrations": _migrations()}), file=lines)
                for row in _rows():
                    # Django's own JSON would cut times to the millisecond.
                    print(json.dumps(row, default=str), file=lines)
                    count += 1
            file.flush()
            os.fsync(descriptor)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return count


def restore_backup(path: Path) -> int:
    if User.objects.exists():
        raise Refused(
            "This database already has accounts. Restore into an empty one: set NINEFOLD_DATA_DIR "
            "or DATABASE_URL to a new place."
        )
    try:
        with gzip.open(path, "rt") as lines, transaction.atomic():
            _check_head(json.loads(lines.readline()))
            return _load(lines)
    except (
        gzip.BadGzipFile,
        EOFError,
        zlib.error,
        ValueError,
        DeserializationError,
        IntegrityError,
    ):
        raise Refused(f"{path} is not a whole Ninefold backup. Nothing was restored.") from None
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}.") from None


def _models() -> list[type[Model]]:
    return [model for model in apps.get_models() if model._meta.label not in FLEETING]


def _migrations() -> list[str]:
    return sorted(".".join(key) for key in MigrationLoader(None).graph.leaf_nodes())


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read the database as of one moment, without holding up its writers."""
    postgres = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ" if postgres else "BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _rows() -> Iterator[dict[str, Any]]:
    for model in _models():
        for row in model._base_manager.order_by("pk").iterator(ROWS_AT_ONCE):
            yield from serializers.serialize("python", [row])


def _check_head(head: object) -> None:
    if not isinstance(head, dict) or head.get("format") != FORMAT:
        raise ValueError("not a backup")
    if head.get("migrations") != _migrations():
        raise Refused(
            "This backup was made by another version of Ninefold. Restore it with that version, "
            "then upgrade."
        )


def _load(lines: IO[str]) -> int:
    # Migrating and serving made these. The backup brings its own, which other rows point at.
    ContentType.objects.all().delete()
    Invitation.objects.all().delete()
    count = 0
    for row in serializers.deserialize("python", map(json.loads, lines)):
        row.save()
        count += 1
    ContentType.objects.clear_cache()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), _models()):
            cursor.execute(statement)
    return count
