import argparse
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.load import burst, idle, large, reading
from benchmarks.load.figures import Figure, table
from benchmarks.load.team import Portal, make_team
from tests.support.deployments import Embedded, Production
from tests.support.servers import PostgresServer, RedisServer, postgres_folder

SET_UPS = {"embedded": "SQLite, embedded broker", "production": "PostgreSQL, Redis"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.load",
        description="Start a portal of its own on loopback, load it, and print a table. "
        "Exits with 1 if a figure misses its target.",
    )
    parser.add_argument("--set-up", choices=SET_UPS, action="append", help="(both)")
    parser.add_argument("--runs", type=int, default=1000, help="submitted in the burst (1000)")
    parser.add_argument("--clients", type=int, default=20, help="that submit them (20)")
    parser.add_argument("--readers", type=int, default=4, help="that read meanwhile (4)")
    parser.add_argument("--workers", type=int, default=2, help="(2)")
    parser.add_argument("--stored", type=int, default=10_000, help="runs behind the pages (10000)")
    parser.add_argument("--samples", type=int, default=40, help="for each timing (40)")
    return parser.parse_args()


@contextmanager
def deployed(set_up: str, workers: int) -> Iterator[Portal]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ninefold-load-")))
        portal: Portal
        if set_up == "embedded":
            portal = Embedded(folder)
        else:
            postgres = stack.enter_context(PostgresServer(durable=True))
            portal = Production(folder, postgres, stack.enter_context(RedisServer()))
        portal.workers = workers
        yield stack.enter_context(portal)


def measure(set_up: str, options: argparse.Namespace) -> list[Figure]:
    with deployed(set_up, options.workers) as portal:
        team = make_team(portal, options.clients)
        return [
            *idle.measure(team, options.samples),
            *burst.measure(team, options.runs, options.readers),
            *reading.measure(team, options.stored, options.samples),
            *large.measure(team, options.samples),
        ]


def main() -> int:
    options = parse_arguments()
    columns = {}
    for set_up in options.set_up or SET_UPS:
        if set_up == "production" and not (postgres_folder() and shutil.which("redis-server")):
            print("Skipped the production set-up: it needs PostgreSQL and Redis installed.")
            continue
        print(f"{SET_UPS[set_up]} …", file=sys.stderr)
        columns[SET_UPS[set_up]] = measure(set_up, options)
    print(f"\n{table(columns)}\n")
    print(
        f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}, "
        f"{options.workers} workers; the clients ran on the same machine."
    )
    return int(any(not figure.met for figures in columns.values() for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
