"""Catching up with the units that were marked as changed: their deadlines and estimates."""

from collections.abc import Collection
from datetime import datetime
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from claims.deadlines.reconciler import Changes, Reconciler
from claims.deadlines.reminders import Messenger
from claims.dossier import Dossiers, load_dossiers
from claims.models import Claim, Deadline, Settlement
from claims.models.settlements import DERIVED
from claims.settling.cases import reckon
from policies.models import Unit, bulk
from policies.models.locks import mark_policy_changed

from .isolation import failures_of

BATCH = 300
DERIVED_COLUMNS = [Claim._meta.get_field(name).attname for name in DERIVED]  # type: ignore[union-attr]


def refresh_changed(units: QuerySet[Unit] | None = None, *, most: int | None = None) -> int:
    """Several workers can run this at once. Returns how many units failed, and stay marked."""
    waiting = (Unit.objects.all() if units is None else units).filter(changed=True).order_by("pk")
    after = failures = done = 0
    while most is None or done < most:
        with transaction.atomic():
            free = waiting.filter(pk__gt=after).select_for_update(
                skip_locked=True, no_key=True, of=["self"]
            )
            batch = dict(free.values_list("pk", "policy_id")[: min(BATCH, most or BATCH)])
            if not batch:
                break
            work = partial(_refresh_some, batch)
            failures += len(failures_of(work, list(batch), doing="refreshing unit"))
        after, done = max(batch), done + len(batch)
    return failures


def _refresh_some(units: dict[int, int], ids: list[int]) -> None:
    _refresh({pk: units[pk] for pk in ids})


def refresh_policy(policy_id: int, reason: str) -> Dossiers:
    """For a service that holds the policy's lock and needs the result in its own transaction."""
    mark_policy_changed(policy_id, reason)
    return _refresh(dict(Unit.objects.filter(policy=policy_id).values_list("pk", "policy_id")))


def current_dossier(policy_id: int) -> Dossiers:
    """For a page, which must be right even while the worker is down."""
    dossiers = load_dossiers([policy_id])
    if not any(unit.changed for unit in dossiers.files[policy_id].units):
        return dossiers
    with transaction.atomic():
        units = Unit.objects.filter(policy=policy_id).select_for_update(
            no_key=True, skip_locked=True
        )
        free = dict(units.values_list("pk", "policy_id"))
        return _refresh(free) if free else dossiers


def _refresh(units: dict[int, int]) -> Dossiers:
    # The sweep changes these rows too, and must not do so between our reading and writing.
    list(
        Deadline.objects.filter(unit__in=list(units))
        .select_for_update(no_key=True)
        .values_list("pk")
    )
    dossiers, now = load_dossiers(set(units.values())), timezone.now()
    own = [dossiers.files[policy_id].unit(pk) for pk, policy_id in units.items()]
    changes = Changes()
    for unit in own:
        changes.add(Reconciler(dossiers, unit, now).run())
    changes.store()
    if changes.newly_late:
        messenger = Messenger()
        for deadline in changes.newly_late:
            messenger.escalate(deadline, "late")
        messenger.store()
    _rework([claim for unit in own for claim in dossiers.claims[unit.pk]], dossiers, now)
    Unit.objects.filter(pk__in=list(units)).update(changed=False, change_reason="")
    for unit in own:
        unit.changed = False
    return dossiers


def _rework(claims: Collection[Claim], dossiers: Dossiers, now: datetime) -> None:
    in_review = Settlement.objects.filter(
        claim__in=[each.pk for each in claims if each.is_in_review]
    )
    submitted = dict(in_review.order_by("version").values_list("claim_id", "case"))
    changed = []
    for claim in claims:
        before = [getattr(claim, name) for name in DERIVED_COLUMNS]
        reckoning, unit = reckon(dossiers, claim, now), claim.unit
        sheet, causes = reckoning.sheet, dossiers.causes(claim)
        unfinished = (
            sheet.open_questions if sheet else [each.message for each in reckoning.problems]
        )
        claim.estimate = sheet.amount_due if sheet and not unfinished else None
        claim.problem = unfinished[0] if unfinished else ""
        claim.yield_per_acre = sheet.yield_per_acre if sheet and not unfinished else None
        claim.is_stale = claim.is_in_review and submitted[claim.pk] != reckoning.case
        claim.main_cause = max(causes, key=lambda each: each.percent or 0).code if causes else ""
        claim.adjuster_id, claim.open_to_all = unit.adjuster_id, unit.open_to_all_supervisors
        claim.crop_year, claim.county_id = unit.policy.crop_year, unit.policy.county_id
        if before != [getattr(claim, name) for name in DERIVED_COLUMNS]:
            claim.updated_at = now
            changed.append(claim)
    bulk.update(changed, [*DERIVED_COLUMNS, "updated_at"])
