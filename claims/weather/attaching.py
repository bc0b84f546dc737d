"""Putting weather records on a claim, and making the drought's the proof of BP 17(d)(1)(i)."""

from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals.land import Land
from claims.dossier import Dossiers
from claims.models import AttachedWeather, Claim
from claims.settling.exhibits import Exhibit, attached_to, attachments, drought_chart
from claims.states import locked
from claims.upkeep.refresh import current_dossier, refresh_policy
from policies.book.determining import save_determination
from policies.models import AcreageLine, User
from policies.models.attribution import attributed
from policies.office.staff import note_work
from policies.provisions.basic.case import ClaimKind

from .nearby import Nearby

DROUGHT = "11"
SHOWN_UNATTACHED = 4


def nearby_of(dossiers: Dossiers, claim: Claim, land: Land | None = None) -> Nearby:
    land = land or Land(dossiers.file(claim.unit), dossiers.records, dossiers.units_of(claim))
    return Nearby(land, dossiers.causes(claim))


def offered(attached: list[Exhibit], nearby: Nearby) -> dict[str, Exhibit]:
    """The records that a claim may have, by key.

    What is attached stays as it was attached, even if it is no longer near.
    """
    exhibits = {exhibit["key"]: exhibit for exhibit in attached}
    for exhibit in nearby.exhibits:
        exhibits.setdefault(exhibit["key"], exhibit)
    return exhibits


def as_proof(exhibit: Exhibit) -> str:
    """A drought record in words, to end the worksheet's sentence “the proof is …”."""
    first = exhibit["origins"][0]
    return (
        f"the attached record of {exhibit['when']}. {exhibit['words']}. Source: "
        f"{first['publisher']}; SHA-256 {first['sha256'][:16]}…"
    )


def is_proved_by(line: AcreageLine, exhibit: Exhibit) -> bool:
    return "weeks" in exhibit and line.answers.get("proof") == as_proof(exhibit)


def provable(nearby: Nearby, claim: Claim) -> list[AcreageLine]:
    """The prevented fields for which a drought record can be the proof.

    Dry weather proves nothing of irrigated acreage, which BP 17(d)(1)(ii) governs.
    """
    if claim.kind != ClaimKind.PREVENTED or DROUGHT not in {each.code for each in nearby.causes}:
        return []
    file = nearby.land.file
    lines = (each.line for each in nearby.land.fields)
    return [line for line in lines if line.prevented and not file.terms(line).setting.irrigated]


@transaction.atomic
def attach(claim: Claim, keys: Collection[str], *, by: User, proves: Collection[int] = ()) -> None:
    """Afterwards the claim has just these records. `proves` holds the ids of prevented fields."""
    claim = locked(claim, *Claim.BEING_WORKED)
    dossiers = current_dossier(claim.unit.policy_id)
    nearby = nearby_of(dossiers, dossiers.claim(claim))
    exhibits = offered(attached_to(dossiers, claim), nearby)
    if set(keys) - exhibits.keys():
        raise ValidationError({"records": "The records have changed. Choose them again."})
    chosen = [exhibit for key, exhibit in exhibits.items() if key in keys]
    with attributed(by):
        attachments(dossiers, claim).exclude(key__in=keys).delete()
        for exhibit in chosen:
            kept = {"words": exhibit["words"], "exhibit": exhibit, "attached_by": by}
            AttachedWeather.objects.get_or_create(kept, claim=claim, key=exhibit["key"])

    can_be_proved = provable(nearby, claim)
    if set(proves) - {line.pk for line in can_be_proved}:
        message = "It can prove only a drought that prevented planting on land with no irrigation."
        raise ValidationError({"proves": message})
    prevented = [field.line for field in nearby.land.fields if field.line.prevented]
    for line in prevented:
        was_proved = any(is_proved_by(line, exhibit) for exhibit in exhibits.values())
        if line.pk in proves:
            _prove(nearby, line, chosen, by=by)
        elif was_proved and claim.kind == ClaimKind.PREVENTED:
            save_determination(line, _without_proof(line), by=by)
    note_work(unit=claim.unit, by=by)
    refresh_policy(claim.unit.policy_id, "Weather records were attached")


def _without_proof(line: AcreageLine) -> dict[str, object]:
    return {
        name: answer for name, answer in line.answers.items() if name not in ("proof", "unproved")
    }


def _prove(nearby: Nearby, line: AcreageLine, chosen: list[Exhibit], *, by: User) -> None:
    droughts = [each for each in chosen if "weeks" in each]
    if any(is_proved_by(line, each) for each in droughts):
        return
    if not nearby.drought or nearby.drought["key"] not in {each["key"] for each in droughts}:
        raise ValidationError({"proves": "Attach the latest drought record too."})
    if not nearby.was_dry_at_planting(line):
        message = (
            f"It does not show the county dry when field {line.label} had to be planted. That "
            "does not count against the claim: give other proof on the prevented planting page."
        )
        raise ValidationError({"proves": message})
    save_determination(line, {**_without_proof(line), "proof": as_proof(nearby.drought)}, by=by)


def panel(dossiers: Dossiers, claim: Claim, land: Land) -> dict[str, Any]:
    """For the claim's page: all that is attached, and the first few of the rest."""
    nearby = nearby_of(dossiers, claim, land)
    attached = attached_to(dossiers, claim)
    exhibits = list(offered(attached, nearby).values())
    rows = []
    for exhibit in exhibits[: len(attached) + SHOWN_UNATTACHED]:
        chart = drought_chart(exhibit) if "weeks" in exhibit else None
        rows.append((exhibit, exhibit in attached, chart))
    return {"nearby": nearby, "rows": rows, "count": len(exhibits)}
