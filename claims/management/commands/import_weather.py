from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from claims.weather.importing import WeatherImporter
from claims.weather.watch import watch
from policies.imports.console import ImportCommand


class Command(ImportCommand):
    help = "Import storm reports, warnings or Drought Monitor files, and find the units near them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        self.add_answers(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self.run_import(
            WeatherImporter,
            options["files"],
            dry_run=options["dry_run"],
            answers=self.read_answers(options["answer"]),
        )
        if not options["dry_run"]:
            watch(wait=True)
