import getpass
import secrets
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from projects.management import startup
from projects.services.accounts.users import create_user
from projects.services.common.errors import Refused
from projects.services.teams.projects import create_example_project


class Command(BaseCommand):
    help = "Make an account. At a terminal it asks for the password; elsewhere it makes one up."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--email", default="")
        parser.add_argument("--admin", action="store_true", help="may use the admin site")
        parser.add_argument("--examples", action="store_true", help="add the example project")
        parser.add_argument(
            "--password-stdin", action="store_true", help="read the password from standard input"
        )

    def handle(self, *args: Any, name: str, email: str, admin: bool, **options: Any) -> None:
        if startup.prepare_database():
            self.stderr.write(f"This began a new portal, in {connection.settings_dict['NAME']}.")
        chosen = _chosen_password(options["password_stdin"])
        password = secrets.token_urlsafe(15) if chosen is None else chosen
        try:
            user = create_user(name, password, email=email, admin=admin)
        except Refused as refusal:
            raise CommandError(refusal.message) from None
        if options["examples"]:
            create_example_project(user)
        self.stdout.write(f"Created the account {user.username}.")
        if chosen is None:
            self.stdout.write(f"Password: {password}")


def _chosen_password(from_stdin: bool) -> str | None:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        return None
    password = getpass.getpass("Password (Enter to have one made up): ")
    if password and password != getpass.getpass("The same again: "):
        raise CommandError("The two passwords differ.")
    return password or None
