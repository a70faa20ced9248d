from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from django.core.management import BaseCommand

from projects.management import startup
from projects.models import AuditEvent
from projects.services.accounts import audit_export
from projects.services.common.text import storable


class Command(BaseCommand):
    help = "Print the audit log, oldest first."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", choices=list(audit_export.CONTENT_TYPES), default="csv")
        parser.add_argument("--search", type=storable, default="", help="text that it contains")
        parser.add_argument("--action", choices=AuditEvent.Action.values, metavar="ACTION")
        parser.add_argument("--since", type=_day, help="the first day, as in 2026-01-31")
        parser.add_argument("--until", type=_day, help="the last day")

    def handle(self, *args: Any, **options: Any) -> None:
        startup.require_migrations()
        filters = {name: options[name] for name in ("search", "action", "since", "until")}
        for piece in audit_export.write(audit_export.matching(**filters), options["format"]):
            self.stdout.write(piece.decode(), ending="")


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("must be a day, as in 2026-01-31") from None
