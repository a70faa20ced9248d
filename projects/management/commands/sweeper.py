from typing import Any

from django.core.management import BaseCommand

from projects.management import startup
from projects.runner.lifetime import stop_on_signals
from projects.services.common.background import keep_doing, start_doing
from projects.services.queue import recovery
from projects.services.runs import clean_up

CLEAN_UP_SECONDS = 3600


class Command(BaseCommand):
    help = "Requeue the runs of dead workers, repeat lost messages, and clear what has expired."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        startup.require_migrations()
        stopping = stop_on_signals()
        start_doing(clean_up.clear_expired, CLEAN_UP_SECONDS, stopping)
        keep_doing(recovery.Sweeper().sweep, recovery.SWEEP_SECONDS, stopping)
