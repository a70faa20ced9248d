"""One file that holds everything stored, and loads into SQLite or PostgreSQL alike.

It is gzipped JSON lines: a head with the version and each app's latest migration, then a line for
each row. Rows are restored into the tables that they came from, and then migrated.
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
from django.apps.registry import Apps
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core import serializers
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management.color import no_style
from django.core.management.sql import emit_post_migrate_signal
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from packaging.version import Version

from projects.models import Invitation, User
from projects.services.common.errors import Refused

from .releases import Migration, latest_migrations, this_version, unknown_migration

FORMAT = "ninefold-backup-1"
# The one release whose backups do not name their version.
FIRST_VERSION = "0.1.0"
FLEETING = {"sessions.Session", "projects.Worker", "projects.RequestCount", "projects.Upload"}
ROWS_AT_ONCE = 20
DAMAGE = (
    *(gzip.BadGzipFile, EOFError, zlib.error),
    *(ValueError, TypeError, LookupError, FieldDoesNotExist, ValidationError),
    *(IntegrityError, DataError),
)


def write_backup(path: Path) -> int:
    """An older file of that name is replaced only once the new one is whole."""
    count, path = 0, _destination(path)
    # A temporary file can be read by its owner alone, as befits password hashes.
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with open(descriptor, "wb") as file:
            with gzip.open(file, "wt", compresslevel=6) as lines, _snapshot():
                print(json.dumps(_head()), file=lines)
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
    """Load a backup of this release or an earlier one. Raises Refused, with nothing changed."""
    if User.objects.exists():
        raise Refused(
            "This database already has accounts. Restore into an empty one: set NINEFOLD_DATA_DIR "
            "or DATABASE_URL to a new place."
        )
    # SQLite alters tables only with its foreign keys off, which a transaction cannot change.
    with connection.constraint_checks_disabled(), transaction.atomic():
        with _refusing_damage(path), gzip.open(path, "rt") as lines:
            count = _load(lines, _empty_tables_at(_read_head(lines)))
        _migrate(latest_migrations())
        ContentType.objects.clear_cache()
        emit_post_migrate_signal(0, False, connection.alias)
    return count


def _destination(path: Path) -> Path:
    """The file that a link leads to. Renaming onto anything but a file would destroy that."""
    target = Path(os.path.realpath(path))
    if os.path.lexists(target) and not target.is_file():
        raise Refused(f"Cannot write {path}: it is not a file. Name one, as in ninefold.backup.")
    database = os.path.realpath(connection.settings_dict["NAME"])
    own = [database + ending for ending in ("", "-wal", "-shm") if connection.vendor == "sqlite"]
    if str(target) in (*own, str(settings.NINEFOLD_DATA_DIR / "secret_key")):
        raise Refused(f"Cannot write {path}: the portal itself keeps its data there.")
    return target


def _models(registry: Apps) -> list[type[Model]]:
    return [model for model in registry.get_models() if model._meta.label not in FLEETING]


def _head() -> dict[str, Any]:
    migrations = [".".join(key) for key in latest_migrations()]
    return {"format": FORMAT, "version": this_version(), "migrations": migrations}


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
    for model in _models(apps):
        for row in model._base_manager.order_by("pk").iterator(ROWS_AT_ONCE):
            yield from serializers.serialize("python", [row])


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGE:
        raise Refused(f"{path} is not a whole Ninefold backup. Nothing was restored.") from None
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}.") from None


def _read_head(lines: IO[str]) -> list[Migration]:
    """The migrations that the backup's tables were at."""
    head = json.loads(lines.readline())
    if head["format"] != FORMAT or not head["migrations"]:
        raise ValueError("not a backup")
    migrations = [str(name).partition(".")[::2] for name in head["migrations"]]
    made_by = Version(head.get("version", FIRST_VERSION))
    if made_by > Version(this_version()):
        later = f"{made_by}, which is later than this one, {this_version()}"
    elif unknown := unknown_migration(migrations):
        later = f"a later one with the migration {unknown}"
    else:
        return migrations
    raise Refused(
        f"This backup was made by another version of Ninefold, {later}. "
        "Upgrade, then restore it. Nothing was restored."
    )


def _empty_tables_at(migrations: list[Migration]) -> Apps:
    """Leave the database with empty tables as of these migrations, and give their models."""
    if migrations == latest_migrations():
        # Migrating and serving made these. The backup brings its own, which other rows point at.
        ContentType.objects.all().delete()
        Invitation.objects.all().delete()
        return apps
    # Dropping is surer than migrating backwards, which not every migration allows.
    with connection.schema_editor() as editor:
        for table in connection.introspection.django_table_names(only_existing=True):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    MigrationRecorder(connection).flush()
    return _migrate(migrations)


def _migrate(targets: list[Migration]) -> Apps:
    # PostgreSQL alters no table while checks of its rows are still deferred.
    def check_rows(action: str, *_: object) -> None:
        if action == "apply_success":
            connection.check_constraints()

    return MigrationExecutor(connection, check_rows).migrate(targets).apps


def _load(lines: IO[str], registry: Apps) -> int:
    count = 0
    for row in map(json.loads, lines):
        _save(registry.get_model(row["model"]), row["pk"], row["fields"])
        count += 1
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), _models(registry)):
            cursor.execute(statement)
    return count


def _save(model: type[Model], pk: Any, values: dict[str, Any]) -> None:
    """Django's own loader knows only today's models."""
    row, members = model(pk=pk), {}
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        if field.many_to_many:
            members[name] = value
        else:
            setattr(row, field.attname, field.to_python(value))
    # Raw, so that no field takes the present time in place of its own.
    row.save_base(raw=True)
    for name, keys in members.items():
        getattr(row, name).set(keys)
