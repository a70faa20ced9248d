from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from projects.management import startup
from projects.models import User
from projects.services.accounts import tokens
from projects.services.common.errors import Refused
from projects.services.common.text import storable


class Command(BaseCommand):
    help = "Print a new API token for an account, and nothing else."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the account's username")
        parser.add_argument("--label", default="Command line", help="its name on the tokens page")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument(
            "--days",
            type=startup.number_between(1, tokens.MOST_DAYS),
            help="expire after this many days (never, or NINEFOLD_MAX_TOKEN_DAYS)",
        )

    def handle(self, *args: Any, name: str, label: str, **options: Any) -> None:
        startup.require_migrations()
        user = User.objects.filter(username__iexact=storable(name), is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active account {name!r}. Make it with create_user.")
        try:
            _, text = tokens.create_token(
                user, label, read_only=options["read_only"], days=options["days"]
            )
        except Refused as refusal:
            raise CommandError(refusal.message) from None
        self.stdout.write(text)
