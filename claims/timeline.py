"""What the office did on a unit, in order, and its season as a picture."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import QuerySet

from policies.models import Unit
from policies.models.compiled import Batch
from policies.provisions.basic.season import planned, season_dates
from policies.provisions.wording import dollars
from policies.web.season_chart import Span, lay_out

from .dossier import Dossiers
from .models import Deadline, Event, Posting, Review, Settlement


class Happening(NamedTuple):
    at: datetime
    text: str


def happenings(dossiers: Dossiers, unit: Unit) -> list[Happening]:
    claims = dossiers.claims[unit.pk]
    with Batch() as batch:
        events = batch.rows(lambda pk: Event.objects.filter(unit=pk).order_by("pk"), unit)
        settlements = batch.rows(_submissions, claims)
        reviews = batch.rows(_reviews, claims)
        voidings = batch.rows(_voidings, claims)
    found = [Happening(event.at, event.text) for event in events]
    for notice in dossiers.notices[unit.pk]:
        if notice.received_at:
            found.append(Happening(notice.received_at, f"Notice received: {str(notice).lower()}."))
    for each in settlements:
        text = f"{each} submitted by {each.submitted_by}: {dollars(each.amount_due)}."
        found.append(Happening(each.submitted_at, text))
    found += [Happening(each.made_at, f"{each}. {each.reason}") for each in reviews]
    for voiding in voidings:
        found.append(Happening(voiding.made_at, f"Voided by {voiding.made_by}. {voiding.remark}"))
    return sorted(found, key=lambda happening: happening.at)[::-1]


def _submissions(claims: list[int]) -> QuerySet[Settlement]:
    settlements = Settlement.objects.filter(claim__in=claims).select_related("submitted_by")
    return settlements.defer("case", "worksheet", "report")


def _reviews(claims: list[int]) -> QuerySet[Review]:
    reviews = Review.objects.filter(settlement__claim__in=claims).select_related("reviewer")
    return reviews.defer("letter")


def _voidings(claims: list[int]) -> QuerySet[Posting]:
    voidings = Posting.objects.filter(claim__in=claims, act=Posting.Act.VOIDING)
    return voidings.select_related("made_by")


def picture(dossiers: Dossiers, unit: Unit) -> dict[str, object] | None:
    return lay_out(dict.fromkeys(_spans(dossiers, unit)), unit.policy.county.today())


def _period(label: str, dates: list[date], tone: str) -> Iterator[Span]:
    if not dates:
        return
    first = min(dates)
    last = max(dates)
    until = last if last > first else None
    yield Span(label, first, until, tone)


def _spans(dossiers: Dossiers, unit: Unit) -> Iterator[Span]:
    file = dossiers.file(unit)
    zone = unit.policy.county.zone
    lines = file.lines[unit.pk]
    first_year = unit.policy.crop_year - 1
    planted = [
        line.planted_on for line in lines if line.planted_on and line.planted_on.year >= first_year
    ]
    yield from _period("Planted", planted, "good")
    standings = [file.standing(line) for line in lines]
    if any(each.begins for each in standings):
        moments = [moment for each in standings for moment in (each.begins, each.ends)]
        insured = [moment.date for moment in moments if moment]
        yield from _period("Insured", insured, "good")
    season = season_dates(unit.season, [piece.field for piece in dossiers.pieces_on(unit)])
    harvest = [planned(season, name) for name in ("harvest_start", "harvest_completed")]
    yield from _period("Harvest", [when for when in harvest if when], "good")
    for cause in dossiers.records.causes[unit.pk]:
        if cause.known_by:
            what = "Damage" if cause.occurred_on else "Damage found"
            label = f"{what}: {str(cause).lower()}"
            yield Span(label, cause.known_by, cause.ended_on, "bad")
    for notice in dossiers.notices[unit.pk]:
        if notice.received_at:
            yield Span("Notice received", notice.received_at.astimezone(zone).date(), tone="busy")
    for deadline in dossiers.deadlines[unit.pk]:
        if deadline.binding and deadline.state != Deadline.State.VOID:
            tone, word = deadline.status
            yield Span(
                f"{deadline.title} ({word.lower()}), due",
                deadline.due.astimezone(zone).date(),
                tone=tone,
            )
