"""What every import does: all or nothing, with every fault named."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import connection, models, transaction
from django.db.models import QuerySet

from policies.formats.rows import UnreadableError
from policies.formats.spreadsheets import as_text, unguarded
from policies.models import Role, Unit, User
from policies.models.attribution import attributed
from policies.provisions.basic.numbers import plain

MOST_FAULTS_KEPT = 2000
MOST_PREVIEW_ROWS = 20
MOST_QUESTIONS = 100
MOST_UNITS_TOTALLED = 50
SETTLE_IT = "Settle it with --answer "
GOING_WITH_A_UNIT = (
    "policies.AcreageRevision",
    "policies.Boundary",
    "policies.CarriedUnit",
    "policies.Unit_workers",
)
IMPORT_LOCK = 0x57494D50


class SourceFile(NamedTuple):
    path: Path
    name: str


class Fault(NamedTuple):
    file: str
    line: int
    column: str
    cause: str

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else ""
        place = [self.file, line, self.column]
        return f"{', '.join(filter(None, place))}: {self.cause}"


@dataclass
class Question:
    """What a file leaves in doubt. With no choices, its answer is typed."""

    key: str
    text: str
    choices: dict[str, str] = field(default_factory=dict)
    suggested: str = ""
    answer: str = ""

    @property
    def refusal(self) -> str:
        """The question as a fault. A command cannot ask, so this names the flag to answer with."""
        values = "|".join(self.choices) or self.suggested or "VALUE"
        setting = f"{self.key}={values}"
        if re.search(r"[^\w=|.-]", setting):  # a shell would split it
            setting = f'"{setting}"'
        return f"{self.text} {SETTLE_IT}{setting}."


class Written(NamedTuple):
    """A record that an import wrote."""

    record: Any
    # What its changed columns held before. None if the import made it.
    before: dict[str, Any] | None


class UnansweredError(Exception):
    """A row waits on a question, which has been asked."""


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
    # Answered or not.
    questions: list[Question] = field(default_factory=list)
    # Each of the file's columns: its heading, what it was read as, and some of its values.
    columns: list[dict[str, Any]] = field(default_factory=list)
    # By each layout's fingerprint, its headings.
    layouts: dict[str, list[str]] = field(default_factory=dict)
    # What the quantities in each row of the preview are counted in.
    measures: list[str] = field(default_factory=list)
    totals: list[list[str]] = field(default_factory=list)
    moves: list[list[str]] = field(default_factory=list)
    units_not_foreseen: int = 0

    def as_json(self) -> dict[str, Any]:
        return {**asdict(self), "counts": list(self.counts.items())}


@dataclass
class Watcher:
    """Whoever runs an import may follow it."""

    progress: Callable[[float], None] = lambda part: None
    row: Callable[[Sequence[Any]], None] | None = None
    fault: Callable[[Fault], None] = lambda fault: None


def wait_for_other_imports() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [IMPORT_LOCK])


class Importer(ABC):
    kind: ClassVar[str]
    title: ClassVar[str]
    description: ClassVar[str]
    roles: ClassVar[tuple[Role, ...]] = (Role.ADMINISTRATOR,)
    takes_several_files: ClassVar[bool] = False
    # What a kind that holds shapes, and not rows, is exported as.
    shape_formats: ClassVar[tuple[str, ...]] = ()
    # The records that it writes, each before those that it belongs to. With none it has no undo.
    writes: ClassVar[tuple[type[models.Model], ...]] = ()

    def __init__(
        self,
        sources: Sequence[SourceFile],
        *,
        by: User | None = None,
        matches: Mapping[str, str] | None = None,
        overwrite_edits: bool = False,
        watcher: Watcher | None = None,
        answers: Mapping[str, str] | None = None,
        unit: Unit | None = None,
        recall: Callable[[str], Mapping[str, str]] = lambda layout: {},
    ) -> None:
        """`unit` is the one that all the rows are for. `recall` gives a layout's old matches."""
        self.sources = sources
        self.by = by
        self.matches = matches or {}
        self.overwrite_edits = overwrite_edits
        self.answers = {key.casefold(): value for key, value in (answers or {}).items()}
        self.unit = unit
        self.recall = recall
        self.watcher = watcher or Watcher()
        self.outcome = Outcome()
        self.file_name = sources[0].name
        # By id, what the file gives each of the first units that it names.
        self.given_to_units: dict[int, Decimal] = {}
        self._asked: dict[str, str] = {}
        self._noted: set[str] = set()

    def run(self, *, dry_run: bool = False) -> Outcome:
        """A dry run does the same work and undoes it, so its counts and faults are real."""
        with transaction.atomic(), attributed(self.by, via="import", reason=self.file_name):
            wait_for_other_imports()
            try:
                self.load()
            except UnreadableError as error:
                self.fault(error.line, "", str(error))
            if dry_run or self.outcome.fault_count:
                transaction.set_rollback(True)
        self.outcome.faults.sort(key=lambda fault: (fault.file, fault.line))
        self.watcher.progress(1)
        return self.outcome

    def answer_to(self, question: Question, line: int = 0, column: str = "") -> str:
        """The answer, or blank if there is none yet. An open question is reported once as a fault.

        An answer under the first word of a key answers all the questions of that kind.
        """
        key = question.key.casefold()
        if key not in self._asked:
            given = self.answers.get(key) or self.answers.get(key.partition("-")[0], "")
            is_valid = not question.choices or given in question.choices
            question.answer = given.strip() if is_valid else ""
            self._asked[key] = question.answer
            if len(self.outcome.questions) < MOST_QUESTIONS:
                self.outcome.questions.append(question)
            if not question.answer:
                self.fault(line, column, question.refusal)
        return self._asked[key]

    def ask(self, question: Question, line: int = 0, column: str = "") -> str:
        """As `answer_to`, but raises UnansweredError, for a row that cannot go on without it."""
        if answer := self.answer_to(question, line, column):
            return answer
        raise UnansweredError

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

    def note_once(self, text: str) -> None:
        if text not in self._noted and len(self._noted) < MOST_FAULTS_KEPT:
            self._noted.add(text)
            self.note(text)

    def give(self, unit_id: int, amount: Decimal) -> None:
        """Add to a unit's total, which is shown before the import is confirmed."""
        if unit_id in self.given_to_units or len(self.given_to_units) < MOST_UNITS_TOTALLED:
            self.given_to_units[unit_id] = self.given_to_units.get(unit_id, 0) + amount

    @classmethod
    def in_words(cls, unit: Unit, amount: Decimal) -> str:
        """A unit's total from `give`, with its measure."""
        return unit.policy.provisions.measure.of(plain(amount))

    @property
    def wants_rows(self) -> bool:
        return bool(self.watcher.row) or len(self.outcome.preview) <= MOST_PREVIEW_ROWS

    def show(self, row: Sequence[Any], measure: str = "") -> None:
        """A row as it was understood. The first one shown is the headings."""
        if self.watcher.row:
            self.watcher.row(row)
        if len(self.outcome.preview) <= MOST_PREVIEW_ROWS:
            self.outcome.preview.append([unguarded(as_text(value)) for value in row])
            self.outcome.measures.append(measure)

    @abstractmethod
    def load(self) -> None: ...

    @classmethod
    def headings(cls) -> list[str]:
        """The columns of a kind that has a template and an export."""
        return []

    @classmethod
    def readable_columns(cls) -> list[str]:
        """The columns that a file's heading can be matched to."""
        return cls.headings()

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        yield from ()

    @classmethod
    def export_shapes(cls, kind: str, by: User | None = None) -> Iterator[str]:
        yield from ()

    @classmethod
    def units_resting_on(cls, records: QuerySet[Any]) -> QuerySet[Unit]:
        """The units whose claims read any of these records, which are of a model in `writes`."""
        return Unit.objects.none()

    @classmethod
    def take_back(cls, written: Sequence[Written], *, by: User) -> None:
        """Undo what was written to one model. Raises ValidationError if a record rests on it."""
        for record, before in written:
            if before:
                for name, value in before.items():
                    setattr(record, name, value)
                record.save(update_fields=list(before))
        if made := [record for record, before in written if before is None]:
            model = type(made[0])
            _, gone = model.objects.filter(pk__in=[each.pk for each in made]).delete()
            for label in gone.keys() - {model._meta.label, *GOING_WITH_A_UNIT}:
                name = apps.get_model(label)._meta.verbose_name
                raise ValidationError(f"A later record rests on it: {name}.")
