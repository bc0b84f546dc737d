"""What the `settle` and `deadlines` commands share."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from policies.provisions import CaseError, read_case


class CaseCommand(BaseCommand):
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="CASE.json")
        parser.add_argument("--json", action="store_true", help="print one JSON object per line")

    def work_out(self, case: Any) -> Any:
        raise NotImplementedError

    def describe(self, result: Any) -> Iterator[str]:
        raise NotImplementedError

    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        failed = False
        for file in files:
            try:
                result = self.work_out(read_case(file.read_bytes()))
            except (CaseError, OSError) as error:
                failed = True
                message = f"{file}: {error.strerror if isinstance(error, OSError) else error}"
                if options["json"]:
                    self.stdout.write(json.dumps({"error": message}))
                else:
                    self.stderr.write(message)
            else:
                lines = [f"{file} ({result.edition} edition)", *self.describe(result), ""]
                self.stdout.write(
                    json.dumps(result.as_json()) if options["json"] else "\n".join(lines) + "\n"
                )
        if failed:
            sys.exit(1)
