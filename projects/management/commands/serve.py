import os
import socket
import threading
from argparse import ArgumentParser
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

from projects.management import startup
from projects.runner.lifetime import stop_on_signals
from projects.runner.supervisor import Child, Supervisor
from projects.services.teams.invitations import first_account_path

EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class Command(BaseCommand):
    help = "Set up the database, then run the web server, the workers and the sweeper together."

    def add_arguments(self, parser: ArgumentParser) -> None:
        startup.add_address_arguments(parser)
        parser.add_argument(
            "--workers",
            type=startup.number_between(0, 256),
            default=min(os.cpu_count() or 1, 4),
            help="how many runs are solved at once (one a core, up to 4)",
        )

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        with startup.listen(host, port) as listener:
            startup.prepare_database(upgrade=True)
            first_account = first_account_path()
            connection.close()
            host = EVERY_ADDRESS.get(host, host)
            self._serve(listener, f"[{host}]" if ":" in host else host, workers, first_account)

    def _serve(
        self, listener: socket.socket, host: str, workers: int, first_account: str | None
    ) -> None:
        address = f"{host}:{listener.getsockname()[1]}"
        children = [
            Child("web", "--socket", str(listener.fileno()), descriptors=[listener.fileno()]),
            Child("sweeper"),
            *(Child("worker") for _ in range(workers)),
        ]
        environment = {"NINEFOLD_ALLOWED_HOSTS": ",".join([*settings.ALLOWED_HOSTS, host])}
        stopping = stop_on_signals()
        with Supervisor(children, environment) as supervisor:
            if _await_web(address, supervisor, stopping):
                self._greet(settings.NINEFOLD_BASE_URL or f"http://{address}", first_account)
            supervisor.keep_running(stopping)
        self.stdout.write("Ninefold has stopped.")

    def _greet(self, url: str, first_account: str | None) -> None:
        self.stdout.write(f"\nNinefold is running at {url}/")
        if first_account:
            self.stdout.write(
                f"Create the first account with this one-time link:\n\n  {url}{first_account}\n\n"
            )
        self.stdout.write(f"The data folder is {settings.NINEFOLD_DATA_DIR}. Ctrl-C stops.\n\n")
        self.stdout.flush()


def _await_web(address: str, supervisor: Supervisor, stopping: threading.Event) -> bool:
    while not stopping.wait(0.05):
        if supervisor.any_ended():
            raise CommandError("Ninefold could not start. The lines above say why.")
        web = HTTPConnection(address, timeout=1)
        try:
            web.request("GET", "/healthz")
            return web.getresponse().status == 200
        except (OSError, HTTPException):
            continue
        finally:
            web.close()
    return False
