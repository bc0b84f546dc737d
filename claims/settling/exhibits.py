"""A weather record as a claim keeps it, and as its report prints it."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NotRequired, TypedDict

from django.db.models import QuerySet

from claims.dossier import Dossiers
from claims.models import AttachedWeather, Claim
from policies.models import Unit, compiled
from policies.web import documents
from policies.web.documents import Block

DROUGHT_LEVELS = ("D0 abnormally dry", "D1 moderate", "D2 severe", "D3 extreme", "D4 exceptional")
WHAT_RECORDS_PROVE = (
    "A report says what someone saw near the fields, and a warning what was forecast. Much damage "
    "is never reported, so a missing record never counts against a claim."
)
MOST_DATES_UNDER_A_CHART = 5


class Origin(TypedDict):
    """The file that a record came from."""

    id: int
    name: str
    publisher: str
    loaded: str
    sha256: str


class DroughtShares(TypedDict):
    map_date: str
    # Percent of the county in D0 to D4.
    shares: list[str]


class Exhibit(TypedDict):
    key: str
    when: str
    words: str
    remarks: str
    origins: list[Origin]
    weeks: NotRequired[list[DroughtShares]]


def attachments(dossiers: Dossiers, claim: Claim) -> QuerySet[AttachedWeather]:
    """The claim's weather records, with those on the claims of units combined with its own."""
    return _attachments(dossiers.units_of(claim), claim.kind)


def _attachments(units: list[Unit], kind: str) -> QuerySet[AttachedWeather]:
    return AttachedWeather.objects.filter(claim__unit__in=units, claim__kind=kind).order_by("pk")


def attached_to(dossiers: Dossiers, claim: Claim) -> list[Exhibit]:
    found: dict[str, Exhibit] = {}
    for each in compiled.rows(_attachments, dossiers.units_of(claim), str(claim.kind)):
        found.setdefault(each.key, each.exhibit)
    return list(found.values())


def drought_chart(exhibit: Exhibit) -> Block:
    """A bar for each week, with the worst drought at its foot. Sizes are percent of the chart."""
    weeks = exhibit["weeks"]
    every = math.ceil(len(weeks) / MOST_DATES_UNDER_A_CHART)
    rows: list[dict[str, Any]] = []
    for place, week in enumerate(weeks):
        top = Decimal(100)
        pieces = []
        shares = [Decimal(share) for share in week["shares"]]
        for level, share in reversed(list(enumerate(shares))):
            top -= share
            if share:
                pieces.append({"level": level, "top": float(top), "height": float(share)})
        left = round(100 * place / len(weeks), 2)
        tick = ""
        if place % every == 0 and left < 85:  # near the right edge a date would not fit
            tick = week["map_date"].partition(",")[0]
        rows.append({**week, "pieces": pieces, "left": left, "tick": tick})
    publishers = dict.fromkeys(origin["publisher"] for origin in exhibit["origins"])
    return {
        "kind": "drought",
        "title": "Drought by week",
        "label": exhibit["words"],
        "head": list(DROUGHT_LEVELS),
        "rows": rows,
        "picture": {"bar_width": round(88 / len(weeks), 2)},
        "remark": f"Source: {'; '.join(publishers)}.",
    }


def blocks(exhibits: Sequence[Exhibit]) -> list[Block | None]:
    """Each file is listed once, and the records cite it by its number."""
    if not exhibits:
        return []
    origins = {origin["id"]: origin for each in exhibits for origin in each["origins"]}
    numbers = {pk: number for number, pk in enumerate(origins, start=1)}
    records = [
        [
            each["when"],
            f"{each['words']}. {each['remarks']}".strip(),
            ", ".join(str(numbers[origin["id"]]) for origin in each["origins"]),
        ]
        for each in exhibits
    ]
    sources = [
        f"Source {numbers[pk]}: {origin['publisher']}. From {origin['name']}, loaded "
        f"{origin['loaded']}. SHA-256 {origin['sha256']}"
        for pk, origin in origins.items()
    ]
    return [
        documents.table("Weather records", ["When", "Record", "Source"], records),
        documents.text("", [*sources, WHAT_RECORDS_PROVE]),
        *(drought_chart(each) for each in exhibits if "weeks" in each),
    ]
