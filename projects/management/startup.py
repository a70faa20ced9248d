"""What the commands do before their own work."""

import errno
import fcntl
import socket
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from projects.services import releases
from projects.services.common.errors import Refused

BACKLOG = 2048


def number_between(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(text)

    return parse


def add_address_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (127.0.0.1)")
    parser.add_argument(
        "--port", type=number_between(0, 65535), default=8000, help="(8000; 0 for any free port)"
    )


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(
                f"Port {port} is already in use. Stop what is using it, or choose another with "
                "--port N (make run PORT=N)."
            ) from None
        raise CommandError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def prepare_database(upgrade: bool = False) -> bool:
    """Make the tables of an empty database, and say if it was. Only `upgrade` changes others."""
    # Commands that start together on one data folder take turns.
    with open(settings.NINEFOLD_DATA_DIR / "migrate.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        is_new = not connection.introspection.table_names()
        if upgrade or is_new:
            call_command("migrate", verbosity=0, interactive=False)
        else:
            require_migrations()
    return is_new


def refuse_later_database() -> None:
    try:
        releases.refuse_later_database()
    except Refused as refusal:
        raise CommandError(refusal.message) from None


def require_migrations() -> None:
    refuse_later_database()
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not up to date. Run `ninefold migrate` first.")
