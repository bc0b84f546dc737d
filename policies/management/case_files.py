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
                cause = error.strerror if isinstance(error, OSError) else error
                message = f"{file}: {cause}"
                if options["json"]:
                    self.stdout.write(json.dumps({"error": message}))
                else:
                    self.stderr.write(message)
            else:
                self._print(file, result, as_json=options["json"])
        if failed:
            sys.exit(1)

    def _print(self, file: Path, result: Any, *, as_json: bool) -> None:
        if as_json:
            self.stdout.write(json.dumps(result.as_json()))
        else:
            lines = [f"{file} ({result.edition} edition)", *self.describe(result), ""]
            self.stdout.write("\n".join(lines) + "\n")
