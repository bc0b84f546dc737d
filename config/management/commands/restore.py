from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command

from config.backups import BackupError, restore
from policies.provisions.wording import plural


class Command(BaseCommand):
    help = "Restore a backup into an empty office, then verify its settlements and files."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            files = restore(file)
        except (BackupError, OSError) as error:
            raise CommandError(f"Nothing was restored: {error}") from None
        self.stdout.write(f"Restored the database and {plural(files, 'file')}.")
        call_command("verify_settlements", stdout=self.stdout)
