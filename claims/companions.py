"""Linking a landlord's and a tenant's policies on the same land."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals import mirroring
from appraisals.consents import share_consents
from appraisals.models import Finding
from policies.models import AcreageLine, SharedLand, Unit, User
from policies.models.locks import lock_policies, mark_policy_changed
from policies.office.access import may_work
from policies.office.staff import note_work
from policies.provisions.basic.numbers import total
from policies.provisions.wording import percent, trimmed
from policies.terms.slips import is_far

from .notices import share_with_companions

Pair = tuple[AcreageLine, AcreageLine]


def _check(line: AcreageLine, other: AcreageLine, by: User) -> None:
    ours = line.unit.policy
    theirs = other.unit.policy
    for unit in (line.unit, other.unit):
        if not may_work(by, unit):
            raise ValidationError(f"{unit} of policy {unit.policy} is not one of yours.")
    if (ours.crop, ours.crop_year, ours.county_id) != (
        theirs.crop,
        theirs.crop_year,
        theirs.county_id,
    ):
        raise ValidationError("Companion policies are of one crop, county and crop year.")
    if line.shared_land_id and other.shared_land_id:
        raise ValidationError(f"{line} and {other} are both linked already.")
    if line.prevented != other.prevented:
        raise ValidationError(f"{line} is planted on one policy, and prevented on the other.")
    if is_far(line.acres, other.acres):
        raise ValidationError(
            f"{line} has {trimmed(line.acres)} acres on one policy and {trimmed(other.acres)} on "
            "the other. Each reports the whole field, with its own share."
        )
    lines = [line, other, *mirroring.companions_of(line), *mirroring.companions_of(other)]
    if len({each.unit.policy.policyholder_id for each in lines}) < len(lines):
        raise ValidationError(f"One policyholder cannot have two shares of {line}.")
    determined = dict(Finding.objects.filter(line__in=lines).values_list("line", "share"))
    whole = total(determined.get(each.pk) or each.share for each in lines)
    if whole > 1:
        raise ValidationError(f"The shares in {line} come to {percent(whole)} (BP 10).")


@transaction.atomic
def link(pairs: Sequence[Pair], *, by: User) -> None:
    """Each pair is one field on two policies. What either has on file goes to the other."""
    if not pairs:
        raise ValidationError("Choose the same field on the other policy.")
    lock_policies({line.unit.policy_id for pair in pairs for line in pair})
    joined: dict[tuple[Unit, Unit], None] = {}
    for pair in pairs:
        for line in pair:
            line.refresh_from_db(fields=["shared_land"])
        _check(*pair, by)
        linked, newcomer = sorted(pair, key=lambda line: not line.shared_land_id)
        land = linked.shared_land or SharedLand.objects.create()
        AcreageLine.objects.filter(pk__in=[line.pk for line in pair]).update(shared_land=land)
        joined[linked.unit, newcomer.unit] = None
    for first, second in joined:
        mirroring.Mirror(first, second, merging=True).reflect(by=by)
        mirroring.Mirror(second, first, merging=True).reflect(by=by)
        for unit in (first, second):
            note_work(unit=unit, by=by)
            mirroring.share(unit, by=by)
        for unit in (first, second):
            for notice in unit.notices.order_by("pk"):
                share_with_companions(notice, by=by)
    for pair in pairs:
        for line in pair:
            line.refresh_from_db(fields=["shared_land"])
            share_consents(line)


@transaction.atomic
def unlink(line: AcreageLine, *, by: User) -> None:
    """Each keeps what it has on file. Review asks about the copies, which may be of other land."""
    lock_policies([line.unit.policy_id])
    if not line.shared_land_id:
        raise ValidationError(f"{line} is not linked to another policy.")
    others = mirroring.companions_of(line)
    parted = [line]
    if len(others) == 1:  # it has nobody left to share with
        parted += others
    AcreageLine.objects.filter(pk__in=[each.pk for each in parted]).update(shared_land=None)
    for each in (line, *others):
        note_work(unit=each.unit, by=by)
        mark_policy_changed(each.unit.policy_id, "A link to a companion policy was removed")
