from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from projects.management import startup
from projects.services.backups import restore_backup
from projects.services.common.errors import Refused


class Command(BaseCommand):
    help = "Load a backup into a database that has no accounts. It loads all of it or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        startup.prepare_database()
        try:
            count = restore_backup(file)
        except Refused as refusal:
            raise CommandError(refusal.message) from None
        self.stdout.write(f"Restored {count:,} rows from {file}.")
