"""Which release made a database or a backup."""

from collections.abc import Iterable
from importlib.metadata import version

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from projects.services.common.errors import Refused

# An app's label, and the name of one of its migrations.
Migration = tuple[str, str]


def this_version() -> str:
    return version("ninefold")


def latest_migrations() -> list[Migration]:
    return sorted(MigrationLoader(None).graph.leaf_nodes())


def unknown_migration(migrations: Iterable[Migration]) -> str | None:
    """One that this installation lacks, be it ours or a library's. Only a later one can have it."""
    shipped = MigrationLoader(None).disk_migrations
    known = {*shipped, *(old for new in shipped.values() for old in new.replaces)}
    return min((".".join(key) for key in migrations if key not in known), default=None)


def refuse_later_database() -> None:
    """Older code would write rows that the later tables do not expect."""
    if unknown := unknown_migration(MigrationRecorder(connection).applied_migrations()):
        raise Refused(
            f"This database belongs to a later release than Ninefold {this_version()}: it has the "
            f"migration {unknown}. Install that release, or restore a backup made before the "
            "upgrade into an empty database."
        )
