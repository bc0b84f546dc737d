from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from policies.imports.adm import AdmImporter
from policies.imports.console import ImportCommand


class Command(ImportCommand):
    help = "Import RMA's Actuarial Data Master files, loose or zipped, in any order."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument(
            "--overwrite-edits", action="store_true", help="replace an administrator's edits"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.run_import(
            AdmImporter,
            options["files"],
            dry_run=options["dry_run"],
            overwrite_edits=options["overwrite_edits"],
        )
