"""An import as a command runs it: rows to standard output, all else to standard error."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from policies.formats.spreadsheets import csv_lines
from policies.provisions.wording import plural

from .base import Importer, SourceFile, Watcher


class ImportCommand(BaseCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--dry-run", action="store_true", help="print the rows as understood, and store nothing"
        )

    def add_answers(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--answer",
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="settle a doubt, with the key that its refusal names",
        )

    def read_answers(self, given: list[str]) -> dict[str, str]:
        answers = {}
        for setting in given:
            key, equals, answer = setting.rpartition("=")
            if not equals:
                raise CommandError(f"--answer: write “{setting}” as KEY=VALUE.")
            answers[key] = answer
        return answers

    def run_import(
        self, importer: type[Importer], paths: list[Path], *, dry_run: bool, **options: Any
    ) -> None:
        for path in paths:
            if not path.is_file():
                raise CommandError(f"{path} is not a file.")
        self._shown = 0
        watcher = Watcher(
            progress=self._progress, fault=lambda fault: self.stderr.write(str(fault))
        )
        if dry_run:
            watcher.row = self._print_row
        sources = [SourceFile(path, path.name) for path in paths]
        try:
            outcome = importer(sources, watcher=watcher, **options).run(dry_run=dry_run)
        except OSError as error:
            raise CommandError(f"{error.filename} cannot be read: {error.strerror}.") from None
        if outcome.fault_count:
            raise CommandError(f"{plural(outcome.fault_count, 'fault')}. Nothing was imported.")
        counts = [f"{what}: {count:,}" for what, count in outcome.counts.items()]
        if dry_run:
            stream = self.stderr
            ending = "Dry run: nothing was stored."
        else:
            stream = self.stdout
            ending = "Imported."
        stream.write("\n".join([*outcome.notes, *counts, ending]), style_func=str)

    def _print_row(self, row: Sequence[Any]) -> None:
        self.stdout.write(next(csv_lines([row])), ending="")

    def _progress(self, part: float) -> None:
        percent = int(part * 10) * 10
        if self._shown < percent < 100:
            self._shown = percent
            self.stderr.write(f"{percent}% read", style_func=str)
