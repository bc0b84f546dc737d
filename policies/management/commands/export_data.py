from argparse import ArgumentParser
from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from policies.formats.spreadsheets import csv_lines, write_excel
from policies.imports import KINDS


class Command(BaseCommand):
    help = "Write what import_data reads, as CSV on standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[kind for kind in KINDS if KINDS[kind].headings()])
        parser.add_argument("--excel", type=Path, metavar="FILE", help="write a workbook instead")

    def handle(self, *args: Any, kind: str, excel: Path | None, **options: Any) -> None:
        rows = chain([KINDS[kind].headings()], KINDS[kind].export())
        if excel:
            with excel.open("wb") as file:
                write_excel(rows, file)
        else:
            for line in csv_lines(rows):
                self.stdout.write(line, ending="")
