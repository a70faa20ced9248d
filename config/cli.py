"""The `ninefold` entry point."""

import os
import signal
import sys
from importlib import import_module
from pathlib import Path

from config.heap import lasting
from config.terminal.starting import import_command

# These need no database, so they skip Django and the second it takes to start.
ENGINE_COMMANDS = ("solve", "frontier", "confidence", "apportion", "export")

# These have nothing to do without stored data, so a missing database means a mistyped place.
NEED_A_DATABASE = ("audit_log", "backup", "create_token", "web", "worker", "sweeper")

USAGE = """\
usage: ninefold COMMAND [options]

Without a database
  solve FILE          Find the best design for a problem
  frontier FILE       List the efficient designs against one resource
  confidence FILE     Say how sure the best design's figure is, on doubtful data
  apportion FILE      Split a target into requirements for subsystems and units
  export FILE OUT     Write a problem as JSON, XLSX or LP, or its result as CSV or XLSX

The portal
  serve               Start the web server, workers and sweeper together
  create_user NAME    Make an account
  create_token NAME   Print a new API token for an account
  audit_log           Print the audit log, as CSV or JSON lines
  backup FILE         Write everything stored to one file
  restore FILE        Load a backup into an empty database

In production, one process each
  web, worker, sweeper

`ninefold COMMAND --help` explains one; `ninefold help` lists every management command."""


def main() -> int:
    arguments = sys.argv[1:]
    if not arguments or arguments[0] in ("-h", "--help"):
        print(USAGE)
        return 0
    if arguments[0] == "--version":
        from importlib.metadata import version

        print(f"ninefold {version('ninefold')}")
        return 0
    if arguments[0] in ENGINE_COMMANDS:
        return int(import_command(arguments[0]).main(arguments[1:]))
    return _manage(arguments)


def _manage(arguments: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    _follow_parent()
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import InternalError, OperationalError

    try:
        if missing := _missing_database(arguments):
            print(
                f"ninefold: there is no database at {missing}. Check NINEFOLD_DATA_DIR and "
                "DATABASE_URL. Is this a new portal? Run `ninefold migrate` first.",
                file=sys.stderr,
            )
            return 1
        with lasting():
            import_module(os.environ["DJANGO_SETTINGS_MODULE"])
            django.setup()
        execute_from_command_line(["ninefold", *arguments])
    except ImproperlyConfigured as error:
        print(f"ninefold: {error}", file=sys.stderr)
        return 2
    except (OperationalError, InternalError) as error:
        print(f"ninefold: the database cannot be used: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _missing_database(arguments: list[str]) -> Path | None:
    """Asked before the settings are read, since they make the data folder."""
    from config.variables import sqlite_file

    if arguments[0] not in NEED_A_DATABASE or {"-h", "--help"} & set(arguments):
        return None
    path = sqlite_file()
    return path if path and not os.path.exists(path) else None


def _follow_parent() -> None:
    """`make run` and `serve` name themselves, so that nothing they start outlives them."""
    from projects.runner.lifetime import PARENT_VARIABLE, end_with_parent

    if parent := os.environ.pop(PARENT_VARIABLE, ""):
        end_with_parent(int(parent), signal.SIGTERM)
