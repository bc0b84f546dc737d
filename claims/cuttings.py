"""A crop that is cut several times a year, cutting by cutting, for its page and its report."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from policies.models import Unit
from policies.provisions.basic import appraising
from policies.provisions.basic.field import Field
from policies.provisions.basic.numbers import Measure, total
from policies.provisions.wording import day, trimmed
from policies.web import documents
from policies.web.documents import Block

from .dossier import Dossiers

HEAD = ["Field", "Cutting", "Cut", "Insurance ended", "Harvested", "Appraised"]


def table(dossiers: Dossiers, units: list[Unit]) -> Block | None:
    crop = dossiers.file(units[0]).crop
    if not crop.harvest_key:
        return None
    records = [record for unit in units for record in dossiers.records.production[unit.pk]]
    weights = {record.pk: record.quantity for record in records}
    rows: list[list[object]] = []
    for piece in dossiers.pieces(dossiers.file(units[0]).settled_together(units[0])):
        if piece.line.unit in units:
            rows += _rows(piece.field, crop.season_keys(piece.field), weights, crop.measure)
    return documents.table("Cuttings", HEAD, rows)


def _rows(
    field: Field,
    keys: dict[str, list[dict[str, date]]],
    weights: dict[int, Decimal],
    measure: Measure,
) -> Iterator[list[object]]:
    dates: dict[object, dict[str, date]] = {
        days["cutting"]: days for days in keys.get("cutting_dates", [])
    }
    tickets = field.story.tickets
    looks = appraising.latest_looks(field)
    numbers = {*dates, *(each.cutting for each in tickets), *(each.cutting for each in looks)}
    for number in sorted(each for each in numbers if isinstance(each, int)):
        days = dates.get(number, {})
        loads = [each for each in tickets if each.cutting == number]
        own = [weights[each.record] for each in loads if each.is_own]
        harvested = ""
        if own:
            harvested = f"{trimmed(total(own))} {measure.symbol}"
        elif loads:
            harvested = "With other fields"
        appraised = [
            f"{trimmed(look.per_acre)} {measure.symbol} an acre"
            for look in looks
            if look.cutting == number
        ]
        ended = ""
        if "removed_on" in days:
            ended = f"{day(days['removed_on'])}, on removal"
        yield [field.id, number, _cut(days), ended, harvested, "; ".join(appraised)]


def _cut(days: dict[str, date]) -> str:
    if "skipped_on" in days:
        return f"Not cut; due {day(days['skipped_on'])}"
    if "cut_on" in days:
        return day(days["cut_on"])
    return ""
