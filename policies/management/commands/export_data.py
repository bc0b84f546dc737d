from argparse import ArgumentParser
from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from policies.formats.spreadsheets import csv_lines, write_excel
from policies.imports import KINDS, kinds_with_an_export


class Command(BaseCommand):
    help = "Write what import_data reads, as CSV or GeoJSON on standard output."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=kinds_with_an_export())
        parser.add_argument("--excel", type=Path, metavar="FILE", help="write a workbook instead")
        parser.add_argument("--kml", action="store_true", help="write boundaries as KML instead")

    def handle(self, *args: Any, kind: str, excel: Path | None, **options: Any) -> None:
        if KINDS[kind].shape_formats:
            if excel:
                raise CommandError(f"--excel: {kind} are written as GeoJSON, or with --kml.")
            shape_format = "kml" if options["kml"] else "geojson"
            for piece in KINDS[kind].export_shapes(shape_format):
                self.stdout.write(piece, ending="")
            return
        if options["kml"]:
            raise CommandError(f"--kml: {kind} has no shapes.")
        rows = chain([KINDS[kind].headings()], KINDS[kind].export())
        if excel:
            with excel.open("wb") as file:
                write_excel(rows, file)
        else:
            for line in csv_lines(rows):
                self.stdout.write(line, ending="")
