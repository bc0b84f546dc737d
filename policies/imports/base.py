"""What every import does: all or nothing, with every fault named."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from django.db import connection, transaction

from policies.formats.rows import UnreadableError
from policies.formats.spreadsheets import as_text, unguarded
from policies.models import Role, User
from policies.models.attribution import attributed

MOST_FAULTS_KEPT = 2000
MOST_PREVIEW_ROWS = 20
IMPORT_LOCK = 0x57494D50


class Source(NamedTuple):
    path: Path
    name: str


class Fault(NamedTuple):
    file: str
    line: int
    column: str
    cause: str

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else "", self.column]
        return f"{', '.join(filter(None, place))}: {self.cause}"


@dataclass
class Outcome:
    counts: dict[str, int] = field(default_factory=Counter)
    faults: list[Fault] = field(default_factory=list)
    fault_count: int = 0
    notes: list[str] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    # The file's headings that match no column, and the columns that none matched.
    unknown_headings: list[str] = field(default_factory=list)
    free_columns: list[str] = field(default_factory=list)
    edits_kept: int = 0

    def as_json(self) -> dict[str, Any]:
        return {**asdict(self), "counts": list(self.counts.items())}


@dataclass
class Watcher:
    """Whoever runs an import may follow it."""

    progress: Callable[[float], None] = lambda part: None
    row: Callable[[Sequence[Any]], None] | None = None
    fault: Callable[[Fault], None] = lambda fault: None


class Importer(ABC):
    kind: ClassVar[str]
    title: ClassVar[str]
    description: ClassVar[str]
    roles: ClassVar[tuple[Role, ...]] = (Role.ADMINISTRATOR,)
    takes_several_files: ClassVar[bool] = False

    def __init__(
        self,
        sources: Sequence[Source],
        *,
        by: User | None = None,
        matches: Mapping[str, str] | None = None,
        overwrite_edits: bool = False,
        watcher: Watcher | None = None,
    ) -> None:
        self.sources, self.by = sources, by
        self.matches, self.overwrite_edits = matches or {}, overwrite_edits
        self.watcher = watcher or Watcher()
        self.outcome = Outcome()
        self.file_name = sources[0].name

    def run(self, *, dry_run: bool = False) -> Outcome:
        """A dry run does the same work and undoes it, so its counts and faults are real."""
        with transaction.atomic(), attributed(self.by, via="import", reason=self.file_name):
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [IMPORT_LOCK])
            try:
                self.load()
            except UnreadableError as error:
                self.fault(error.line, "", str(error))
            if dry_run or self.outcome.fault_count:
                transaction.set_rollback(True)
        self.outcome.faults.sort(key=lambda fault: (fault.file, fault.line))
        self.watcher.progress(1)
        return self.outcome

    def fault(self, line: int, column: str, cause: str) -> None:
        fault = Fault(self.file_name, line, column, cause)
        self.watcher.fault(fault)
        self.outcome.fault_count += 1
        if self.outcome.fault_count <= MOST_FAULTS_KEPT:
            self.outcome.faults.append(fault)

    def count(self, what: str, how_many: int = 1) -> None:
        if how_many:
            self.outcome.counts[what] += how_many

    def note(self, text: str) -> None:
        if len(self.outcome.notes) < MOST_FAULTS_KEPT:
            self.outcome.notes.append(text)

    @property
    def wants_rows(self) -> bool:
        return bool(self.watcher.row) or len(self.outcome.preview) <= MOST_PREVIEW_ROWS

    def show(self, row: Sequence[Any]) -> None:
        """A row as it was understood. The first one shown is the headings."""
        if self.watcher.row:
            self.watcher.row(row)
        if len(self.outcome.preview) <= MOST_PREVIEW_ROWS:
            self.outcome.preview.append([unguarded(as_text(value)) for value in row])

    @abstractmethod
    def load(self) -> None: ...

    @classmethod
    def headings(cls) -> list[str]:
        """The columns of a kind that has a template and an export."""
        return []

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        yield from ()
