from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from policies.formats.shape_files import read_shapes
from policies.formats.spreadsheets import csv_lines
from policies.formats.unreadable import UnreadableError
from policies.provisions.wording import plural

OUR_COLUMNS = ("acres", "remark")


class Command(BaseCommand):
    help = "Print each shape of a zipped shapefile, GeoJSON, KML or KMZ, with its acres, as CSV."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            shapes = read_shapes(file)
        except OSError as error:
            raise CommandError(f"{file} cannot be read: {error.strerror}.") from None
        except UnreadableError as error:
            if error.line:
                place = f"{file.name}, line {error.line}"
            else:
                place = file.name
            raise CommandError(f"{place}: {error}") from None
        names = list(dict.fromkeys(name for shape in shapes for name in shape.attributes))
        headings = [_heading(name, names) for name in names]
        rows = ([*map(shape.attributes.get, names), shape.acres, shape.remark] for shape in shapes)
        for line in csv_lines([[*headings, *OUR_COLUMNS], *rows]):
            self.stdout.write(line, ending="")
        for shape in shapes:
            if shape.remark:
                self.stderr.write(f"Shape {shape.number}: {shape.remark}", style_func=str)
        if broken := sum(shape.is_broken for shape in shapes):
            raise CommandError(f"{plural(broken, 'shape')} could not be measured.")


def _heading(name: str, names: list[str]) -> str:
    """The file's own column gives way where it has the name of one of ours."""
    heading = name
    while heading in OUR_COLUMNS or (heading != name and heading in names):
        heading = f"file_{heading}"
    return heading
