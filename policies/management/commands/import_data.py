from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from policies.imports import KINDS, kinds_with_an_export
from policies.imports.console import ImportCommand
from policies.imports.sheets import IGNORE


class Command(ImportCommand):
    help = "Import an office's own CSV, Excel or boundary file: all of it, or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("kind", choices=kinds_with_an_export())
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--match",
            action="append",
            default=[],
            metavar="HEADING=COLUMN",
            help=f"read a heading as a column; HEADING={IGNORE} leaves it out",
        )
        self.add_answers(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        importer = KINDS[options["kind"]]
        matches = {}
        for match in options["match"]:
            heading, _, column = match.rpartition("=")
            matches[heading] = column
        if unknown := set(matches.values()) - {IGNORE, *importer.readable_columns()}:
            raise CommandError(f"--match: {importer.kind} has no column named {min(unknown)}.")
        self.run_import(
            importer,
            [options["file"]],
            dry_run=options["dry_run"],
            matches=matches,
            answers=self.read_answers(options["answer"]),
        )
