"""Move the season's dates, the endings and the causes of format 1 into the loss file's records.

No older column loses a fact. Where two facts disagree, an open claim gets both, and so a
question. A settled claim gets no date of harvest that its other facts contradict, and its causes
keep their dates.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

BATCH = 2000
SETTLED = ("approved", "paid", "closed")
UNSETTLED = ("open", "returned", "submitted", "second_review")
EVENT_OF_ENDING = {"removed": "harvested", "last_cutting": "harvested"}
EVENT_OF_ACTION = {
    "destroy": "torn_out",
    "abandon": "abandoned",
    "other_use": "other_use",
    "sell_or_store": "sold_or_stored",
    "replant": "replanted",
}
NOT_ENDINGS = ("replanted", "sold_or_stored", "discontinued")
EVENT_OF_SEASON = {"harvest_completed": "harvested", "harvest_discontinued": "discontinued"}


def store(model: Any, rows: Iterator[Any]) -> None:
    while batch := list(islice(rows, BATCH)):
        model.objects.bulk_create(batch)


def settled_claims(apps: Any, unit: Any) -> Any:
    claims = apps.get_model("claims", "Claim").objects.filter(kind="indemnity", state__in=SETTLED)
    return claims.filter(unit=unit.combined_with_id or unit.pk)


def events_of_fields(apps: Any, schema_editor: Any) -> None:
    event = apps.get_model("policies", "FieldEvent")
    lines = apps.get_model("policies", "AcreageLine").objects.filter(
        Q(replanted_on__isnull=False)
        | Q(ended_on__isnull=False)
        | Q(finding__acted_on__isnull=False)
    )
    columns = ("replanted_on", "ending", "ended_on", "finding__action", "finding__acted_on")

    def events() -> Iterator[Any]:
        for row in lines.order_by("pk").values_list("unit", "pk", *columns).iterator():
            unit, line, replanted_on, ending, ended_on, action, acted_on = row
            stated = [
                ("replanted", replanted_on),
                (EVENT_OF_ENDING.get(ending, ending), ended_on),
                (EVENT_OF_ACTION.get(action), acted_on),
            ]
            for kind, on in dict.fromkeys(stated):
                if kind and on:
                    yield event(unit_id=unit, line_id=line, kind=kind, on=on)

    store(event, events())


def would_unsettle(apps: Any, unit: Any, completed: date) -> bool:
    """Whether a settled claim's other facts disagree with the day its harvest was completed."""
    if not (claim := settled_claims(apps, unit).first()):
        return False
    harvested = unit.field_events.filter(kind="harvested").order_by("on").last()
    return bool(
        (harvested and harvested.on != completed)
        or unit.causes.filter(occurred_on__gt=completed).exists()
        or (claim.signed_on and claim.signed_on > completed + timedelta(days=60))
    )


def events_of_units(apps: Any, schema_editor: Any) -> None:
    """A date that is still to come stays a plan."""
    event, today = apps.get_model("policies", "FieldEvent"), timezone.localdate()
    units = apps.get_model("policies", "Unit").objects.filter(
        season__has_any_keys=list(EVENT_OF_SEASON)
    )

    def events() -> Iterator[Any]:
        for unit in units.order_by("pk").iterator():
            for name in EVENT_OF_SEASON.keys() & unit.season.keys():
                text, kind = unit.season[name], EVENT_OF_SEASON[name]
                on = date.fromisoformat(text[:10])
                at = datetime.fromisoformat(text).time() if text[10:] else None
                if on <= today and not (kind == "harvested" and would_unsettle(apps, unit, on)):
                    yield event(unit_id=unit.pk, kind=kind, on=on, at=at)

    store(event, events())


def dates_of_causes(apps: Any, schema_editor: Any) -> None:
    """A cause was given the day of its discovery when its notice had no other."""
    causes = apps.get_model("appraisals", "CauseOfLoss").objects
    notices = apps.get_model("claims", "Notice").objects.filter(
        discovered_on__isnull=False, received_at__isnull=False
    )
    for notice in notices.select_related("unit").order_by("-pk").iterator():
        unit, found = notice.unit, notice.discovered_on
        own = causes.filter(
            unit=unit, code__in=list(notice.causes), occurred_on=notice.occurred_on or found
        )
        own.update(discovered_on=found)
        if notice.occurred_on:
            continue
        has_ended = unit.field_events.exclude(kind__in=NOT_ENDINGS).filter(on__lt=found).exists()
        if has_ended and not settled_claims(apps, unit).exists():
            own.update(occurred_on=None)


def references(apps: Any, schema_editor: Any) -> None:
    """What was kept as a list of ids, or read from words."""
    penalized = apps.get_model("claims", "PenalizedField")
    lines = apps.get_model("policies", "AcreageLine").objects
    store(
        penalized,
        (
            penalized(finding=finding, line=line)
            for finding in apps.get_model("claims", "LateFinding").objects.iterator()
            for line in lines.filter(pk__in=finding.lines)
        ),
    )
    apps.get_model("appraisals", "ProductionRecord").objects.filter(
        struck_because__startswith="Replaced by an import of "
    ).update(replaced_by_import=True)
    apps.get_model("claims", "Reminder").objects.filter(
        mail=None, subject__regex=r"^(Missed|Late)"
    ).exclude(email="").update(is_urgent=True)


def money_held(apps: Any, schema_editor: Any) -> None:
    settlements = apps.get_model("claims", "Settlement").objects.filter(approval__isnull=False)
    last = settlements.order_by("claim", "-version").distinct("claim")
    claims = apps.get_model("claims", "Claim").objects.filter(state__in=SETTLED)
    for claim, worksheet in last.values_list("claim", "worksheet").iterator():
        if Decimal(worksheet["withheld"]):
            soon = timezone.localdate() + timedelta(days=14)
            claims.filter(pk=claim).update(returns_on=soon, returns_because="held")


def rework_open_claims(apps: Any, schema_editor: Any) -> None:
    claims = apps.get_model("claims", "Claim").objects.filter(
        Q(state__in=UNSETTLED) | Q(returns_on__isnull=False), unit__policy=OuterRef("policy")
    )
    apps.get_model("policies", "Unit").objects.filter(Exists(claims)).update(
        changed=True, change_reason="Windrow was upgraded", updated_at=timezone.now()
    )


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0003_loss_file"),
        ("appraisals", "0002_loss_file"),
        ("policies", "0003_loss_file"),
    ]

    operations = [
        migrations.RunPython(events_of_fields),
        migrations.RunPython(events_of_units),
        migrations.RunPython(dates_of_causes),
        migrations.RunPython(references),
        migrations.RunPython(money_held),
        migrations.RunPython(rework_open_claims),
    ]
