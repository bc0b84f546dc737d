"""Weather files that someone uploads, or names to a command."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC
from typing import Any

from django.utils import timezone

from claims.models import Hazard, Storm, StormReport
from policies.formats.unreadable import UnreadableError
from policies.imports.base import Importer, SourceFile, UnansweredError
from policies.models import Role, User
from policies.provisions.basic.numbers import plain

from .contents import Contents, Report
from .reading import read_file
from .storing import Storing

SIZE_UNITS = {Hazard.HAIL: "inches", Hazard.WIND: "mph", Hazard.TORNADO: "EF"}


class WeatherImporter(Importer):
    kind = "weather"
    title = "Weather records"
    description = (
        "The Storm Prediction Center's daily or yearly reports, the National Weather Service's "
        "alerts, or the Drought Monitor's figures by county, as they were downloaded."
    )
    roles = (Role.ADMINISTRATOR, Role.SUPERVISOR)
    takes_several_files = True

    def load(self) -> None:
        self._shown_headings: list[str] = []
        for place, source in enumerate(self.sources, start=1):
            self.file_name = source.name
            try:
                with suppress(UnansweredError):
                    self._load(source)
            except UnreadableError as error:
                self.fault(error.line, "", str(error))
            self.watcher.progress(place / len(self.sources))

    def _load(self, source: SourceFile) -> None:
        contents = read_file(source.path, source.name, self.ask)
        for line, cause in contents.bad_records:
            self.fault(line, "", cause)
        for reason, count in contents.passed_over.items():
            self.count(f"left out: {reason}", count)
        if not (contents.reports or contents.messages or contents.weeks or contents.bad_records):
            self.note(f"{source.name} holds no record that Windrow keeps.")
        self._show_all(contents)
        stored = Storing(contents, source.name, source.path.read_bytes()).run()
        for what, count in stored.counts.items():
            self.count(what, count)
        # Loading a file again is how an old storm is held against a book that came after it.
        storm_ids = [pk for pk in stored.storms_touched if pk]
        Storm.objects.filter(pk__in=storm_ids).update(next_match_at=timezone.now())

    def _show_all(self, contents: Contents) -> None:
        for report in contents.reports:
            self._show(self.headings(), _cells(report))
        for message in contents.messages:
            cells = [
                message["title"],
                message["number"],
                message["begins"],
                message["ends"],
                message["size"],
            ]
            headings = ["warning", "number", "begins", "ends", "size", "counties"]
            self._show(headings, [*cells, " ".join(message["counties"])])
        for week in contents.weeks:
            headings = ["county", "map_date", "D0", "D1", "D2", "D3", "D4"]
            self._show(headings, [week.fips, week.map_date, *week.shares])

    def _show(self, headings: list[str], cells: Sequence[Any]) -> None:
        """A preview is one table, so it has only the rows that are of its first row's kind."""
        if not self._shown_headings:
            self._shown_headings = headings
            self.show(headings)
        if self.wants_rows and headings == self._shown_headings:
            self.show(cells)

    @classmethod
    def headings(cls) -> list[str]:
        return [
            "kind",
            "occurred_at",
            "state",
            "county",
            "size",
            "size_unit",
            "latitude",
            "longitude",
            "fips",
            "place",
            "remarks",
        ]

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        reports = StormReport.objects.order_by("occurred_at", "key")
        return map(_cells, reports.iterator(chunk_size=2000))


def _cells(report: Report | StormReport) -> list[Any]:
    size = None
    size_unit = ""
    if report.size is not None:
        size = plain(report.size)
        size_unit = SIZE_UNITS[Hazard(report.kind)]
    return [
        str(report.kind),
        f"{report.occurred_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        report.state,
        report.county,
        size,
        size_unit,
        plain(report.latitude),
        plain(report.longitude),
        report.fips,
        report.place,
        report.remarks,
    ]
