from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from config.backups import BackupError, back_up
from policies.provisions.wording import plural


class Command(BaseCommand):
    help = "Write the database and every stored file to one zip. Windrow can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="by default windrow-DATE-TIME.zip")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        named = Path(f"windrow-{timezone.localtime():%Y%m%d-%H%M%S}.zip")
        target = file or named
        if file and file.is_dir():
            target = file / named
        try:
            kept, lost = back_up(target)
        except (BackupError, OSError) as error:
            raise CommandError(f"No backup was made: {error}") from None
        self.stdout.write(f"Wrote {target}: the database and {plural(kept, 'file')}.")
        if lost:
            raise CommandError(f"Storage has lost these files, so it lacks them: {', '.join(lost)}")
