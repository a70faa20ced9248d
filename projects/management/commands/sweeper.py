import time
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from projects.management import startup
from projects.runner.lifetime import stop_on_signals
from projects.services.common.database_retry import DATABASE_ERRORS, forget_connection
from projects.services.queue import recovery

PAUSE_SECONDS = 1


class Command(BaseCommand):
    help = "Requeue the runs of dead workers, and wake workers whose message was lost."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        startup.require_migrations()
        stopping = stop_on_signals()
        lenient_until = 0.0
        while not stopping.wait(PAUSE_SECONDS):
            try:
                if time.monotonic() > lenient_until:
                    recovery.recover_orphans()
                recovery.wake_idle_workers()
            except DATABASE_ERRORS as error:
                forget_connection(error)
                # No worker could be heard during the outage. Give them time to speak up.
                lenient_until = time.monotonic() + settings.NINEFOLD_SILENCE_SECONDS
