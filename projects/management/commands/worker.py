import sys
import warnings
from argparse import ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand

from config.celery import app
from projects.management import startup
from projects.runner.lifetime import stop_on_signals
from projects.runner.supervisor import Child, Supervisor


class Command(BaseCommand):
    help = "Run a Celery worker, which solves one run at a time."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--processes",
            type=startup.number_between(1, 256),
            default=1,
            help="run this many workers (1)",
        )

    def handle(self, *args: Any, processes: int, **options: Any) -> None:
        startup.require_migrations()
        if processes > 1:
            stopping = stop_on_signals()
            with Supervisor([Child("worker") for _ in range(processes)], {}) as supervisor:
                supervisor.keep_running(stopping)
            return
        # The warning about running as root is meant for pickled messages; ours are empty JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        worker = app.Worker(
            pool_cls="solo",
            concurrency=1,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        sys.exit(worker.exitcode)
