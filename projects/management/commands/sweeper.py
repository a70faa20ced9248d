from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from projects.management import startup
from projects.runner.lifetime import stop_on_signals
from projects.services.common.background import keep_doing, start_doing
from projects.services.notices import deliveries, mailing, reminders
from projects.services.queue import recovery
from projects.services.runs import clean_up

CLEAN_UP_SECONDS = 3600
REMINDER_SECONDS = 60
SEND_SECONDS = 2


class Command(BaseCommand):
    help = "Requeue the runs of dead workers, send mail and webhooks, and clear what has expired."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        startup.require_migrations()
        stopping = stop_on_signals()
        start_doing(clean_up.clear_expired, CLEAN_UP_SECONDS, stopping)
        start_doing(reminders.clear_old, CLEAN_UP_SECONDS, stopping)
        start_doing(reminders.remind_of_due_dates, REMINDER_SECONDS, stopping)
        if settings.MAIL_ENABLED:
            start_doing(mailing.mail_due, SEND_SECONDS, stopping)
        for _ in range(deliveries.SENDERS if settings.NINEFOLD_WEBHOOK_HOSTS else 1):
            start_doing(deliveries.deliver_due, SEND_SECONDS, stopping)
        keep_doing(recovery.Sweeper().sweep, recovery.SWEEP_SECONDS, stopping)
