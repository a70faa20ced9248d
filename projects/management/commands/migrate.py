from typing import Any

from django.core.management.commands import migrate

from projects.management import startup


class Command(migrate.Command):
    """Django's own would take a later release's database for up to date."""

    def handle(self, *args: Any, **options: Any) -> None:
        startup.refuse_later_database()
        super().handle(*args, **options)
