"""The story of a unit's season: all that is dated of its fields, in order, and what is expected."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from appraisals import tables
from appraisals.models import CauseOfLoss
from policies.models import Unit
from policies.provisions.basic.season import planned, season_dates
from policies.provisions.wording import day, plural

from .dossier import Dossiers

# The plans that a story shows until they have happened.
EXPECTED = {
    "harvest_start": "Harvest expected to start",
    "harvest_completed": "Harvest expected to finish",
    "harvest_should_start": "Harvest would normally start",
    "direct_sale_start": "Direct sales expected to start",
    "grazing_start": "Grazing expected to start",
}


class Chapter(NamedTuple):
    on: date
    text: str
    place: str = ""
    tone: str = "good"
    # The id of the event that it tells of, if it is one.
    event: int | None = None


def chapters(dossiers: Dossiers, unit: Unit) -> list[Chapter]:
    told = [
        *_plantings(dossiers, unit),
        *_causes(dossiers, unit),
        *_field_work(dossiers, unit),
        *_events(dossiers, unit),
        *_tickets(dossiers, unit),
        *_ahead(dossiers, unit),
    ]
    return sorted(told, key=lambda chapter: chapter.on)


def fields_of(dossiers: Dossiers, cause: CauseOfLoss) -> str:
    """The names of the fields that a cause damaged, or nothing if it is not narrowed to any."""
    named = {each.line_id for each in dossiers.records.damaged_fields[cause.pk]}
    lines = [line for file in dossiers.files.values() for line in file.lines[cause.unit_id]]
    return ", ".join(dict.fromkeys(line.label for line in lines if line.pk in named))


def _by_day(dated: Sequence[tuple[date | None, str]]) -> Iterator[tuple[date, str]]:
    """Fields that share a day are named together."""
    for when in sorted({when for when, _ in dated if when}):
        names = list(dict.fromkeys(name for on, name in dated if on == when))
        noun = "Fields" if len(names) > 1 else "Field"
        yield when, f"{noun} {', '.join(names)}"


def _plantings(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    file = dossiers.file(unit)
    planted = [(line.determined.planted_on, line.label) for line in file.lines[unit.pk]]
    for when, place in _by_day(planted):
        yield Chapter(when, file.crop.insurability.planted_label, place)


def _causes(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    for cause in dossiers.records.causes[unit.pk]:
        if cause.known_by:
            text = str(cause)
            if not cause.occurred_on:
                text += ", discovered"
            if cause.ended_on:
                text += f", until {day(cause.ended_on)}"
            named = fields_of(dossiers, cause)
            place = f"Field {named}" if named else ""
            yield Chapter(cause.known_by, text, place, "bad")


def _field_work(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    records = dossiers.records
    appraised = [
        (each.inspection.inspected_on, each.line.label) for each in records.appraisals[unit.pk]
    ]
    for when, place in _by_day(appraised):
        yield Chapter(when, "Appraised", place, "busy")
    for line in dossiers.file(unit).lines[unit.pk]:
        for consent in records.consents[line.pk]:
            yield Chapter(consent.given_on, str(consent), str(line), "busy")


def _events(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    file = dossiers.file(unit)
    for event in file.events[unit.pk]:
        words = tables.event_words(file, event)
        place = tables.event_place(file, event)
        yield Chapter(event.on, words, place, event=event.pk)


def _tickets(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    dates = [record.dated for record in dossiers.records.production[unit.pk] if record.dated]
    if dates:
        since = ""
        if min(dates) < max(dates):
            since = f"since {day(min(dates))}"
        yield Chapter(max(dates), plural(len(dates), "production record"), since, "busy")


def _ahead(dossiers: Dossiers, unit: Unit) -> Iterator[Chapter]:
    fields = [piece.field for piece in dossiers.pieces_on(unit) if piece.field.is_planted]
    happened = season_dates({}, fields)
    today = unit.policy.county.today()
    for name, words in EXPECTED.items():
        when = planned(unit.season, name)
        if when and (name not in happened or when > today):
            yield Chapter(when, words, tone="quiet")
    running = [field for field in fields if not field.story.ending]
    ends = [(field.standing.ends.date, field.id) for field in running if field.standing.ends]
    for when, place in _by_day(ends):
        text = "Insurance ends" if when >= today else "Insurance ended"
        yield Chapter(when, text, place, "quiet")
