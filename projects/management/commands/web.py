import logging
import os
import resource
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.db import connection
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication

from config.heap import lasting
from config.variables import secret
from projects.management import startup
from projects.runner.lifetime import STOP_SECONDS

logger = logging.getLogger(__name__)

MOST_CONNECTIONS = 1000
# Its socket, the file of its body, and one that watches or closes the socket.
FILES_A_CONNECTION = 3
OTHER_FILES = 200


class Server(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        with lasting():
            from config.wsgi import application

            # Import every view before forking, so that no first request pays for it.
            get_resolver().resolve("/api/v1/")
        return application


class Command(BaseCommand):
    help = "Run the web server (gunicorn) alone."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        startup.add_address_arguments(parser)
        count = startup.number_between(1, 256)
        parser.add_argument(
            "--processes",
            type=count,
            default=min(os.cpu_count() or 1, 4),
            help="(one a core, up to 4)",
        )
        parser.add_argument("--threads", type=count, default=4, help="in each process (4)")
        parser.add_argument("--socket", type=int, help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        descriptor = options["socket"] or startup.listen(options["host"], options["port"]).detach()
        startup.require_migrations()
        connection.close()
        if settings.REDIS_URL and not options["socket"] and not secret("NINEFOLD_SECRET_KEY"):
            logger.warning(
                "NINEFOLD_SECRET_KEY is not set. Web servers that share no data folder will not "
                "accept each other's sessions."
            )
        Server(
            bind=f"fd://{descriptor}",
            workers=options["processes"],
            threads=options["threads"],
            worker_class="config.web_server.BufferingWorker",
            worker_connections=_most_connections(),
            # A file sent by the kernel would pass by the check on stalled clients.
            sendfile=False,
            preload_app=True,
            timeout=120,
            graceful_timeout=STOP_SECONDS - 3,
            limit_request_line=8190,
            control_socket_disable=True,
            # Django decides whether to believe a proxy, by NINEFOLD_PROXY_COUNT.
            secure_scheme_headers={},
            logconfig_dict=_logging(),
        ).run()


def _most_connections() -> int:
    """As many as the limit on open files allows, once that is raised as far as is useful."""
    wanted = FILES_A_CONNECTION * MOST_CONNECTIONS + OTHER_FILES
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        allowed = wanted if ceiling < 0 else min(wanted, ceiling)
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, ceiling))
        return max(16, (allowed - OTHER_FILES) // FILES_A_CONNECTION)
    return MOST_CONNECTIONS


def _logging() -> dict[str, Any]:
    quiet = {"level": "WARNING", "propagate": True}
    loggers = {"gunicorn.error": quiet, "gunicorn.access": quiet}
    ours: dict[str, Any] = settings.LOGGING
    return ours | {"loggers": ours["loggers"] | loggers}
