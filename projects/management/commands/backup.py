from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from projects.management import startup
from projects.runner.lifetime import exit_on_signals
from projects.services.backups import write_backup
from projects.services.common.errors import Refused


class Command(BaseCommand):
    help = "Write everything stored to one file, for either database. The portal may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        startup.require_migrations()
        exit_on_signals()
        try:
            count = write_backup(file)
        except Refused as refusal:
            raise CommandError(refusal.message) from None
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {count:,} rows to {file}.")
