from typing import Any

from django.core.management import BaseCommand, CommandParser

from claims.accounts import year_end
from policies.formats.spreadsheets import csv_lines
from policies.models import Policyholder


class Command(BaseCommand):
    help = "Print one of the year-end exports as CSV, for the whole office."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("export", choices=year_end.EXPORTS)
        parser.add_argument("year", type=int, help="A calendar year for paid, else a crop year.")

    def handle(self, *args: Any, export: str, year: int, **options: Any) -> None:
        for line in csv_lines(year_end.EXPORTS[export](Policyholder.objects.all(), year)):
            self.stdout.write(line, ending="")
